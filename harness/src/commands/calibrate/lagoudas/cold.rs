//! Loading curves of twinned martensite, which give the detwinning constants.

use anyhow::{Context, Result, bail};

use super::constants::*;
use super::search_space::SearchSpace;
use crate::commands::calibrate::measured::{Curve, Data, Plateau, mean, range, tangents};
use crate::files::material_file::{Hardening, rounded};
use crate::files::units::Named;

/// A plateau above this many MPa is taken for stress-induced martensite without a question.
const HIGHEST_PLATEAU: f64 = 300.0;

/// Decides which loops start as martensite. A loop that does not spring back looks the same either
/// way.
pub fn classify(data: &mut Data, notes: &mut Vec<String>) -> Result<()> {
    let cycles = tangents::of_cycles(data);
    let from_cycles = tangents::without_stress(&cycles).map(|reading| reading.temperatures);
    let middle = |[ms, mf, ..]: [Option<f64>; 4]| Some(0.5 * (ms? + mf?));
    let half_martensite = middle(data.calorimeter_temperatures()).or(from_cycles.and_then(middle));
    let (unit, highest) = (data.stress_unit.name(), HIGHEST_PLATEAU * data.megapascal());
    let alone = data.curves.iter().all(|curve| curve.cold.is_none()) && data.is_one_temperature();
    let plateaus: Vec<_> = data
        .curves
        .iter()
        .map(|curve| curve.isothermal.then(|| Plateau::of(curve)).flatten())
        .collect();
    let never_unloaded = plateaus
        .iter()
        .flatten()
        .all(|plateau| plateau.unloading.is_none() && plateau.residual.is_none());
    for (curve, plateau) in data.curves.iter_mut().zip(plateaus) {
        let Some(plateau) =
            plateau.filter(|plateau| curve.cold.is_none() && plateau.unloading.is_none())
        else {
            continue;
        };
        let [start, end] = plateau.loading.map(|stress| rounded(stress, 2));
        let doubt = format!(
            "{}: the plateau from about {start} to {end} {unit} is not seen to spring back, so it may be detwinning of \
             cold martensite, or martensite that stress induces in austenite",
            curve.file
        );
        match half_martensite {
            Some(temperature) if curve.temperature() < temperature => {
                curve.cold = Some(true);
                notes.push(format!(
                    "{}: the other tests show the alloy to be martensite at this temperature, so the plateau was \
                     fitted as detwinning. If it is not, pass --start austenite.",
                    curve.file
                ));
            }
            _ if start > highest => {}
            None if alone && never_unloaded => {
                bail!(
                    "{doubt}. Which was the specimen before loading? Pass --start martensite or --start austenite"
                )
            }
            _ => notes.push(format!(
                "{doubt}. It was fitted as the second. If it is the first, pass --start martensite."
            )),
        }
    }
    Ok(())
}

/// Adds detwinning to `warm`, the model of the other tests, or to an alloy with usual constants if there are none.
pub fn start(
    data: &Data,
    space: &mut SearchSpace,
    warm: Option<MaterialModel>,
) -> Result<MaterialModel> {
    let cold: Vec<&Curve> = data.curves.iter().filter(|curve| curve.is_cold()).collect();
    let plateau = cold
        .iter()
        .find_map(|curve| Plateau::of(curve))
        .with_context(|| {
            format!(
                "{} has no plateau, so it shows no detwinning. Does the test load far enough?",
                cold[0].file
            )
        })?;
    let hottest = range(
        cold.iter()
            .flat_map(|curve| &curve.rows)
            .map(|row| row.temperature),
    )
    .1;
    let is_alone = warm.is_none();
    let mut model = warm.unwrap_or_else(|| {
        let mut form = space.full;
        if space.allows(Form {
            hardening: Hardening::Quadratic,
            ..form
        }) {
            form.hardening = Hardening::Quadratic;
        }
        form.varying_h &= !space.allows(Form {
            varying_h: false,
            ..form
        });
        let mut model = MaterialModel::typical(form, &space.limits.specs);
        model[T0] = mean(cold.iter().map(|curve| curve.temperature())).round();
        for (constant, above) in TEMPERATURES.into_iter().zip([40.0, 20.0, 50.0, 70.0]) {
            model[constant] = hottest.round() + above;
        }
        model[E_M] = plateau.modulus;
        model[H] = (plateau.strain - plateau.loading[1] / plateau.modulus).max(0.005);
        model[CALIBRATION_STRESS] = rounded(plateau.loading[1], 2);
        model[RHO_DS0] = -model[H] * model[C_M];
        model
    });
    model.form.detwinning = true;
    [model[DETWINNING_START], model[DETWINNING_FINISH]] = plateau.loading;
    for curve in &cold {
        if is_alone
            || data
                .curves
                .iter()
                .all(|other| other.is_cold() || other.offset != curve.offset)
        {
            model[OFFSET + curve.offset] = curve.rows[0].strain;
        }
    }
    // Above As, some of the martensite would have reverted before the test.
    space.limits.narrow(AS, hottest, f64::INFINITY);
    space.limits.keep_order()?;
    Ok(model)
}
