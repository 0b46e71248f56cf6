//! The reversible heat of an increment.

use crate::interface::input::Input;
use crate::laws::lagoudas::alloy::Alloy;
use crate::simd::Real;

/// T (−ρΔs0 Δξ − α Δ tr σ) at the absolute mid-increment T, with its partial derivatives.
pub(crate) struct Latent<R> {
    pub value: R,
    pub by_trace: R,
    pub by_fraction: R,
    pub by_temp: R,
}

impl<R: Real> Latent<R> {
    /// `change` is Δξ, and `loading` is Δ tr σ.
    #[inline(always)]
    pub fn new(material: &Alloy, input: &Input<R>, change: R, loading: R) -> Self {
        let entropy = change * material.hardening.entropy - loading * material.expansion;
        let absolute = input.temp + input.dtemp * 0.5 - material.absolute_zero;
        Self {
            value: absolute * entropy,
            by_trace: absolute * -material.expansion,
            by_fraction: absolute * material.hardening.entropy,
            by_temp: entropy * 0.5,
        }
    }
}
