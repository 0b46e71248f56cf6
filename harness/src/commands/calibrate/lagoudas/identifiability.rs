//! What the tests can determine, and what they cannot even without noise.

use anyhow::{Context, Result, bail};
use nalgebra::DVector;

use super::constants::*;
use super::search_space::SearchSpace;
use crate::commands::calibrate::fitting::{Constant, FitProblem, Form as _, Status, uncertainty};
use crate::commands::calibrate::measured::{Curve, Data, Plateau, range};

/// The fraction by which a real alloy's transformation strain is taken to depart from H(q).
const MAX_STRAIN_ERROR: f64 = 0.02;
/// A stress, in MPa, that moves no alloy's transformation by more than a few degrees.
const UNLOADED: f64 = 3.0;
/// Each branch of the phase diagram: its slope, and its temperatures.
const BRANCHES: [[Constant; 3]; 2] = [[C_M, MS, MF], [C_A, AS, AF]];

/// Whether the tests cross the phase diagram along one line at most, which cannot show its slopes.
pub fn has_one_load_level(data: &Data) -> bool {
    let warm = data.warm();
    let many_in_one =
        |curve: &Curve| curve.mixed && curve.turning_points(data.likely_slope()).len() > 2;
    let one_stress =
        warm.curves.iter().all(|curve| !curve.isothermal) && warm.cycle_stresses().len() <= 1;
    !warm.curves.iter().any(many_in_one) && (one_stress || warm.is_one_temperature())
}

/// Holds the temperatures that a calorimeter gave. Holds the slopes at a usual value if no test
/// determines them.
pub fn hold(space: &mut SearchSpace, data: &Data) -> Result<()> {
    let limits = &mut space.limits;
    for (constant, found) in TEMPERATURES
        .into_iter()
        .zip(data.calorimeter_temperatures())
    {
        if let Some(temperature) = found {
            limits.hold(
                constant,
                (10.0 * temperature).round() / 10.0,
                Status::Calorimeter,
            );
        }
    }
    limits
        .keep_order()
        .context("the calorimeter's temperatures make no material")?;
    if limits.held_status(AS) == Some(Status::Calorimeter) {
        let start = limits.specs[AS].bounds.0;
        let recovers = |curve: &&Curve| {
            curve.isothermal
                && Plateau::of(curve).is_some_and(|plateau| plateau.unloading.is_some())
        };
        if let Some(curve) = data
            .curves
            .iter()
            .filter(recovers)
            .find(|curve| curve.temperature() < start)
        {
            bail!(
                "{} springs back at {:.1}, which it cannot below the calorimeter's As = {start}. Are both tests of \
                 one alloy, in the same state, and on one scale of temperature?",
                curve.file,
                curve.temperature()
            );
        }
    }
    let known = limits.user_named_any(&[C_M, C_A, RHO_DS0, D]) || limits.any_known(&TEMPERATURES);
    if has_one_load_level(data) && !known || data.curves.iter().all(Curve::is_cold) {
        for slope in [C_M, C_A] {
            limits.hold(slope, data.likely_slope(), Status::Undetermined);
        }
    }
    Ok(())
}

/// A column for each thermal cycle, by which its transformation strain may depart from H(q). With
/// about as many cycles as H(q) has constants, the misfit cannot show that the law is only an
/// approximation.
fn max_strain_errors(data: &Data) -> Vec<DVector<f64>> {
    let (mut first, mut columns) = (0, Vec::new());
    for curve in &data.curves {
        if !curve.isothermal {
            let least = range(curve.rows.iter().map(|row| row.strain.abs())).0;
            let mut column = DVector::zeros(data.rows().count());
            for (index, row) in curve.rows.iter().enumerate() {
                column[first + index] =
                    MAX_STRAIN_ERROR * (row.strain - least.copysign(row.strain));
            }
            columns.push(column);
        }
        first += curve.rows.len();
    }
    columns
}

fn standard_errors(problem: &FitProblem, fit: &Fit) -> Vec<f64> {
    let model_errors = if fit.model.form.varying_h {
        max_strain_errors(problem.data)
    } else {
        Vec::new()
    };
    uncertainty::standard_errors(problem, fit, &model_errors)
}

/// Whether martensite formed at too narrow a range of stress to show how H depends on it.
fn one_stress_level(data: &Data) -> bool {
    let (low, high) = range(
        data.rows()
            .map(|row| row.stress.abs())
            .filter(|&stress| stress > 0.0),
    );
    high < 1.3 * low || data.curves.iter().all(|curve| curve.isothermal)
}

/// The status of every constant. `finished` says whether any test takes the transformation past its end.
pub fn assess(problem: &FitProblem, fit: &Fit, finished: bool) -> Vec<Status> {
    let FitProblem { data, limits, .. } = *problem;
    // Equal slopes may be all that the data can show, rather than what they do show.
    let mut untied = fit.clone();
    untied.model.form.equal_slopes = false;
    let mut errors = standard_errors(problem, &untied);
    let h_was_simplified = !untied.model.form.varying_h && limits.specs[K].bounds.1 > 0.0;
    if h_was_simplified {
        // Likewise, a soft martensite can stand in for an H that grows with stress.
        let mut varying = untied.clone();
        let model = &mut varying.model;
        (model.form.varying_h, model[H_MIN], model[SIGMA_CRIT]) = (true, model[H], 0.0);
        model[K] = 2.0 / model[CALIBRATION_STRESS];
        errors[E_M] = errors[E_M].max(standard_errors(problem, &varying)[E_M]);
    }
    let model = &untied.model;
    // Only a cycle clearly below σ_crit shows H_min. Otherwise any σ_crit below all cycles has its H_min.
    let lightest = data
        .cycle_stresses()
        .into_iter()
        .find(|&stress| stress > 0.0)
        .unwrap_or(0.0);
    let both_free = model.form.varying_h && !limits.is_fixed(H_MIN) && !limits.is_fixed(SIGMA_CRIT);
    if both_free && model[SIGMA_CRIT] - 2.0 * errors[SIGMA_CRIT] < lightest {
        (errors[H_MIN], errors[SIGMA_CRIT]) = (f64::INFINITY, f64::INFINITY);
    }
    // A slope may be many times lower than the fit has it, which moves the temperatures more than a tangent shows.
    let unloaded = data
        .cycle_stresses()
        .first()
        .is_some_and(|&stress| stress < UNLOADED * data.megapascal());
    let mut open: Vec<Constant> = Vec::new();
    let no_slopes = errors[C_M].is_infinite() && errors[C_A].is_infinite();
    for branch in BRANCHES {
        let known = limits.any_known(&branch) || limits.any_known(&[RHO_DS0]);
        if no_slopes || has_one_load_level(data) && !known {
            open.extend(&branch[..if unloaded { 1 } else { 3 }]);
            open.extend([RHO_DS0, D]);
        }
    }
    if has_one_load_level(data) && model.form.varying_h {
        open.extend([H_MIN, K, SIGMA_CRIT, H]);
    }
    if !finished {
        let cold = data.curves.iter().all(Curve::is_cold);
        open.extend(if cold {
            &[H, DETWINNING_FINISH][..]
        } else {
            &[H, E_M, MF, AS, RHO_DS0]
        });
    }
    if data.curves.iter().all(Curve::is_cold) {
        open.extend([E_A, MS, MF, AS, AF, C_M, C_A, RHO_DS0, D]);
    }
    for constant in open {
        errors[constant] = f64::INFINITY;
    }
    let status = |(constant, error): (Constant, f64)| match constant {
        _ if limits.any_known(&[constant]) => uncertainty::status(problem, model, constant, error),
        _ if DETWINNING.contains(&constant) && !model.form.detwinning => Status::Unused,
        NU | ORIENTATION_STRESS => Status::Undetermined,
        T0 | CALIBRATION_STRESS => Status::Chosen,
        H_MIN | K | SIGMA_CRIT if h_was_simplified && one_stress_level(data) => {
            Status::Undetermined
        }
        H_MIN | K | SIGMA_CRIT if !model.form.varying_h => Status::Unused,
        _ if EXPONENTS.contains(&constant) && !model.form.fits(constant) => Status::Unused,
        _ => uncertainty::status(problem, model, constant, error),
    };
    errors.into_iter().enumerate().map(status).collect()
}
