//! The plateaus of a stress-strain test, read off roughly: enough to start a fit, and to tell what kind of test it is.

use super::data::{Curve, Row};
use super::statistics::{Line, quantile, range, turning_points};

/// A plateau lies within this strain, and plasticity beyond it.
const REACH: f64 = 0.06;

/// Strains count from the first row. They and the stresses are positive in compression too.
pub struct Plateau {
    pub compression: bool,
    /// The modulus of the first loading, up to half the plateau's stress.
    pub modulus: f64,
    /// The tangent modulus near the plateau divided by that near zero stress, if the rows show
    /// both.
    pub modulus_ratio: Option<f64>,
    /// The stresses at the start and at the end of the loading plateau.
    pub loading: [f64; 2],
    /// The strain at the end of the loading plateau.
    pub strain: f64,
    /// The middle of the first unloading, if that gave back half the strain.
    pub unloading: Option<f64>,
    /// The strain beyond the elastic one that the first unloading left, if that came near no stress.
    pub residual: Option<f64>,
    /// The stress at which the first loading ends.
    pub peak_stress: f64,
    pub largest_strain: f64,
}

/// The stress at even steps of strain, where `branch` first reaches each.
fn resampled(branch: &[(f64, f64)], from: f64, to: f64) -> Vec<f64> {
    let at = |step: i32| {
        let strain = from + (to - from) * f64::from(step) / 40.0;
        let pair = branch
            .windows(2)
            .find(|pair| (pair[1].0 - strain) * (to - from) >= 0.0);
        pair.map_or(branch[branch.len() - 1].1, |pair| {
            Line::through(pair).at(strain)
        })
    };
    (1..40).map(at).collect()
}

impl Plateau {
    /// `None` if the first loading has no part that is clearly flatter than its start.
    pub fn of(curve: &Curve) -> Option<Self> {
        let first = curve.rows[0];
        let far = 0.25
            * range(
                curve
                    .rows
                    .iter()
                    .map(|row| (row.strain - first.strain).abs()),
            )
            .1;
        let sign = curve
            .rows
            .iter()
            .map(|row| row.strain - first.strain)
            .find(|change| change.abs() > far)?
            .signum();
        let point = |row: &Row| (sign * (row.strain - first.strain), sign * row.stress);
        let points: Vec<(f64, f64)> = curve.rows.iter().map(point).collect();
        let turns = turning_points(&points.iter().map(|point| point.0).collect::<Vec<_>>());
        let [top, bottom] = [0, 1].map(|turn| turns.get(turn).copied().unwrap_or(points.len() - 1));
        let (rising, falling) = (&points[..=top], &points[top..=bottom]);

        let reach = points[top].0.min(REACH);
        let stresses = resampled(rising, 0.0, reach);
        let [low, middle, high] = [0.3, 0.45, 0.6].map(|share| quantile(stresses.clone(), share));
        let slope = |from: f64, to: f64| {
            let below = rising.iter().take_while(|point| point.1 <= to * middle);
            let within: Vec<_> = below
                .filter(|point| point.1 >= from * middle)
                .copied()
                .collect();
            Some(Line::through(&within).slope).filter(|&slope| slope > 0.0)
        };
        let modulus = slope(-1.0, 0.5)
            .or_else(|| slope(-1.0, 0.9))
            .or_else(|| Some(Line::through(rising.get(..2)?).slope))?;
        let rise = (high - low).clamp(0.01 * middle.abs(), 0.4 * middle.abs());
        if !(middle > 0.0 && (high - low) / (0.3 * reach) < 0.5 * modulus) {
            return None;
        }
        let loading = [middle - rise, middle + 1.5 * rise];
        let beyond = points
            .iter()
            .find(|point| point.0 > 0.5 * reach && point.1 > loading[1] + 0.1 * middle);
        let (turn, last) = (points[top], falling[falling.len() - 1]);
        let unloaded = falling
            .iter()
            .min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        Some(Self {
            compression: sign < 0.0,
            modulus,
            modulus_ratio: slope(0.55, 0.85)
                .zip(slope(0.05, 0.4))
                .map(|(late, early)| late / early),
            loading,
            strain: beyond.map_or(turn.0, |point| point.0),
            unloading: (last.0 < 0.5 * turn.0)
                .then(|| quantile(resampled(falling, turn.0.min(REACH), last.0.max(0.0)), 0.45)),
            residual: (unloaded.1.abs() < 0.1 * middle)
                .then(|| unloaded.0 - (unloaded.1 - points[0].1) / modulus),
            peak_stress: turn.1,
            largest_strain: range(points.iter().map(|point| point.0)).1,
        })
    }
}
