//! The local equations linearised at a stress, in closed form.

use super::{Problem, Stress};
use crate::simd::Real;
use crate::simd::floors::LEAST_LENGTH;
use crate::tensor::Modes;

/// ζ⁻¹, where ζ = S C + f ∂Λ_f/∂σ: a diagonal operator plus one dyad for the flow direction.
#[derive(Clone, Copy)]
pub(crate) struct Stiffness<R> {
    /// On mode 0 and on the other modes.
    pub diagonal: [R; 2],
    /// The dyad is `weight · axis ⊗ axis`.
    pub weight: R,
    pub axis: Modes<R>,
}

impl<R: Real> Stiffness<R> {
    #[inline(always)]
    pub fn apply(&self, strain: &Modes<R>) -> Modes<R> {
        strain
            .scaled(self.diagonal[0], self.diagonal[1])
            .plus(self.weight * self.axis.dot(strain), &self.axis)
    }
}

pub(crate) struct Linear<R> {
    pub stress: Stress<R>,
    /// n = ∂q/∂σ, so that Λ_f = H n.
    pub direction: Modes<R>,
    /// C σ
    pub unit_strain: Modes<R>,
    pub stiffness: Stiffness<R>,
}

/// One surface at that stress.
pub(crate) struct Surface<R> {
    /// Λ
    pub flow: Modes<R>,
    /// ∂π/∂σ
    pub gradient: Modes<R>,
    /// ζ⁻¹ (Λ + ΔS C σ): the stress that a unit of ξ relaxes.
    pub relaxation: Modes<R>,
    /// ζ⁻¹ ∂π/∂σ: the derivative of the driving force by strain.
    pub by_strain: Modes<R>,
}

impl<R: Real> Linear<R> {
    /// `amount` is f. With zero, ζ = S C, which gives the continuum tangent.
    #[inline(always)]
    pub fn new(problem: &Problem<R>, stress: Stress<R>, compliance: R, amount: R) -> Self {
        let inverse_mises = stress.mises.inverse();
        let unit = inverse_mises * 1.5;
        let direction = stress.modes.scaled(unit * problem.family.projector(), unit);
        let unit_strain = problem.unit_strain(&stress.modes);
        let secant = stress.magnitude.value * amount * inverse_mises;
        let growth = stress.magnitude.slope * amount;
        // ζ = S C + λ P − (secant − growth) n ⊗ n, inverted by Sherman and Morrison. Their
        // denominator is rearranged into positive terms, since near the apex it would cancel.
        let diagonal = problem.relaxed_stiffness(compliance, secant * 1.5);
        let axis = direction.scaled(diagonal[0], diagonal[1]);
        let mut denominator = axis.dot(&unit_strain) * compliance * inverse_mises;
        if !problem.material.has_constant_strain() {
            denominator = denominator + growth * axis.dot(&direction);
        }
        let weight = (secant - growth) / denominator.at_least(LEAST_LENGTH);
        Self {
            stress,
            direction,
            unit_strain,
            stiffness: Stiffness {
                diagonal,
                weight,
                axis,
            },
        }
    }

    /// ∂(σ:Λ)/∂σ
    #[inline(always)]
    pub fn work_gradient(&self, problem: &Problem<R>, forward: R::Mask) -> Modes<R> {
        let h = self.stress.magnitude;
        let along = self.direction * (h.value + h.slope * self.stress.mises);
        Modes::select(forward, &along, &problem.reverse_flow)
    }

    #[inline(always)]
    pub fn surface(&self, problem: &Problem<R>, forward: R::Mask) -> Surface<R> {
        let material = problem.material;
        let along = self.direction * self.stress.magnitude.value;
        let flow = Modes::select(forward, &along, &problem.reverse_flow);
        let softening = self.unit_strain * problem.temp.splat(material.compliance_change);
        let mut gradient = flow + softening;
        let relaxation = self.stiffness.apply(&gradient);
        let mut by_strain = relaxation;
        if material.slope_difference != 0.0 || !material.has_constant_strain() {
            let weights = material.work_weights();
            let weight = problem.temp.choose(forward, weights[0], weights[1]);
            gradient = softening.plus(weight, &self.work_gradient(problem, forward));
            by_strain = self.stiffness.apply(&gradient);
        }
        Surface {
            flow,
            gradient,
            relaxation,
            by_strain,
        }
    }
}

/// Both surfaces, with the unknowns ξ_n − r and ξ.
pub(crate) struct Coupled {
    pub forward: Surface<f64>,
    pub reverse: Surface<f64>,
    /// The stress that a unit of ξ_n − r relaxes at fixed ξ.
    pub kept_relaxation: Modes<f64>,
    /// How fast each residual falls. Rows: reverse, forward. Columns: ξ_n − r, ξ.
    pub jacobian: [[f64; 2]; 2],
}

impl Coupled {
    /// `slopes` are those of the forward and the reverse critical force.
    pub fn new(problem: &Problem<f64>, linear: &Linear<f64>, slopes: [f64; 2]) -> Self {
        let forward = linear.surface(problem, true);
        let reverse = linear.surface(problem, false);
        let kept_relaxation = reverse.relaxation - forward.relaxation;
        let row = |surface: &Surface<f64>, slope: f64| {
            [
                surface.gradient.dot(&kept_relaxation),
                surface.gradient.dot(&forward.relaxation) + slope,
            ]
        };
        let jacobian = [row(&reverse, slopes[1]), row(&forward, slopes[0])];
        Self {
            forward,
            reverse,
            kept_relaxation,
            jacobian,
        }
    }
}
