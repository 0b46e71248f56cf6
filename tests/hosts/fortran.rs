//! The Fortran module against the library that it describes.

use crate::process::{installed, numbers, succeed};
use crate::programs::{Language, build, source};
use approx::{assert_abs_diff_eq, assert_relative_eq};
use sma::*;
use std::ffi::CStr;
use std::process::{Command, Output};

/// Builds a program of tests/hosts/programs with the module, and runs it.
fn run(name: &str) -> Option<Output> {
    installed("gfortran").then(|| {
        let program = format!("tests/hosts/programs/{name}.f90");
        let program = build(name, Language::Fortran, &[], &["include/sma.f90", &program]);
        succeed(&mut Command::new(program))
    })
}

#[test]
fn the_module_has_every_function_and_constant_of_the_header_but_the_errors() {
    let [header, module] =
        ["include/sma.h", "include/sma.f90"].map(|f| std::fs::read_to_string(source(f)).unwrap());
    let public = module.lines().filter(|line| line.contains("public ::"));
    let public = Vec::from_iter(public.flat_map(|line| line.split([',', ':']).map(str::trim)));

    let constants = header.lines().filter_map(|l| l.strip_prefix("#define "));
    let constants = constants.filter(|l| !l.contains("_ERR_") && !l.contains("_FLOOR"));
    let constants = constants.filter_map(|line| line.split_once(' '));
    let code = header
        .lines()
        .filter(|l| l.starts_with(char::is_alphabetic));
    let functions = code.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next());
    let wanted = constants.map(|(name, value)| format!("{name} = {value}"));
    let wanted = Vec::from_iter(wanted.chain(functions.map(String::from)));
    assert!(wanted.len() >= 30, "{wanted:?}");
    for item in wanted {
        assert!(public.contains(&item.as_str()), "sma.f90 lacks {item}");
    }
}

#[test]
fn the_superelastic_law_gives_its_reference_values() {
    let Some(output) = run("superelastic_user") else {
        return;
    };
    let rows = numbers(&output);
    assert_eq!(rows[0], [1., 24., 14.]);
    let expected = [
        [438.7249, -78.7542, 0., 0.4290373, 0.],
        [260.3034, 10.4565, 129.2311, 0.4290373, 0.],
        [148.8280, 4.1102, 74.4263, 0.2696919, 0.],
        [-1470.4094, 326.7047, 0., 1., 0.0033032],
        [1446.2639, -69.5320, 0., 1., 0.0168893],
    ];
    for (row, expected) in rows[1..6].iter().zip(expected) {
        assert_abs_diff_eq!(row[..3], expected[..3], epsilon = 1e-4);
        assert_abs_diff_eq!(row[3..], expected[3..], epsilon = 1e-7);
    }
    // Annealed where it stands.
    assert_abs_diff_eq!(rows[6][..], [0.; 5][..], epsilon = 1e-9);
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("[eps_L] [] [positive"), "{text}");
}

#[test]
fn a_spare_hardening_pair_is_ignored_and_the_message_says_so() {
    let Some(output) = run("spare_pair_user") else {
        return;
    };
    assert_abs_diff_eq!(numbers(&output)[0][0], 1150., epsilon = 1e-6);
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.starts_with("PROPS(16) N_P = 2, but 3 "), "{text}");
}

#[test]
fn large_deformation_meets_the_closed_form_under_a_rotation() {
    let Some(output) = run("finite_user") else {
        return;
    };
    // The reference value of a uniaxial logarithmic strain, pulled back: S = J U⁻¹ σ U⁻¹.
    let [axial, lateral] = [0.03f64, -0.014].map(f64::exp);
    let volume = axial * lateral * lateral;
    let across = -78.7542 * volume / lateral.powi(2);
    let expected = [
        438.7249 * volume / axial.powi(2),
        across,
        across,
        0.,
        0.,
        0.,
    ];
    let rows = numbers(&output);
    for row in &rows[..3] {
        assert_abs_diff_eq!(row[..], expected[..], epsilon = 1e-4);
    }
    assert_abs_diff_eq!(rows[3][..], rows[4][..], epsilon = 0.1);
    assert_eq!(
        rows[5],
        [SMA_ERR_INVERTED, SMA_OK, SMA_ERR_INVERTED, 0].map(f64::from)
    );
}

#[test]
fn report_layout_and_messages_cross_to_fortran() {
    let Some(output) = run("module_user") else {
        return;
    };
    let rows = numbers(&output);

    assert_eq!(rows[0], [size_of::<SmaReport>() as f64]);

    // An elastic truss at 0.2 % strain, beside a point with a bad state; then one frozen at 10 %.
    let thermal = -22e-6 * 32500.;
    let expected = [65., 0.065, thermal, 0.6 * thermal, 300. * thermal, 1.5];
    assert_relative_eq!(rows[1][..], expected[..], max_relative = 1e-12);
    assert_relative_eq!(rows[2][..], [3250., 32500.][..], max_relative = 1e-12);
    // From an initial stress of 100 MPa, back by 0.2 %.
    assert_relative_eq!(rows[3][0], 35., max_relative = 1e-12);

    // SAFETY: the text is static and terminated.
    let path = unsafe { CStr::from_ptr(sma_vector_path()) }
        .to_str()
        .unwrap();
    let version = format!("version {} on {path}.", env!("CARGO_PKG_VERSION"));
    let text = String::from_utf8(output.stdout).unwrap();
    for phrase in [
        "is outside 0 to 1\n",
        "STATEV(1) = 1.5",
        "Mf = 236",
        &version,
    ] {
        assert!(text.contains(phrase), "no {phrase} in {text}");
    }
}
