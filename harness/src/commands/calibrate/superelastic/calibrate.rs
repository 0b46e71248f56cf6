//! The whole fit, from the data to what is handed over.

use anyhow::{Context, Result, bail, ensure};

use super::constants::*;
use super::findings;
use super::search::{self, Test};
use crate::commands::calibrate::fitting::{
    Control, FitOptions, FitProblem, Form as _, Limits, Status, simulate, uncertainty,
};
use crate::commands::calibrate::measured::{Curve, Data, Plateau};
use crate::commands::calibrate::plausibility;
use crate::commands::calibrate::result::{Calibration, Entry, constraints_note, unfinished_note};
use crate::files::material_file::Constants;

const ROWS: usize = 2400;
const TOLERANCE: f64 = 2e-4;
/// The value that eps_L is held at if no test shows it.
const USUAL_MAX_STRAIN: f64 = 0.045;
/// Tests that begin within this strain of zero were zeroed rightly.
const ZEROED: f64 = 5e-4;
/// A larger RMS misfit, as a share of the plateau's stress, is poor.
const POOR: f64 = 0.1;

fn limits(data: &Data, fit_options: &FitOptions, reference: &Test) -> Result<Limits> {
    let mut limits = Limits::new(fit_options, specs(data), order(data))?;
    if data.is_one_temperature() {
        for (slope, other) in [(C_L, C_U), (C_U, C_L)] {
            let spec = limits.specs[other];
            let usual = if limits.any_known(&[other]) {
                Some(spec.bounds.0)
            } else {
                spec.typical
            };
            limits.hold(slope, usual.unwrap_or_default(), Status::Undetermined);
        }
    }
    // The card has no offset, so one that is not needed would only make it a worse match for the files.
    let zeroed = |curve: &Curve| {
        (curve.rows[0].strain - curve.rows[0].stress / reference.plateau.modulus).abs() < ZEROED
    };
    if data.offset_count() == 1 && data.curves.iter().all(zeroed) {
        limits.hold(OFFSET, 0.0, Status::Chosen);
    }
    Ok(limits)
}

fn statuses(problem: &FitProblem, fit: &Fit, finished: bool) -> Vec<Status> {
    let (model, errors) = (&fit.model, uncertainty::standard_errors(problem, fit, &[]));
    let status = |(constant, error)| match constant {
        _ if problem.limits.any_known(&[constant]) => Status::Fixed,
        T0 => Status::Chosen,
        EPS_L | E_M | SIGMA_LE | SIGMA_US if !finished => Status::Undetermined,
        C_L | C_U if problem.data.is_one_temperature() => Status::Undetermined,
        EPS_V if model.form.asymmetric && model.form.flow != Flow::Free => Status::Chosen,
        _ if model.form.fits(constant) => uncertainty::status(problem, model, constant, error),
        _ if YIELD.contains(&constant) => Status::Unused,
        _ => Status::Undetermined,
    };
    errors.into_iter().enumerate().map(status).collect()
}

pub fn calibrate(
    data: Data,
    fit_options: &FitOptions,
    mut notes: Vec<String>,
) -> Result<Calibration> {
    ensure!(
        fit_options.hardening.is_none(),
        "--hardening belongs to the Lagoudas law: leave it out"
    );
    if let Some(curve) = data
        .curves
        .iter()
        .find(|curve| !curve.isothermal || curve.is_cold())
    {
        bail!(
            "{} is a thermal cycle, or starts as martensite, and the superelastic law is for austenite under a \
             changing load: leave the file out, or --law",
            curve.file
        );
    }
    let test = |curve| {
        Some(Test {
            curve,
            plateau: Plateau::of(curve)?,
        })
    };
    let tests: Vec<Test> = data.curves.iter().filter_map(test).collect();
    let reference = search::reference(&tests).context(
        "the fit found no transformation: no curve has a plateau. Does any test load far enough?",
    )?;
    let mut limits = limits(&data, fit_options, reference)?;
    let rows = data.for_fitting(ROWS);
    let problem = |limits| FitProblem {
        control: Control::Strain,
        ..FitProblem::new(&rows, limits, TOLERANCE)
    };
    let free = limits.clone();
    let mut fit = search::fit(&problem(&free), &tests, reference)?;
    if let Some(late) = search::refit_with_later_yield(&problem(&free), &tests, &fit) {
        (fit, limits) = late;
    }

    let extent = simulate::transformation_extent(
        &fit.model.constants(),
        fit.model.offsets(),
        &rows,
        Control::Strain,
    )?;
    let finished = extent.finished || limits.any_known(&[EPS_L]);
    if !finished {
        limits.hold(
            EPS_L,
            USUAL_MAX_STRAIN.max(1.05 * extent.strain),
            Status::Undetermined,
        );
        notes.push(unfinished_note(limits.specs[EPS_L].name));
    }
    let problem = problem(&limits);
    fit = problem.solve_with_noise(&fit.model, fit.noise())?;
    let statuses = statuses(&problem, &fit, finished);
    let model = limits.rounded(&fit.model).completed();
    notes.extend(constraints_note(&problem, &fit));
    notes.extend(findings::of(&tests, &model));
    if !data.calorimetry.is_empty() {
        notes.push("The superelastic law has no transformation temperatures, so the calorimeter's are only reported.".into());
    }
    let entry = |constant: usize| {
        let status = statuses[constant];
        Entry::new(
            &limits.specs[constant],
            if status == Status::Unused {
                0.0
            } else {
                model[constant]
            },
            status,
        )
    };
    let (constants, entries) = (
        Constants::Superelastic(model.rounded_law()),
        (0..OFFSET).map(entry).collect(),
    );
    let mut calibration = Calibration::new(
        data,
        constants,
        model.offsets(),
        entries,
        Control::Strain,
        notes,
    )?;
    let share = calibration.rms_stress().unwrap_or_default() / model[SIGMA_LS];
    if share > POOR {
        calibration.mark_poor(&format!(
            "its RMS stress error is {:.0}% of the plateau's stress",
            100.0 * share
        ));
    }
    plausibility::after_fit(&mut calibration, &limits)?;
    Ok(calibration)
}
