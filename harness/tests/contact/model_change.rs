//! Elements and contact pairs that leave the model and come back.

use crate::support::{Run, TOOLS, bricks, elastic, step};

const REMOVE: &str = "*MODEL CHANGE, REMOVE\nB";
const ADD: &str = "*MODEL CHANGE, ADD\nB\n";

/// A unit cube with ν = 0 that is pulled along x by 10%.
fn pulled(kind: &str, material: &str, nlgeom: &str) -> String {
    bricks("B", kind, 1, [2, 1, 1], |at| at)
        + material
        + "*BOUNDARY\nBX0, 1\nBY0, 2\nBZ0, 3\n"
        + &step("*BOUNDARY\nBX1, 1, 1, 0.1").replace("*STEP", &format!("*STEP, NLGEOM={nlgeom}"))
}

#[test]
fn elements_come_back_free_of_strain_in_the_shape_that_they_had() {
    // St Venant-Kirchhoff: F = E λ (λ² − 1) / 2, with the stretch λ from the new length of 1.1.
    let large =
        [1.025_f64, 1.05, 1.075, 1.1].map(|stretch| 500.0 * stretch * (stretch * stretch - 1.0));
    for kind in ["C3D8", "C3D8I", "C3D8R"] {
        for (nlgeom, forces) in [("NO", [27.5, 55.0, 82.5, 110.0]), ("YES", large)] {
            let again = step(&format!("{ADD}*BOUNDARY\nBX1, 1, 1, 0.21"));
            let run = Run::new(&(pulled(kind, &elastic(0.0), nlgeom) + &step(REMOVE) + &again));
            run.ends_with("F1 BX1", &[[0.0; 4], forces].concat(), 1e-6);
        }
    }
}

#[test]
fn an_sma_comes_back_as_austenite() {
    let card = "*MATERIAL, NAME=ELASTIC\n*USER MATERIAL, CONSTANTS=14\n50000., 0.3, 50000., 0.3, 0.05, 0., 400., 450.\n\
                0., 0., 200., 150., 400., 0.\n*DEPVAR\n24\n";
    let again = step(&format!("{ADD}*BOUNDARY\nBX1, 1, 1, 0.1022"));
    let run = Run::new(&(pulled("C3D8I", card, "YES") + &step(REMOVE) + &again));
    run.ends_with(
        "peak_martensite_fraction",
        &[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        0.0,
    );
    run.ends_with("peak_von_mises", &[50000.0 * 1.002f64.ln()], 1e-5);
}

#[test]
fn the_force_of_a_removed_element_on_the_rest_falls_over_the_step() {
    let half = step("*MODEL CHANGE, REMOVE\n2\n*NODE PRINT, NSET=B\nU");
    let run = Run::new(&(pulled("C3D8I", &elastic(0.0), "NO") + &half));
    let middle = Vec::from_iter(run.job.displacements("job", 2).iter().map(|row| row[1]));
    let errors = middle
        .iter()
        .zip([0.0375, 0.025, 0.0125, 0.0])
        .map(|(a, b)| (a - b).abs());
    assert!(
        middle.len() == 4 && errors.fold(0.0, f64::max) < 1e-9,
        "{middle:?}"
    );
}

#[test]
fn the_force_of_a_removed_pair_falls_over_the_step_and_returns_with_it() {
    let change = |how: &str| {
        step(&format!(
            "*MODEL CHANGE, TYPE=CONTACT PAIR, {how}\nTOP, PUNCH"
        ))
    };
    let run = Run::new(&(TOOLS.to_owned() + &change("REMOVE") + &change("ADD")));
    run.ends_with(
        "normal_force FLOOR",
        &[2.0, 1.5, 1.0, 0.5, 0.0, 0.5, 1.0, 1.5, 2.0],
        4e-3,
    );
    run.ends_with(
        "normal_force PUNCH",
        &[0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.5, 2.0],
        4e-3,
    );
}

#[test]
fn elements_that_come_back_inside_a_tool_are_pushed_out_over_the_step() {
    let out = step("*MODEL CHANGE, REMOVE\nBLOCK\n*BOUNDARY\n21, 3, 3, -0.101");
    let run = Run::new(&(TOOLS.to_owned() + &out + &step("*MODEL CHANGE, ADD\nBLOCK")));
    run.ends_with("normal_force PUNCH", &[0.0, 50.0, 100.0, 150.0, 200.0], 0.4);
}
