//! From the plateaus as they can be read off to the simplest model that fits.

use anyhow::{Context, Result};

use super::constants::*;
use crate::commands::calibrate::fitting::{FitProblem, Limits};
use crate::commands::calibrate::measured::{Curve, Plateau, Row, range};

/// A smaller plastic strain is not told from a bend in the elastic line.
const LEAST_PLASTIC_STRAIN: f64 = 1e-3;
/// E_M over E_A, to start from.
const STIFFNESS_RATIOS: [f64; 2] = [0.45, 0.8];
/// A misfit within this factor of another is nearly as good.
const NEARLY: f64 = 1.25;

/// A test with a plateau.
pub struct Test<'a> {
    pub curve: &'a Curve,
    pub plateau: Plateau,
}

/// The test that T0 and the starting values come from: in tension, with unloading, and the longest.
pub fn reference<'a>(tests: &'a [Test<'a>]) -> Option<&'a Test<'a>> {
    let merit = |test: &&Test| {
        let plateau = &test.plateau;
        (
            !plateau.compression,
            plateau.unloading.is_some(),
            plateau.largest_strain > 1.2 * plateau.strain,
        )
    };
    // Of equals, `max_by_key` takes the last.
    tests.iter().rev().max_by_key(merit)
}

fn start(tests: &[Test], reference: &Test, limits: &Limits, ratio: f64) -> MaterialModel {
    let compressed = tests
        .iter()
        .find(|test| test.plateau.compression != reference.plateau.compression);
    let reversed = |test: &Test| {
        let (least, most) = range(
            test.curve
                .rows
                .iter()
                .map(|row| row.strain - test.curve.rows[0].strain),
        );
        (-least).min(most) > 2.0 * test.plateau.loading[0] / test.plateau.modulus
    };
    let asymmetric =
        compressed.is_some() || tests.iter().any(reversed) || limits.user_named_any(&[SIGMA_CL]);
    let flow = if limits.user_named_any(&[EPS_V]) {
        Flow::Free
    } else {
        Flow::Associated
    };
    let mut model = MaterialModel::typical(
        Form {
            asymmetric,
            flow,
            plastic: None,
        },
        &limits.specs,
    );
    let plateau = &reference.plateau;
    (model[E_A], model[E_M]) = (plateau.modulus, ratio * plateau.modulus);
    model[EPS_L] =
        (plateau.strain - 1.1 * plateau.loading[1] / model[E_M]).max(0.3 * plateau.strain);
    model[T0] = (10.0 * reference.curve.temperature()).round() / 10.0;
    for curve in tests.iter().map(|test| test.curve) {
        model[OFFSET + curve.offset] =
            curve.rows[0].strain - curve.rows[0].stress / plateau.modulus;
    }
    model = limits.apply(model);
    // The user may have fixed T0 elsewhere.
    let shift = |test: &Test| model[C_L] * (model[T0] - test.curve.temperature());
    let [ls, le] = plateau.loading.map(|stress| stress + shift(reference));
    let lower = plateau
        .unloading
        .map_or(0.45 * ls, |stress| stress + shift(reference));
    let compression = compressed.map_or(1.3 * ls, |test| test.plateau.loading[0] + shift(test));
    for (constant, value) in [
        (SIGMA_LS, ls),
        (SIGMA_LE, le),
        (SIGMA_US, lower + 0.4 * (le - ls)),
        (SIGMA_UE, lower - 0.4 * (le - ls)),
        (SIGMA_CL, compression),
    ] {
        model[constant] = value;
    }
    limits.apply(model)
}

/// `model` with a yield curve laid through the test that goes furthest, if that leaves martensite's elastic line.
fn with_plasticity(model: &MaterialModel, tests: &[Test]) -> Option<MaterialModel> {
    let beyond = |test: &Test| {
        let offset = model[OFFSET + test.curve.offset];
        // In compression, stress and strain are scaled to those that do the same in tension.
        let scale = if test.plateau.compression && model.form.asymmetric {
            model[SIGMA_LS] / model[SIGMA_CL]
        } else {
            1.0
        };
        let max_strain = model[EPS_L]
            * if model.form.flow == Flow::Associated {
                scale
            } else {
                1.0
            };
        let point = |row: &Row| {
            (
                (row.strain - offset).abs() - max_strain - row.stress.abs() / model[E_M],
                scale * row.stress.abs(),
            )
        };
        let points: Vec<(f64, f64)> = test
            .curve
            .rows
            .iter()
            .map(point)
            .filter(|point| point.1 > 1.2 * model[SIGMA_LE])
            .collect();
        (range(points.iter().map(|point| point.0)).1, points)
    };
    let (last, points) = tests
        .iter()
        .map(beyond)
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    if last < LEAST_PLASTIC_STRAIN {
        return None;
    }
    let mut model = model.clone();
    model.form.plastic = Some(last);
    for (constant, knot) in YIELD.into_iter().zip(KNOTS) {
        let below = points
            .iter()
            .filter(|point| point.0 <= knot.max(0.01) * last);
        model[constant] = below.fold(1.2 * model[SIGMA_LE], |stress, point| stress.max(point.1));
    }
    Some(model)
}

fn from_start(problem: &FitProblem, tests: &[Test], start: MaterialModel) -> Result<Fit> {
    let elastic = problem.solve(&problem.solve_from_afar(&start)?.model)?;
    // The knots depend on E_M and eps_L, so they are laid again once those are known.
    let plastic = |from: &MaterialModel| {
        let rough = problem
            .solve_from_afar(&with_plasticity(from, tests)?)
            .ok()?;
        let again = with_plasticity(&rough.model, tests)
            .and_then(|model| problem.solve_with_noise(&model, rough.noise()).ok());
        Some(problem.better(rough, again))
    };
    let yielding = plastic(&start).or_else(|| plastic(&elastic.model));
    Ok(problem.better(elastic, yielding))
}

pub fn fit(problem: &FitProblem, tests: &[Test], reference: &Test) -> Result<Fit> {
    let [first, second] = STIFFNESS_RATIOS.map(|ratio| {
        from_start(
            problem,
            tests,
            start(tests, reference, problem.limits, ratio),
        )
    });
    let mut best = match (first, second) {
        (Ok(first), second) => problem.better(first, second.ok()),
        (_, second) => {
            second.context("the constants that --fix and --bound allow make no material")?
        }
    };
    if best.model.form.asymmetric && best.model.form.flow == Flow::Associated {
        for flow in [Flow::ConstantVolume, Flow::Free] {
            let mut model = best.model.clone();
            (model.form.flow, model[EPS_V]) = (flow, 0.3 * model[EPS_L]);
            let other = problem.solve_with_noise(&model, best.noise()).ok();
            best = problem.better(best, other);
        }
    }
    Ok(best)
}

/// A low first yield stress can round off the end of the plateau, and would give a device a set that it does not
/// take. Returns a fit that yields no sooner than half way up martensite's line, if that is nearly as good.
pub fn refit_with_later_yield(
    problem: &FitProblem,
    tests: &[Test],
    fit: &Fit,
) -> Option<(Fit, Limits)> {
    let model = &fit.model;
    let half_way = 0.5 * (model[SIGMA_LE] + model[YIELD[YIELD.len() - 1]]);
    if model.form.plastic.is_none() || model[YIELD[0]] >= half_way {
        return None;
    }
    let mut limits = problem.limits.clone();
    limits.narrow(YIELD[0], half_way, f64::INFINITY);
    limits.keep_order().ok()?;
    let problem = FitProblem {
        limits: &limits,
        ..*problem
    };
    let rough = problem.solve_with_noise(model, fit.noise()).ok()?;
    let again = with_plasticity(&rough.model, tests)
        .and_then(|model| problem.solve_with_noise(&model, fit.noise()).ok());
    let late = problem.better(rough, again);
    (late.rms() < NEARLY * fit.rms()).then_some((late, limits))
}
