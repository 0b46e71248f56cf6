//! Newton's method on a rising function, kept inside a bracket, for each point by itself.

use crate::simd::Real;

/// Newton's method gets this many steps before every second one must halve the bracket.
const TRUSTED_STEPS: u32 = 12;
/// Enough to take any bracket down to rounding.
pub(super) const MOST_STEPS: u32 = 160;

pub(super) struct Bracket<R> {
    low: R,
    high: R,
    steps: u32,
}

impl<R: Real> Bracket<R> {
    /// An end that is not known is infinite. The root may lie on an end.
    #[inline(always)]
    pub fn new(low: R, high: R) -> Self {
        Self {
            low,
            high,
            steps: 0,
        }
    }

    /// Where to go from `at`, given the function's `value` there and Newton's proposal.
    #[inline(always)]
    pub fn next(&mut self, at: R, value: R, newton: R) -> R {
        let above = value.exceeds(0.0);
        self.high = R::select(above, at, self.high);
        self.low = R::select(above, self.low, at);
        self.steps += 1;
        let trusted = self.low.not_above(newton)
            & newton.not_above(self.high)
            & at.everywhere(self.steps <= TRUSTED_STEPS || self.steps % 2 == 1);
        R::select(
            trusted | !self.width().under(f64::MAX),
            newton,
            (self.low + self.high) * 0.5,
        )
    }

    #[inline(always)]
    pub fn width(&self) -> R {
        self.high - self.low
    }
}
