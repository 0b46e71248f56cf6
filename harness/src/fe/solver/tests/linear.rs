//! Elastic structures with textbook answers: supports, equations, reactions and expansion.

use std::path::Path;

use anyhow::Result;

use super::support::assert_near;
use crate::fe::deck;
use crate::fe::solver::{Algorithm, Settings, Statistics, solve};

const STEEL: &str = "*MATERIAL, NAME=STEEL\n*ELASTIC\n200000, 0.25\n*EXPANSION\n1e-5\n";
const CUBE: &str = "*NODE, NSET=NALL\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n\
    5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n9,5,5,5\n\
    *ELEMENT, TYPE=C3D8, ELSET=E\n1,1,2,3,4,5,6,7,8\n\
    *NSET, NSET=BASE\n1,2,3,4\n*NSET, NSET=TOP\n5,6,7,8\n*SOLID SECTION, ELSET=E, MATERIAL=STEEL\n";
/// Holds the cube without hindering its contraction.
const ROLLERS: &str = "*BOUNDARY\nBASE,3,3\n1,1,2\n2,2,2\n";
/// Two bars of length 5 and area 2 from (0, 0) and (8, 0) up to (4, 3), and a second half of one.
const BARS: &str = "*NODE, NSET=NALL\n1,0,0,0\n2,8,0,0\n3,4,3,0\n4,2,1.5,0\n\
    *ELEMENT, TYPE=T3D2, ELSET=E\n1,1,4\n2,4,3\n3,2,3\n\
    *SOLID SECTION, ELSET=E, MATERIAL=STEEL\n2\n*BOUNDARY\n1,1,3\n2,1,3\n";

/// The end of a step, by node from label 1.
#[derive(Debug)]
struct StepEnd {
    displacement: Vec<[f64; 3]>,
    force: Vec<[f64; 3]>,
}

fn ends(cards: &[&str], steps: &[&str]) -> Result<Vec<StepEnd>> {
    let steps = steps
        .iter()
        .map(|cards| format!("*STEP\n*STATIC\n{cards}*END STEP\n"));
    let text = format!("{STEEL}{}{}", cards.concat(), steps.collect::<String>());
    let model = deck::parse(&text, Path::new("test.inp")).unwrap();
    let (mut ends, mut statistics) = (Vec::new(), Statistics::default());
    let settings = Settings::new(Algorithm::default(), None);
    solve(&model, &settings, &mut statistics, &mut |increment, _| {
        assert!(increment.residuals.len() <= 2, "one solve must do");
        ends.push(StepEnd {
            displacement: increment.displacement.as_chunks().0.to_vec(),
            force: increment.force.as_chunks().0.to_vec(),
        });
        Ok(())
    })?;
    Ok(ends)
}

fn base_reaction(end: &StepEnd) -> f64 {
    end.force[..4].iter().map(|force| force[2]).sum()
}

#[test]
fn a_held_cube_pushes_back_when_heated_and_expands_when_released() {
    let start = "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL,20\n";
    let heat = "*BOUNDARY\nTOP,3,3\n*TEMPERATURE\nNALL,120\n";
    let release = ROLLERS.replace("*BOUNDARY", "*BOUNDARY, OP=NEW");
    let ends = ends(&[CUBE, start], &[&(ROLLERS.to_owned() + heat), &release]).unwrap();
    assert_near(base_reaction(&ends[0]), 200000.0 * 1e-3, 1e-9);
    assert_near(ends[0].displacement[6][0], 1.25e-3, 1e-15);
    assert_near(base_reaction(&ends[1]), 0.0, 1e-9);
    for component in ends[1].displacement[6] {
        assert_near(component, 1e-3, 1e-15);
    }
}

#[test]
fn a_lever_of_equations_carries_a_force_or_a_displacement_to_the_cube() {
    // The top moves half as far as the pilot node 9 does along x, so it feels twice the force.
    let lever: String = (5..=8)
        .map(|n| format!("*EQUATION\n2\n{n},3,2.0, 9,1,-1.0\n"))
        .collect();
    let steps = ["*CLOAD\n9,1,100\n", "*BOUNDARY\n9,1,1,0.004\n"];
    let ends = ends(&[CUBE, ROLLERS, &lever], &steps).unwrap();
    assert_near(ends[0].displacement[8][0], 0.002, 1e-15);
    assert_near(ends[0].displacement[6][2], 0.001, 1e-15);
    assert_near(base_reaction(&ends[0]), -200.0, 1e-9);
    assert_near(base_reaction(&ends[1]), -400.0, 1e-9);
}

#[test]
fn inclined_bars_need_no_support_across_their_axis() {
    let ends = ends(&[BARS], &["*CLOAD\n3,2,-120\n"]).unwrap();
    // Each bar carries 120 / (2 · 0.6) and shortens by N L / E A.
    let shortening = 100.0 * 5.0 / (200000.0 * 2.0);
    assert_near(ends[0].displacement[2][1], -shortening / 0.6, 1e-15);
    assert_near(ends[0].displacement[3][0], -0.5 * shortening * 0.8, 1e-15);
    assert_near(ends[0].force[0][0], 80.0, 1e-9);
}

/// As in a very slender part, the load is minute beside stiffness times displacement.
#[test]
fn a_small_change_of_load_on_a_very_soft_support_is_not_taken_for_rounding() {
    let chain = "*NODE\n1,0,0,0\n2,1,0,0\n3,2,0,0\n*BOUNDARY\n1,1\n\
        *ELEMENT, TYPE=T3D2, ELSET=SOFT\n1,1,2\n*ELEMENT, TYPE=T3D2, ELSET=STIFF\n2,2,3\n\
        *SOLID SECTION, ELSET=SOFT, MATERIAL=STEEL\n1e-12\n\
        *SOLID SECTION, ELSET=STIFF, MATERIAL=STEEL\n1\n";
    let ends = ends(&[chain], &["*CLOAD\n3,1,2e-7\n", "*CLOAD\n3,1,2.1e-7\n"]).unwrap();
    assert_near(ends[1].displacement[2][0], 1.05, 1e-3);
}

#[test]
fn a_force_across_a_bar_is_refused() {
    for (load, place) in [
        ("3,3,1", "freedom 3 of node 3"),
        ("4,2,1", "freedom 2 of node 4"),
    ] {
        let error = ends(&[BARS], &[&format!("*CLOAD\n{load}\n")]).unwrap_err();
        assert!(format!("{error:#}").contains(place), "{error:#}");
    }
}

#[test]
fn each_missing_support_is_refused_even_if_no_load_uses_it() {
    let pull = "*DLOAD\n1,P2,-1\n";
    for supports in ["", "*BOUNDARY\nBASE,3,3\n", "*BOUNDARY\nBASE,3,3\n1,1,2\n"] {
        let error = ends(&[CUBE, supports], &[pull]).unwrap_err();
        assert!(
            format!("{error:#}").contains("a support is missing"),
            "{error:#}"
        );
    }
    let removed = "*BOUNDARY, OP=NEW\nBASE,3,3\n";
    let error = ends(&[CUBE], &[ROLLERS, removed]).unwrap_err();
    assert!(
        format!("{error:#}").contains("step 2: a support is missing"),
        "{error:#}"
    );
}

#[test]
fn a_body_with_every_freedom_prescribed_or_no_load_is_solved() {
    let ends = ends(
        &[CUBE, "*BOUNDARY\nNALL,1,3\n"],
        &["", "*BOUNDARY\nTOP,3,3,0.001\n"],
    )
    .unwrap();
    assert_eq!(base_reaction(&ends[0]), 0.0);
    // The constrained modulus is E (1 − ν) / ((1 + ν)(1 − 2ν)).
    assert_near(base_reaction(&ends[1]), -240.0, 1e-9);
}
