//! The stress invariants at a given ξ, with their derivatives.

use super::Problem;
use crate::laws::superelastic::card::Moduli;
use crate::simd::Real;

/// Hooke's law at one ξ.
pub(super) struct Elastic<R> {
    pub moduli: Moduli<R>,
    pub stress: [R; 2],
    /// Each stress by its own total strain, and by ξ.
    pub stiffness: [R; 2],
    pub by_fraction: [R; 2],
    /// The second derivatives by ξ, as they are with one ν and no spring.
    pub second_derivatives: [R; 2],
    /// δ, and its derivatives likewise.
    pub excess: R,
    pub excess_by_strain: [R; 2],
    pub excess_by_fraction: R,
}

impl<R: Real> Problem<'_, R> {
    #[inline(always)]
    pub(super) fn elastic(&self, total: [R; 2], xi: R) -> Elastic<R> {
        let (zero, moduli) = (xi.zero(), self.card.moduli(xi));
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
            let (modulus, slope, flow) = (moduli.value[i], moduli.slope[i], self.card.flow[i]);
            let free = xi.times_plus(xi.splat(-flow), total);
            // The share of that strain which is the material's own and elastic.
            let (mut share, mut by_fraction) = (xi.splat(1.0), xi.splat(-flow));
            if let Some(spring) = self.card.spring {
                share = (modulus * spring[i] + 1.0).inverse();
                by_fraction = share * (by_fraction - free * share * slope * spring[i]);
            }
            if i == 0 {
                let loaded = !free.under(0.0);
                (share, by_fraction) = (share.only(loaded), by_fraction.only(loaded));
            }
            let (strain, weight) = (free * share, self.criteria[0].weights[i]);
            let gain = weight * (modulus - self.start_moduli[i]);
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
}
