//! The length of a Newton step.
//!
//! Along a direction d, the slope g(α) = d · r(u + α d) falls as the body stiffens, and its zero is
//! the least energy. A transformation makes g flat and then steep, so the zero is bracketed.

/// A step is good enough once |g| has fallen to this fraction of g(0).
const REDUCTION: f64 = 0.3;
const MAX_TRIALS: usize = 16;

/// Searches from `first` up to `max_length`, and ends on the length that it tried last.
///
/// `slope(α)` is g(α) / g(0), or `None` where the body cannot be evaluated. The result says whether
/// the last trial could be.
pub fn search(first: f64, max_length: f64, mut slope: impl FnMut(f64) -> Option<f64>) -> bool {
    let (mut lower, mut upper) = (0.0_f64, f64::INFINITY);
    let (mut length, mut previous) = (first, (0.0, 1.0));
    for _ in 1..MAX_TRIALS {
        let value = slope(length).unwrap_or(f64::NEG_INFINITY);
        if value.abs() <= REDUCTION || (value > 0.0 && length >= max_length) {
            return true;
        }
        *(if value > 0.0 { &mut lower } else { &mut upper }) = length;
        let secant = length - value * (length - previous.0) / (value - previous.1);
        previous = (length, value);
        let margin = 0.02 * (upper - lower);
        length = if upper.is_infinite() {
            let most = (4.0 * length).min(max_length);
            if secant > length {
                secant.min(most)
            } else {
                most
            }
        } else if secant > lower + margin && secant < upper - margin {
            secant
        } else {
            // The geometric mean crosses orders of magnitude quickly.
            (lower.max(0.02 * upper) * upper).sqrt()
        };
    }
    slope(if lower > 0.0 { lower } else { length }).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_trial(slope: impl Fn(f64) -> Option<f64>) -> (f64, usize) {
        let mut trials = Vec::new();
        assert!(search(1.0, 100.0, |length| {
            trials.push(length);
            slope(length)
        }));
        (trials[trials.len() - 1], trials.len())
    }

    #[test]
    fn a_good_newton_step_is_taken_whole() {
        assert_eq!(last_trial(|length| Some(1.0 - 0.9 * length)), (1.0, 1));
    }

    #[test]
    fn the_end_of_a_plateau_is_found_across_orders_of_magnitude() {
        for end in [1e-5, 1e-2, 20.0] {
            let slope = |length: f64| 1.0 - 30.0 * (length / end - 1.0).max(0.0);
            let (length, _) = last_trial(|length| Some(slope(length)));
            assert!(slope(length).abs() <= REDUCTION, "{end}: {length}");
        }
    }

    #[test]
    fn it_backs_away_from_lengths_that_cannot_be_evaluated() {
        let (length, _) = last_trial(|length| (length < 0.01).then_some(1.0 - 200.0 * length));
        assert!((length - 0.005).abs() <= 0.0015);
    }
}
