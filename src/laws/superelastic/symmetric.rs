//! The form of F for a host that keeps only the symmetric part of the tangent.

use super::card::Card;
use super::equations::DruckerPrager;
use crate::simd::Real;

impl<R: Real> DruckerPrager<R> {
    /// F with only `live` of tan β following the mean stress. For the rest, m / q stays as
    /// it was in `start`. With `live` the dilatancy of the flow, the increment is then symmetric.
    #[inline(always)]
    pub fn held(card: &Card, live: f64, start: [R; 2]) -> Self {
        let (scale, held) = (1.0 / (1.0 + card.friction / 3.0), card.friction - live);
        let ratio = triaxiality(card, start, held);
        Self {
            weights: [(ratio * held + 1.0) * scale, ratio.splat(scale * live)],
            offset: (start[1] - ratio * start[0]) * (held * scale),
        }
    }
}

impl DruckerPrager<f64> {
    /// How far this F is from the exact one.
    pub fn lag(&self, card: &Card, stress: [f64; 2]) -> f64 {
        self.of(stress) - Self::exact(card, 0.0).of(stress)
    }

    /// The exact F, plus `lag`.
    pub fn lagging(card: &Card, lag: f64) -> Self {
        Self {
            offset: lag,
            ..Self::exact(card, 0.0)
        }
    }
}

/// m / q, limited so that q + m `friction` still grows with q. Beyond that, m itself is held.
///
/// It fades to 0 with the stress, whose rounding would otherwise choose between the limits.
#[inline(always)]
pub(super) fn triaxiality<R: Real>(card: &Card, [mises, mean]: [R; 2], friction: f64) -> R {
    let limit = 0.75 / friction.abs().max(0.75);
    (mean / mises.at_least(1e-7 * card.young[0]))
        .at_least(-limit)
        .at_most(limit)
}
