//! The paper's two algorithms around one of its schemes.
//!
//! Return mapping steps until the residual is within tolerance. The paper's parallel projection starts
//! from the iterate of the last call, adds the extra increment Δν* for the change in strain and
//! temperature since then, and takes one step.

use super::closest_point::ClosestPoint;
use super::cutting_plane::CuttingPlane;
use super::iterate::{Ending, Iterate};
use super::newton_raphson::NewtonRaphson;
use super::radial_return::RadialReturn;
use super::system::{PaperScheme, System, Unknowns};
use crate::interface::MaskedPoints;
use crate::interface::error::Error;
use crate::interface::input::Input;
use crate::interface::points::{Points, SMA_NSTATV};
use crate::interface::report::SMA_FLAG_SAFEGUARD;
use crate::interface::status::{SMA_ITERATING, SMA_OK};
use crate::laws::lagoudas::alloy::{Alloy, PaperSchemeName};
use crate::laws::lagoudas::detwinning;
use crate::laws::lagoudas::kernel::{self, TangentKind};
use crate::laws::lagoudas::local::safeguard::Amount;
use crate::laws::lagoudas::local::{Attempt, Problem, Solution, TOLERANCE, Task};
use crate::simd::Single;
use crate::tensor::{Family, Modes};

/// The cutting plane converges only linearly on a non-radial return.
const MOST_STEPS: u32 = 40;
/// There its last step gains few digits, so it must get further before that step.
const LINEAR_CONVERGENCE_MARGIN: f64 = 100.0;

/// Takes one checked point through its increment.
pub(crate) fn update(
    scheme: PaperSchemeName,
    material: &Alloy,
    family: Family,
    input: &Input<f64>,
    point: &mut Points,
) -> Result<i32, Error> {
    let update = match scheme {
        PaperSchemeName::NewtonRaphson => update_by::<NewtonRaphson>,
        PaperSchemeName::RadialReturn => update_by::<RadialReturn>,
        PaperSchemeName::ClosestPoint => update_by::<ClosestPoint>,
        PaperSchemeName::CuttingPlane => update_by::<CuttingPlane>,
    };
    update(material, family, input, point)
}

fn update_by<P: PaperScheme>(
    material: &Alloy,
    family: Family,
    input: &Input<f64>,
    point: &mut Points,
) -> Result<i32, Error> {
    let problem = &Problem::new(material, family, input);
    let point = &mut point.part(0, 1, 6, SMA_NSTATV);
    let (trial, mut iterate) = (&problem.trial_stress(), point.iterate.take().map(Iterate));
    let (task, mut steps) = (&Task::new(problem, trial, true), 0);
    if !task.selected && kernel::accept_trial(problem, trial, input, true, point) {
        iterate.iter_mut().for_each(|own| own.end(Ending::Elastic));
        return Ok(SMA_OK);
    }
    if task.selected && !iterate.as_ref().is_some_and(Iterate::needs_safeguard) {
        let attempt = &solve::<P>(task, &iterate);
        if kernel::accept(task, attempt, P::TANGENT, input, true, point) {
            if let Some(iterate) = &mut iterate {
                iterate.store(problem, &attempt.solution, task.forward, attempt.status);
            }
            return Ok(attempt.status);
        }
        steps = attempt.steps as i32;
    }
    fall_back((material, family, input), P::TANGENT, steps, iterate, point)
}

/// The law's own solvers step in, after a scheme has spent `steps` in vain.
#[inline(never)]
fn fall_back(
    (material, family, input): (&Alloy, Family, &Input<f64>),
    tangent: TangentKind,
    mut steps: i32,
    iterate: Option<Iterate>,
    point: &mut Points,
) -> Result<i32, Error> {
    let (problem, mut regular) = (&Problem::new(material, family, input), None);
    if let Some(reorientation) = &material.reorientation {
        // The paper's schemes know no reorientation, so their steps do not count.
        steps = 0;
        let selected = MaskedPoints {
            family,
            points: point,
            bits: 1,
            steps: &mut [0],
        };
        if selected.run(None::<Single>, material, detwinning::Newton) == 0 {
            detwinning::safeguarded(problem, reorientation, input, point)?;
        }
    } else {
        let safe = kernel::safeguarded(problem, tangent, input, point)?;
        regular = safe.is_regular().then_some(safe);
    }
    if let Some(report) = point.first_report() {
        report.local_steps += steps;
        report.flags |= SMA_FLAG_SAFEGUARD;
    }
    match (iterate, regular) {
        (Some(mut own), Some(safe)) => own.store(
            problem,
            &safe.solution,
            safe.forward == Amount::Free,
            SMA_OK,
        ),
        (Some(mut own), None) => own.end(Ending::Irregular),
        (None, _) => {}
    }
    Ok(SMA_OK)
}

/// Return mapping, or with an `iterate` the one step of the paper's parallel projection.
#[inline(always)]
fn solve<P: PaperScheme>(task: &Task<f64>, iterate: &Option<Iterate>) -> Attempt<f64> {
    let (problem, forward) = (task.problem, task.forward);
    let (resumed, most_steps) = match iterate {
        Some(iterate) => (resume::<P>(task, iterate), 1),
        None => (None, MOST_STEPS),
    };
    let mut at = resumed.unwrap_or_else(|| Unknowns::trial(problem));
    let (mut residual, mut steps) = (f64::MAX, 0);
    while residual >= TOLERANCE && steps < most_steps {
        steps += 1;
        let Some(next) = step::<P>(task, at) else {
            break;
        };
        (at, residual) = next;
    }
    let (kept, forward_strain) = match forward {
        true => (problem.start, at.transformation_strain),
        false => (at.fraction, Modes::normal(0.0)),
    };
    Attempt {
        solution: Solution {
            kept,
            fraction: at.fraction,
            stress: at.stress,
            forward_strain,
        },
        stress: problem.invariants(at.stress),
        branches: problem.material.hardening.branches(at.fraction),
        usable: residual
            < if iterate.is_some() {
                f64::MAX
            } else {
                TOLERANCE
            },
        residual,
        steps: steps.into(),
        status: if residual < TOLERANCE {
            SMA_OK
        } else {
            SMA_ITERATING
        },
    }
}

/// One step of scheme `P`; `None` where it leaves the admissible range.
#[inline(always)]
fn step<P: PaperScheme>(task: &Task<f64>, from: Unknowns) -> Option<(Unknowns, f64)> {
    let system = System::new::<P>(task.problem, task.forward, from);
    let (mut to, mut residual) = system.newton_step(&P::residual(&system));
    if P::TANGENT == TangentKind::Continuum && task.forward && task.problem.is_non_radial() {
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
fn resume<P: PaperScheme>(task: &Task<f64>, iterate: &Iterate) -> Option<Unknowns> {
    let (problem, forward) = (task.problem, task.forward);
    let (last, strain, temp) = iterate.load(forward)?;
    if !problem.admits(last.fraction, forward) {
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
