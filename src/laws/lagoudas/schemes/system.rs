//! What the paper's four schemes share: the unknowns ν = (ξ, εt, S, σ), and the closed-form solve of
//! their 14 equations.

use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::hardening::Branch;
use crate::laws::lagoudas::kernel::TangentKind;
use crate::laws::lagoudas::local::Problem;
use crate::laws::lagoudas::local::linear::{Linear, Surface};
use crate::simd::Real;
use crate::tensor::Modes;

#[derive(Clone, Copy)]
pub(crate) struct Unknowns {
    pub fraction: Fraction<f64>,
    /// εt − εt_n
    pub transformation_strain: Modes<f64>,
    pub compliance: f64,
    pub stress: Modes<f64>,
}

/// H without H_Φ. A scheme leaves at zero the parts that it enforces.
#[derive(Clone, Copy)]
pub(crate) struct Residual {
    /// H_εt
    pub flow: Modes<f64>,
    /// H_S
    pub compliance: f64,
    /// H_σ
    pub stress: Modes<f64>,
}

impl Residual {
    pub const ZERO: Self = Self {
        flow: Modes([0.0; 6]),
        compliance: 0.0,
        stress: Modes([0.0; 6]),
    };
}

/// A column of the paper's comparison table.
pub(crate) trait PaperScheme {
    const TANGENT: TangentKind = TangentKind::Consistent;

    /// The equations that the scheme iterates on.
    fn residual(system: &System) -> Residual;

    /// Recomputes the unknowns that the scheme has eliminated.
    fn enforce(problem: &Problem<f64>, forward: bool, unknowns: &mut Unknowns);
}

impl Unknowns {
    /// [S C]⁻¹ (ε − α (T − T0) 1 − εt)
    pub fn elastic_stress(&self, problem: &Problem<f64>) -> Modes<f64> {
        problem.hooke(
            self.compliance,
            &(problem.trial_strain - self.transformation_strain),
        )
    }

    pub(super) fn trial(problem: &Problem<f64>) -> Self {
        let compliance = problem.material.compliance(problem.start.martensite);
        Self {
            fraction: problem.start,
            transformation_strain: Modes::normal(0.0),
            compliance,
            stress: problem.hooke(compliance, &problem.trial_strain),
        }
    }

    /// A deviator that has flipped has gone through the apex.
    pub fn is_admissible(&self, problem: &Problem<f64>, forward: bool) -> bool {
        let deviator = self.stress.scaled(problem.family.projector(), 1.0);
        problem.admits(self.fraction, forward)
            && (!forward || deviator.dot(&problem.trial_strain) > 0.0)
    }
}

/// The local equations, linearised at one iterate.
pub(crate) struct System<'a> {
    problem: &'a Problem<'a, f64>,
    forward: bool,
    at: Unknowns,
    linear: Linear<f64>,
    surface: Surface<f64>,
    branch: Branch<f64>,
}

impl<'a> System<'a> {
    #[inline(always)]
    pub(super) fn new<P: PaperScheme>(
        problem: &'a Problem<'a, f64>,
        forward: bool,
        at: Unknowns,
    ) -> Self {
        let amount = at
            .fraction
            .minus(problem.start)
            .only(forward && P::TANGENT == TangentKind::Consistent);
        let linear = Linear::new(
            problem,
            problem.invariants(at.stress),
            at.compliance,
            amount,
        );
        let surface = linear.surface(problem, forward);
        let branch = problem.material.hardening.branch(at.fraction, forward);
        Self {
            problem,
            forward,
            at,
            linear,
            surface,
            branch,
        }
    }

    /// H_εt = εt_n + Λ (ξ − ξ_n) − εt
    pub fn flow_residual(&self) -> Modes<f64> {
        self.surface.flow * self.at.fraction.minus(self.problem.start)
            - self.at.transformation_strain
    }

    /// H_S = S_n + ΔS (ξ − ξ_n) − S
    pub fn compliance_residual(&self) -> f64 {
        self.problem
            .material
            .compliance(self.at.fraction.martensite)
            - self.at.compliance
    }

    /// H_σ = [S C]⁻¹ (ε − α (T − T0) 1 − εt) − σ
    pub fn stress_residual(&self) -> Modes<f64> {
        self.at.elastic_stress(self.problem) - self.at.stress
    }

    /// −∂π/∂ξ at fixed strain.
    fn stiffness(&self) -> f64 {
        self.surface.gradient.dot(&self.surface.relaxation)
    }

    /// Eliminating δεt and δS leaves ζ δσ = this − (Λ + ΔS C σ) δξ.
    fn strain_residual(&self, residual: &Residual) -> Modes<f64> {
        (self.problem.unit_strain(&residual.stress) * self.at.compliance - residual.flow)
            .plus(-residual.compliance, &self.linear.unit_strain)
    }

    /// ν + δν, by back-substitution from the new ξ.
    #[inline(always)]
    fn moved(&self, fraction: Fraction<f64>, residual: &Residual) -> Unknowns {
        let change = fraction.minus(self.at.fraction);
        let stress = self
            .linear
            .stiffness
            .apply(&self.strain_residual(residual))
            .plus(-change, &self.surface.relaxation);
        let compliance = residual.compliance + self.problem.material.compliance_change * change;
        let strain = self.problem.unit_strain(&(residual.stress - stress)) * self.at.compliance;
        Unknowns {
            fraction,
            transformation_strain: (self.at.transformation_strain + strain)
                .plus(-compliance, &self.linear.unit_strain),
            compliance: self.at.compliance + compliance,
            stress: self.at.stress + stress,
        }
    }

    /// ν − (∂H/∂ν)⁻¹ H, and the scaled size of H.
    #[inline(always)]
    pub(super) fn newton_step(&self, residual: &Residual) -> (Unknowns, f64) {
        let (problem, material) = (self.problem, self.problem.material);
        let driving_force = problem.driving_forces(&self.linear.stress)[usize::from(!self.forward)];
        let surface = material
            .hardening
            .residual(driving_force, &self.branch, problem.temp);
        let strain_residual = self.strain_residual(residual);
        let condensed = surface + self.surface.by_strain.dot(&strain_residual);
        let fraction = material.hardening.step(
            self.at.fraction,
            &self.branch,
            condensed,
            [self.stiffness(), 0.0],
        );
        let strains = strain_residual.dot(&strain_residual) + residual.flow.dot(&residual.flow);
        let size = surface.abs() / material.energy_scale + strains.sqrt() / material.max_strain;
        (self.moved(fraction, residual), size)
    }

    /// ν + Δν*, where Δν* = −(∂H/∂ν)⁻¹ (∂H/∂ε δε + ∂H/∂T δT).
    #[inline(always)]
    pub(super) fn extra_increment(&self, strain: &Modes<f64>, temp: f64) -> Unknowns {
        let driving_force =
            self.surface.by_strain.dot(strain) - self.problem.material.hardening.entropy * temp;
        let fraction = self
            .at
            .fraction
            .plus(driving_force / (self.stiffness() + self.branch.slope));
        self.moved(
            fraction,
            &Residual {
                stress: self.problem.hooke(self.at.compliance, strain),
                ..Residual::ZERO
            },
        )
    }
}
