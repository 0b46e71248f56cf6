//! Coulomb friction under the punch of the pressed block, whose nodes are held sideways.

use crate::support::{Run, TOOLS, bricks, edit, elastic, step};

/// The friction on the punch along x and y, over its normal force, in the last increments.
#[track_caller]
fn assert_ratios(run: &Run, expected: &[[f64; 2]]) {
    let normal = &run.history["normal_force PUNCH"];
    for (increment, expected) in (normal.len() - expected.len()..).zip(expected) {
        let found = ["tool_F1 PUNCH", "tool_F2 PUNCH"]
            .map(|name| run.history[name][increment] / normal[increment]);
        assert!(
            (0..2).all(|i| (found[i] - expected[i]).abs() < 1e-7),
            "{increment}: {found:?}"
        );
    }
}

#[test]
fn a_punch_slides_at_mu_n_against_its_motion_and_turns_back() {
    let there = TOOLS.to_owned() + &step("*BOUNDARY\n21, 1, 1, 0.3\n21, 2, 2, 0.4");
    assert_ratios(&Run::new(&there), &[[-0.18, -0.24]; 4]);
    let back = there + &step("*BOUNDARY\n21, 1, 2, 0.");
    assert_ratios(&Run::new(&back), &[[0.18, 0.24]; 4]);
}

#[test]
fn friction_rises_over_the_elastic_slip_and_unloads_over_it() {
    let deck = edit(TOOLS, &[("SLIP TOLERANCE=0.001", "ELASTIC SLIP=0.01")])
        + &step("*BOUNDARY\n21, 1, 1, 0.02")
        + &step("*BOUNDARY\n21, 1, 1, 0.");
    let ratios = [-0.15, -0.3, -0.3, -0.3, -0.15, 0.0, 0.15, 0.3];
    assert_ratios(&Run::new(&deck), &ratios.map(|ratio| [ratio, 0.0]));
}

#[test]
fn a_change_of_friction_ramps_over_its_step_and_can_be_reset() {
    let deck = TOOLS.to_owned()
        + &step("*BOUNDARY\n21, 1, 1, 0.4\n*CHANGE FRICTION, INTERACTION=ROUGH\n*FRICTION\n0.1")
        + &step("*BOUNDARY\n21, 1, 1, 0.8")
        + &step("*BOUNDARY\n21, 1, 1, 1.2\n*CHANGE FRICTION, INTERACTION=ROUGH, RESET");
    let coefficients = [
        0.25, 0.2, 0.15, 0.1, 0.1, 0.1, 0.1, 0.1, 0.15, 0.2, 0.25, 0.3,
    ];
    assert_ratios(&Run::new(&deck), &coefficients.map(|mu| [-mu, 0.0]));
}

/// Each of the four nodes is dragged round the reference node, which lies above the first.
#[test]
fn a_punch_that_turns_drags_each_node_along_its_circle() {
    let deck =
        edit(TOOLS, &[("21, 0., 0., 2.", "21, 1., -1., 2.")]) + &step("*BOUNDARY\n21, 6, 6, 0.02");
    let run = Run::new(&deck);
    let [along, normal] = ["tool_F1 PUNCH", "normal_force PUNCH"].map(|name| run.history[name][5]);
    // The arms are (±1, 1) and (±1, 2). A chord of 0.005 rad leans by half of that.
    let expected = 0.3 * 0.5 * (1.0 / 2f64.sqrt() + 2.0 / 5f64.sqrt());
    assert!(
        (along / normal - expected).abs() < 2e-3,
        "{}",
        along / normal
    );
}

#[test]
fn a_deforming_block_sticks_and_then_slides_at_mu_n_under_large_deformation() {
    let deck = bricks("B", "C3D8I", 1, [6, 3, 2], |[x, y, z]| {
        [3.0 * x, y, 0.5 * z]
    }) + &elastic(0.3)
        + "*NODE, NSET=PUNCH\n999, 0., 0., 0.\n*SURFACE, NAME=PUNCH, TYPE=CYLINDER\n0., 0., 0., 1., 0., 0.\n0., 1., 0.\nSTART, 9., 0.5\nLINE, -9., 0.5\n\
           *RIGID BODY, REF NODE=999, ANALYTICAL SURFACE=PUNCH\n*SURFACE INTERACTION, NAME=I\n*FRICTION\n0.3\n\
           *CONTACT PAIR, INTERACTION=I\nBZ1, PUNCH\n*BOUNDARY\nBZ0, 1, 3\n999, 1, 6\n"
        + &step("*BOUNDARY\nPUNCH, 3, 3, -0.02").replace("*STEP", "*STEP, NLGEOM")
        + &step("*BOUNDARY\nPUNCH, 1, 1, 0.004")
        + &step("*BOUNDARY\nPUNCH, 1, 1, 2.");
    let run = Run::new(&deck);
    let ratio = |increment: usize| {
        -run.history["tool_F1 PUNCH"][increment] / run.history["normal_force PUNCH"][increment]
    };
    assert!((0.01..0.1).contains(&ratio(7)), "{}", ratio(7));
    assert!((ratio(11) - 0.3).abs() < 1e-6, "{}", ratio(11));
}
