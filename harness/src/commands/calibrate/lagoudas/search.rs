//! From starting points to the simplest model that fits as well as any.

use anyhow::{Context, Result};

use super::constants::*;
use super::search_space::{MIN_EXPONENT, SearchSpace};
use super::{elasticity, identifiability, start};
use crate::commands::calibrate::fitting::{Control, FitProblem, Form as _};
use crate::commands::calibrate::measured::{Curve, Data, span};
use crate::files::material_file::Hardening;

/// Rows for comparing starting points, and for the fit itself.
const COARSE_ROWS: usize = 400;
pub const FINE_ROWS: usize = 4000;
const COARSE_TOLERANCE: f64 = 3e-3;
pub const FINE_TOLERANCE: f64 = 1e-4;
/// A fit whose RMS misfit is within this factor of another's may still turn out as good.
const CLOSE: f64 = 1.2;
/// A misfit within this factor of the data's noise leaves nothing to search for.
const AT_NOISE: f64 = 1.07;
/// With a misfit beyond this factor of the noise, the law only approximates the alloy.
const APPROXIMATE: f64 = 1.5;
/// In a curve of fewer rows, the law's own error looks like noise.
const SPARSE: usize = 60;
/// A misfit that nobody would mind, as a share of the strain span.
const NEGLIGIBLE: f64 = 1e-3;
/// An exponent below this is suspect.
const STEPLIKE: f64 = 0.2;

/// Values of σ_crit to start from. Below the least tested stress, and between two, it has a minimum of its own.
fn thresholds(data: &Data, calibration_stress: f64) -> Vec<f64> {
    let levels = data.cycle_stresses();
    let between = levels.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    let mut thresholds: Vec<f64> = between
        .filter(|&stress| stress < 0.7 * calibration_stress)
        .take(3)
        .collect();
    if thresholds.is_empty() {
        thresholds.push(0.3 * calibration_stress);
    }
    thresholds
}

/// `model` with another σ_crit, and much the same H(q) above it.
fn with_threshold(model: &MaterialModel, threshold: f64) -> MaterialModel {
    let material = model.law();
    let stress = model[CALIBRATION_STRESS];
    let reached = material.transformation_strain(stress);
    let mut other = model.clone();
    other[SIGMA_CRIT] = threshold;
    other[H_MIN] = material
        .transformation_strain(0.4 * threshold)
        .min(0.7 * reached);
    other[K] = (model[K] * stress).clamp(1.5, 5.0) / (stress - threshold);
    other[H] =
        other[H_MIN] + (reached - other[H_MIN]) / (1.0 - (-other[K] * (stress - threshold)).exp());
    other
}

fn fit_full_form(coarse: &FitProblem, starts: &[MaterialModel]) -> Result<Fit> {
    let least = |fits: Vec<Result<Fit>>| {
        let misfit = |fit: &Result<Fit>| fit.as_ref().map_or(f64::INFINITY, Fit::rms);
        fits.into_iter()
            .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
            .context("no starting point was found")?
    };
    let best = least(
        starts
            .iter()
            .map(|start| coarse.solve_from_afar(start))
            .collect(),
    )?;
    if !best.model.form.varying_h {
        return Ok(best);
    }
    let thresholds = thresholds(coarse.data, best.model[CALIBRATION_STRESS])
        .into_iter()
        .chain([0.0]);
    let others: Vec<_> = thresholds
        .map(|stress| coarse.solve_with_noise(&with_threshold(&best.model, stress), best.scatter()))
        .collect();
    least([Ok(best)].into_iter().chain(others).collect())
}

/// A tiny exponent makes a step of its term, which mimics a large one at a nearer transformation temperature.
/// That is a minimum of its own, so the other is tried too, and wins a tie.
fn retry_small_exponents(fine: &FitProblem, fit: Fit) -> Fit {
    let mut model = fit.model.clone();
    for (exponent, (end, other)) in
        EXPONENTS
            .into_iter()
            .zip([(MS, MF), (MF, MS), (AF, AS), (AS, AF)])
    {
        if model.form.fits(exponent)
            && model[exponent] < STEPLIKE
            && !fine.limits.is_fixed(exponent)
        {
            model[exponent] = 0.7;
            model[end] += 0.3 * (fit.model[other] - fit.model[end]);
        }
    }
    if model.values == fit.model.values {
        return fit;
    }
    let other = fine.solve_with_noise(&model, fit.noise()).ok();
    other
        .filter(|other| fine.information_criterion(other) < fine.information_criterion(&fit) + 4.0)
        .unwrap_or(fit)
}

/// Starts afresh under the laws without exponents, whose fewer constants leave fewer false minima.
fn retry_simpler_hardening(
    space: &SearchSpace,
    coarse: &FitProblem,
    fine: &FitProblem,
    starts: &[MaterialModel],
    best: Fit,
) -> Fit {
    let full = space.full;
    let attempt = |hardening| {
        let form = Some(Form { hardening, ..full }).filter(|&form| space.allows(form))?;
        let starts: Vec<_> = starts
            .iter()
            .map(|start| MaterialModel {
                form,
                ..start.clone()
            })
            .collect();
        let mut model = fit_full_form(coarse, &starts).ok()?.model;
        if hardening == Hardening::Quadratic {
            // It is the smooth law with all exponents 1.
            model.form = full;
            EXPONENTS
                .into_iter()
                .for_each(|exponent| model[exponent] = 0.9);
            model = coarse.solve_from_afar(&model).ok()?.model;
        }
        let misfit = |model: &MaterialModel| Some(coarse.evaluate(model.clone(), None).ok()?.rms());
        (AT_NOISE * misfit(&model)? < misfit(&best.model)?).then_some(())?;
        let fit = fine.solve_with_noise(&model, best.noise()).ok()?;
        Some(simplified(
            space,
            coarse,
            fine,
            retry_small_exponents(fine, fit),
        ))
    };
    let others = [Hardening::Quadratic, Hardening::Exponential].map(attempt);
    others
        .into_iter()
        .fold(best, |best, other| fine.better(best, other))
}

fn simplified(space: &SearchSpace, coarse: &FitProblem, fine: &FitProblem, mut best: Fit) -> Fit {
    let simplifications: [fn(Form) -> Form; 5] = [
        |form| Form {
            hardening: Hardening::Quadratic,
            ..form
        },
        |form| Form {
            hardening: Hardening::Cosine,
            ..form
        },
        |form| Form {
            hardening: Hardening::Exponential,
            ..form
        },
        |form| Form {
            varying_h: false,
            ..form
        },
        |form| Form {
            equal_slopes: true,
            ..form
        },
    ];
    for simplify in simplifications {
        let form = simplify(best.model.form);
        if form == best.model.form || !space.allows(form) {
            continue;
        }
        let attempt = || {
            let rough = coarse
                .solve_with_noise(
                    &MaterialModel {
                        form,
                        ..best.model.clone()
                    },
                    best.noise(),
                )
                .ok()?;
            let rival = coarse.evaluate(best.model.clone(), None).ok()?;
            (coarse.misfit_with_floor(&rough) < CLOSE * coarse.misfit_with_floor(&rival))
                .then(|| fine.solve_with_noise(&rough.model, best.noise()).ok())?
        };
        let simpler = attempt();
        best = fine.better(best, simpler);
    }
    best
}

/// The spring hides the shape of a steep plateau, so a law that was dropped under it gets another chance.
fn retry_full_hardening(problem: &FitProblem, fit: Fit, mut full: MaterialModel) -> Fit {
    if fit.model.form.hardening == full.form.hardening {
        return fit;
    }
    full.form = Form {
        hardening: full.form.hardening,
        ..fit.model.form
    };
    let richer = problem.solve_with_noise(&full, fit.noise()).ok();
    problem.better(fit, richer)
}

/// Where the law is only an approximation, its spare constants bend to the alloy's quirks, at values that mean
/// nothing: smooth hardening spreads the temperatures, and H varies though martensite formed at one stress.
/// Takes those freedoms from `space`, and returns `model` without them if it used any.
fn restrict_flexibility(
    space: &mut SearchSpace,
    data: &Data,
    model: &MaterialModel,
) -> Option<MaterialModel> {
    let mut plain = model.clone();
    for exponent in EXPONENTS {
        space.limits.narrow(exponent, MIN_EXPONENT, 1.0);
    }
    if model.form.hardening == Hardening::Smooth {
        // The slope of the hardening at ξ = ½, which must stay as it is.
        let slope = |model: &MaterialModel, pair: &[usize]| {
            pair.iter()
                .map(|&n| model[n] * 0.5_f64.powf(model[n]))
                .sum::<f64>()
        };
        plain = space.limits.apply(plain);
        for (pair, (cold, hot)) in EXPONENTS.chunks(2).zip([(MF, MS), (AS, AF)]) {
            let shift =
                0.5 * (model[hot] - model[cold]) * (1.0 - slope(model, pair) / slope(&plain, pair));
            (plain[cold], plain[hot]) = (model[cold] + shift, model[hot] - shift);
        }
    }
    let constant_h = Form {
        varying_h: false,
        ..model.form
    };
    if identifiability::has_one_load_level(data) && space.allows(constant_h) {
        space.full.varying_h = false;
        plain[H] = model.law().transformation_strain(model[CALIBRATION_STRESS]);
        plain.form = constant_h;
    }
    (plain.values != model.values || plain.form != model.form).then_some(plain)
}

/// The best model for tests that start as austenite, and the richest that was tried.
pub fn fit(data: &Data, space: &mut SearchSpace) -> Result<(MaterialModel, MaterialModel)> {
    let (coarse_data, fine_data) = (data.for_fitting(COARSE_ROWS), data.for_fitting(FINE_ROWS));
    let modulus = elasticity::austenite_modulus(data);
    if let Some(modulus) = modulus {
        space.expect_modulus(modulus);
    }
    let starts = start::candidates(&coarse_data, space);
    // At the stress where the slopes are taken, σ_crit would make them jump.
    space
        .limits
        .narrow(SIGMA_CRIT, 0.0, 0.9 * starts[0][CALIBRATION_STRESS]);
    let steady =
        |curve: &Curve| span(curve.rows.iter().map(|row| row.stress)) < 0.1 * data.largest_stress();
    if modulus.is_some() && data.curves.iter().all(steady) {
        // Under constant stress a soft martensite looks like an H that grows with stress, and could take absurd values.
        space
            .limits
            .narrow(E_M, 0.25 * starts[0][E_A], 1.5 * starts[0][E_A]);
    }
    let tasks = |limits| {
        [
            FitProblem::new(&coarse_data, limits, COARSE_TOLERANCE),
            FitProblem::new(&fine_data, limits, FINE_TOLERANCE),
        ]
    };
    let free = space.clone();
    let [coarse, fine] = tasks(&free.limits);
    let rough = fit_full_form(&coarse, &starts)
        .context("the constants that --fix and --bound allow make no material")?;
    let mut full = retry_small_exponents(&fine, fine.solve(&rough.model)?);
    let mut fit = simplified(&free, &coarse, &fine, full.clone());
    if fine.misfit_to_noise(&fit) > AT_NOISE {
        fit = retry_simpler_hardening(&free, &coarse, &fine, &starts, fit);
    }
    let sparse = fit.misfits.len() < SPARSE * data.curves.len();
    if (sparse && fit.rms() > NEGLIGIBLE * data.strain_span()
        || fine.misfit_to_noise(&fit) > APPROXIMATE)
        && let Some(plain) = restrict_flexibility(space, data, &fit.model)
    {
        let [coarse, fine] = tasks(&space.limits);
        full = fine.solve_with_noise(&plain, fit.noise())?;
        fit = simplified(space, &coarse, &fine, full.clone());
    }
    Ok((fit.model, full.model))
}

/// The misfit in strain is what is reported, so it is minimised last, unless that spoils the loops.
pub fn refit_under_stress_control(
    fine: &FitProblem,
    fit: Fit,
    full: MaterialModel,
) -> Result<(Fit, Control)> {
    if !fine.data.curves.iter().any(|curve| curve.isothermal) {
        return Ok((fit, Control::Stress));
    }
    let problem = FitProblem {
        control: Control::Stress,
        ..*fine
    };
    let other = retry_full_hardening(&problem, problem.solve(&fit.model)?, full);
    let spoilt = fine.misfit_with_floor(&fine.evaluate(other.model.clone(), None)?)
        >= CLOSE * fine.misfit_with_floor(&fit);
    Ok(if spoilt {
        (fit, Control::Spring)
    } else {
        (other, Control::Stress)
    })
}

/// Smooth hardening with all exponents near 1 is the quadratic law, and is called that if it costs nothing.
pub fn quadratic_if_equivalent(space: &SearchSpace, problem: &FitProblem, fit: Fit) -> Fit {
    let mut model = fit.model.clone();
    model.form.hardening = Hardening::Quadratic;
    let straight =
        fit.model.form.hardening == Hardening::Smooth && EXPONENTS.iter().all(|&n| model[n] > 0.95);
    let other = (straight && space.allows(model.form))
        .then(|| problem.solve_with_noise(&model, fit.noise()).ok());
    let acceptable = fit.rms().hypot(NEGLIGIBLE * problem.data.strain_span());
    other
        .flatten()
        .filter(|other| other.rms() < acceptable)
        .unwrap_or(fit)
}
