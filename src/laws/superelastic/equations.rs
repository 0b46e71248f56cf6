//! The equations of the superelastic law.
//!
//! Its form is that of Auricchio, Taylor and Lubliner, as Abaqus's nitinol cards use it. Abaqus does
//! not publish its equations, so these were inferred from its output. A number such as (S3) is an
//! equation of `docs/superelastic.md`, which says what confirms each. The law has no free energy.
//!
//! ```text
//! elasticity (S1)       E and ν are linear in ξ, and give G and K
//! stress (S2)           q = 3G max(ē − a ξ, 0)      m = K (θ − v ξ)      σ = ⅔ q N + m 1
//! driving force (S3)    F = (q + m tan β) / (1 + tan β / 3)
//! flow (S4)             εt = min(a ξ, ē) N + v ξ 1 / 3
//! plateaus (S5)         t = (F − C (T − T0) − σ_low) / (σ_high − σ_low)      z = 3t² − 2t³
//! as z_f rises (S6)     (1 − ξ)(1 − z_f,n) = (1 − ξ_n)(1 − z_f)
//! as z_r falls (S7)     ξ z_r,n (1 + ½ δ z_r′ / z_r) = ξ_n z_r      z_r′ = dz_r/dF
//! hardening (S8)        F ≤ σ_y(ε̄p) at ξ = 1, with ε̄p = ε − εL − σ / E_M for each pair of the card
//! ```
//!
//! ē, N and θ are the equivalent strain, the direction and the trace of ε − εp. q is the von Mises
//! stress and m = −p the mean stress. a and v are the equivalent and the volumetric strain of a unit of
//! martensite, and tan β is the asymmetry. δ is F less the F of the same elastic strain at the moduli
//! of ξ_n. A pair holds a deviatoric and a volumetric part: (ē, θ), (q, m), (3G, K) or (a, v).

use super::card::{Card, Plateau, shares};
use crate::simd::floors::{LEAST_FACTOR, LEAST_PRODUCT};
use crate::simd::{Mask, Real};
use crate::tensor::{EQUIVALENT, Modes, SQRT_3};

/// Pairs are [3G, K].
#[derive(Clone, Copy)]
pub(super) struct Moduli<R> {
    pub value: [R; 2],
    /// By ξ.
    pub slope: [R; 2],
}

/// Hooke's law at one ξ.
pub(super) struct Elastic<R> {
    pub moduli: Moduli<R>,
    pub stress: [R; 2],
    /// Each stress by its own total strain, and by ξ.
    pub stiffness: [R; 2],
    pub by_fraction: [R; 2],
    /// The second derivatives by ξ, as they are with one ν and no spring.
    pub second_derivatives: [R; 2],
    /// δ of (S7), and its derivatives likewise.
    pub excess: R,
    pub excess_by_strain: [R; 2],
    pub excess_by_fraction: R,
}

impl Card<'_> {
    /// E and ν, which are linear in ξ: (S1).
    #[inline(always)]
    pub(super) fn mixture<R: Real>(&self, xi: R) -> [R; 2] {
        [
            xi.scaled_plus(self.young[1] - self.young[0], self.young[0]),
            xi.scaled_plus(self.poisson[1] - self.poisson[0], self.poisson[0]),
        ]
    }

    /// 3G = 3E / 2(1 + ν),  K = E / 3(1 − 2ν)
    #[inline(always)]
    pub(super) fn moduli<R: Real>(&self, xi: R) -> Moduli<R> {
        let [young, poisson] = self.mixture(xi);
        let young_change = self.young[1] - self.young[0];
        let poisson_change = self.poisson[1] - self.poisson[0];
        // With one ν the divisions leave the iteration.
        if poisson_change == 0.0 {
            let unit = [self.shares[0] * 1.5, self.shares[1] * (1.0 / 3.0)];
            return Moduli {
                value: [young * unit[0], young * unit[1]],
                slope: [
                    xi.splat(young_change * unit[0]),
                    xi.splat(young_change * unit[1]),
                ],
            };
        }
        let [shear, bulk] = shares(poisson);
        let unit = [shear * 1.5, bulk * (1.0 / 3.0)];
        Moduli {
            value: [unit[0] * young, unit[1] * young],
            slope: [
                unit[0] * (young * shear * -poisson_change + young_change),
                unit[1] * (young * bulk * (2.0 * poisson_change) + young_change),
            ],
        }
    }

    /// (S2) at the `total` strain (ē, θ). The `weights` of F and the moduli of ξ_n serve δ.
    #[inline(always)]
    pub(super) fn hooke<R: Real>(
        &self,
        total: [R; 2],
        xi: R,
        weights: [R; 2],
        start_moduli: [R; 2],
    ) -> Elastic<R> {
        let (zero, moduli) = (xi.zero(), self.moduli(xi));
        let mut at = Elastic {
            moduli,
            stress: [zero; 2],
            stiffness: [zero; 2],
            by_fraction: [zero; 2],
            second_derivatives: [zero; 2],
            excess: zero,
            excess_by_strain: [zero; 2],
            excess_by_fraction: zero,
        };
        for (i, total) in total.into_iter().enumerate() {
            let (modulus, slope, flow) = (moduli.value[i], moduli.slope[i], self.flow[i]);
            let free = xi.times_plus(xi.splat(-flow), total);
            // The share of that strain which is the material's own and elastic.
            let (mut share, mut by_fraction) = (xi.splat(1.0), xi.splat(-flow));
            if let Some(spring) = self.spring {
                share = (modulus * spring[i] + 1.0).inverse();
                by_fraction = share * (by_fraction - free * share * slope * spring[i]);
            }
            if i == 0 {
                let loaded = !free.under(0.0);
                (share, by_fraction) = (share.only(loaded), by_fraction.only(loaded));
            }
            let (strain, weight) = (free * share, weights[i]);
            let gain = weight * (modulus - start_moduli[i]);
            at.stress[i] = modulus * strain;
            at.stiffness[i] = modulus * share;
            at.by_fraction[i] = slope.times_plus(strain, modulus * by_fraction);
            at.second_derivatives[i] = slope * (by_fraction + by_fraction);
            at.excess = gain.times_plus(strain, at.excess);
            at.excess_by_strain[i] = gain * share;
            at.excess_by_fraction = (weight * slope)
                .times_plus(strain, gain.times_plus(by_fraction, at.excess_by_fraction));
        }
        at
    }

    /// (S4). Where q is zero the martensite takes up the deviator, and no more.
    #[inline(always)]
    pub(super) fn transformation_strain<R: Real>(
        &self,
        xi: R,
        equivalent: R,
        direction: &Modes<R>,
    ) -> Modes<R> {
        let oriented = (xi * self.flow[0]).smaller(equivalent) * (1.0 / EQUIVALENT);
        Modes::normal(xi * (self.flow[1] / SQRT_3)).plus(oriented, direction)
    }

    /// ε̄p at a pair of yield stress and total strain: (S8).
    pub(super) fn plastic_strain(&self, [stress, strain]: [f64; 2]) -> f64 {
        strain - self.strain - stress * (1.0 / self.young[1])
    }
}

/// σ from (q, m) and the deviator's direction, of length 1: (S2).
#[inline(always)]
pub(super) fn stress_tensor<R: Real>([mises, mean]: [R; 2], direction: &Modes<R>) -> Modes<R> {
    Modes::normal(mean * SQRT_3).plus(mises * EQUIVALENT, direction)
}

/// The Drucker-Prager stress F = weights · (q, m) + offset, which drives transformation and yield.
#[derive(Clone, Copy)]
pub(super) struct DruckerPrager<R> {
    pub weights: [R; 2],
    /// Zero but in the `symmetric` form.
    pub offset: R,
}

impl<R: Real> DruckerPrager<R> {
    /// F = (q + m tan β) / (1 + tan β / 3): (S3).
    #[inline(always)]
    pub fn exact(card: &Card, like: R) -> Self {
        let scale = 1.0 / (1.0 + card.friction / 3.0);
        Self {
            weights: [like.splat(scale), like.splat(scale * card.friction)],
            offset: like.zero(),
        }
    }

    #[inline(always)]
    pub fn of(&self, stress: [R; 2]) -> R {
        self.weights[0].times_plus(
            stress[0],
            self.weights[1].times_plus(stress[1], self.offset),
        )
    }

    #[inline(always)]
    pub fn change(&self, [mises, mean]: [R; 2]) -> R {
        self.weights[0].times_plus(mises, self.weights[1] * mean)
    }
}

impl Plateau {
    /// F at `position`, which runs from 0 at the lower end to 1 at the upper. `warming` is T − T0.
    #[inline(always)]
    pub fn stress<R: Real>(&self, position: R, warming: R) -> R {
        position.times_plus(
            position.splat(self.width),
            warming.scaled_plus(self.slope, self.low),
        )
    }

    /// The inverse of [`Self::stress`], held to the plateau: t of (S5).
    #[inline(always)]
    pub fn position<R: Real>(&self, stress: R, warming: R) -> R {
        ((stress - warming.scaled_plus(self.slope, self.low)) * self.inverse_width)
            .at_least(0.0)
            .at_most(1.0)
    }
}

/// The kinetic law, with what the start of the increment fixes.
///
/// The changes of ξ by (S6) and (S7) are summed. Only one is nonzero unless temperature makes the
/// plateaus overlap, and there the sum keeps the stress continuous.
#[derive(Clone, Copy)]
pub(super) struct Kinetics<R> {
    /// ξ_n
    pub start: R,
    /// t_f,n and t_r,n
    pub positions: [R; 2],
    /// 1 / (1 − z_f,n) and 1 / z_r,n
    pub inverse_left: [R; 2],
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

/// z(t) of (S5), which is also 1 − z(1 − t).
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

    /// (S7). `unchanged` is the result if nothing transforms.
    #[inline(always)]
    fn reverse(
        &self,
        plateau: &Plateau,
        excess: R,
        unchanged: KineticFraction<R>,
    ) -> KineticFraction<R> {
        // z² / (z + ½ δ z′), with a factor t cancelled.
        let t = unchanged.positions[1];
        let scaled_excess = excess.at_least(0.0) * (3.0 * plateau.inverse_width);
        let rise = t.scaled_plus(-2.0, 3.0);
        let reciprocal = t
            .times_plus(rise, scaled_excess * (-t + 1.0))
            .at_least(LEAST_FACTOR)
            .inverse();
        let share = smoothstep(t) * t * rise * reciprocal;
        let kept = share * self.inverse_left[1];
        let shrinks = self.positions[1].exceeds(0.0)
            & (t.below(self.positions[1])
                | (scaled_excess.exceeds(0.0) & kept.under(1.0) & t.under(1.0)));
        let scale = (self.start * self.inverse_left[1] * plateau.inverse_width)
            .only(shrinks & t.exceeds(0.0));
        let weight = scale * reciprocal;
        let by_stress = weight
            * (t * t * rise * t.scaled_plus(-10.0, 9.0)
                - share * (t.scaled_plus(-4.0, 3.0) - scaled_excess));
        KineticFraction {
            fraction: R::select(shrinks, self.start * kept, self.start),
            by_stress,
            second_derivative: scale
                * t.scaled_plus(-12.0 * plateau.inverse_width, 6.0 * plateau.inverse_width),
            by_excess: (weight * share * (t - 1.0) * 3.0).only(excess.exceeds(0.0)),
            by_temp: by_stress * -plateau.slope,
            ..unchanged
        }
    }

    /// (S6). Adds to `kinetic` what forms where it `grows`.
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
}

#[cfg(test)]
mod tests;
