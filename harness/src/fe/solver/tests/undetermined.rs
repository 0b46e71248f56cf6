//! Motions that equilibrium leaves open: shear at the apex, and hourglass modes.

use std::path::Path;

use anyhow::Result;
use clap::ValueEnum;

use super::support::{TETRAHEDRA, assert_near};
use crate::fe::deck;
use crate::fe::solver::{Algorithm, Settings, Statistics, solve};

const ALPHA: f64 = 22e-6;
const LENGTH: usize = 4;
const CLAMP: &str = "Y0,1,3\n";
const SYMMETRY: &str = "X0,1\nY0,2\nZ0,3\n";
const CORNERS: [[usize; 3]; 8] = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 1],
    [1, 1, 1],
    [0, 1, 1],
];
const BRICK_EDGES: [[usize; 2]; 12] = [
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 0],
    [4, 5],
    [5, 6],
    [6, 7],
    [7, 4],
    [0, 4],
    [1, 5],
    [2, 6],
    [3, 7],
];
const TETRAHEDRON_EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];

/// A row of unit cubes along y at 310 K, with the node set `CORNER` at (1, [`LENGTH`], 1).
fn bar(kind: &str, supports: &str) -> String {
    let brick = vec![(0..8).collect::<Vec<_>>()];
    let (cells, edges) = match kind {
        "C3D4" => (TETRAHEDRA.map(Vec::from).to_vec(), &[][..]),
        "C3D10" => (TETRAHEDRA.map(Vec::from).to_vec(), &TETRAHEDRON_EDGES[..]),
        "C3D8" => (brick, &[][..]),
        _ => (brick, &BRICK_EDGES[..]),
    };
    // Positions are doubled, which keeps the middles of the edges whole.
    let mut nodes = vec![[2, 2 * LENGTH, 2]];
    let mut deck = format!("*ELEMENT, TYPE={kind}, ELSET=BAR\n");
    for (index, (layer, cell)) in (0..LENGTH)
        .flat_map(|y| cells.iter().map(move |c| (y, c)))
        .enumerate()
    {
        deck += &(index + 1).to_string();
        for [a, b] in (0..cell.len()).map(|a| [a, a]).chain(edges.iter().copied()) {
            let at =
                [0, 1, 2].map(|i| CORNERS[cell[a]][i] + CORNERS[cell[b]][i] + [0, 2 * layer, 0][i]);
            if !nodes.contains(&at) {
                nodes.push(at);
            }
            deck += &format!(",{}", 1 + nodes.iter().position(|&n| n == at).unwrap());
        }
        deck += "\n";
    }
    for (label, node) in (1..).zip(nodes) {
        let [x, y, z] = node.map(|doubled| 0.5 * doubled as f64);
        deck += &format!("*NODE, NSET=NALL\n{label},{x},{y},{z}\n");
        for (name, _) in ["X0", "Y0", "Z0"]
            .iter()
            .zip(node)
            .filter(|pair| pair.1 == 0)
        {
            deck += &format!("*NSET, NSET={name}\n{label}\n");
        }
    }
    deck + "*NSET, NSET=CORNER\n1\n*MATERIAL, NAME=NITI\n*USER MATERIAL, CONSTANTS=11\n\
        32500,23000,0.33,22e-6,310,226,194,241\n290,0.033,-0.1155\n*DEPVAR\n12\n\
        *SOLID SECTION, ELSET=BAR, MATERIAL=NITI\n\
        *INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL,310\n*BOUNDARY\n"
        + supports
}

fn step(temperature: f64, increments: usize, loads: &str) -> String {
    format!(
        "*STEP\n*STATIC, DIRECT\n1,{increments}\n*TEMPERATURE\nNALL,{temperature}\n{loads}*END STEP\n"
    )
}

/// The end of a step: the corner's displacement, and the largest components at any point.
#[derive(Debug, Default)]
struct StepEnd {
    corner: [f64; 3],
    stress: f64,
    transformation_strain: f64,
    statistics: Statistics,
}

fn ends(deck: &str, algorithm: Algorithm) -> Result<Vec<StepEnd>> {
    let model = deck::parse(deck, Path::new("test.inp")).unwrap();
    let (mut ends, settings) = (Vec::new(), Settings::new(algorithm, None));
    solve(
        &model,
        &settings,
        &mut Statistics::default(),
        &mut |increment, &statistics| {
            let corner = increment.displacement.as_chunks().0[0];
            let mut end = StepEnd {
                corner,
                statistics,
                ..StepEnd::default()
            };
            for (index, element) in model.elements.iter().enumerate() {
                for point in (0..element.kind.points().len()).map(|p| (increment.point)(index, p)) {
                    let largest = sma_sparse::largest_magnitude;
                    end.stress = end.stress.max(largest(&point.stress));
                    end.transformation_strain =
                        end.transformation_strain.max(largest(&point.statev[1..7]));
                }
            }
            ends.extend(increment.ends_step.then_some(end));
            Ok(())
        },
    )?;
    Ok(ends)
}

#[test]
fn an_unloaded_clamped_bar_of_any_element_contracts_and_gains_little_shear() {
    let thermal = ALPHA * (200.0 - 310.0);
    for kind in ["C3D4", "C3D10", "C3D8", "C3D20", "C3D20R"] {
        for &algorithm in Algorithm::value_variants() {
            // The hardest increments end just below Ms, as the 17th of 22 and the 77th of 100 do.
            for increments in [1, 22, 100] {
                println!("{kind}, {algorithm:?}, {increments}");
                let deck = bar(kind, CLAMP) + &step(200.0, increments, "") + &step(310.0, 10, "");
                let ends = ends(&deck, algorithm).unwrap();
                let (cold, axial) = (&ends[0], ends[0].corner[1] / LENGTH as f64 / thermal);
                assert_near(cold.stress, 0.0, 1e-6);
                assert!(cold.transformation_strain < -3.0 * thermal, "{cold:?}");
                match kind {
                    // No pressure at any of eight points leaves each layer the clamp's section.
                    "C3D8" => assert_near(axial, 3.0, 1e-6),
                    // At most the layer at the clamp does the same.
                    _ => assert!((0.5..1.6).contains(&axial), "{cold:?}"),
                }
                assert_near(ends[1].corner[1], 0.0, 1e-9);
            }
        }
    }
}

#[test]
fn cooling_that_pauses_just_below_ms_converges() {
    for pause in [225.8, 225.35] {
        let steps = [
            step(226.5, 1, ""),
            step(pause, 1, ""),
            step(pause - 1.0, 2, ""),
            step(200.0, 1, ""),
        ];
        for &algorithm in Algorithm::value_variants() {
            let ends = ends(&(bar("C3D10", CLAMP) + &steps.concat()), algorithm).unwrap();
            assert_near(ends[3].stress, 0.0, 1e-6);
        }
    }
}

#[test]
fn an_hourglass_mode_that_no_load_drives_stays_at_rest() {
    let pull = step(310.0, 1, "*DLOAD\n4,P5,-100\n") + &step(200.0, 5, "");
    for &algorithm in Algorithm::value_variants() {
        let run = |kind, supports| ends(&(bar(kind, supports) + &pull), algorithm).unwrap();
        let (reduced, full) = (run("C3D20R", CLAMP), run("C3D20", CLAMP));
        assert!(
            reduced[0].statistics.free_hourglass_mode && !full[0].statistics.free_hourglass_mode
        );
        for (reduced, full) in reduced.iter().zip(&full) {
            assert_near(reduced.corner[0], reduced.corner[2], 1e-8);
            for (reduced, full) in reduced.corner.into_iter().zip(full.corner) {
                assert_near(reduced / full, 1.0, 0.05);
            }
        }
        let uniform = run("C3D20R", SYMMETRY)[0].corner;
        for (found, factor) in uniform.into_iter().zip([-0.33, 4.0, -0.33]) {
            assert_near(found, factor * 100.0 / 32500.0, 1e-9);
        }
    }
}

#[test]
fn a_driven_hourglass_mode_and_a_missing_support_are_told_apart() {
    for (supports, loads, cause) in [
        (CLAMP, "*CLOAD\nCORNER,1,1\n", "drives an hourglass mode"),
        (
            CLAMP,
            "*DLOAD\n4,P5,-100\n*CLOAD\nCORNER,1,1e-4\n",
            "drives an hourglass mode",
        ),
        ("Y0,2\n", "*DLOAD\n4,P5,-100\n", "a support is missing"),
    ] {
        let deck = bar("C3D20R", supports) + &step(310.0, 1, loads);
        let error = format!("{:#}", ends(&deck, Algorithm::default()).unwrap_err());
        assert!(
            error.contains(cause) && !error.contains("DIRECT"),
            "{error}"
        );
    }
}
