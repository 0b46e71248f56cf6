//! The equations of one increment.
//!
//! ```text
//! σ = [S(ξ) C]⁻¹ (ε − α (T − T0) 1 − εt)      ξ = ξ_n − r + f      εt = εt_n − r Λ_r + f Λ_f
//! ```
//!
//! The residual of either surface falls with ξ, so one iteration serves both.

use crate::interface::input::Input;
use crate::laws::lagoudas::alloy::Alloy;
use crate::laws::lagoudas::equations::{Magnitude, transformation_functions};
use crate::laws::lagoudas::fraction::{Fraction, NEAREST};
use crate::laws::lagoudas::hardening::Branches;
use crate::simd::{Real, six};
use crate::tensor::Family;
use crate::tensor::Modes;

/// The scaled residual at which a solve ends. The step from there is still taken.
pub(crate) const TOLERANCE: f64 = 1e-10;
/// A scaled Φ below this is rounding, so a zero increment from a converged state is elastic.
pub(crate) const ON_SURFACE: f64 = 1e-13;
/// Stands in for a von Mises stress of zero, where the closed forms then reach their limits.
pub(crate) const LEAST_STRESS: f64 = 1e-60;

pub(crate) struct Problem<'a, R> {
    pub material: &'a Alloy,
    pub family: Family,
    /// C on mode 0 and on the other modes.
    pub unit_compliance: [f64; 2],
    /// C⁻¹ likewise.
    pub unit_stiffness: [f64; 2],
    /// ε − α (T − T0) 1 − εt_n: the elastic strain if nothing transforms.
    pub trial_strain: Modes<R>,
    /// Λ_r = εt_n / ξ_n
    pub reverse_flow: Modes<R>,
    /// ξ_n
    pub start: Fraction<R>,
    pub temp: R,
}

/// A stress, with what both surfaces need of it.
#[derive(Clone, Copy)]
pub(crate) struct Stress<R> {
    pub modes: Modes<R>,
    /// q
    pub mises: R,
    pub magnitude: Magnitude<R>,
    /// σ:C:σ
    pub square: R,
    /// σ:Λ_r
    pub reverse_work: R,
}

impl<R: Real> Stress<R> {
    /// σ:Λ_f or σ:Λ_r
    #[inline(always)]
    pub fn work(&self, forward: R::Mask) -> R {
        R::select(
            forward,
            self.magnitude.value * self.mises,
            self.reverse_work,
        )
    }
}

/// The end of an increment.
#[derive(Clone, Copy)]
pub(crate) struct Solution<R> {
    /// ξ_n − r: the old martensite that is left.
    pub kept: Fraction<R>,
    /// ξ
    pub fraction: Fraction<R>,
    pub stress: Modes<R>,
    /// f Λ_f
    pub forward_strain: Modes<R>,
}

/// Where each transformation would go on.
#[derive(Clone, Copy)]
pub(crate) struct Active<M> {
    pub forward: M,
    pub reverse: M,
}

impl<'a, R: Real> Problem<'a, R> {
    #[inline(always)]
    pub fn new(material: &'a Alloy, family: Family, input: &Input<R>) -> Self {
        let temp = input.temp + input.dtemp;
        let thermal = material.thermal_strain(temp);
        let elastic = six!(i => {
            let mechanical = input.strain[i] + input.dstrain[i];
            (if i < 3 { mechanical - thermal } else { mechanical }) - input.transformation_strain[i]
        });
        let normal = 1.0 - (family.ndi() - 1) as f64 * material.poisson;
        let [volume, shear] = material.unit_stiffness;
        let xi = input.martensite_fraction;
        Self {
            material,
            family,
            unit_compliance: [normal, 1.0 + material.poisson],
            unit_stiffness: [
                if family.is_solid() {
                    volume
                } else {
                    1.0 / normal
                },
                shear,
            ],
            trial_strain: family.modes(elastic),
            reverse_flow: family.modes(input.transformation_strain)
                * xi.at_least(NEAREST).inverse(),
            start: Fraction::new(xi),
            temp,
        }
    }

    /// Whether Λ_f turns or changes size within the increment.
    #[inline(always)]
    pub fn is_non_radial(&self) -> bool {
        !(self.family.returns_radially() && self.material.has_constant_strain())
    }

    /// [S C]⁻¹ strain
    #[inline(always)]
    pub fn hooke(&self, compliance: R, strain: &Modes<R>) -> Modes<R> {
        let modulus = compliance.inverse();
        strain.scaled(
            modulus * self.unit_stiffness[0],
            modulus * self.unit_stiffness[1],
        )
    }

    /// C σ
    #[inline(always)]
    pub fn unit_strain(&self, stress: &Modes<R>) -> Modes<R> {
        let [normal, shear] = self.unit_compliance;
        stress.scaled(self.temp.splat(normal), self.temp.splat(shear))
    }

    /// q, from the squares of mode 0 and of the rest.
    #[inline(always)]
    pub fn mises(&self, normal: R, shear: R) -> R {
        let deviator = if self.family.is_solid() {
            shear
        } else {
            normal * self.family.projector() + shear
        };
        deviator
            .scaled_plus(1.5, LEAST_STRESS * LEAST_STRESS)
            .sqrt()
    }

    #[inline(always)]
    pub fn invariants(&self, modes: Modes<R>) -> Stress<R> {
        let mises = self.mises(modes.0[0] * modes.0[0], modes.shear_dot(&modes));
        self.invariants_with(modes, mises, self.material.magnitude(mises))
    }

    /// The same where q and its H are known.
    #[inline(always)]
    pub fn invariants_with(&self, modes: Modes<R>, mises: R, magnitude: Magnitude<R>) -> Stress<R> {
        let ([normal, shear], mean) = (self.unit_compliance, modes.0[0]);
        Stress {
            modes,
            mises,
            magnitude,
            square: (mean * normal).times_plus(mean, modes.shear_dot(&modes) * shear),
            reverse_work: modes.dot(&self.reverse_flow),
        }
    }

    #[inline(always)]
    pub fn trial_stress(&self) -> Stress<R> {
        self.invariants(self.hooke(
            self.material.compliance(self.start.martensite),
            &self.trial_strain,
        ))
    }

    /// Forward and reverse. Below σo the forward one is too large, and only decides that the
    /// detwinning solver is asked.
    #[inline(always)]
    pub fn driving_forces(&self, stress: &Stress<R>) -> [R; 2] {
        let mises = stress.mises.at_least(self.material.orientation_stress);
        let works = [stress.magnitude.value * mises, stress.reverse_work];
        self.material.driving_forces(works, stress.square)
    }

    /// Where Φ_f > 0 and where Φ_r > 0, if there is anything left to transform.
    #[inline(always)]
    pub fn active(
        &self,
        stress: &Stress<R>,
        fraction: Fraction<R>,
        at: &Branches<R>,
    ) -> Active<R::Mask> {
        let hardening = &self.material.hardening;
        let critical_force = [
            hardening.critical_force(&at.forward, self.temp),
            hardening.critical_force(&at.reverse, self.temp),
        ];
        self.overcomes(stress, fraction, critical_force)
    }

    /// Errs towards true, but is cheap: most elastic points end here.
    #[inline(always)]
    pub fn may_transform(&self, trial: &Stress<R>) -> R::Mask {
        let limits = self
            .material
            .hardening
            .critical_force_limits(self.start.martensite, self.temp);
        let active = self.overcomes(trial, self.start, limits);
        active.forward | active.reverse
    }

    #[inline(always)]
    fn overcomes(
        &self,
        stress: &Stress<R>,
        fraction: Fraction<R>,
        critical_force: [R; 2],
    ) -> Active<R::Mask> {
        let [forward, reverse] =
            transformation_functions(self.driving_forces(stress), critical_force);
        let rounding = ON_SURFACE * self.material.energy_scale;
        Active {
            forward: forward.exceeds(rounding) & fraction.austenite.exceeds(0.0),
            reverse: reverse.exceeds(rounding) & self.start.martensite.exceeds(0.0),
        }
    }

    /// Where detwinning, if the alloy has it, leaves a solution at this stress as it is.
    #[inline(always)]
    pub fn keeps_orientation(&self, stress: &Stress<R>, forward: R::Mask) -> R::Mask {
        let Some(reorientation) = &self.material.reorientation else {
            return stress.mises.everywhere(true);
        };
        let flow = &self.reverse_flow;
        let mut square = flow.shear_dot(flow);
        if !self.family.is_solid() {
            square = square + flow.0[0] * flow.0[0] * (1.0 / self.family.projector());
        }
        let products = [
            stress.mises * stress.mises,
            stress.reverse_work,
            square * (2.0 / 3.0),
        ];
        (reorientation.keeps_orientation(products) | !self.start.martensite.exceeds(0.0))
            & !(forward & stress.mises.under(self.material.orientation_stress))
    }

    /// Whether one surface can take the increment to this ξ.
    #[inline(always)]
    pub fn admits(&self, fraction: Fraction<R>, forward: R::Mask) -> R::Mask {
        fraction.is_reached_from(self.start, forward)
    }

    /// The trial strain after the reverse amount: + r Λ_r.
    #[inline(always)]
    pub fn released_strain(&self, kept: Fraction<R>) -> Modes<R> {
        self.trial_strain
            .plus(self.start.minus(kept), &self.reverse_flow)
    }

    /// The stress and strain that go with the amounts and with q. The flow rule is linear once
    /// λ = 3 H f / 2 q is known: f Λ_f = λ s.
    #[inline(always)]
    pub fn solution(&self, kept: Fraction<R>, fraction: Fraction<R>, mises: R) -> Solution<R> {
        let mises = mises.at_least(LEAST_STRESS);
        self.solution_with(kept, fraction, mises, self.material.magnitude(mises).value)
    }

    /// The same from a positive q and its H.
    #[inline(always)]
    pub fn solution_with(
        &self,
        kept: Fraction<R>,
        fraction: Fraction<R>,
        mises: R,
        magnitude: R,
    ) -> Solution<R> {
        let multiplier = magnitude * fraction.minus(kept) * mises.inverse() * 1.5;
        let [normal, shear] =
            self.relaxed_stiffness(self.material.compliance(fraction.martensite), multiplier);
        let stress = self.released_strain(kept).scaled(normal, shear);
        let forward_strain = stress.scaled(multiplier * self.family.projector(), multiplier);
        Solution {
            kept,
            fraction,
            stress,
            forward_strain,
        }
    }

    /// [S C + λ P]⁻¹ on mode 0 and on the other modes, with P the deviatoric projector.
    #[inline(always)]
    pub fn relaxed_stiffness(&self, compliance: R, multiplier: R) -> [R; 2] {
        let mut normal = compliance * self.unit_compliance[0];
        if !self.family.is_solid() {
            normal = normal + multiplier * self.family.projector();
        }
        [
            normal.inverse(),
            compliance
                .times_plus(compliance.splat(self.unit_compliance[1]), multiplier)
                .inverse(),
        ]
    }
}
