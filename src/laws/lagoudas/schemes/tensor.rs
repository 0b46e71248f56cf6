//! What the paper's four schemes share: the unknowns ν = (ξ, εt, S, σ), the closed-form solve of
//! their 14 equations, and the two algorithms around it.

use super::iterate::BODY;
use super::{Attempt, LocalScheme, Task};
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::hardening::Branch;
use crate::laws::lagoudas::local::linear::{Linear, Surface};
use crate::laws::lagoudas::local::{Problem, Solution, TOLERANCE};
use crate::simd::Real;
use crate::tensor::Modes;

/// A stored iterate's two fractions add up to 1 within this, or else it is not ours.
const SUM_ROUNDING: f64 = 1e-14;
/// The cutting plane converges only linearly on a non-radial return.
const MOST_STEPS: u32 = 40;
/// There its last step gains few digits, so it must get further before that step.
const LINEAR_CONVERGENCE_MARGIN: f64 = 100.0;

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
    const CONTINUUM: bool = false;

    /// The equations that the scheme iterates on.
    fn residual(system: &System) -> Residual;

    /// Recomputes the unknowns that the scheme has eliminated.
    fn enforce(problem: &Problem<f64>, forward: bool, unknowns: &mut Unknowns);
}

impl Unknowns {
    /// [S C]⁻¹ (ε − α (T − T0) 1 − εt)
    #[inline(always)]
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
    fn is_admissible(&self, problem: &Problem<f64>, forward: bool) -> bool {
        let deviator = self.stress.scaled(problem.family.projector(), 1.0);
        problem.admits(self.fraction, forward)
            && (!forward || deviator.dot(&problem.trial_strain) > 0.0)
    }

    fn attempt(
        &self,
        problem: &Problem<f64>,
        forward: bool,
        usable: bool,
        residual: f64,
        steps: u32,
    ) -> Attempt<f64> {
        let solution = Solution {
            kept: if forward {
                problem.start
            } else {
                self.fraction
            },
            fraction: self.fraction,
            stress: self.stress,
            forward_strain: if forward {
                self.transformation_strain
            } else {
                Modes::normal(0.0)
            },
        };
        Attempt {
            solution,
            known: None,
            usable,
            residual,
            steps: steps.into(),
        }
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
            .only(forward && !P::CONTINUUM);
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
    #[inline(always)]
    pub fn flow_residual(&self) -> Modes<f64> {
        self.surface.flow * self.at.fraction.minus(self.problem.start)
            - self.at.transformation_strain
    }

    /// H_S = S_n + ΔS (ξ − ξ_n) − S
    #[inline(always)]
    pub fn compliance_residual(&self) -> f64 {
        self.problem
            .material
            .compliance(self.at.fraction.martensite)
            - self.at.compliance
    }

    /// H_σ = [S C]⁻¹ (ε − α (T − T0) 1 − εt) − σ
    #[inline(always)]
    pub fn stress_residual(&self) -> Modes<f64> {
        self.at.elastic_stress(self.problem) - self.at.stress
    }

    /// −∂π/∂ξ at fixed strain.
    #[inline(always)]
    fn stiffness(&self) -> f64 {
        self.surface.gradient.dot(&self.surface.relaxation)
    }

    /// Eliminating δεt and δS leaves ζ δσ = this − (Λ + ΔS C σ) δξ.
    #[inline(always)]
    fn misfit(&self, residual: &Residual) -> Modes<f64> {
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
            .apply(&self.misfit(residual))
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
        let surface = driving_force
            - material
                .hardening
                .critical_force(&self.branch, problem.temp);
        let misfit = self.misfit(residual);
        let condensed = surface + self.surface.by_strain.dot(&misfit);
        let fraction = material.hardening.step(
            self.at.fraction,
            &self.branch,
            condensed,
            [self.stiffness(), 0.0],
        );
        let strains = misfit.dot(&misfit) + residual.flow.dot(&residual.flow);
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

/// One step of scheme `P`; `None` where it leaves the admissible range.
#[inline(always)]
fn step<P: PaperScheme>(task: &Task<f64>, from: Unknowns) -> Option<(Unknowns, f64)> {
    let system = System::new::<P>(task.problem, task.forward, from);
    let (mut to, mut residual) = system.newton_step(&P::residual(&system));
    if P::CONTINUUM && task.forward && task.problem.is_non_radial() {
        residual *= LINEAR_CONVERGENCE_MARGIN;
    }
    if !task.problem.admits(to.fraction, task.forward) {
        return None;
    }
    P::enforce(task.problem, task.forward, &mut to);
    (to.is_admissible(task.problem, task.forward) && residual.is_finite()).then_some((to, residual))
}

/// The iterate of the last call, carried to the present strain and temperature.
#[inline(always)]
fn resume<P: PaperScheme>(task: &Task<f64>, iterate: &[f64]) -> Option<Unknowns> {
    let (problem, forward) = (task.problem, task.forward);
    let [martensite, austenite, compliance, temp] = problem.temp.load(&iterate[BODY..], 0);
    let [transformation_strain, stress, strain] =
        [4, 10, 16].map(|i| Modes(temp.load(&iterate[BODY + i..], 0)));
    let last = Unknowns {
        fraction: Fraction {
            martensite,
            austenite,
        },
        transformation_strain,
        compliance,
        stress,
    };
    if !(problem.admits(last.fraction, forward)
        && (martensite + austenite - 1.0).abs() < SUM_ROUNDING)
    {
        return None;
    }
    let system = System::new::<P>(problem, forward, last);
    let ahead = system.extra_increment(&(problem.trial_strain - strain), problem.temp - temp);
    let mut at = if problem.admits(ahead.fraction, forward) {
        ahead
    } else {
        last
    };
    // Where σ is recomputed it replaces, not adds to, its part of Δν*: the strain counts once.
    P::enforce(problem, forward, &mut at);
    at.is_admissible(problem, forward).then_some(at)
}

impl<P: PaperScheme> LocalScheme<f64> for P {
    const CONTINUUM: bool = P::CONTINUUM;
    const PROJECTS: bool = true;

    #[inline(always)]
    fn return_mapping(task: &Task<f64>) -> Attempt<f64> {
        let (mut at, mut residual, mut steps) = (Unknowns::trial(task.problem), f64::MAX, 0);
        while residual >= TOLERANCE && steps < MOST_STEPS {
            steps += 1;
            let Some(next) = step::<P>(task, at) else {
                break;
            };
            (at, residual) = next;
        }
        at.attempt(
            task.problem,
            task.forward,
            residual < TOLERANCE,
            residual,
            steps,
        )
    }

    #[inline(always)]
    fn parallel_projection(task: &Task<f64>, iterate: &[f64], resumes: bool) -> Attempt<f64> {
        let last = if resumes {
            resume::<P>(task, iterate)
        } else {
            None
        };
        let from = last.unwrap_or_else(|| Unknowns::trial(task.problem));
        let next = step::<P>(task, from);
        let (to, residual) = next.unwrap_or((from, f64::MAX));
        to.attempt(task.problem, task.forward, next.is_some(), residual, 1)
    }

    #[inline(always)]
    fn remember(problem: &Problem<f64>, solution: &Solution<f64>, iterate: &mut [f64], at: bool) {
        let Fraction {
            martensite,
            austenite,
        } = solution.fraction;
        // H_S is linear, so every step leaves S on it.
        let scalars = [
            martensite,
            austenite,
            problem.material.compliance(martensite),
            problem.temp,
        ];
        f64::store(scalars, &mut iterate[BODY..], 0, at);
        let strain = solution
            .forward_strain
            .plus(solution.kept.minus(problem.start), &problem.reverse_flow);
        for (i, tensor) in [
            (4, strain),
            (10, solution.stress),
            (16, problem.trial_strain),
        ] {
            f64::store(tensor.0, &mut iterate[BODY + i..], 0, at);
        }
    }
}
