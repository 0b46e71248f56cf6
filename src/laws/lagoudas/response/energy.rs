//! An energy of an increment, with its partial derivatives.

use super::latent::Latent;
use crate::interface::input::Input;
use crate::laws::lagoudas::local::Problem;
use crate::simd::Real;
use crate::tensor::Modes;

/// Per volume.
#[derive(Clone, Copy)]
pub(crate) struct Energy<R> {
    pub value: R,
    pub by_strain: Modes<R>,
    pub by_stress: Modes<R>,
    pub by_fraction: R,
    pub by_kept: R,
    pub by_temp: R,
}

#[inline(always)]
pub(crate) fn start_stress<R: Real>(problem: &Problem<R>, input: &Input<R>) -> Modes<R> {
    let thermal = input.dtemp * (problem.material.expansion * problem.family.trace());
    let mut strain = problem.trial_strain - problem.family.modes(input.dstrain);
    strain.0[0] = strain.0[0] + thermal;
    problem.hooke(
        problem.material.compliance(problem.start.martensite),
        &strain,
    )
}

impl<R: Real> Energy<R> {
    #[inline(always)]
    pub fn none(like: R) -> Self {
        let (zero, tensor) = (like.zero(), Modes::normal(like.zero()));
        Self {
            value: zero,
            by_strain: tensor,
            by_stress: tensor,
            by_fraction: zero,
            by_kept: zero,
            by_temp: zero,
        }
    }

    /// The smaller and the larger of the two.
    #[inline(always)]
    pub fn sorted(&self, other: &Self) -> (Self, Self) {
        let less = self.value.below(other.value);
        (
            Self::select(less, self, other),
            Self::select(less, other, self),
        )
    }

    #[inline(always)]
    fn select(mask: R::Mask, yes: &Self, no: &Self) -> Self {
        Self {
            value: R::select(mask, yes.value, no.value),
            by_strain: Modes::select(mask, &yes.by_strain, &no.by_strain),
            by_stress: Modes::select(mask, &yes.by_stress, &no.by_stress),
            by_fraction: R::select(mask, yes.by_fraction, no.by_fraction),
            by_kept: R::select(mask, yes.by_kept, no.by_kept),
            by_temp: R::select(mask, yes.by_temp, no.by_temp),
        }
    }

    /// Adds the reversible heat.
    #[inline(always)]
    pub fn with_latent_heat(
        mut self,
        problem: &Problem<R>,
        input: &Input<R>,
        change: R,
        stress: &Modes<R>,
    ) -> Self {
        let trace = problem.family.trace();
        let loading = (stress.0[0] - start_stress(problem, input).0[0]) * trace;
        let latent = Latent::new(problem.material, input, change, loading);
        self.value = self.value + latent.value;
        self.by_stress.0[0] = self.by_stress.0[0] + latent.by_trace * trace;
        self.by_fraction = self.by_fraction + latent.by_fraction;
        self.by_temp = self.by_temp + latent.by_temp;
        self
    }
}
