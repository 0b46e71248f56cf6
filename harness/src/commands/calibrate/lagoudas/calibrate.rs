//! The whole fit, from the data to what is handed over.

use anyhow::{Result, ensure};

use super::constants::*;
use super::search::{self, FINE_ROWS, FINE_TOLERANCE};
use super::search_space::{MIN_EXPONENT, SearchSpace};
use super::{cold, identifiability};
use crate::commands::calibrate::fitting::{
    Control, FitOptions, FitProblem, Form as _, Status, simulate,
};
use crate::commands::calibrate::measured::{Data, TransformationTemperatures, tangents};
use crate::commands::calibrate::plausibility;
use crate::commands::calibrate::result::{Calibration, Entry, constraints_note, unfinished_note};
use crate::commands::point::state::State;
use crate::files::material_file::{Constants, Lagoudas, PhaseDiagram};
use crate::files::units::TemperatureUnit;
use crate::plugin::Material;

/// The value that H is held at if no test shows it.
const USUAL_H: f64 = 0.05;
const MIN_TRANSFORMATION_STRAIN: f64 = 2e-4;
/// A larger RMS misfit, as a share of the strain span, is poor.
const POOR: f64 = 0.05;
/// No real alloy's transformation spans more degrees than this.
const WIDEST_BAND: f64 = 120.0;

/// The fit with H at its usual value, or as far above that as the tests need, if that fits about as well.
fn with_usual_max_strain(space: &mut SearchSpace, data: &Data, fit: Fit, reached: f64) -> Fit {
    let max_strain = fit.model.law().transformation_strain(data.largest_stress());
    let (factor, mut model) = (USUAL_H.max(1.2 * reached) / max_strain, fit.model.clone());
    for (start, end) in [(MS, MF), (AF, AS), (DETWINNING_START, DETWINNING_FINISH)] {
        model[end] = model[start] + factor * (model[end] - model[start]);
    }
    model[H_MIN] *= factor;
    let mut limits = space.limits.clone();
    limits.hold(H, factor * model[H], Status::Undetermined);
    let acceptable = (1.2 * fit.rms()).hypot(0.01 * data.strain_span());
    match FitProblem::new(data, &limits, FINE_TOLERANCE).solve_with_noise(&model, fit.noise()) {
        Ok(other) if other.rms() < acceptable => {
            space.limits = limits;
            other
        }
        _ => fit,
    }
}

/// What the tangent method would read on the model's martensite fraction, without stress.
fn model_tangent_temperatures(law: &Lagoudas) -> Result<TransformationTemperatures> {
    const STEPS: i32 = 1000;
    let material = Material::new(&law.props())?;
    let (hot, fall) = (law.af + (law.af - law.mf), 3.0 * (law.af - law.mf));
    let (mut state, mut points) = (State::<1>::virgin(hot), Vec::new());
    for step in -STEPS..=STEPS {
        let temperature = hot - fall * f64::from(STEPS - step.abs()) / f64::from(STEPS);
        state = state.update(
            &material,
            [law.alpha * (temperature - law.t0)].into(),
            temperature,
        )?;
        points.push((temperature, state.statev[0]));
    }
    Ok(tangents::of_steps("the fitted model", 0.0, &points))
}

fn entries(model: &MaterialModel, space: &SearchSpace, statuses: &[Status]) -> Vec<Entry> {
    let entry = |constant| {
        let optional = [&VARYING_H[..], &EXPONENTS, &DETWINNING[..2]]
            .concat()
            .contains(&constant);
        let value = match constant {
            // The plugin's default.
            ORIENTATION_STRESS if model[constant] == 0.0 => 0.1 * model.law().detwinning[0],
            _ if optional && !model.form.fits(constant) => 0.0,
            _ => model[constant],
        };
        Entry::new(&space.limits.specs[constant], value, statuses[constant])
    };
    (0..OFFSET).map(entry).collect()
}

fn remarks(model: &MaterialModel, space: &SearchSpace) -> Vec<String> {
    let mut notes = Vec::new();
    let at_lower_bound = |&n: &usize| {
        model.form.fits(n) && model[n] == MIN_EXPONENT && !space.limits.user_named_any(&[n])
    };
    if EXPONENTS.iter().any(at_lower_bound) {
        notes.push(format!(
            "The exponents were kept at {MIN_EXPONENT} or more. Smaller ones would follow the rounded ends more \
             closely, but move Ms to Af far from any measured value; --bound n1=0.1:1 and the like allow them."
        ));
    }
    for (cold, hot) in [(MF, MS), (AS, AF)] {
        if model[hot] - model[cold] > WIDEST_BAND {
            let [cold_name, hot_name] =
                [cold, hot].map(|constant| space.limits.specs[constant].name);
            notes.push(format!(
                "{cold_name} and {hot_name} lie {:.0} degrees apart, which is far from any real alloy.",
                model[hot] - model[cold]
            ));
        }
    }
    if !model.form.detwinning {
        notes.push(
            "No test loads cold martensite, so the card has no detwinning, and no shape memory from cold. To add it, \
             fit a loading curve taken below Mf too, with --start martensite for that file, or write detwinning_start \
             and detwinning_finish into material.toml: for NiTi they are about 100 and 170 MPa."
                .into(),
        );
    }
    notes
}

pub fn calibrate(
    mut data: Data,
    fit_options: &FitOptions,
    mut notes: Vec<String>,
) -> Result<Calibration> {
    plausibility::before_fit(&data, &mut notes)?;
    cold::classify(&mut data, &mut notes)?;
    let mut space = SearchSpace::new(fit_options, &data)?;
    identifiability::hold(&mut space, &data)?;
    let warm = data.warm();
    let (model, full) = (!warm.curves.is_empty())
        .then(|| search::fit(&warm, &mut space))
        .transpose()?
        .unzip();
    let rows = data.for_fitting(FINE_ROWS);
    let mut fit = match model {
        Some(model) if warm.curves.len() == data.curves.len() => {
            FitProblem::new(&rows, &space.limits, 0.0).evaluate(model, None)?
        }
        model => {
            let start = cold::start(&data, &mut space, model)?;
            let problem = FitProblem::new(&rows, &space.limits, FINE_TOLERANCE);
            problem.solve(&problem.solve_from_afar(&start)?.model)?
        }
    };
    let extent = simulate::transformation_extent(
        &fit.model.constants(),
        fit.model.offsets(),
        &rows,
        Control::Spring,
    )?;
    ensure!(
        extent.strain > MIN_TRANSFORMATION_STRAIN,
        "the fit found no transformation. Does any test reach it under load, and do --fix and --bound allow it there?"
    );
    let finished = extent.finished || space.limits.any_known(&[H]);
    if !finished {
        fit = with_usual_max_strain(&mut space, &rows, fit, extent.strain);
        notes.push(unfinished_note(space.limits.specs[H].name));
    }
    let fine = FitProblem::new(&rows, &space.limits, FINE_TOLERANCE);
    let full = full
        .filter(|_| finished && !fit.model.form.detwinning)
        .unwrap_or_else(|| fit.model.clone());
    let (mut fit, control) = search::refit_under_stress_control(&fine, fit, full)?;
    let problem = FitProblem { control, ..fine };
    fit = search::quadratic_if_equivalent(&space, &problem, fit);
    fit.model = fit.model.completed();
    let statuses = identifiability::assess(&problem, &fit, finished);

    let model = space.limits.rounded(&fit.model);
    let mut law = model.law();
    // The slopes stand in the file if the user thinks in them; else it holds what the cards do.
    if !space.limits.user_named_any(&[C_M, C_A, CALIBRATION_STRESS]) {
        law.phase_diagram = PhaseDiagram::Entropy {
            rho_ds0: model[RHO_DS0],
            d: model[D],
        };
    }
    let own = model_tangent_temperatures(&law)?;
    law.absolute_zero = data
        .temperature_unit
        .map_or(0.0, TemperatureUnit::absolute_zero);
    let distance = fit.rms() / data.strain_span();
    if control == Control::Spring {
        notes.push(format!(
            "The loops have plateaus so flat that a slight error in stress makes a large one in strain, so the RMS \
             strain error overstates the misfit. They were fitted by their distance from the model's loops, which is \
             {:.2}% of the strain span.",
            100.0 * distance
        ));
    }
    notes.extend(constraints_note(&problem, &fit));
    notes.extend(remarks(&model, &space));
    let entries = entries(&model, &space, &statuses);
    let mut calibration = Calibration::new(
        data,
        Constants::Lagoudas(law),
        model.offsets(),
        entries,
        Control::Stress,
        notes,
    )?;
    calibration.tangents.push(own);
    if distance > POOR {
        calibration.mark_poor(&format!(
            "its misfit is {:.1}% of the strain span",
            100.0 * distance
        ));
    }
    plausibility::after_fit(&mut calibration, &space.limits)?;
    Ok(calibration)
}
