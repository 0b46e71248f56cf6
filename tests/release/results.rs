//! The release's programs, and the states that it stored, give what they gave then.

use crate::process::{installed, numbers, succeed};
use crate::programs::{Language, build, library_folder, source};
use crate::python::python_with;
use crate::{RELEASES, old, read};
use approx::assert_relative_eq;
use sma::*;
use std::path::Path;
use std::process::Command;
use std::ptr::{null, null_mut};

/// The release that first stored each kind of state, its name in states.py, and its size.
const STATES: [(&str, Option<&str>, usize); 3] = [
    ("a9b3265", None, 12),
    ("0f91970", Some("detwinning"), 12),
    ("0f91970", Some("superelastic"), 24),
];

fn states_file(cards: Option<&str>) -> String {
    cards.map_or("states.csv".into(), |name| format!("states-{name}.csv"))
}

fn recorded(release: &str, file: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split(',').map(|field| field.parse().ok()).collect();
    read(&old(release, file)).lines().filter_map(row).collect()
}

/// Both releases stop at the local solver's tolerance, so the last digits may differ.
#[track_caller]
fn assert_same(actual: &[f64], expected: &[f64]) {
    assert_relative_eq!(actual, expected, epsilon = 1e-8, max_relative = 1e-8);
}

fn assert_driver_repeats_its_cycles(release: &str, driver: &Path) {
    for cycle in ["superelastic", "thermal", "actuation"] {
        let expected = recorded(release, &format!("c_driver/{cycle}.csv"));
        for algorithm in ["return-mapping", "parallel-projection"] {
            let arguments = [cycle, algorithm, "smooth", "8"];
            let rows = numbers(&succeed(Command::new(driver).args(arguments)));
            assert_eq!((rows.len(), expected.len()), (17, 17));
            for (row, expected) in rows.iter().zip(&expected) {
                // In MPa, and without the last column, which counts solves.
                let results = |row: &[f64]| [&row[..2], &[row[2] / 1e6], &row[3..7]].concat();
                assert_same(&results(row), &results(expected));
            }
        }
    }
}

#[test]
fn its_c_driver_with_its_header() {
    for release in RELEASES {
        let (include, driver) = (old(release, "include"), old(release, "c_driver/bar.c"));
        assert_driver_repeats_its_cycles(
            release,
            &build("old-c", Language::C, &[&include], &[&driver]),
        );
    }
}

#[test]
fn its_fortran_driver_with_its_module_and_with_todays() {
    if !installed("gfortran") {
        return;
    }
    for release in RELEASES {
        for module in [&old(release, "include/sma.f90"), "include/sma.f90"] {
            let sources = [module, &old(release, "c_driver/bar.f90")];
            assert_driver_repeats_its_cycles(
                release,
                &build("old-fortran", Language::Fortran, &[], &sources),
            );
        }
    }
}

#[test]
fn its_abaqus_shim() {
    if !installed("gfortran") {
        return;
    }
    // The later shim is incremental, and starts free of stress at 310 K: 10 K of expansion above T0.
    for (release, expansion) in RELEASES.into_iter().zip([0., 22e-5]) {
        let shim = old(release, "examples/abaqus/sma_umat.f");
        let sources = [&shim, "tests/hosts/programs/abaqus_host.f90"];
        let includes = ["tests/hosts/programs"];
        let host = build("old-shim", Language::Fortran, &includes, &sources);
        // That host makes the first increment of states.py.
        let first = &recorded(release, "states.csv")[0];
        let mut arguments = [&first[..2], &first[10..16]].concat();
        arguments[2..5]
            .iter_mut()
            .for_each(|normal| *normal -= expansion);
        let arguments = arguments.iter().map(f64::to_string);
        let printed = numbers(&succeed(Command::new(host).args(arguments)));
        assert_same(&printed[..2].concat(), &first[28..46]);
    }
}

#[test]
fn a_python_script_with_its_package_and_with_todays() {
    let Some(python) = python_with("numpy") else {
        return;
    };
    for (release, cards, _) in STATES {
        let expected = recorded(release, &states_file(cards)).concat();
        for package in [&old(release, "python"), "python"] {
            let mut script = Command::new(&python);
            script
                .arg("-B")
                .arg(source("tests/release/states.py"))
                .args(cards);
            script.env("PYTHONPATH", source(package));
            script.env("SMA_LIBRARY", library_folder().join("libsma.so"));
            assert_same(&numbers(&succeed(&mut script)).concat(), &expected);
        }
    }
}

#[test]
fn a_state_that_it_stored_leads_to_the_same_stress_and_state() {
    let mut rows = Vec::new();
    for (release, cards, nstatv) in STATES {
        rows.extend(
            recorded(release, &states_file(cards))
                .into_iter()
                .map(|row| (row, nstatv)),
        );
    }
    assert_eq!(rows.len(), 180);
    for (row, nstatv) in rows {
        let (ndi, nshr, temp, dtemp) = (row[0] as i32, row[1] as i32, row[2], row[3]);
        let (ntens, mut rest) = ((ndi + nshr) as usize, &row[4..]);
        let [strain, dstrain, stored, expected] =
            [ntens, ntens, nstatv, ntens + nstatv].map(|count| rest.split_off(..count).unwrap());

        let mut material = null_mut();
        let (mut one, mut many) = (vec![0.; ntens], vec![0.; 20 * ntens]);
        let (mut state, mut states) = (stored.to_vec(), stored.repeat(20));
        // SAFETY: each array has the length that sma.h asks for.
        #[rustfmt::skip]
        let statuses = unsafe {[
            sma_material_new(rest.as_ptr(), rest.len() as i32, &mut material, null_mut(), 0),
            sma_update(
                one.as_mut_ptr(), state.as_mut_ptr(), null_mut(), strain.as_ptr(), dstrain.as_ptr(),
                temp, dtemp, material, ndi, nshr, null_mut(), null_mut(),
            ),
            sma_update_batch(
                20, many.as_mut_ptr(), states.as_mut_ptr(), null_mut(), strain.repeat(20).as_ptr(),
                dstrain.repeat(20).as_ptr(), [temp; 20].as_ptr(), [dtemp; 20].as_ptr(), material,
                ndi, nshr, null_mut(), null_mut(),
            ),
        ]};
        // SAFETY: the material is not used again.
        unsafe { sma_material_free(material) };

        assert_eq!(statuses, [SMA_OK; 3]);
        assert_same(&[one, state].concat(), expected);
        for (stress, state) in many.chunks(ntens).zip(states.chunks(nstatv)) {
            assert_same(&[stress, state].concat(), expected);
        }
    }
}

#[test]
fn the_64_variables_that_calculix_stored_lead_to_the_same_stress_and_state() {
    let rows = recorded("0f91970", "states-projection.csv");
    assert_eq!(rows.len(), 12);
    for row in rows {
        let mut props = &row[..];
        let [time, start, end, stored, expected] =
            [1, 6, 6, 64, 30].map(|count| props.split_off(..count).unwrap());
        let (mut stress, mut state, zeros) = ([0.; 6], stored.to_vec(), [0.; 6]);
        let (zero, kode) = (zeros.as_ptr(), -100 - props.len() as i32);
        // SAFETY: each array that is used has the length that CalculiX gives it.
        #[rustfmt::skip]
        unsafe {
            PP(
                c"@SMA_PP".as_ptr(), &1, &1, &kode, props.as_ptr(), end.as_ptr(), start.as_ptr(), zero,
                null(), null(), null(), null(), &0, zero, &1., time.as_ptr(), zero, &0, &0, &1, &64,
                stored.as_ptr(), state.as_mut_ptr(), stress.as_mut_ptr(), [0.; 21].as_mut_ptr(), &0,
                null(), null(), &mut -1., null(),
            );
        };
        assert_same(&[&stress, &state[..24]].concat(), expected);
    }
}
