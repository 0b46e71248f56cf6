//! Transformation temperatures by the tangent method: where the steepest tangent meets the baselines.

use super::data::{Curve, Data, TransformationTemperatures};
use super::statistics::{Line, mean, quantile, span, turning_points};

pub const NAMES: [&str; 4] = ["Ms", "Mf", "As", "Af"];
/// The tangent is the steepest chord over this share of the step. A shorter one would follow the noise.
const CHORD: f64 = 0.3;
/// A peak has ended where it has fallen to this share of its height.
const FOOT: f64 = 0.15;

/// A temperature, and what was measured at it.
type Point = (f64, f64);

impl TransformationTemperatures {
    /// `ends` finds the cold and the hot end of the transformation in one sweep. The last sweep each way counts.
    fn new(
        source: &str,
        stress: f64,
        points: &[Point],
        mut ends: impl FnMut(&[Point]) -> Option<[f64; 2]>,
    ) -> Self {
        let temperatures: Vec<f64> = points.iter().map(|point| point.0).collect();
        let turns = [
            vec![0],
            turning_points(&temperatures),
            vec![points.len() - 1],
        ]
        .concat();
        let mut found = [None; 4];
        for pair in turns.windows(2) {
            let heating = temperatures[pair[1]] > temperatures[pair[0]];
            // Only rows that get further count, which leaves out the holds.
            let mut sweep = points[pair[0]..=pair[1]].to_vec();
            sweep.dedup_by(|next, last| {
                if heating {
                    next.0 <= last.0
                } else {
                    next.0 >= last.0
                }
            });
            if !heating {
                sweep.reverse();
            }
            if let Some([cold, hot]) = (sweep.len() > 5).then(|| ends(&sweep)).flatten() {
                let places = if heating { [2, 3] } else { [1, 0] };
                (found[places[0]], found[places[1]]) = (Some(cold), Some(hot));
            }
        }
        Self {
            source: source.into(),
            stress,
            temperatures: found,
        }
    }
}

/// Where a step from 1 down to 0 passes `level`. Measured as the length above it, which noise hardly changes.
fn crossing(step: &[Point], level: f64) -> f64 {
    let above = |pair: &[Point]| {
        let (low, high) = (pair[0].1.min(pair[1].1), pair[0].1.max(pair[1].1));
        let share = if low >= level {
            1.0
        } else {
            ((high - level) / (high - low)).max(0.0)
        };
        share * (pair[1].0 - pair[0].0)
    };
    step[0].0 + step.windows(2).map(above).sum::<f64>()
}

/// Where the steepest tangent to a step from 1 down to 0 has these two values.
fn tangent(step: &[Point]) -> [f64; 2] {
    let chord = |index: i32| {
        let level = FOOT + 0.05 * f64::from(index);
        Line::through(&[level, level + CHORD].map(|level| (level, crossing(step, level))))
    };
    // Of equals, as on a straight ramp, any will do.
    let steepest = (1..=9).map(chord).fold(chord(0), |best, next| {
        if next.slope.abs() < best.slope.abs() {
            next
        } else {
            best
        }
    });
    [steepest.at(1.0), steepest.at(0.0)]
}

/// The cold and the hot end of a step from one baseline to another.
fn step_ends(sweep: &[Point]) -> Option<[f64; 2]> {
    let (first, last) = (sweep[0].0, sweep[sweep.len() - 1].0);
    let outside = |cold: f64, hot: f64| {
        let within = |from: f64, to: f64| {
            sweep
                .iter()
                .copied()
                .filter(|point| (from..=to).contains(&point.0))
                .collect::<Vec<_>>()
        };
        [
            Line::through(&within(first, cold)),
            Line::through(&within(hot, last)),
        ]
    };
    let shares = |[cold, hot]: [Line; 2]| -> Vec<Point> {
        sweep
            .iter()
            .map(|&(t, value)| (t, (value - hot.at(t)) / (cold.at(t) - hot.at(t))))
            .collect()
    };
    let margin = 0.05 * (last - first);
    let rough =
        shares(outside(first + margin, last - margin).map(|line| Line { slope: 0.0, ..line }));
    let [cold, hot] = tangent(&rough);
    // Without a stretch of baseline on either side, the transformation may not have ended.
    if !(cold < hot && (cold - first).min(last - hot) > 0.1 * (hot - cold)) {
        return None;
    }
    // A short baseline's slope is too uncertain to carry across the step.
    let mut lines = outside(0.5 * (first + cold), 0.5 * (hot + last));
    let height = (lines[0].y - lines[1].y).abs();
    for (line, length) in lines.iter_mut().zip([cold - first, last - hot]) {
        if length < hot - cold || line.slope.abs() * (last - first) > 0.5 * height {
            line.slope = 0.0;
        }
    }
    Some(tangent(&shares(lines))).filter(|[cold, hot]| cold < hot)
}

pub fn of_steps(source: &str, stress: f64, points: &[Point]) -> TransformationTemperatures {
    TransformationTemperatures::new(source, stress, points, step_ends)
}

/// The line from which half of a sweep departs least.
fn baseline(sweep: &[Point]) -> (Line, f64) {
    let some: Vec<Point> = sweep
        .iter()
        .copied()
        .step_by(sweep.len().div_ceil(200))
        .collect();
    let anchors: Vec<Point> = some
        .iter()
        .copied()
        .step_by(some.len().div_ceil(25))
        .collect();
    let mut best = (Line::through(sweep), f64::INFINITY);
    for (index, &from) in anchors.iter().enumerate() {
        for &to in anchors.iter().skip(index + anchors.len() / 3) {
            let line = Line::through(&[from, to]);
            let departure = quantile(
                some.iter()
                    .map(|&(t, flow)| (flow - line.at(t)).abs())
                    .collect(),
                0.4,
            );
            if departure < best.1 {
                best = (line, departure);
            }
        }
    }
    best
}

/// The height and the two ends of each peak that stands clear of the noise and of the others, the highest first.
fn peaks(sweep: &[Point]) -> Vec<(f64, [f64; 2])> {
    let (line, noise) = baseline(sweep);
    let excess: Vec<f64> = sweep.iter().map(|&(t, flow)| flow - line.at(t)).collect();
    let mut order: Vec<usize> = (0..sweep.len())
        .filter(|&index| excess[index].abs() > 12.0 * noise)
        .collect();
    order.sort_by(|&a, &b| excess[b].abs().total_cmp(&excess[a].abs()));
    let (mut seen, mut peaks) = (vec![false; sweep.len()], Vec::new());
    for top in order {
        if seen[top] {
            continue;
        }
        let point = |index: usize| (sweep[index].0, excess[index] / excess[top]);
        let ended = |index: &usize| point(*index).1 < FOOT || seen[*index];
        let (left, right) = ((0..top).rev().find(ended), (top..sweep.len()).find(ended));
        // What does not come back down on both sides is the furnace settling, or the skirt of a higher peak.
        if let Some((left, right)) = left
            .zip(right)
            .filter(|&(left, right)| point(left).1.max(point(right).1) < FOOT)
        {
            let flanks: [Vec<Point>; 2] = [
                (left..=top).rev().map(point).collect(),
                (top..=right).map(point).collect(),
            ];
            peaks.push((excess[top].abs(), flanks.map(|flank| tangent(&flank)[1])));
        }
        seen[left.unwrap_or(0)..right.unwrap_or(sweep.len())].fill(true);
    }
    peaks
}

/// The temperatures of a calorimeter's curve, whichever sign it gives the heat flow.
pub fn of_heat_flow(
    file: &str,
    points: &[Point],
    notes: &mut Vec<String>,
) -> TransformationTemperatures {
    let mut second_peak = false;
    let reading = TransformationTemperatures::new(file, 0.0, points, |sweep| {
        let peaks = peaks(sweep);
        let &(height, ends) = peaks.first()?;
        let seconds = peaks[1..].iter().filter(|peak| peak.0 > 0.25 * height);
        second_peak |= seconds.clone().count() > 0;
        // The transformation is whole only after its last stage.
        Some(seconds.fold(ends, |[cold, hot], (_, ends)| {
            [cold.min(ends[0]), hot.max(ends[1])]
        }))
    });
    if second_peak {
        notes.push(format!(
            "{file}: a scan has two peaks, as an R phase gives. Neither law has one, so the temperatures span both: \
             judge them by report.html."
        ));
    }
    for (pair, sweep) in [(0, "cooling"), (2, "heating")] {
        if reading.temperatures[pair].is_none() {
            let (start, finish) = (NAMES[pair], NAMES[pair + 1]);
            notes.push(format!(
                "{file} has no whole peak on {sweep}, which {start} and {finish} need."
            ));
        }
    }
    reading
}

/// The temperatures of each thermal cycle under a steady load that shows a transformation.
pub fn of_cycles(data: &Data) -> Vec<TransformationTemperatures> {
    let strain_range = |curve: &Curve| span(curve.rows.iter().map(|row| row.strain));
    // Under a light load, thermal expansion outweighs the step.
    let clear = |curve: &&Curve| {
        !curve.isothermal
            && !curve.mixed
            && strain_range(curve) > (0.15 * data.strain_span()).max(10.0 * curve.scatter())
    };
    let read = |curve: &Curve| {
        let points: Vec<Point> = curve
            .rows
            .iter()
            .map(|row| (row.temperature, row.strain))
            .collect();
        of_steps(
            &curve.file,
            mean(curve.rows.iter().map(|row| row.stress.abs())),
            &points,
        )
    };
    let mut readings: Vec<TransformationTemperatures> =
        data.curves.iter().filter(clear).map(read).collect();
    readings.retain(|reading| reading.temperatures.iter().any(Option::is_some));
    readings.sort_by(|a, b| a.stress.total_cmp(&b.stress));
    readings
}

/// The cycles' temperatures along straight lines to no stress, if they were under different loads.
pub fn without_stress(cycles: &[TransformationTemperatures]) -> Option<TransformationTemperatures> {
    let temperatures = std::array::from_fn(|index| {
        let points: Vec<_> = cycles
            .iter()
            .filter_map(|cycle| Some((cycle.stress, cycle.temperatures[index]?)))
            .collect();
        (points.last()?.0 > 1.2 * points[0].0).then(|| Line::through(&points).at(0.0))
    });
    let source = "the cycles, extrapolated to no stress".into();
    temperatures
        .iter()
        .any(Option::is_some)
        .then_some(TransformationTemperatures {
            source,
            stress: 0.0,
            temperatures,
        })
}
