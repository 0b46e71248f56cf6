//! From a trial state or a solution to the caller's arrays, for one point or for a vector of them.

use super::local::linear::Linear;
use super::local::safeguard::{SafeSolution, Safeguard};
use super::local::{Attempt, Problem, Solution, Stress, Task};
use super::response::Response;
use super::response::output::Output;
use crate::interface::error::Error;
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::report::{Reports, SMA_FLAG_FORWARD, SMA_FLAG_REVERSE, SMA_FLAG_SAFEGUARD};
use crate::interface::status::SMA_ERR_NO_CONVERGENCE;
use crate::simd::{Mask, Real};

/// Which tangent a scheme returns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TangentKind {
    Consistent,
    Continuum,
}

/// Writes the trial state at those `valid` points whose martensite does not reorient, and returns them.
#[inline(always)]
pub(super) fn accept_trial<R: Real>(
    problem: &Problem<R>,
    trial: &Stress<R>,
    input: &Input<R>,
    valid: R::Mask,
    points: &mut Points,
) -> R::Mask {
    let at = valid & problem.keeps_orientation(trial, trial.mises.everywhere(false));
    Output { problem, input, at }.elastic(trial, points);
    at
}

/// Writes a scheme's solution at those `valid` points where it keeps to the other surface and does
/// not reorient, and returns them.
#[inline(always)]
pub(super) fn accept<R: Real>(
    task: &Task<R>,
    attempt: &Attempt<R>,
    tangent: TangentKind,
    input: &Input<R>,
    valid: R::Mask,
    points: &mut Points,
) -> R::Mask {
    let (problem, transforms, forward) = (task.problem, task.selected, task.forward);
    let (solution, stress, at_end) = (&attempt.solution, attempt.stress, attempt.branches);
    let after = problem.active(&stress, solution.fraction, &at_end);
    let other_surface = (forward & after.reverse) | (!forward & after.forward);
    let keeps_orientation = problem.keeps_orientation(&stress, forward);
    let solved = attempt.usable & !other_surface & keeps_orientation;
    let at = valid & (solved | (!transforms & keeps_orientation));
    if at.any() {
        let zero = problem.temp.zero();
        let linear = linearise(problem, solution, stress, tangent);
        let response = Response::single(problem, linear, &at_end, forward, solved);
        let progress = Reports {
            status: zero.splat(attempt.status.into()),
            steps: attempt.steps,
            flags: zero
                .choose(forward, SMA_FLAG_FORWARD.into(), SMA_FLAG_REVERSE.into())
                .only(solved),
            residual: attempt.residual,
            ..Reports::none(zero)
        };
        let ends = [&task.at_start, &at_end];
        Output { problem, input, at }
            .transformed::<false>(solution, &response, ends, progress, points);
    }
    at
}

#[inline(always)]
fn linearise<R: Real>(
    problem: &Problem<R>,
    solution: &Solution<R>,
    stress: Stress<R>,
    tangent: TangentKind,
) -> Linear<R> {
    let amount = match tangent {
        TangentKind::Consistent => solution.fraction.minus(solution.kept),
        TangentKind::Continuum => stress.mises.zero(),
    };
    Linear::new(
        problem,
        stress,
        problem.material.compliance(solution.fraction.martensite),
        amount,
    )
}

/// Solves one checked point by the safeguarded solver. `tangent` holds on one regular surface.
#[inline(never)]
pub(super) fn safeguarded(
    problem: &Problem<f64>,
    tangent: TangentKind,
    input: &Input<f64>,
    point: &mut Points,
) -> Result<SafeSolution, Error> {
    let (material, mut safeguard) = (problem.material, Safeguard::new(problem));
    let safe = safeguard
        .solve()
        .ok_or(Error::new(SMA_ERR_NO_CONVERGENCE))?;
    let tangent = match safe.is_regular() {
        true => tangent,
        false => TangentKind::Consistent,
    };
    let linear = linearise(problem, &safe.solution, safe.stress, tangent);
    let response = Response::general(problem, linear, &safe);
    let progress = Reports {
        steps: safeguard.steps.into(),
        flags: (safe.flags() + SMA_FLAG_SAFEGUARD).into(),
        residual: safe.residual / material.energy_scale,
        ..Reports::none(0.0)
    };
    let ends = [&material.hardening.branches(problem.start), &safe.branches];
    let at = true;
    Output { problem, input, at }.transformed::<true>(
        &safe.solution,
        &response,
        ends,
        progress,
        point,
    );
    Ok(safe)
}
