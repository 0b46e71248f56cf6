//! The head of a parallel-projection iterate. The rest belongs to the scheme.

use crate::interface::points::SMA_NITERATE;
use crate::simd::Real;

/// Where the scheme's own part begins.
pub(super) const BODY: usize = 2;

/// After this many steps in a row without converging, the safeguarded solver steps in: single
/// steps have no bracket, so they could cycle.
const MOST_CALLS: f64 = 12.0;

pub(crate) struct Head<R> {
    /// 0 with nothing to resume, or one of the constants below.
    pub mode: R,
    /// Calls since the point last converged.
    pub calls: R,
}

pub(crate) const FORWARD: f64 = 1.0;
pub(crate) const REVERSE: f64 = -1.0;
/// The last call ended at an apex, a bound or two surfaces. The next goes straight to the
/// safeguard, since alternating with single steps would keep the global loop from settling.
pub(crate) const IRREGULAR: f64 = 2.0;

impl<R: Real> Head<R> {
    #[inline(always)]
    pub fn load(like: R, iterate: &[f64]) -> Self {
        let [mode, calls] = like.load(iterate, SMA_NITERATE);
        Self { mode, calls }
    }

    #[inline(always)]
    pub fn store(self, iterate: &mut [f64], at: R::Mask) {
        R::store([self.mode, self.calls], iterate, SMA_NITERATE, at);
    }

    #[inline(always)]
    pub fn needs_safeguard(&self) -> R::Mask {
        self.mode.exceeds(FORWARD) | self.calls.under(0.0) | !self.calls.under(MOST_CALLS)
    }

    #[inline(always)]
    pub fn resumes(&self, forward: R::Mask) -> R::Mask {
        (self.mode * self.mode.choose(forward, FORWARD, REVERSE)).exceeds(0.0)
    }
}
