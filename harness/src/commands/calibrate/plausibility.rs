//! Plausibility checks on data that are well formed, but that no alloy is likely to have given.

use anyhow::{Result, bail};

use super::fitting::{Constant, Limits, Status};
use super::measured::{Curve, Data, span};
use super::result::Calibration;
use crate::files::material_file::short_number;
use crate::files::units::{Named, StressUnit};

/// The E_A, in MPa, that passes without a stated unit. Dense NiTi in ksi lies below it, as do some porous alloys.
const USUAL_MODULUS: (f64, f64) = (14e3, 250e3);
/// Below this E_A, in MPa, a stiff alloy in ksi would look the same.
const SOFT: f64 = 30e3;
/// The C_M, in MPa/K, that passes without a stated unit where the data do not show E_A.
const USUAL_SLOPE: (f64, f64) = (1.5, 30.0);
const ZEROED: &str = "Was the strain zeroed at the start of each test? Then pass --offset-per-file";

/// Whether several tests that share an offset all begin within `tolerance` of no strain.
fn begin_at_zero(data: &Data, tolerance: impl Fn(&Curve) -> f64) -> bool {
    data.curves.len() > data.offset_count()
        && data
            .curves
            .iter()
            .all(|curve| curve.rows[0].strain.abs() <= tolerance(curve))
}

fn begin_under_different_loads(data: &Data) -> bool {
    span(data.curves.iter().map(|curve| curve.rows[0].stress)) > 0.05 * data.largest_stress()
}

pub fn before_fit(data: &Data, notes: &mut Vec<String>) -> Result<()> {
    if !begin_at_zero(data, |_| 0.0) {
        return Ok(());
    }
    if begin_under_different_loads(data) {
        bail!("every test begins at a strain of 0, though under different stresses. {ZEROED}");
    }
    if span(data.curves.iter().map(|curve| curve.rows[0].temperature)) > 2.0 {
        notes.push(format!(
            "Every test begins at a strain of 0, though at different temperatures, which hides alpha. {ZEROED}."
        ));
    }
    Ok(())
}

/// Any stress column can be fitted, whatever its unit. Only the size of the constants gives a wrong one away.
pub fn after_fit(calibration: &mut Calibration, limits: &Limits) -> Result<()> {
    let (data, entries) = (&calibration.data, &calibration.entries);
    let mpa = data.megapascal();
    let named = |names: &[&str]| {
        entries
            .iter()
            .position(|entry| names.contains(&entry.name))
            .unwrap_or(0)
    };
    let (e_a, slope) = (named(&["E_A"]), named(&["C_M", "C_L"]));
    // In MPa, the least and the most that the data allow.
    let interval = |constant: Constant| {
        let (value, (low, high)) = (entries[constant].value, limits.specs[constant].bounds);
        let margin = match entries[constant].status {
            _ if limits.user_named_any(&[constant]) || limits.is_fixed(constant) => return None,
            _ if value < 1.01 * low || value > 0.99 * high => 0.0,
            Status::Determined(error) => 2.0 * error,
            _ => return None,
        };
        Some(((value - margin) / mpa, (value + margin) / mpa))
    };
    let outside = |constant, (low, high): (f64, f64)| {
        interval(constant).is_some_and(|(least, most)| most < low || least > high)
    };
    let too_stiff = outside(e_a, (0.0, USUAL_MODULUS.1));
    if (too_stiff || calibration.is_poor)
        && begin_under_different_loads(data)
        && begin_at_zero(data, |curve| 4.0 * curve.scatter())
    {
        bail!(
            "every test begins at a strain of about 0, though under different stresses. {ZEROED}"
        );
    }

    let unit = data.stress_unit.name();
    let finding = |constant: Constant, per: &str| {
        let entry = &entries[constant];
        format!(
            "the data give {} = {} {unit}{per}",
            entry.name,
            short_number(entry.value, 3)
        )
    };
    let others = if too_stiff && data.curves.len() > data.offset_count() {
        "Or does each test have its own zero of strain? Then pass --offset-per-file"
    } else {
        "Or is the strain in percent? Then pass --strain-unit percent"
    };
    let (low, high) = limits.specs[e_a].bounds;
    if outside(e_a, (1.01 * low / mpa, 0.99 * high / mpa)) {
        bail!(
            "{} or beyond, which no such alloy has. Is the stress really in {unit}, and not a force? Name its unit \
             ({}) with --stress-unit, or divide a force by the cross-section. If all is right, widen the range with \
             --bound E_A=LOW:HIGH. {others}",
            finding(e_a, ""),
            StressUnit::choices()
        );
    }
    if data.stress_unit_stated {
        return Ok(());
    }
    let odd = if outside(e_a, USUAL_MODULUS) {
        Some(finding(e_a, ""))
    } else {
        let unknown = entries[e_a].status == Status::Undetermined;
        (unknown && outside(slope, USUAL_SLOPE)).then(|| finding(slope, " per degree"))
    };
    if let Some(odd) = odd {
        bail!(
            "{odd}, which is unusual, and no unit of stress was given. Is the stress in ksi, or is it a force? Name \
             its unit ({}) with --stress-unit, or divide a force by the cross-section. If it is in {unit}, as for a \
             porous alloy, confirm that with --stress-unit {unit}. {others}",
            StressUnit::choices()
        );
    }
    if outside(e_a, (SOFT, f64::INFINITY)) {
        calibration.notes.push(format!(
            "No unit of stress was given, and in {unit} this is a soft alloy. If the column is in ksi, or is a \
             force, the constants are not in {unit}."
        ));
    }
    Ok(())
}
