//! From the trial state to the caller's arrays, for one point or for a vector of them.

use crate::interface::error::Error;
use crate::interface::input::Input;
use crate::interface::points::{Points, SMA_NSTATV};
use crate::interface::report::{SMA_FLAG_FORWARD, SMA_FLAG_REVERSE, SMA_FLAG_SAFEGUARD};
use crate::interface::status::{SMA_ERR_NO_CONVERGENCE, SMA_ITERATING, SMA_OK};
use crate::laws::lagoudas::alloy::Alloy;
use crate::laws::lagoudas::equations::Magnitude;
use crate::laws::lagoudas::hardening::Branches;
use crate::laws::lagoudas::local::linear::Linear;
use crate::laws::lagoudas::local::safeguard::{Amount, Safeguard};
use crate::laws::lagoudas::local::{Problem, Solution, Stress, TOLERANCE};
use crate::laws::lagoudas::response::Response;
use crate::laws::lagoudas::response::output::{Output, Progress};
use crate::laws::lagoudas::schemes::iterate::{FORWARD, Head, IRREGULAR, REVERSE};
use crate::laws::lagoudas::schemes::{Attempt, Known, LocalScheme, Task};
use crate::simd::{Mask, Real};
use crate::tensor::Family;
use crate::tensor::Modes;

pub(super) struct Outcome<R: Real> {
    /// The other points are untouched, and need the safeguarded solver.
    pub written: R::Mask,
    pub iterating: R::Mask,
    pub steps: R,
}

impl<R: Real> Outcome<R> {
    #[inline(always)]
    pub fn status(&self) -> i32 {
        if self.iterating.any() {
            SMA_ITERATING
        } else {
            SMA_OK
        }
    }
}

#[inline(always)]
fn elastic<R: Real>(
    problem: &Problem<R>,
    input: &Input<R>,
    trial: &Stress<R>,
    points: &mut Points,
    at: R::Mask,
) -> Outcome<R> {
    let zero = problem.temp.zero();
    let at = at & problem.keeps_orientation(trial, zero.everywhere(false));
    Output { problem, input, at }.elastic(trial, points);
    if let Some(iterate) = &mut points.iterate {
        Head {
            mode: zero,
            calls: zero,
        }
        .store(iterate, at);
    }
    Outcome {
        written: at,
        iterating: zero.everywhere(false),
        steps: zero,
    }
}

/// Runs scheme `S` on the `valid` points, and writes those that it can answer for.
#[inline(always)]
pub(super) fn run<R: Real, S: LocalScheme<R>>(
    problem: &Problem<R>,
    input: &Input<R>,
    points: &mut Points,
    valid: R::Mask,
) -> Outcome<R> {
    let (hardening, zero) = (&problem.material.hardening, problem.temp.zero());
    let (nowhere, trial) = (zero.everywhere(false), &problem.trial_stress());
    if !problem.may_transform(trial).any() {
        return elastic(problem, input, trial, points, valid);
    }
    let at_start = hardening.branches(problem.start);
    let active = problem.active(trial, problem.start, &at_start);
    let transforms = valid & (active.forward | active.reverse);
    if !transforms.any() {
        return elastic(problem, input, trial, points, valid);
    }

    let forward = transforms & active.forward;
    let mut task = Task {
        problem,
        selected: transforms,
        forward,
        trial,
        at_start: &at_start,
    };
    let mut calls = zero;
    let mut attempt = match &points.iterate {
        Some(iterate) if S::PROJECTS => {
            let head = Head::load(zero, iterate);
            calls = head.calls;
            task.selected = transforms & !head.needs_safeguard();
            if !task.selected.any() && transforms.all() {
                return Outcome {
                    written: nowhere,
                    iterating: nowhere,
                    steps: zero,
                };
            }
            S::parallel_projection(&task, iterate, task.selected & head.resumes(forward))
        }
        _ => S::return_mapping(&task),
    };

    if !transforms.all() {
        // An elastic point gets the same bits whether or not its neighbours transform.
        attempt.solution.stress = Modes::select(transforms, &attempt.solution.stress, &trial.modes);
    }
    let (solution, (stress, at_end)) = (&attempt.solution, at_end(problem, &attempt, forward));
    let after = problem.active(&stress, solution.fraction, &at_end);
    let other_surface = (forward & after.reverse) | (!forward & after.forward);
    let keeps_orientation = problem.keeps_orientation(&stress, forward);
    let solved = attempt.usable & !other_surface & keeps_orientation;
    let written = valid & (solved | (!transforms & keeps_orientation));
    let iterating = solved & !attempt.residual.under(TOLERANCE);
    if written.any() {
        let linear = linearise(problem, solution, stress, S::CONTINUUM);
        let response = Response::single(problem, linear, &at_end, forward, solved);
        let progress = Progress {
            status: zero.choose(iterating, SMA_ITERATING.into(), SMA_OK.into()),
            steps: attempt.steps,
            flags: zero
                .choose(forward, SMA_FLAG_FORWARD.into(), SMA_FLAG_REVERSE.into())
                .only(solved),
            residual: attempt.residual,
        };
        Output {
            problem,
            input,
            at: written,
        }
        .transformed(solution, &response, [&at_start, &at_end], progress, points);
        if let Some(iterate) = &mut points.iterate
            && S::PROJECTS
        {
            let mode = zero.choose(forward, FORWARD, REVERSE).only(solved);
            Head {
                mode,
                calls: (calls + 1.0).only(iterating),
            }
            .store(iterate, written);
            S::remember(problem, solution, iterate, solved);
        }
    }
    Outcome {
        written,
        iterating,
        steps: attempt.steps,
    }
}

/// The stress and the branches of the solution.
#[inline(always)]
fn at_end<R: Real>(
    problem: &Problem<R>,
    attempt: &Attempt<R>,
    forward: R::Mask,
) -> (Stress<R>, Branches<R>) {
    let (
        hardening,
        Solution {
            stress, fraction, ..
        },
    ) = (&problem.material.hardening, attempt.solution);
    let Some(Known {
        mut mises,
        mut magnitude,
        branch,
    }) = attempt.known
    else {
        return (problem.invariants(stress), hardening.branches(fraction));
    };
    if !forward.all() {
        let computed = problem.invariants(stress);
        mises = R::select(forward, mises, computed.mises);
        magnitude = Magnitude::select(forward, magnitude, computed.magnitude);
    }
    (
        problem.invariants_with(stress, mises, magnitude),
        hardening.completed(branch, fraction, forward),
    )
}

#[inline(always)]
fn linearise<R: Real>(
    problem: &Problem<R>,
    solution: &Solution<R>,
    stress: Stress<R>,
    continuum: bool,
) -> Linear<R> {
    let amount = if continuum {
        stress.mises.zero()
    } else {
        solution.fraction.minus(solution.kept)
    };
    Linear::new(
        problem,
        stress,
        problem.material.compliance(solution.fraction.martensite),
        amount,
    )
}

/// Solves one checked point in full, after scheme `S` has spent `steps` on it.
#[inline(never)]
pub(super) fn safeguarded<S: LocalScheme<f64>>(
    material: &Alloy,
    family: Family,
    point: &mut Points,
    steps: i32,
) -> Result<i32, Error> {
    let input = Input::load(0.0, point, SMA_NSTATV);
    let problem = Problem::new(material, family, &input);
    let mut safeguard = Safeguard::new(&problem);
    let safe = safeguard
        .solve()
        .ok_or(Error::new(SMA_ERR_NO_CONVERGENCE))?;
    let linear = linearise(
        &problem,
        &safe.solution,
        safe.stress,
        S::CONTINUUM && safe.is_regular(),
    );
    let response = Response::general(&problem, linear, &safe);
    let progress = Progress {
        status: SMA_OK.into(),
        steps: (steps + safeguard.steps).into(),
        flags: (safe.flags() + SMA_FLAG_SAFEGUARD).into(),
        residual: safe.residual / material.energy_scale,
    };
    let ends = [&material.hardening.branches(problem.start), &safe.branches];
    Output {
        problem: &problem,
        input: &input,
        at: true,
    }
    .transformed(&safe.solution, &response, ends, progress, point);
    if let Some(iterate) = &mut point.iterate {
        let mode = match (safe.is_regular(), safe.forward) {
            (false, _) => IRREGULAR,
            (true, Amount::Free) => FORWARD,
            (true, _) => REVERSE,
        };
        Head { mode, calls: 0.0 }.store(iterate, true);
        S::remember(&problem, &safe.solution, iterate, safe.is_regular());
    }
    Ok(SMA_OK)
}
