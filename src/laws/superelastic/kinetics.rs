//! The kinetic law: the martensite fraction that goes with a stress.
//!
//! ```text
//! forward:  (1 − ξ)(1 − z_f,n) = (1 − ξ_n)(1 − z_f)        z = 3t² − 2t³
//! reverse:  ξ z_r,n (1 + ½ δ z_r′ / z_r) = ξ_n z_r
//! ```
//!
//! The two changes of ξ are summed. Only one is nonzero unless temperature makes the plateaus
//! overlap, and there the sum keeps the stress continuous.

use super::card::{Card, Plateau};
use crate::simd::floors::{LEAST_FACTOR, LEAST_PRODUCT};
use crate::simd::{Mask, Real};

/// What the start of the increment fixes.
#[derive(Clone, Copy)]
pub(super) struct Kinetics<R> {
    /// ξ_n
    start: R,
    /// t_f,n and t_r,n
    positions: [R; 2],
    /// 1 / (1 − z_f,n) and 1 / z_r,n
    inverse_left: [R; 2],
    /// T − T0
    pub warming: R,
}

pub(super) struct KineticFraction<R> {
    pub fraction: R,
    pub by_stress: R,
    /// The derivative of `by_stress` by the stress, but for the terms in δ.
    pub second_derivative: R,
    pub by_excess: R,
    pub by_temp: R,
    /// t_f and t_r
    pub positions: [R; 2],
}

/// S(t), which is also 1 − S(1 − t).
#[inline(always)]
fn smoothstep<R: Real>(t: R) -> R {
    t * t * t.scaled_plus(-2.0, 3.0)
}

impl<R: Real> Kinetics<R> {
    #[inline(always)]
    pub fn new(start: R, positions: [R; 2], warming: R) -> Self {
        let inverse_left = [
            smoothstep(-positions[0] + 1.0)
                .at_least(LEAST_PRODUCT)
                .inverse(),
            smoothstep(positions[1]).at_least(LEAST_PRODUCT).inverse(),
        ];
        Self {
            start,
            positions,
            inverse_left,
            warming,
        }
    }

    /// At F = `stress` and δ = `excess`.
    #[inline(always)]
    pub fn fraction(&self, card: &Card, stress: R, excess: R) -> KineticFraction<R> {
        let (positions, zero) = (self.positions_at(card, stress), stress.zero());
        let mut kinetic = KineticFraction {
            fraction: self.start,
            by_stress: zero,
            second_derivative: zero,
            by_excess: zero,
            by_temp: zero,
            positions,
        };
        if (self.positions[1].exceeds(0.0) & positions[1].under(1.0)).any() {
            kinetic = self.reverse(&card.unloading, excess, kinetic);
        }
        let grows = self.positions[0].below(positions[0]);
        if grows.any() {
            kinetic = self.forward(&card.loading, grows, kinetic);
        }
        kinetic
    }

    /// t_f and t_r at F = `stress`.
    #[inline(always)]
    pub fn positions_at(&self, card: &Card, stress: R) -> [R; 2] {
        [
            card.loading.position(stress, self.warming),
            card.unloading.position(stress, self.warming),
        ]
    }

    /// `still` is the result if nothing transforms.
    #[inline(always)]
    fn reverse(
        &self,
        plateau: &Plateau,
        excess: R,
        still: KineticFraction<R>,
    ) -> KineticFraction<R> {
        // z² / (z + ½ δ z′), with a factor t cancelled.
        let (t, lag) = (
            still.positions[1],
            excess.at_least(0.0) * (3.0 * plateau.inverse_width),
        );
        let rise = t.scaled_plus(-2.0, 3.0);
        let reciprocal = t
            .times_plus(rise, lag * (-t + 1.0))
            .at_least(LEAST_FACTOR)
            .inverse();
        let share = smoothstep(t) * t * rise * reciprocal;
        let kept = share * self.inverse_left[1];
        let shrinks = self.positions[1].exceeds(0.0)
            & (t.below(self.positions[1]) | (lag.exceeds(0.0) & kept.under(1.0) & t.under(1.0)));
        let scale = (self.start * self.inverse_left[1] * plateau.inverse_width)
            .only(shrinks & t.exceeds(0.0));
        let weight = scale * reciprocal;
        let by_stress = weight
            * (t * t * rise * t.scaled_plus(-10.0, 9.0) - share * (t.scaled_plus(-4.0, 3.0) - lag));
        KineticFraction {
            fraction: R::select(shrinks, self.start * kept, self.start),
            by_stress,
            second_derivative: scale
                * t.scaled_plus(-12.0 * plateau.inverse_width, 6.0 * plateau.inverse_width),
            by_excess: (weight * share * (t - 1.0) * 3.0).only(excess.exceeds(0.0)),
            by_temp: by_stress * -plateau.slope,
            ..still
        }
    }

    /// Adds to `kinetic` what forms where it `grows`.
    #[inline(always)]
    fn forward(
        &self,
        plateau: &Plateau,
        grows: R::Mask,
        kinetic: KineticFraction<R>,
    ) -> KineticFraction<R> {
        let (t, rest) = (kinetic.positions[0], -kinetic.positions[0] + 1.0);
        let scale = (-self.start + 1.0) * self.inverse_left[0];
        let rate = (scale * (6.0 * plateau.inverse_width)).only(grows & rest.exceeds(0.0));
        let by_stress = rate * t * rest;
        // Written so that a finished transformation gives exactly 1.
        let formed =
            (-scale).times_plus(smoothstep(rest), t.splat(1.0)) - (self.start - kinetic.fraction);
        KineticFraction {
            fraction: R::select(grows, formed, kinetic.fraction),
            by_stress: kinetic.by_stress + by_stress,
            second_derivative: (rate * plateau.inverse_width)
                .times_plus(rest - t, kinetic.second_derivative),
            by_temp: by_stress.times_plus(t.splat(-plateau.slope), kinetic.by_temp),
            ..kinetic
        }
    }

    /// The F to aim at from beyond the plateau, where the kinetic law has no slope. It lies a little way
    /// into what is left, as far as the change in ξ suggests that takes F back there. F is
    /// `stress` at `xi`, and changes with ξ at the rate `relaxation`.
    #[inline(always)]
    pub fn anchor(&self, card: &Card, forward: R::Mask, [xi, stress, relaxation]: [R; 3]) -> R {
        let (loading, unloading, [ahead, back]) = (&card.loading, &card.unloading, self.positions);
        let here = R::select(
            forward,
            loading.stress(ahead, self.warming),
            unloading.stress(back, self.warming),
        );
        let left = R::select(forward, -ahead + 1.0, back);
        let scale = R::select(
            forward,
            (-self.start + 1.0) * self.inverse_left[0],
            self.start * self.inverse_left[1],
        );
        let rate = scale * left * (-left + 1.0) * 6.0;
        let change = (xi - self.start).times_plus(relaxation, here - stress);
        let distance = change.abs() / (rate * relaxation.abs()).at_least(LEAST_PRODUCT);
        let width = here.choose(forward, loading.width, -unloading.width);
        distance
            .larger(left * 0.01)
            .smaller(left * 0.15)
            .times_plus(width, here)
    }
}
