//! Cuts a step into increments, by CalculiX's rules.

use anyhow::{Result, ensure};

use crate::fe::model::IncrementControls;

const CUTBACK: f64 = 0.25;
const GROWTH: f64 = 1.5;
/// CalculiX stops at this relative residual, so iterations beyond it do not count as effort.
const HOST_TOLERANCE: f64 = 5e-3;
const EASY_ITERATIONS: usize = 4;

pub struct Incrementation {
    controls: IncrementControls,
    /// The step time that has converged.
    pub time: f64,
    /// The increments that have converged.
    pub count: usize,
    size: f64,
    /// The time and count when `size` was set. Counting from there keeps rounding from adding up.
    anchor: (f64, usize),
    easy_streak: usize,
}

impl Incrementation {
    pub fn new(controls: IncrementControls) -> Self {
        Self {
            controls,
            time: 0.0,
            count: 0,
            size: controls.initial,
            anchor: (0.0, 0),
            easy_streak: 0,
        }
    }

    pub fn finished(&self) -> bool {
        self.time >= self.controls.period
    }

    /// The step time at the end of the next increment.
    pub fn increment_end(&self) -> f64 {
        let period = self.controls.period;
        let end = self.anchor.0 + (self.count + 1 - self.anchor.1) as f64 * self.size;
        // An increment typed as 0.3333333 must not leave a sliver.
        let sliver = (1e-6 * period).min(1e-2 * self.size);
        if end >= period - sliver { period } else { end }
    }

    pub fn check_count(&self) -> Result<()> {
        ensure!(
            self.controls
                .max_increments
                .is_none_or(|most| self.count < most),
            "the step has used the {} increments that *STEP, INC= allows; raise INC",
            self.count
        );
        Ok(())
    }

    /// Accepts the increment. Two easy ones in a row make the next larger.
    pub fn accept(&mut self, residuals: &[f64]) {
        self.time = self.increment_end();
        self.count += 1;
        let mut early = residuals.iter().take(EASY_ITERATIONS + 1);
        let easy = early.any(|&residual| residual <= HOST_TOLERANCE);
        self.easy_streak = if easy { self.easy_streak + 1 } else { 0 };
        if self.easy_streak >= 2 && !self.controls.direct && self.size < self.controls.maximum {
            self.resize((GROWTH * self.size).min(self.controls.maximum));
        }
    }

    /// Shortens the increment that failed, or says why it cannot be.
    pub fn cut_back(&mut self) -> Result<()> {
        ensure!(
            !self.controls.direct,
            "*STATIC, DIRECT allows no cutback; remove DIRECT or shorten the increment"
        );
        let (failed, minimum) = (self.increment_end() - self.time, self.controls.minimum);
        ensure!(
            self.size > minimum && failed > minimum,
            "the increment is already at the minimum of {minimum:e} that *STATIC allows"
        );
        self.easy_streak = 0;
        self.resize((CUTBACK * failed).max(minimum));
        Ok(())
    }

    fn resize(&mut self, size: f64) {
        self.size = size;
        self.anchor = (self.time, self.count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn incrementation(initial: f64, maximum: f64, direct: bool) -> Incrementation {
        Incrementation::new(IncrementControls {
            period: 1.0,
            initial,
            minimum: 0.02,
            maximum,
            direct,
            max_increments: None,
        })
    }

    fn times(mut incrementation: Incrementation) -> Vec<f64> {
        let next = || {
            (!incrementation.finished()).then(|| {
                incrementation.accept(&[1.0, 0.0]);
                incrementation.time
            })
        };
        std::iter::from_fn(next).collect()
    }

    #[test]
    fn easy_increments_grow_by_half_up_to_the_maximum() {
        let expected = [0.125, 0.25, 0.4375, 0.6875, 0.9375, 1.0];
        assert_eq!(times(incrementation(0.125, 0.25, false)), expected);
    }

    #[test]
    fn direct_increments_keep_their_size_and_leave_no_sliver() {
        assert_eq!(times(incrementation(0.3333333, 1.0, true)).len(), 3);
        assert_eq!(times(incrementation(0.375, 1.0, true)), [0.375, 0.75, 1.0]);
        assert!(incrementation(0.5, 1.0, true).cut_back().is_err());
    }

    #[test]
    fn cutbacks_quarter_the_increment_and_stop_at_the_minimum() {
        let mut incrementation = incrementation(1.0, 1.0, false);
        for expected in [0.25, 0.0625, 0.02] {
            incrementation.cut_back().unwrap();
            assert_eq!(incrementation.increment_end(), expected);
        }
        assert!(incrementation.cut_back().is_err());
    }
}
