//! The stress at given amounts, and the equations linearised there.

use super::orientation::Orientation;
use super::plane::Vector;
use crate::laws::lagoudas::alloy::Alloy;
use crate::laws::lagoudas::equations::Magnitude;
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::hardening::{Branch, Branches};
use crate::laws::lagoudas::local::ON_SURFACE;
use crate::laws::lagoudas::reorientation::Reorientation;
use crate::simd::floors::LEAST_LENGTH;
use crate::simd::{Mask, Real};

/// One increment of a solid.
#[derive(Clone, Copy)]
pub(super) struct System<'a, R> {
    pub material: &'a Alloy,
    pub reorientation: &'a Reorientation,
    pub temp: R,
    /// ξ_n, with its hardening branches.
    pub start: Fraction<R>,
    pub at_start: &'a Branches<R>,
    /// |Λn|
    pub size: R,
    /// The mechanical strain.
    pub strain: Vector<R>,
}

#[derive(Clone, Copy)]
pub(super) struct Unknowns<R> {
    /// ξ_n − r and ξ_n + f
    pub kept: Fraction<R>,
    pub grown: Fraction<R>,
    /// The q that the new martensite is formed with.
    pub mises: R,
}

/// What follows from the unknowns.
#[derive(Clone, Copy)]
pub(super) struct Trial<R: Real> {
    pub at: Unknowns<R>,
    /// f
    pub formed: R,
    pub orientation: Orientation<R>,
    pub stress: Vector<R>,
    /// q and s / q
    pub mises: R,
    pub direction: Vector<R>,
    magnitude: Magnitude<R>,
    /// H / Q
    pub secant: R,
    /// C σ and σ:C:σ
    pub unit_strain: Vector<R>,
    pub square: R,
    /// The stiffness at fixed amounts, by rows.
    pub stiffness: [Vector<R>; 3],
    /// The compliance out of the plane.
    pub across: R,
    /// The change of stress that would make q what it was taken for.
    pub correction: Vector<R>,
}

/// One surface at a trial.
pub(super) struct Surface<R> {
    /// σ:Λ as the driving force counts it, and its derivative by stress.
    pub work: R,
    pub work_gradient: Vector<R>,
    /// The strain of a unit of ξ.
    pub flow: Vector<R>,
    /// ∂π/∂σ
    pub gradient: Vector<R>,
}

/// The product of a matrix, by rows, and a vector.
#[inline(always)]
pub(super) fn times<R: Real>(rows: &[Vector<R>; 3], vector: &Vector<R>) -> Vector<R> {
    let [a, b, c] = rows;
    Vector([a.dot(vector), b.dot(vector), c.dot(vector)])
}

impl<R: Real> System<'_, R> {
    #[inline(always)]
    pub fn trial(&self, mut at: Unknowns<R>, selected: R::Mask) -> Trial<R> {
        let material = self.material;
        let zero = self.size.zero();
        let least = self.material.orientation_stress;
        let (kept, formed) = (at.kept.martensite, at.grown.minus(self.start));
        let forms = formed.exceeds(0.0);
        let [volume, shear] = [
            1.0 - 2.0 * material.poisson,
            (1.0 + material.poisson) * (2.0 / 3.0),
        ];
        let compliance = material.compliance(kept + formed);

        let (mut magnitude, mut reciprocal) = (Magnitude::constant(zero), zero);
        if forms.any() {
            magnitude = material.magnitude(at.mises);
            reciprocal = at.mises.at_least(least).inverse();
        }
        let base = compliance * shear + formed * magnitude.value * reciprocal;
        let (secant, bulk) = (base.inverse(), (compliance * volume).inverse());
        let loaded = self.strain.scaled(bulk, secant);
        let orientation = Orientation::new(
            self.reorientation,
            &loaded,
            self.size,
            secant * kept,
            selected & self.start.martensite.exceeds(0.0),
        );
        let stress = loaded.plus(-secant * kept, &orientation.flow);
        let mises = stress.plane_dot(&stress).sqrt();
        if !forms.all() {
            at.mises = R::select(forms, at.mises, mises);
            magnitude = material.magnitude(at.mises);
            reciprocal = at.mises.at_least(least).inverse();
        }
        let direction = stress.scaled(zero, mises.at_least(LEAST_LENGTH).inverse());

        // The compliances add up: of elasticity, of the new martensite, and of the old.
        let radial = formed
            * reciprocal
            * (magnitude.slope * at.mises - magnitude.value.only(at.mises.exceeds(least)));
        let ([_, n1, n2], [_, a1, a2]) = (direction.0, orientation.axis.0);
        let diagonal = base + kept * orientation.isotropic;
        let extra = kept * orientation.extra;
        let c11 = diagonal + radial * n1 * n1 + extra * a1 * a1;
        let c22 = diagonal + radial * n2 * n2 + extra * a2 * a2;
        let c12 = radial * n1 * n2 + extra * a1 * a2;
        let inverse = (c11 * c22 - c12 * c12).inverse();
        let stiffness = [
            Vector([bulk, zero, zero]),
            Vector::deviator(c22 * inverse, -c12 * inverse),
            Vector::deviator(-c12 * inverse, c11 * inverse),
        ];
        let unit_strain = stress.scaled(zero.splat(volume), zero.splat(shear));
        Trial {
            at,
            formed,
            orientation,
            stress,
            mises,
            direction,
            magnitude,
            secant: magnitude.value * reciprocal,
            unit_strain,
            square: stress.dot(&unit_strain),
            stiffness,
            across: base + kept * orientation.across,
            correction: times(
                &stiffness,
                &direction.scaled(zero, radial * (at.mises - mises)),
            ),
        }
    }

    /// Forward, the work is ½ H (q² / Q + Q). In reverse it is s·Λ − c.
    #[inline(always)]
    pub fn surface(&self, trial: &Trial<R>, forward: R::Mask) -> Surface<R> {
        let (material, zero, q) = (self.material, self.size.zero(), trial.at.mises);
        let shortfall = (-q + material.orientation_stress).at_least(0.0);
        let lever = q + shortfall * shortfall * (0.5 / material.orientation_stress);
        let rate = trial.magnitude.slope * lever + trial.secant * q;
        let work = trial.magnitude.value * lever + rate * (trial.mises - q);
        let work_gradient = Vector::select(
            forward,
            &trial.direction.scaled(zero, rate),
            &trial.orientation.flow,
        );
        let flow = Vector::select(
            forward,
            &trial.stress.scaled(zero, trial.secant),
            &trial.orientation.flow,
        );
        let softening = zero.splat(material.compliance_change);
        let weights = material.work_weights();
        let weight = zero.choose(forward, weights[0], weights[1]);
        Surface {
            work: R::select(
                forward,
                work,
                trial.stress.plane_dot(&trial.orientation.flow) - trial.orientation.cost,
            ),
            work_gradient,
            flow: flow.plus(softening, &trial.unit_strain),
            gradient: work_gradient
                .scaled(zero, weight)
                .plus(softening, &trial.unit_strain),
        }
    }

    /// Φ_f or −Φ_r, which falls with ξ either way.
    #[inline(always)]
    pub fn residual(
        &self,
        trial: &Trial<R>,
        surface: &Surface<R>,
        branch: &Branch<R>,
        forward: R::Mask,
    ) -> R {
        let [ahead, back] = self
            .material
            .driving_forces([surface.work; 2], trial.square);
        let force = R::select(forward, ahead, back);
        self.material.hardening.residual(force, branch, self.temp)
    }

    /// Where a transformation that has not begun would, at this trial.
    #[inline(always)]
    pub fn would_start(&self, trial: &Trial<R>, forward: R::Mask) -> R::Mask {
        let residual = self.residual(
            trial,
            &self.surface(trial, forward),
            &self.at_start.pick(forward),
            forward,
        );
        let left = R::select(forward, self.start.austenite, self.start.martensite);
        R::select(forward, residual, -residual).exceeds(ON_SURFACE * self.material.energy_scale)
            & left.exceeds(0.0)
    }
}
