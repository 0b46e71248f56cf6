//! Finds where a specimen that was pulled to failure necks or breaks.

use super::data::Row;
use super::statistics::{range, span};

/// A step this many times the largest one before the peak is a break, or a gauge that came off.
const JUMP: f64 = 5.0;
/// A strain that falls by this much has been unloaded. It falls by less when the neck is outside the gauge.
const RECOVERY: f64 = 0.01;
/// A test whose temperature spans more degrees than this is no tensile test.
const STEADY: f64 = 15.0;

pub fn first_row_after_failure(rows: &[Row]) -> Option<usize> {
    // Rows after a break hold anything, so the largest stress is sought among those before it.
    let step = |pair: &[Row]| {
        [
            pair[1].stress - pair[0].stress,
            pair[1].strain - pair[0].strain,
        ]
        .map(f64::abs)
    };
    let (mut peak, mut largest, mut end) = (0, [0.0_f64; 2], rows.len());
    for (index, pair) in rows.windows(2).enumerate() {
        let (step, reached) = (
            step(pair),
            [rows[peak].stress, rows[peak].strain].map(f64::abs),
        );
        let jumps = |i: usize| step[i] > JUMP * largest[i] && step[i] > 0.3 * reached[i];
        let loaded = pair[0].stress.abs() > 0.5 * reached[0];
        if reached[1] > 0.02
            && loaded
            && index >= 10
            && (jumps(0) && pair[1].stress.abs() < reached[0] || jumps(1))
        {
            end = index + 1;
            break;
        }
        largest = [0, 1].map(|i| largest[i].max(step[i]));
        if pair[1].stress.abs() >= reached[0] {
            peak = index + 1;
        }
    }
    let (top, tail) = (rows.get(peak)?, &rows[peak..end]);
    let pulled = rows[0].stress.abs() < 0.2 * top.stress.abs()
        && span(rows[..end].iter().map(|row| row.temperature)) < STEADY;
    let (least, most) = range(tail.iter().map(|row| row.strain.abs()));
    let fell = tail
        .iter()
        .any(|row| row.stress.abs() < 0.98 * top.stress.abs());
    // A peak early in the test is where the first martensite forms.
    let necked =
        fell && least > top.strain.abs() - RECOVERY && top.strain.abs() > (0.5 * most).max(0.07);
    // A sparse table can unload in one step, and go on.
    let broke = end < rows.len()
        && rows[end..]
            .iter()
            .all(|row| row.stress.abs() < 0.9 * top.stress.abs());
    (pulled && (necked || broke)).then_some(if necked { peak + 1 } else { end })
}
