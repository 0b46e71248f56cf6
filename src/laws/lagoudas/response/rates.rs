//! How a solution answers to strain and temperature.

use crate::laws::lagoudas::hardening::Branches;
use crate::laws::lagoudas::local::Problem;
use crate::laws::lagoudas::local::linear::{Coupled, Linear};
use crate::laws::lagoudas::local::safeguard::{Amount, SafeSolution};
use crate::simd::Real;
use crate::tensor::Modes;

/// How one unknown fraction moves, and what it does to the stress.
#[derive(Clone, Copy)]
pub(crate) struct Rate<R> {
    /// The stress that a unit of it relaxes.
    pub relaxation: Modes<R>,
    pub by_strain: Modes<R>,
    /// At fixed mechanical strain.
    pub by_temp: R,
}

/// dσ = ζ⁻¹ dε − Σ relaxation (by_strain : dε + by_temp dT), over the unknown fractions.
pub(crate) struct Response<R> {
    pub linear: Linear<R>,
    /// Of ξ.
    pub fraction: Rate<R>,
    /// Of ξ_n − r, when both surfaces are active.
    pub kept: Option<Rate<R>>,
}

impl<R: Real> Response<R> {
    /// One surface, with ξ on it where `free` holds and fixed elsewhere.
    ///
    /// ```text
    /// 𝔏 = ζ⁻¹ − ζ⁻¹ (Λ + ΔS C σ) ⊗ ζ⁻¹ ∂Φ/∂σ / (∂Φ/∂σ : ζ⁻¹ (Λ + ΔS C σ) − ∂Φ/∂ξ)
    /// ```
    #[inline(always)]
    pub fn single(
        problem: &Problem<R>,
        linear: Linear<R>,
        branches: &Branches<R>,
        forward: R::Mask,
        free: R::Mask,
    ) -> Self {
        let surface = linear.surface(problem, forward);
        let slope = surface.gradient.dot(&surface.relaxation) + branches.pick(forward).slope;
        let inverse = slope.inverse().only(free);
        let fraction = Rate {
            relaxation: surface.relaxation,
            by_strain: surface.by_strain * inverse,
            by_temp: inverse * -problem.material.hardening.entropy,
        };
        Self {
            linear,
            fraction,
            kept: None,
        }
    }

    /// The derivatives by mechanical strain and by temperature of a function of σ, ξ and ξ_n − r.
    #[inline(always)]
    pub fn chain(&self, by_stress: &Modes<R>, by_fraction: R, by_kept: R) -> (Modes<R>, R) {
        let share = by_fraction - by_stress.dot(&self.fraction.relaxation);
        let mut by_strain = self
            .linear
            .stiffness
            .apply(by_stress)
            .plus(share, &self.fraction.by_strain);
        let mut by_temp = share * self.fraction.by_temp;
        if let Some(kept) = &self.kept {
            let share = by_kept - by_stress.dot(&kept.relaxation);
            by_strain = by_strain.plus(share, &kept.by_strain);
            by_temp = by_temp + share * kept.by_temp;
        }
        (by_strain, by_temp)
    }

    /// dσ for a mechanical strain and a temperature change.
    #[inline(always)]
    pub fn stress_change(&self, strain: &Modes<R>, temp: R) -> Modes<R> {
        let moved = self.fraction.by_strain.dot(strain) + self.fraction.by_temp * temp;
        let mut change = self
            .linear
            .stiffness
            .apply(strain)
            .plus(-moved, &self.fraction.relaxation);
        if let Some(kept) = &self.kept {
            change = change.plus(
                -(kept.by_strain.dot(strain) + kept.by_temp * temp),
                &kept.relaxation,
            );
        }
        change
    }
}

impl Response<f64> {
    /// For whatever the safeguarded solver found.
    pub fn general(problem: &Problem<f64>, linear: Linear<f64>, safe: &SafeSolution) -> Self {
        let forward_free = safe.forward == Amount::Free;
        let reverse_free = safe.reverse == Amount::Free;
        if safe.forward == Amount::Zero || safe.reverse == Amount::Zero {
            let forward = safe.forward != Amount::Zero;
            return Self::single(
                problem,
                linear,
                &safe.branches,
                forward,
                forward_free || reverse_free,
            );
        }
        let slopes = [safe.branches.forward.slope, safe.branches.reverse.slope];
        let coupled = Coupled::new(problem, &linear, slopes);
        let [r, f] = coupled.jacobian;
        let determinant = r[0] * f[1] - r[1] * f[0];
        // The inverse Jacobian, with the row and column of an amount at its bound left out.
        let [kept, fraction] = match (reverse_free, forward_free) {
            (true, true) if determinant != 0.0 => [
                [f[1] / determinant, -r[1] / determinant],
                [-f[0] / determinant, r[0] / determinant],
            ],
            (true, false) if r[0] != 0.0 => [[1.0 / r[0], 0.0], [0.0; 2]],
            (_, true) => [[0.0; 2], [0.0, 1.0 / f[1]]],
            (_, false) => [[0.0; 2]; 2],
        };
        let rate = |relaxation, [of_reverse, of_forward]: [f64; 2]| Rate {
            relaxation,
            by_strain: (coupled.reverse.by_strain * of_reverse)
                .plus(of_forward, &coupled.forward.by_strain),
            by_temp: -problem.material.hardening.entropy * (of_reverse + of_forward),
        };
        Self {
            linear,
            fraction: rate(coupled.forward.relaxation, fraction),
            kept: Some(rate(coupled.kept_relaxation, kept)),
        }
    }
}
