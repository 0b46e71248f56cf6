//! Brings all tables to common units, and refuses values that look wrong for their unit.

use anyhow::{Result, bail};

use super::sheet::{ORDER, TestTable, largest};
use super::statistics::{mean, range};
use crate::files::units::{Named, StressUnit, TemperatureUnit};

/// No alloy bears more, in MPa.
const LARGEST_STRESS: f64 = 4000.0;

/// Converts all sheets to one unit of stress, and returns it.
pub fn unify_stress(sheets: &mut [TestTable], notes: &mut Vec<String>) -> Result<StressUnit> {
    let peak = |sheet: &TestTable| largest(&sheet.rows, |row| row.stress);
    let unnamed = range(
        sheets
            .iter()
            .filter(|sheet| sheet.units.stress_unit.is_none())
            .map(peak),
    )
    .1;
    let assumed = if unnamed > 1e6 {
        StressUnit::Pascal
    } else {
        StressUnit::Megapascal
    };
    if unnamed > 1e6 {
        notes.push("The stresses were taken to be in Pa, and so are the constants.".into());
    }
    let common = sheets
        .iter()
        .find_map(|sheet| sheet.units.stress_unit)
        .unwrap_or(assumed);
    let mut overall: f64 = 0.0;
    for sheet in sheets {
        let (file, unit, peak) = (
            &sheet.file,
            sheet.units.stress_unit.unwrap_or(assumed),
            peak(sheet),
        );
        let megapascals = peak * unit.pascals() / 1e6;
        let among_larger_units =
            unit == StressUnit::Pascal && (3.0..LARGEST_STRESS).contains(&peak);
        if megapascals > LARGEST_STRESS || among_larger_units {
            let (name, choices) = (unit.name(), StressUnit::choices());
            bail!(
                "{file}: the stress reaches {peak}. Is that really in {name}? Name its unit ({choices}) with \
                 --stress-unit, or in the header, as in `stress (MPa)`"
            );
        }
        overall = overall.max(megapascals);
        sheet
            .rows
            .iter_mut()
            .for_each(|row| row.stress *= unit.pascals() / common.pascals());
    }
    if overall < 3.0 {
        bail!(
            "the stress never exceeds {overall:.3} MPa, and a fit needs a curve under load. Is it in GPa? Then pass \
             --stress-unit GPa. {ORDER}"
        );
    }
    Ok(common)
}

/// Converts all sheets to one scale of temperature, and returns it if it is known.
pub fn unify_temperature(
    sheets: &mut [TestTable],
    notes: &mut Vec<String>,
) -> Result<Option<TemperatureUnit>> {
    let mut common = sheets.iter().find_map(|sheet| sheet.units.temperature_unit);
    for sheet in sheets.iter_mut() {
        if let Some((own, common)) = sheet.units.temperature_unit.zip(common) {
            sheet
                .rows
                .iter_mut()
                .for_each(|row| row.temperature += common.absolute_zero() - own.absolute_zero());
        }
    }
    let middle = |sheet: &TestTable| mean(sheet.rows.iter().map(|row| row.temperature));
    let (first, others) = (&sheets[0], &sheets[1..]);
    if let Some(other) = others
        .iter()
        .find(|other| (middle(other) - middle(first)).abs() > 200.0)
    {
        bail!(
            "the temperatures lie around {:.0} in {} but around {:.0} in {}. Is one in °C and the other in K? Then \
             name the unit in each header, as in `temperature (K)`",
            middle(first),
            first.file,
            middle(other),
            other.file
        );
    }
    let coldest = range(
        sheets
            .iter()
            .flat_map(|sheet| &sheet.rows)
            .map(|row| row.temperature),
    )
    .0;
    // Laboratories cool with liquid nitrogen at most.
    if common.is_none() && coldest < 77.0 {
        notes.push("The temperatures were taken to be in °C, and so are the constants.".into());
        common = Some(TemperatureUnit::Celsius);
    } else if common.is_none() {
        notes.push(
            "The temperatures could be in K or in °C. The constants are on the same scale, and the fit holds either \
             way; latent heat will take them for K unless you pass --temperature-unit C."
                .into(),
        );
    }
    Ok(common)
}
