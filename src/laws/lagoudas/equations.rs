//! The equations of the Boyd-Lagoudas law.
//!
//! A number such as (13) is an equation of Kang, Tortorelli and James, "Parallel Projection". H(q)
//! and D are from Lagoudas, Hartl, Chemisky, Machado and Popov (2012). With k = 0 and D = 0 they drop out.
//!
//! ```text
//! energy (3, 4)        ρG = −½ S σ:C:σ − σ:(α (T − T0) 1 + εt) − ρ s0 T + ρ u0 + f(ξ) + terms in T alone
//! stress (10)          σ = [S C]⁻¹ (ε − α (T − T0) 1 − εt)
//! driving force (13)   π_f = (1 − D) σ:Λ_f + ½ ΔS σ:C:σ      π_r = (1 + D) σ:Λ_r + ½ ΔS σ:C:σ
//! surfaces (14)        Φ_f = π_f − Y_f ≤ 0      Φ_r = Y_r − π_r ≤ 0
//! flow (11)            dεt = Λ dξ      Λ_f = (3/2) H(q) s / q      Λ_r = εt_n / ξ_n
//!                      H(q) = H_min + (H − H_min)(1 − exp(−k max(q − σ_crit, 0)))
//! hardening (13, 14)   Y_f = −ρΔs0 (T − Ms + (Ms − Mf) g_f(ξ))      Y_r = −ρΔs0 (T − Af + (Af − As) g_r(ξ))
//! ```
//!
//! C is the compliance for E = 1, s the stress deviator and q the von Mises stress. The paper's ±Π − Y
//! is split here into a driving force π, which has its stress, and a critical force Y, which has
//! its T and ξ. Our Λ_r is the paper's under proportional load, and returns εt to zero on any path.
//!
//! The hardening functions g(ξ) have a file each in `hardening`. `local::reduction` and
//! `local::non_radial` restate π in scalars for speed, and the tests below hold them to it.

use super::alloy::Alloy;
use super::hardening::{Branch, Hardening};
use crate::simd::{Real, selectable};

/// [Φ_f, Φ_r] from [π_f, π_r] and [Y_f, Y_r]: (14).
#[inline(always)]
pub(crate) fn transformation_functions<R: Real>(driving: [R; 2], critical: [R; 2]) -> [R; 2] {
    [driving[0] - critical[0], critical[1] - driving[1]]
}

impl Alloy {
    /// S = 1/E_A + ξ ΔS: (7).
    #[inline(always)]
    pub(crate) fn compliance<R: Real>(&self, martensite_fraction: R) -> R {
        martensite_fraction.scaled_plus(self.compliance_change, self.austenite_compliance)
    }

    /// α (T − T0), as in (10).
    #[inline(always)]
    pub(crate) fn thermal_strain<R: Real>(&self, temp: R) -> R {
        (temp - self.reference_temp) * self.expansion
    }

    /// 1 − D and 1 + D, the weights of σ:Λ_f and σ:Λ_r in the driving forces.
    pub(crate) fn work_weights(&self) -> [f64; 2] {
        [1.0 - self.slope_difference, 1.0 + self.slope_difference]
    }

    /// [π_f, π_r], the terms of (13) that have the stress, from [σ:Λ_f, σ:Λ_r] and σ:C:σ.
    #[inline(always)]
    pub(crate) fn driving_forces<R: Real>(&self, works: [R; 2], square: R) -> [R; 2] {
        let (softening, weights) = (square * (0.5 * self.compliance_change), self.work_weights());
        [
            works[0].times_plus(square.splat(weights[0]), softening),
            works[1].times_plus(square.splat(weights[1]), softening),
        ]
    }

    /// The size of Λ_f in (11), which is H(q).
    #[inline(always)]
    pub(crate) fn magnitude<R: Real>(&self, mises: R) -> Magnitude<R> {
        if self.has_constant_strain() {
            return Magnitude::constant(mises.splat(self.max_strain));
        }
        let excess = mises - self.critical_stress;
        let grown = -(excess.at_least(0.0) * -self.saturation).exp_m1();
        let range = self.max_strain - self.min_strain;
        let slope = ((-grown + 1.0) * (range * self.saturation)).only(excess.exceeds(0.0));
        Magnitude {
            value: grown.scaled_plus(range, self.min_strain),
            slope,
            second_derivative: slope * -self.saturation,
        }
    }
}

impl Hardening {
    /// Y_f or Y_r: the other terms of (13) and the threshold of (14), in the transformation temperatures.
    #[inline(always)]
    pub fn critical_force<R: Real>(&self, branch: &Branch<R>, temp: R) -> R {
        (temp - branch.temp) * self.entropy
    }

    /// π − Y, which the solvers take to zero. It is Φ_f on the forward branch and −Φ_r on the reverse one.
    #[inline(always)]
    pub fn residual<R: Real>(&self, driving_force: R, branch: &Branch<R>, temp: R) -> R {
        driving_force - self.critical_force(branch, temp)
    }
}

/// H at some stress.
#[derive(Clone, Copy)]
pub(crate) struct Magnitude<R> {
    /// H(q)
    pub value: R,
    /// H′(q)
    pub slope: R,
    /// H″(q)
    pub second_derivative: R,
}

selectable!(Magnitude: value, slope, second_derivative);

impl<R: Real> Magnitude<R> {
    #[inline(always)]
    pub fn constant(value: R) -> Self {
        Self {
            value,
            slope: value.zero(),
            second_derivative: value.zero(),
        }
    }

    /// After a change in q that is too small for H″ to matter.
    #[inline(always)]
    pub fn nudged(self, change: R) -> Self {
        Self {
            value: self.slope.times_plus(change, self.value),
            slope: self.second_derivative.times_plus(change, self.slope),
            ..self
        }
    }
}

#[cfg(test)]
mod tests;
