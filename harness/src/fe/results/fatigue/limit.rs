//! The strain amplitude that the material endures, against the mean strain.

use anyhow::{Context, Result, bail, ensure};

use crate::fe::model::PiecewiseLinear;

/// No alloy endures more, so a larger number is a percentage without its sign.
const MAX_AMPLITUDE: f64 = 0.05;
const MAX_MEAN: f64 = 0.3;

/// A piecewise linear line, level beyond its ends.
pub struct FatigueLimit(PiecewiseLinear<1>);

impl FatigueLimit {
    /// Reads `AMPLITUDE` or `MEAN:AMPLITUDE,MEAN:AMPLITUDE,…`.
    pub fn parse(text: &str) -> Result<Self> {
        let mut rows: Vec<(f64, [f64; 1])> = Vec::new();
        for pair in text.split(',') {
            let (mean, amplitude) = match pair.split_once(':') {
                Some(pair) => pair,
                None if pair == text => ("0", text),
                None => bail!("\"{pair}\" is not a pair MEAN:AMPLITUDE"),
            };
            let mean = strain("mean strain", mean, MAX_MEAN)?;
            let amplitude = strain("amplitude", amplitude, MAX_AMPLITUDE)?;
            ensure!(amplitude >= 0.0, "the amplitude {amplitude} is negative");
            ensure!(
                rows.last().is_none_or(|last| last.0 < mean),
                "the mean strains must rise, and that of \"{pair}\" does not"
            );
            rows.push((mean, [amplitude]));
        }
        ensure!(
            rows.iter().any(|row| row.1[0] > 0.0),
            "the limit is zero everywhere"
        );
        Ok(Self(PiecewiseLinear(rows)))
    }

    pub fn amplitude(&self, mean: f64) -> f64 {
        self.0.at(mean)[0]
    }

    /// The mean strains at which the line may bend.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        self.0.0.iter().map(|row| row.0)
    }
}

/// A fraction of at most `most`, or any percentage.
fn strain(what: &str, text: &str, most: f64) -> Result<f64> {
    let text = text.trim();
    let percent = text.strip_suffix('%');
    let value = (percent.unwrap_or(text).trim().parse::<f64>().ok())
        .filter(|value| value.is_finite())
        .with_context(|| format!("the {what} \"{text}\" is not a number"))?;
    if percent.is_some() {
        return Ok(value / 100.0);
    }
    ensure!(
        value.abs() <= most,
        "the {what} {text} would be {}%. Strains are fractions: if you mean {text}%, write {text}% or {}",
        (100.0 * value) as f32,
        (value / 100.0) as f32
    );
    Ok(value)
}
