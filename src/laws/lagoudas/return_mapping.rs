//! The default scheme: Halley's method on ξ alone, with everything else in closed form.
//!
//! Where the forward return is not radial, q takes its step together with ξ.

use super::equations::Magnitude;
use super::fraction::Fraction;
use super::hardening::Branch;
use super::local::non_radial::NonRadial;
use super::local::reduction::{DrivingForce, Radial};
use super::local::{Attempt, LEAST_STRESS, TOLERANCE, Task};
use crate::interface::status::SMA_OK;
use crate::simd::{Mask, Real};
use crate::tensor::Modes;

/// A point that needs more than this is better off with the safeguarded solver.
const MOST_STEPS: u32 = 12;

#[derive(Clone, Copy)]
struct Unknowns<R> {
    fraction: Fraction<R>,
    mises: R,
}

struct Step<R: Real> {
    to: Unknowns<R>,
    /// Scaled, before the step.
    residual: R,
    admissible: R::Mask,
}

/// The scalars of one increment, for forward and reverse points side by side.
struct Reduced<'a, R: Real> {
    task: &'a Task<'a, R>,
    radial: Radial<R>,
    non_radial: Option<NonRadial<R>>,
    inverse_scale: f64,
}

impl<'a, R: Real> Reduced<'a, R> {
    #[inline(always)]
    fn new(task: &'a Task<'a, R>) -> Self {
        let problem = task.problem;
        let non_radial = if problem.is_non_radial() && task.forward.any() {
            Some(NonRadial::new(problem, &problem.trial_strain))
        } else {
            None
        };
        let radial = Radial::new(problem, task.trial, task.forward);
        Self {
            task,
            radial,
            non_radial,
            inverse_scale: 1.0 / problem.material.energy_scale,
        }
    }

    /// `magnitude` is H at the q of `from`.
    #[inline(always)]
    fn step(&self, from: Unknowns<R>, branch: &Branch<R>, magnitude: Magnitude<R>) -> Step<R> {
        let (problem, forward) = (self.task.problem, self.task.forward);
        let (material, xi) = (problem.material, from.fraction.martensite);
        let hardening = &material.hardening;
        let Some(non_radial) = &self.non_radial else {
            let driving_force = self.radial.driving_force(material, xi);
            let residual = hardening.residual(driving_force.value, branch, problem.temp);
            let fraction = hardening.step(from.fraction, branch, residual, driving_force.rates());
            let past_apex = forward & self.radial.work(xi).under(0.0) & residual.exceeds(0.0);
            return Step {
                to: Unknowns { fraction, ..from },
                residual: residual.abs() * self.inverse_scale,
                admissible: problem.admits(fraction, forward) & !past_apex,
            };
        };

        let amount = from.fraction.minus(problem.start).only(forward);
        let (mut driving_force, mises_step) =
            non_radial.driving_force(problem, [xi, amount, from.mises], magnitude);
        if !forward.all() {
            driving_force = DrivingForce::select(
                forward,
                driving_force,
                self.radial.driving_force(material, xi),
            );
        }
        let residual = hardening.residual(driving_force.value, branch, problem.temp);
        let fraction = hardening.step(from.fraction, branch, residual, driving_force.rates());
        let mises = from.mises
            + mises_step
                .following(fraction.minus(from.fraction))
                .only(forward);
        // A saturating H makes the step in q overshoot, so zero is the apex only after some tries.
        let tried = from.mises.everywhere(material.has_constant_strain())
            | (from.mises * 64.0).below(self.task.trial.mises);
        let mismatch = mises_step.at_fixed_fraction.abs().only(forward) * material.max_strain;
        Step {
            to: Unknowns {
                fraction,
                mises: R::select(mises.exceeds(0.0), mises, from.mises * 0.125),
            },
            residual: (residual.abs() + mismatch) * self.inverse_scale,
            admissible: problem.admits(fraction, forward) & (mises.exceeds(0.0) | !tried),
        }
    }

    /// The solution at the end of the `last` step, which began `from` there with this branch and H.
    #[inline(always)]
    fn attempt(
        &self,
        last: &Step<R>,
        (from, branch, magnitude): (Unknowns<R>, &Branch<R>, Magnitude<R>),
        steps: R,
    ) -> Attempt<R> {
        let (problem, forward) = (self.task.problem, self.task.forward);
        let usable = self.task.selected & last.admissible & last.residual.under(TOLERANCE);
        let fraction = Fraction::select(usable, last.to.fraction, problem.start);
        let (mises, mut magnitude) = if self.non_radial.is_some() {
            (last.to.mises, magnitude.nudged(last.to.mises - from.mises))
        } else {
            let (material, xi) = (problem.material, fraction.martensite);
            (
                self.radial.work(xi) / (material.compliance(xi) * material.max_strain),
                magnitude,
            )
        };
        let kept = Fraction::select(forward, problem.start, fraction);
        let held = mises.at_least(LEAST_STRESS);
        let mut solution = problem.solution_with(kept, fraction, held, magnitude.value);
        if !self.task.selected.all() {
            // An elastic point gets the same bits whether or not its neighbours transform.
            solution.stress =
                Modes::select(self.task.selected, &solution.stress, &self.task.trial.modes);
        }
        // The last step tells q, H and one branch. That spares roots and powers, for which all else would wait.
        let (mut end_mises, hardening) = (held, &problem.material.hardening);
        if !forward.all() {
            let computed = problem.invariants(solution.stress);
            end_mises = R::select(forward, held, computed.mises);
            magnitude = Magnitude::select(forward, magnitude, computed.magnitude);
        }
        let branch = hardening.nudged(branch, forward, fraction.minus(from.fraction));
        Attempt {
            solution,
            stress: problem.invariants_with(solution.stress, end_mises, magnitude),
            branches: hardening.completed(branch, fraction, forward),
            usable: usable & (!forward | mises.exceeds(2.0 * LEAST_STRESS)),
            residual: last.residual.only(self.task.selected),
            steps,
            status: SMA_OK,
        }
    }
}

#[inline(always)]
pub(super) fn solve<R: Real>(task: &Task<R>) -> Attempt<R> {
    let (reduced, material) = (Reduced::new(task), task.problem.material);
    let mut at = Unknowns {
        fraction: task.problem.start,
        mises: task.trial.mises,
    };
    let (mut branch, mut magnitude) = (task.at_start.pick(task.forward), task.trial.magnitude);
    let (mut running, mut steps, mut count) = (task.selected, at.mises.zero(), 0);
    loop {
        let step = reduced.step(at, &branch, magnitude);
        count += 1;
        steps = R::select(running, steps + 1.0, steps);
        running = running & step.admissible & !step.residual.under(TOLERANCE);
        if !running.any() || count == MOST_STEPS {
            return reduced.attempt(&step, (at, &branch, magnitude), steps);
        }
        // A finished point repeats its last step, so its result does not depend on its neighbours.
        at.fraction = Fraction::select(running, step.to.fraction, at.fraction);
        branch = material.hardening.branch(at.fraction, task.forward);
        if reduced.non_radial.is_some() {
            at.mises = R::select(running, step.to.mises, at.mises);
            magnitude = material.magnitude(at.mises);
        }
    }
}
