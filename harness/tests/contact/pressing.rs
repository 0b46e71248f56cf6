//! Frictionless contact.

use std::f64::consts::PI;

use crate::job::Job;
use crate::support::{Run, TOOLS, bricks, edit, elastic, step};

/// Each of the two contacts may add 0.1% to the compliance.
const FORCE_ERROR: f64 = 2.0 * 2e-3;

#[test]
fn a_pressed_block_carries_e_a_times_its_strain_and_lets_go() {
    let facets = edit(
        TOOLS,
        &[
            ("R3D4", "SFM3D4R"),
            ("*RIGID BODY, REF NODE=21, ELSET=PUNCH\n", ""),
            ("21, 1, 6", "PUNCH, 1, 3"),
            ("21, 3, 3", "PUNCH, 3, 3"),
        ],
    );
    let nodes = edit(
        TOOLS,
        &[(
            "NAME=BOTTOM\nBLOCK, S1",
            "NAME=BOTTOM, TYPE=NODE\n1\n2\n3\n4",
        )],
    );
    let corner = edit(
        TOOLS,
        &[
            ("REF NODE=21", "REF NODE=12"),
            ("21, 1, 6", "12, 1, 6"),
            ("21, 3, 3", "12, 3, 3"),
        ],
    );
    for (deck, punch) in [
        (&corner[..], "12"),
        (TOOLS, "21"),
        (&facets, "PUNCH"),
        (&nodes, "21"),
    ] {
        let run = Run::new(&(deck.to_owned() + &step(&format!("*BOUNDARY\n{punch}, 3, 3, 0.001"))));
        let forces = [1.0, 2.0, 1.0, 0.0, 0.0, 0.0];
        run.ends_with("tool_F3 PUNCH", &forces, FORCE_ERROR);
        run.ends_with("normal_force FLOOR", &forces, FORCE_ERROR);
        run.ends_with(
            "tool_U3 PUNCH",
            &[-0.001, -0.0005, 0.0, 0.0005, 0.001],
            1e-15,
        );
    }
}

#[test]
fn the_reaction_of_a_reference_node_is_the_force_on_its_tool() {
    let run = Run::new(&edit(
        TOOLS,
        &[("*END STEP", "*NODE PRINT\nU, RF\n*END STEP")],
    ));
    let column = run
        .history
        .keys()
        .find(|name| name.starts_with("F3 nodes"))
        .unwrap();
    run.ends_with(column, &[-1.0, -2.0], FORCE_ERROR);
    assert_eq!(run.job.displacements("job", 13)[1], [1.0, 0.0, 0.0, -0.001]);
}

#[test]
fn a_linear_contact_is_a_spring_in_series() {
    let run = Run::new(&edit(TOOLS, &[("=HARD", "=LINEAR\n3000.")]));
    run.ends_with(
        "normal_force FLOOR",
        &[2.0 * 0.001 / (1.0 / 1000.0 + 1.0 / 3000.0)],
        2e-3,
    );
}

#[test]
fn penetration_stays_under_a_hundredth_of_the_shortest_edge() {
    // The long block stores so much energy that only the limit on depth can bind.
    let mesh = bricks("B", "C3D8", 1, [1, 1, 2], |[x, y, z]| {
        [x, 0.01 * y, 10.0 * z]
    });
    let deck = mesh
        + &elastic(0.0)
        + "*NODE\n99, 0., 0., 0.\n*SURFACE, NAME=FLOOR, TYPE=REVOLUTION\n0., 0., 0., 0., 0., 1.\nSTART, 0., 0.\nLINE, 9., 0.\n\
        *RIGID BODY, REF NODE=99, ANALYTICAL SURFACE=FLOOR\n*SURFACE INTERACTION, NAME=I\n*CONTACT PAIR, INTERACTION=I\nBZ0, FLOOR\n*BOUNDARY\nB, 1, 2\n99, ENCASTRE\n";
    let run = Run::new(&(deck + &step("*BOUNDARY\nBZ1, 3, 3, -2.\n*NODE PRINT, NSET=BZ0\nU")));
    let depths = Vec::from_iter(
        run.job
            .displacements("job", 1)
            .iter()
            .map(|row| -row[3] / 0.01),
    );
    assert!(
        depths.iter().all(|depth| (1e-3..=0.01).contains(depth)),
        "{depths:?}"
    );
    let deepest = depths.into_iter().fold(0.0, f64::max);
    assert!((run.summary["penetration"].as_f64().unwrap() - deepest).abs() < 1e-7);
}

#[test]
fn a_force_takes_a_block_across_a_gap_to_the_tool_that_alone_holds_it() {
    for gap in [0.0, 0.3, 60.0] {
        let floor = format!("START, -5., -{gap}\nLINE, 5., -{gap}");
        let load = "*MODEL CHANGE, TYPE=CONTACT PAIR, REMOVE\nTOP, PUNCH\n*DSLOAD\nTOP, P, 5.\n*NODE PRINT\nU";
        let run = Run::new(&edit(
            TOOLS,
            &[
                ("START, -5., 0.\nLINE, 5., 0.", &floor),
                ("*BOUNDARY\n21, 3, 3, -0.001", load),
            ],
        ));
        run.ends_with("tool_F3 FLOOR", &[-5.0, -10.0], 1e-7);
        let top = run.job.displacements("job", 7)[1][3];
        assert!((top + gap + 0.005).abs() < 2e-5, "{top}");
        assert!(run.printed.contains("a motion that only contact can stop"));
    }
}

/// Lamé's thick ring in plane stress, of which a quarter is meshed.
#[test]
fn a_crimped_ring_has_the_radial_force_of_lame() {
    let (inner, outer, poisson, crimp) = (4.0_f64, 5.0_f64, 0.3, 0.001);
    let ratio = (outer.powi(2) + inner.powi(2)) / (outer.powi(2) - inner.powi(2));
    let force = 0.5 * PI * 1000.0 * crimp / (ratio - poisson);
    let polar = |radius: f64, share: f64, z: f64| {
        [
            radius * (0.5 * PI * share).cos(),
            radius * (0.5 * PI * share).sin(),
            z,
        ]
    };
    let ring = bricks("R", "C3D8I", 1, [3, 32, 1], |[r, share, z]| {
        polar(inner + r * (outer - inner), share, z)
    });
    // Its facets lie up to 1.5 times the crimp inside the cylinder, which smoothing must mend.
    let mut sleeve = String::new();
    for i in 0..=31 {
        let ([x, y, _], node) = (polar(outer, f64::from(i) / 31.0, 0.0), 1000 + 2 * i);
        sleeve += &format!(
            "*NODE, NSET=S\n{node}, {x}, {y}, -1.\n{}, {x}, {y}, 2.\n",
            node + 1
        );
        if i > 0 {
            sleeve += &format!(
                "*ELEMENT, TYPE=SFM3D4R, ELSET=S\n{node}, {}, {node}, {}, {}\n",
                node - 2,
                node + 1,
                node - 1
            );
        }
    }
    let deck = ring
        + &sleeve
        + &elastic(poisson)
        + "*SURFACE, NAME=SLEEVE\nS, SNEG\n*TRANSFORM, NSET=S, TYPE=C\n0., 0., 0., 0., 0., 1.\n\
           *SURFACE SMOOTHING, NAME=ROUND\n, SLEEVE, CIRCUMFERENTIAL, 0., 0., 0., 0., 0., 1.\n*SURFACE INTERACTION, NAME=I\n\
           *CONTACT PAIR, INTERACTION=I, GEOMETRIC CORRECTION=ROUND\nRX1, SLEEVE\n*BOUNDARY\nRY0, 2\nRY1, 1\nRZ0, 3\nS, 1, 3\n"
        + &step(&format!("*BOUNDARY\nS, 1, 1, -{crimp}"));
    let run = Run::new(&deck);
    run.ends_with(
        "radial_force SLEEVE",
        &[0.5 * force, 0.75 * force, force],
        3e-3 * force,
    );
    run.ends_with("F1 S", &[-force], 3e-3 * force);
    run.ends_with("diameter SLEEVE", &[2.0 * (outer - crimp)], 1e-8);
}

#[test]
fn an_initial_overclosure_is_pushed_out_over_the_step() {
    let deck = edit(
        TOOLS,
        &[
            (
                "START, -5., 0.\nLINE, 5., 0.",
                "START, -5., 0.001\nLINE, 5., 0.001",
            ),
            ("-0.001", "0."),
        ],
    );
    let run = Run::new(&deck);
    run.ends_with("normal_force PUNCH", &[1.0, 2.0], FORCE_ERROR);
    assert!(!run.printed.contains("shrink fit"));
}

#[test]
fn a_tool_that_faces_away_or_is_met_from_behind_is_named() {
    let remove = (
        "*END STEP",
        "*MODEL CHANGE, TYPE=CONTACT PAIR, REMOVE\nTOP, PUNCH\n*END STEP",
    );
    let away = edit(
        TOOLS,
        &[
            (
                "START, -5., 0.\nLINE, 5., 0.",
                "START, 5., -3.\nLINE, -5., -3.",
            ),
            remove,
        ],
    );
    assert!(
        Run::new(&away)
            .printed
            .contains("deep in FLOOR, and the step pushes them out as in a shrink fit")
    );
    let beside = (
        "START, -5., 0.\nLINE, 5., 0.",
        "START, 3., 0.9\nLINE, 9., 0.9",
    );
    let sideways = edit(
        TOOLS,
        &[beside, remove, ("21, 3, 3, -0.001", "22, 1, 1, -5.\n7, 3")],
    );
    assert!(
        Run::new(&sideways)
            .printed
            .contains("round the edge of FLOOR to its back side")
    );
}

#[test]
fn a_roller_that_would_jump_over_a_beam_is_cut_back() {
    let arcs = "START, 9., 1.5\nCIRCL, 9.2, 1.3, 9., 1.3\nCIRCL, 9., 1.1, 9., 1.3\nCIRCL, 8.8, 1.3, 9., 1.3\n";
    // With and without its last quarter.
    for rest in ["CIRCL, 9., 1.5, 9., 1.3\n", ""] {
        let [coarse, fine] = ["1.", "0.02, 1., , 0.02"].map(|increments| {
            let deck = bricks("B", "C3D8I", 1, [10, 1, 1], |[x, y, z]| [10.0 * x, y, z]) + &elastic(0.0)
                + &format!(
                    "*NODE\n99, 0., 0., 0.\n*SURFACE, NAME=ROLLER, TYPE=CYLINDER\n0., 0., 0., 1., 0., 0.\n0., 1., 0.\n{arcs}{rest}\
                     *RIGID BODY, REF NODE=99, ANALYTICAL SURFACE=ROLLER\n*SURFACE INTERACTION, NAME=I\n*CONTACT PAIR, INTERACTION=I\nBZ1, ROLLER\n\
                     *BOUNDARY\nBX0, 1, 3\n99, 1, 6\n*STEP\n*STATIC\n{increments}\n*BOUNDARY\n99, 3, 3, -0.6\n*END STEP\n"
                );
            Run::new(&deck)
        });
        // 3 E I δ / L³ is 0.171.
        let force = fine.history["tool_F3 ROLLER"][49];
        assert!((0.16..0.2).contains(&force), "{force}");
        coarse.ends_with("tool_F3 ROLLER", &[force], 3e-3 * force);
    }
}

#[test]
fn a_node_that_is_held_in_the_tools_way_stops_the_run() {
    let job = Job::new();
    job.write(
        "job.inp",
        edit(
            TOOLS,
            &[("BLOCK, 1, 2", "BLOCK, 1, 2\n7, 3"), ("-0.001", "-0.1")],
        ),
    );
    let printed = job.sma("run job.inp").unwrap_err();
    assert!(
        printed.contains("node 7 stays") && printed.contains("deep in tool PUNCH"),
        "{printed}"
    );
}

#[test]
fn a_pair_that_never_touches_is_named() {
    assert!(!Run::new(TOOLS).printed.contains("ever touched"));
    let run = Run::new(&edit(
        TOOLS,
        &[
            (
                "START, -5., 0.\nLINE, 5., 0.",
                "START, -5., -1.\nLINE, 5., -1.",
            ),
            ("BLOCK, 1, 2", "BLOCK, 1, 2\n1, 3"),
        ],
    ));
    assert!(run.printed.contains("no slave node ever touched FLOOR"));
}
