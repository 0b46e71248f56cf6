//! The whole fit, from the data to what is handed over.

use anyhow::{Result, ensure};

use super::constants::*;
use super::scope::{PLAIN_EXPONENT, Scope};
use super::search::{self, FINE_ROWS, FINE_TOLERANCE};
use super::{cold, evidence};
use crate::commands::calibrate::doubts;
use crate::commands::calibrate::fitting::{Drive, Form as _, Status, Task, Wishes, simulate};
use crate::commands::calibrate::measured::{Data, Reading, tangents};
use crate::commands::calibrate::result::{Calibration, Entry, unfinished_note, wishes_note};
use crate::commands::point::state::State;
use crate::files::material_file::{Constants, Lagoudas, PhaseDiagram};
use crate::files::units::TemperatureUnit;
use crate::plugin::Material;

/// Where H rests if no test shows it.
const USUAL_H: f64 = 0.05;
const LEAST_STROKE: f64 = 2e-4;
/// A larger RMS misfit, as a share of the strain span, is poor.
const POOR: f64 = 0.05;
/// In degrees. No real alloy's transformation is wider.
const WIDEST_BAND: f64 = 120.0;

/// The fit with H at its usual value, or as far above that as the tests need, if that fits about as well.
fn with_usual_stroke(scope: &mut Scope, data: &Data, fit: Fit, reached: f64) -> Fit {
    let stroke = fit.model.law().transformation_strain(data.largest_stress());
    let (factor, mut model) = (USUAL_H.max(1.2 * reached) / stroke, fit.model.clone());
    for (start, end) in [(MS, MF), (AF, AS), (DETWINNING_START, DETWINNING_FINISH)] {
        model[end] = model[start] + factor * (model[end] - model[start]);
    }
    model[H_MIN] *= factor;
    let mut limits = scope.limits.clone();
    limits.hold(H, factor * model[H], Status::Undetermined);
    let bearable = (1.2 * fit.rms()).hypot(0.01 * data.strain_span());
    match Task::new(data, &limits, FINE_TOLERANCE).solve_with_noise(&model, fit.noise()) {
        Ok(other) if other.rms() < bearable => {
            scope.limits = limits;
            other
        }
        _ => fit,
    }
}

/// What the tangent method would read on the model's martensite fraction, without stress.
fn own_tangents(law: &Lagoudas) -> Result<Reading> {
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

fn entries(model: &Model, scope: &Scope, statuses: &[Status]) -> Vec<Entry> {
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
        Entry::new(&scope.limits.specs[constant], value, statuses[constant])
    };
    (0..OFFSET).map(entry).collect()
}

fn remarks(model: &Model, scope: &Scope) -> Vec<String> {
    let mut notes = Vec::new();
    let reined = |&n: &usize| {
        model.form.fits(n) && model[n] == PLAIN_EXPONENT && !scope.limits.names_any(&[n])
    };
    if EXPONENTS.iter().any(reined) {
        notes.push(format!(
            "The exponents were kept at {PLAIN_EXPONENT} or more. Smaller ones would follow the rounded ends more \
             closely, but move Ms to Af far from any measured value; --bound n1=0.1:1 and the like allow them."
        ));
    }
    for (cold, hot) in [(MF, MS), (AS, AF)] {
        if model[hot] - model[cold] > WIDEST_BAND {
            let [cold_name, hot_name] =
                [cold, hot].map(|constant| scope.limits.specs[constant].name);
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

pub fn calibrate(mut data: Data, wishes: &Wishes, mut notes: Vec<String>) -> Result<Calibration> {
    doubts::before_fit(&data, &mut notes)?;
    cold::classify(&mut data, &mut notes)?;
    let mut scope = Scope::new(wishes, &data)?;
    evidence::hold(&mut scope, &data)?;
    let warm = data.warm();
    let (model, full) = (!warm.curves.is_empty())
        .then(|| search::fit(&warm, &mut scope))
        .transpose()?
        .unzip();
    let rows = data.for_fitting(FINE_ROWS);
    let mut fit = match model {
        Some(model) if warm.curves.len() == data.curves.len() => {
            Task::new(&rows, &scope.limits, 0.0).evaluate(model, None)?
        }
        model => {
            let start = cold::start(&data, &mut scope, model)?;
            let task = Task::new(&rows, &scope.limits, FINE_TOLERANCE);
            task.solve(&task.explore(&start)?.model)?
        }
    };
    let progress = simulate::progress(
        &fit.model.constants(),
        fit.model.offsets(),
        &rows,
        Drive::Spring,
    )?;
    ensure!(
        progress.strain > LEAST_STROKE,
        "the fit found no transformation. Does any test reach it under load, and do --fix and --bound allow it there?"
    );
    let finished = progress.finished || scope.limits.knows_any(&[H]);
    if !finished {
        fit = with_usual_stroke(&mut scope, &rows, fit, progress.strain);
        notes.push(unfinished_note(scope.limits.specs[H].name));
    }
    let fine = Task::new(&rows, &scope.limits, FINE_TOLERANCE);
    let full = full
        .filter(|_| finished && !fit.model.form.detwinning)
        .unwrap_or_else(|| fit.model.clone());
    let (mut fit, drive) = search::by_stress(&fine, fit, full)?;
    let task = Task { drive, ..fine };
    fit = search::straightened(&scope, &task, fit);
    fit.model = fit.model.completed();
    let statuses = evidence::assess(&task, &fit, finished);

    let model = scope.limits.rounded(&fit.model);
    let mut law = model.law();
    // The slopes stand in the file if the user thinks in them; else it holds what the cards do.
    if !scope.limits.names_any(&[C_M, C_A, CALIBRATION_STRESS]) {
        law.phase_diagram = PhaseDiagram::Entropy {
            rho_ds0: model[RHO_DS0],
            d: model[D],
        };
    }
    let own = own_tangents(&law)?;
    law.absolute_zero = data
        .temperature_unit
        .map_or(0.0, TemperatureUnit::absolute_zero);
    let distance = fit.rms() / data.strain_span();
    if drive == Drive::Spring {
        notes.push(format!(
            "The loops have plateaus so flat that a slight error in stress makes a large one in strain, so the RMS \
             strain error overstates the misfit. They were fitted by their distance from the model's loops, which is \
             {:.2}% of the strain span.",
            100.0 * distance
        ));
    }
    notes.extend(wishes_note(&task, &fit));
    notes.extend(remarks(&model, &scope));
    let entries = entries(&model, &scope, &statuses);
    let mut calibration = Calibration::new(
        data,
        Constants::Lagoudas(law),
        model.offsets(),
        entries,
        Drive::Stress,
        notes,
    )?;
    calibration.tangents.push(own);
    if distance > POOR {
        calibration.call_poor(&format!(
            "its misfit is {:.1}% of the strain span",
            100.0 * distance
        ));
    }
    doubts::after_fit(&mut calibration, &scope.limits)?;
    Ok(calibration)
}
