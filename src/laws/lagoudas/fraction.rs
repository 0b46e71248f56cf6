//! The martensite fraction, kept together with its complement.

use crate::simd::{Real, selectable};

/// Closer to an end than this counts as the end.
pub(crate) const NEAREST: f64 = 1e-100;

/// ξ and 1 − ξ. With an exponent of 0.1, 1% of the hardening lies between 1 and the last `f64`
/// below it, so the local problem is only well resolved if both are carried.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fraction<R> {
    pub martensite: R,
    pub austenite: R,
}

selectable!(Fraction: martensite, austenite);

impl<R: Real> Fraction<R> {
    #[inline(always)]
    pub fn new(martensite: R) -> Self {
        Self {
            martensite,
            austenite: -martensite + 1.0,
        }
    }

    #[inline(always)]
    pub fn plus(self, step: R) -> Self {
        Self {
            martensite: self.martensite + step,
            austenite: self.austenite - step,
        }
    }

    /// Just off the ends, where every hardening law is finite.
    #[inline(always)]
    pub fn inside(self) -> Self {
        Self {
            martensite: self.martensite.at_least(NEAREST),
            austenite: self.austenite.at_least(NEAREST),
        }
    }

    /// Whether this lies strictly inside (0, 1), and on that side of `start`.
    #[inline(always)]
    pub fn is_reached_from(self, start: Self, forward: R::Mask) -> R::Mask {
        let change = self.minus(start);
        self.martensite.exceeds(NEAREST)
            & self.austenite.exceeds(NEAREST)
            & change.zero().not_above(R::select(forward, change, -change))
    }

    /// self − other, from whichever part resolves it.
    #[inline(always)]
    pub fn minus(self, other: Self) -> R {
        R::select(
            other.martensite.under(0.5),
            self.martensite - other.martensite,
            other.austenite - self.austenite,
        )
    }

    /// ξ as it is stored.
    #[inline(always)]
    pub fn rounded(self) -> R {
        R::select(
            self.martensite.under(0.5),
            self.martensite,
            -self.austenite + 1.0,
        )
    }
}
