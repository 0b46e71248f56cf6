//! Newton's method for one unknown, kept safe by a bracket.

use anyhow::Result;

/// A function's value and slope at a point, and whatever else was computed on the way.
pub struct Evaluation<T> {
    pub value: f64,
    pub slope: f64,
    pub output: T,
}

const MAX_SAMPLES: usize = 120;

/// The sample nearest to zero of a function that rises through it, perhaps with flat parts and kinks.
///
/// Steps are at most `max_step`, which doubles each time it binds. If the function jumps over zero, the value
/// that comes back is beyond `tolerance`.
pub fn find_rising<T>(
    start: f64,
    mut max_step: f64,
    tolerance: f64,
    mut sample: impl FnMut(f64) -> Result<Evaluation<T>>,
) -> Result<Evaluation<T>> {
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut best = sample(start)?;
    let (mut x, mut value, mut slope) = (start, best.value, best.slope);
    let mut steps = [f64::INFINITY; 2];
    for _ in 0..MAX_SAMPLES {
        if best.value.abs() <= tolerance {
            break;
        }
        *(if value < 0.0 { &mut low } else { &mut high }) = x;
        let mut length = value.abs() / slope;
        if !(0.0..=max_step).contains(&length) {
            length = max_step;
            max_step *= 2.0;
        }
        let mut next = x - length.copysign(value);
        let progressing = low < next && next < high && length <= 0.5 * steps[0];
        if !progressing && (high - low).is_finite() {
            next = 0.5 * (low + high);
        }
        if next <= low || next >= high {
            break;
        }
        steps = [steps[1], (next - x).abs()];
        let latest = sample(next)?;
        (x, value, slope) = (next, latest.value, latest.slope);
        if value.abs() <= best.value.abs() {
            best = latest;
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crosses_a_flat_part_and_survives_a_bad_slope() {
        let ramp = |x: f64| ((x - 40.0).max(0.0) - 1.0, if x > 40.0 { 1.0 } else { 0.0 });
        let cube_root = |x: f64| ((x - 41.0).cbrt(), (x - 41.0).abs().powf(-2.0 / 3.0) / 3.0);
        for function in [ramp, cube_root] {
            let sample = |x| {
                Ok(Evaluation {
                    value: function(x).0,
                    slope: function(x).1,
                    output: x,
                })
            };
            assert!((find_rising(0.0, 1.0, 1e-4, sample).unwrap().output - 41.0).abs() < 1e-9);
        }
    }
}
