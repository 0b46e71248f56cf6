//! What a transformation in one direction dissipates: ∫ (Y(ξ) + D σ:Λ) |dξ|.

use super::energy::Energy;
use crate::laws::lagoudas::alloy::Alloy;
use crate::laws::lagoudas::hardening::Branches;
use crate::simd::Real;
use crate::tensor::Modes;

pub(crate) struct Leg<'a, R> {
    pub material: &'a Alloy,
    pub temp: R,
    /// The change of ξ, and the hardening branches before and after it.
    pub change: R,
    pub ends: [&'a Branches<R>; 2],
}

/// What the term in D needs of the stress. Pairs are at the start and the end of the increment.
pub(crate) struct Works<R> {
    /// σ:Λ and σ:C:σ
    pub works: [R; 2],
    pub squares: [R; 2],
    /// ∂(σ:Λ)/∂σ and C σ at the end.
    pub gradient: Modes<R>,
    pub unit_strain: Modes<R>,
}

/// ∫ σ:Λ |dξ|, with its derivatives. The first two are by σ:Λ and by ½ σ:C:σ at the end.
struct Integral<R> {
    value: R,
    by_work: R,
    by_square: R,
    by_fraction: R,
    by_temp: R,
}

impl<R: Real> Leg<'_, R> {
    #[inline(always)]
    fn sign(&self) -> R {
        self.change.choose(self.change.exceeds(0.0), 1.0, -1.0)
    }

    /// For D = 0.
    #[inline(always)]
    pub fn loss(&self) -> Energy<R> {
        let hardening = &self.material.hardening;
        Energy {
            value: self.sign() * hardening.threshold_integral(self.ends[0], self.ends[1]),
            by_fraction: self.sign() * hardening.threshold(self.ends[1]),
            ..Energy::none(self.change)
        }
    }

    #[inline(always)]
    pub fn loss_with_work(&self, stress: &Works<R>) -> Energy<R> {
        let loss = self.loss();
        let work = self.work(stress, loss.value);
        let d = self.change.splat(self.material.slope_difference);
        Energy {
            value: work.value.times_plus(d, loss.value),
            by_stress: (stress.gradient * (work.by_work * d))
                .plus(work.by_square * d, &stress.unit_strain),
            by_fraction: work.by_fraction.times_plus(d, loss.by_fraction),
            by_temp: work.by_temp * d,
            ..loss
        }
    }

    /// ∫ σ:Λ |dξ|. `loss` is ∫ Y |dξ|.
    ///
    /// The end stress alone would not do, as a long step ends far off the plateau. So σ:Λ is taken
    /// from Φ = 0, as in an isothermal step, but held between its values at the two ends, which
    /// makes a step at constant stress exact.
    #[inline(always)]
    fn work(&self, stress: &Works<R>, loss: R) -> Integral<R> {
        let (material, hardening, sign) = (self.material, &self.material.hardening, self.sign());
        let (grows, amount) = (self.change.exceeds(0.0), self.change.abs());
        let ([first, last], [start, end]) = (stress.works, stress.squares);

        // The plateau lies above the lower stress, and in a short step at it.
        let softening = start.smaller(end) * (0.5 * material.compliance_change);
        let weight = sign
            .choose(
                grows,
                material.work_weights()[0],
                material.work_weights()[1],
            )
            .inverse();
        let critical_force =
            hardening.mean_critical_force_integral(self.ends[0], self.ends[1], self.temp) + loss;
        let plateau = (critical_force * sign - softening * amount) * weight;
        let at_end = hardening.critical_force(&self.ends[1].pick(grows), self.temp) - softening;

        let (low, high) = (first.smaller(last), first.larger(last));
        let (below_high, above_low) = (plateau.below(high * amount), !plateau.below(low * amount));
        let (between, held) = (below_high & above_low, R::select(below_high, low, high));
        let rises = first.below(last);
        let share = (amount * weight).only(between);
        Integral {
            value: R::select(between, plateau, held * amount),
            by_work: amount.only(!between & ((rises & !below_high) | (!rises & below_high))),
            by_square: (share * -material.compliance_change).only(end.below(start)),
            by_fraction: R::select(between, at_end * weight, held) * sign,
            by_temp: share * hardening.entropy,
        }
    }
}
