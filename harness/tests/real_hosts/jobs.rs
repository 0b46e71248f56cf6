//! Everyday jobs in a real CalculiX, at its default controls. The expected results and iterations
//! are those of an independent prototype, or of the harness.

use crate::calculix::{Ccx, LARGE, NATIVE, PROJECTION, UMAT};
use crate::{Deck, tables};
use std::path::Path;

const FRAME: [f64; 15] = [
    62857., 0.33, 27778., 0.33, 0.046, 6.52, 460., 500., 310., 6.52, 240., 210., 690., 0., 0.,
];

fn job(name: &str) -> Deck {
    Deck::example(&format!("../tests/jobs/{name}.inp"))
}

/// The step, iterations and acceptance of each attempt at an increment.
fn attempts(dat: &Path) -> Vec<(usize, usize, bool)> {
    let text = std::fs::read_to_string(dat.with_extension("sta")).unwrap();
    let rows = text
        .lines()
        .skip(2)
        .map(|line| Vec::from_iter(line.split_whitespace()));
    Vec::from_iter(rows.map(|row| {
        (
            row[0].parse().unwrap(),
            row[3].parse().unwrap(),
            !row[2].ends_with('U'),
        )
    }))
}

fn iterations(dat: &Path) -> usize {
    attempts(dat).iter().map(|attempt| attempt.1).sum()
}

/// The first printed node's displacement at the end of a step, or with `node` that node's.
fn displacement(dat: &Path, step: usize, node: Option<f64>) -> Vec<f64> {
    let increments = attempts(dat)
        .iter()
        .filter(|attempt| attempt.0 <= step && attempt.2)
        .count();
    let table = &tables(dat, "displacements")[increments - 1];
    table
        .iter()
        .find(|row| node.is_none_or(|node| row[0] == node))
        .unwrap()[1..]
        .to_vec()
}

fn last_force(dat: &Path) -> f64 {
    let force = &tables(dat, "total force").pop().unwrap()[0];
    force.iter().map(|f| f * f).sum::<f64>().sqrt()
}

#[test]
fn jobs_with_detwinning_finish_with_the_prototypes_results() {
    let Some(ccx) = Ccx::find() else { return };
    // Step, node, axis, displacement and its last digit.
    for (name, prototype, results) in [
        (
            "one-way",
            160,
            &[(3, None, 0, 0.03036, 1e-5), (4, None, 0, 0., 1e-7)][..],
        ),
        ("cold-start", 240, &[(2, None, 0, 0.03036, 1e-5)]),
        ("bend-hold-cool", 56, &[]),
        ("layer-on-steel", 43, &[(1, Some(37.), 2, 0.00765, 1e-5)]),
        (
            "cold-load-heat",
            121,
            &[(2, None, 0, 0.039056, 1e-6), (3, None, 0, 0.008354, 1e-6)],
        ),
        ("cold-bend-heat", 122, &[]),
        (
            "tube-box-path",
            172,
            &[
                (2, Some(5.), 1, 0.1345, 1e-4),
                (2, Some(5.), 2, 0.0963, 1e-4),
                (4, Some(5.), 2, 0., 1e-6),
            ],
        ),
    ] {
        let dat = ccx.run(name, &job(name));
        assert!(10 * iterations(&dat) <= 13 * prototype, "{name}");
        for &(step, node, axis, expected, digit) in results {
            let found = displacement(&dat, step, node)[axis];
            assert!(
                (found - expected).abs() <= digit,
                "{name}, step {step}: {found}"
            );
        }
    }
}

#[test]
fn a_cold_start_leaves_the_same_strain_at_any_increment() {
    let Some(ccx) = Ccx::find() else { return };
    for increment in ["1.", "0.1"] {
        let deck = job("cold-start").replace(
            "0.01,1.,1e-5,0.01",
            &format!("{increment},1.,1e-5,{increment}"),
        );
        assert!(
            (displacement(&ccx.run("cold-start-coarse", &deck), 2, None)[0] - 0.03036).abs() < 1e-5
        );
    }
}

#[test]
fn parallel_projection_lets_go_and_cycles_without_a_cutback() {
    let Some(ccx) = Ccx::find() else { return };
    for (name, results) in [
        ("let-go", &[(2, 0.00022, 1e-6)][..]),
        ("bias-spring", &[(10, 0.42627, 4e-4), (11, 0.027778, 1e-6)]),
    ] {
        let dat = ccx.run(name, &job(name));
        assert!(
            iterations(&dat) <= 50 && attempts(&dat).iter().all(|attempt| attempt.2),
            "{name}"
        );
        for &(step, expected, tolerance) in results {
            let found = displacement(&dat, step, None)[0];
            assert!((found - expected).abs() < tolerance, "{name}: {found}");
        }
    }
}

#[test]
fn the_stent_is_crimped_and_comes_back() {
    let Some(ccx) = Ccx::find() else { return };
    for name in [PROJECTION, LARGE] {
        let dat = ccx.run_with_retries(
            "stent",
            &Deck::example("calculix/stent-crimp.inp").replace(PROJECTION, name),
        );
        let [crimped, released] = [1, 2].map(|step| {
            displacement(&dat, step, None)
                .iter()
                .map(|u| u * u)
                .sum::<f64>()
                .sqrt()
        });
        println!(
            "stent, {name}: {} iterations, {crimped} mm in, {released} mm left",
            iterations(&dat)
        );
        assert!(iterations(&dat) <= 600 && crimped > 2. && released < 1e-3);
    }
}

#[test]
fn the_symmetric_form_stays_within_one_percent_of_the_exact_law_in_long_steps() {
    let Some(ccx) = Ccx::find() else { return };
    let cube = job("let-go").with_props(&FRAME);
    let step = |strain: f64| {
        format!(
            "*STEP,INC=999\n*STATIC\n1.,1.,1e-5,1.\n*BOUNDARY\nX1,1,1,{strain}\n*NODE PRINT,NSET=X0,TOTALS=ONLY\nRF\n*END STEP\n"
        )
    };
    for path in [&[0.03][..], &[-0.03], &[0.04, 0., -0.03], &[-0.04, -0.02]] {
        let deck = cube.with_steps(&String::from_iter(path.iter().copied().map(step)));
        let exact = last_force(&deck.run_in_harness("lag"));
        let peak = exact.max(if path[0] < 0. { 690. } else { 460. });
        for name in [PROJECTION, NATIVE, UMAT] {
            let found = last_force(&ccx.run_with_retries("lag", &deck.replace(PROJECTION, name)));
            println!(
                "{path:?}, {name}: {:.2}% of the peak",
                100. * (found - exact).abs() / peak
            );
            assert!(
                (found - exact).abs() < 0.01 * peak,
                "{path:?}, {name}: {found} against {exact}"
            );
        }
    }
}

#[test]
fn an_annealing_step_frees_the_stress_under_every_name() {
    let Some(ccx) = Ccx::find() else { return };
    let cube = job("let-go").with_props(&[&FRAME[..14], &[1., 2.]].concat());
    for name in [PROJECTION, NATIVE, UMAT] {
        let dat = ccx.run("anneal", &cube.replace(PROJECTION, name));
        assert!(
            (displacement(&dat, 2, None)[0] - 0.04).abs() < 1e-7,
            "{name}"
        );
    }
}

#[test]
fn every_name_is_right_under_nlgeom() {
    let Some(ccx) = Ccx::find() else { return };
    let deck = job("wrong-name-for-nlgeom").replace("*DEPVAR\n12", "*DEPVAR\n64");
    for name in [UMAT, LARGE, NATIVE, PROJECTION] {
        let force = last_force(&ccx.run("nlgeom", &deck.replace(UMAT, name)));
        assert!((force - 1197.).abs() < 0.5, "{name}: {force}");
    }
}

#[test]
fn a_shell_in_any_plane_is_right_or_the_message_gives_the_remedy() {
    let Some(ccx) = Ccx::find() else { return };
    let deck = job("shell-in-zx");
    assert!(ccx.complaint("shell", &deck).1.contains(PROJECTION));
    for name in [UMAT, NATIVE, PROJECTION] {
        let force = last_force(&ccx.run("shell", &deck.replace(LARGE, name)));
        assert!((force - 34.48).abs() < 0.02, "{name}: {force}");
    }
}

#[test]
fn a_missing_or_lost_temperature_is_reported() {
    let Some(ccx) = Ccx::find() else { return };
    let (finished, message) = ccx.complaint("celsius", &job("celsius-no-temperature"));
    assert!(
        finished && message.contains("TYPE=TEMPERATURE"),
        "{message}"
    );
    for name in [UMAT, NATIVE] {
        let (finished, message) =
            ccx.complaint("lost", &job("temperature-lost").replace(UMAT, name));
        assert!(
            !finished && message.contains("repeat *TEMPERATURE"),
            "{message}"
        );
    }
}
