//! Yield of full martensite: on the same F, along N, with piecewise linear hardening.

use super::card::Card;
use crate::simd::Real;

/// A plastic increment.
#[derive(Clone, Copy)]
pub(super) struct PlasticIncrement<R> {
    /// Δε̄p
    pub amount: R,
    /// The derivatives of the yield stress by ε̄p and by T.
    pub slope: R,
    pub by_temp: R,
}

/// Solves `trial` − `stiffness` Δε̄p = σ_y(ε̄p), from ε̄p = `start`. `warming` is T − T0.
///
/// The card has pairs. When hot, its curve may lie below the top of either plateau, and the stress
/// would drop as ξ reaches 1. So the higher top is the least yield stress.
#[inline(always)]
pub(super) fn increment<R: Real>(
    card: &Card,
    trial: R,
    stiffness: R,
    start: R,
    warming: R,
) -> PlasticIncrement<R> {
    let (zero, compliance) = (trial.zero(), 1.0 / card.young[1]);
    let pairs = card.pairs.as_chunks::<2>().0;
    // From the flat end backwards, so that the first segment that reaches F stands.
    let (mut anchor, mut slope) = (zero.splat(pairs[pairs.len() - 1][0]), zero);
    for (i, &[stress, strain]) in pairs.iter().enumerate().rev() {
        let distance = -start + card.plastic_strain([stress, strain]);
        let reached =
            distance.exceeds(0.0) & (trial - stiffness * distance).not_above(zero.splat(stress));
        let [rise, run] = match i.checked_sub(1) {
            Some(before) => [stress - pairs[before][0], strain - pairs[before][1]],
            None => [0.0, 1.0],
        };
        let own = rise / (run - rise * compliance);
        anchor = R::select(reached, distance * -own + stress, anchor);
        slope = R::select(reached, zero.splat(own), slope);
    }
    let slope = slope.larger(stiffness * -0.99);
    let on_curve = (trial - anchor) / (stiffness + slope);
    let (loading, unloading, one) = (&card.loading, &card.unloading, zero.splat(1.0));
    let tops = [loading.stress(one, warming), unloading.stress(one, warming)];
    let on_plateau = (trial - tops[0].larger(tops[1])) / stiffness;
    let hot = on_plateau.below(on_curve);
    PlasticIncrement {
        amount: on_curve.smaller(on_plateau).at_least(0.0),
        slope: slope.only(!hot),
        by_temp: zero
            .choose(tops[0].below(tops[1]), unloading.slope, loading.slope)
            .only(hot),
    }
}
