//! Reads the modulus of austenite straight from the data, so that no alloy is expected to be like NiTi.

use crate::commands::calibrate::measured::{Curve, Data, Row, mean, range, span};

/// The share of a test's range of stress or temperature within which the specimen is taken to stay austenite.
const ELASTIC_SHARE: f64 = 0.15;
/// A thermal expansion coefficient, per degree, that is near enough for any alloy.
const EXPANSION: f64 = 1.2e-5;
/// How many standard errors the slope must amount to.
const SIGNIFICANT: f64 = 5.0;

/// The rows with which a loop sets out, or those at the hot end of a cycle.
fn austenitic(curve: &Curve) -> Vec<Row> {
    let rows = curve.rows.iter().copied();
    if curve.isothermal {
        let reach = ELASTIC_SHARE * span(rows.clone().map(|row| row.stress));
        rows.take_while(|row| (row.stress - curve.rows[0].stress).abs() <= reach)
            .collect()
    } else {
        let (cold, hot) = range(rows.clone().map(|row| row.temperature));
        rows.filter(|row| hot - row.temperature <= 0.5 * ELASTIC_SHARE * (hot - cold))
            .collect()
    }
}

/// The slope of stress against strain within groups of rows that share their zero of strain, if it is clear.
fn modulus(groups: impl Iterator<Item = Vec<Row>>, least_range: f64) -> Option<f64> {
    let strain = |row: &Row| row.strain - EXPANSION * row.temperature;
    let (mut xx, mut xy, mut yy, mut freedom) = (0.0, 0.0, 0.0, -1.0);
    for rows in groups.filter(|rows| span(rows.iter().map(|row| row.stress)) > least_range) {
        let centre = (
            mean(rows.iter().map(|row| row.stress)),
            mean(rows.iter().map(strain)),
        );
        for row in &rows {
            let (x, y) = (row.stress - centre.0, strain(row) - centre.1);
            (xx, xy, yy) = (xx + x * x, xy + x * y, yy + y * y);
        }
        freedom += rows.len() as f64 - 1.0;
    }
    let error = ((yy - xy * xy / xx).max(0.0) / (freedom * xx)).sqrt();
    (freedom > 0.0 && xy / xx > SIGNIFICANT * error).then(|| xx / xy)
}

/// E_A from the loops' first slopes, or else from the cycles' hot ends. It is `None` if neither
/// shows it.
pub fn austenite_modulus(data: &Data) -> Option<f64> {
    let least_range = 0.2 * ELASTIC_SHARE * data.largest_stress();
    let of_kind = |isothermal| {
        data.curves
            .iter()
            .filter(move |curve| curve.isothermal == isothermal)
    };
    let loops = of_kind(true).map(austenitic);
    let cycles = (0..data.offset_count()).map(|offset| {
        of_kind(false)
            .filter(|curve| curve.offset == offset)
            .flat_map(austenitic)
            .collect()
    });
    modulus(loops, least_range).or_else(|| modulus(cycles, 0.3 * data.largest_stress()))
}
