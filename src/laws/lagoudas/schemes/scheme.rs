//! What a scheme does: it solves one surface, under either algorithm.
//!
//! Return mapping steps until the residual is within tolerance. The paper's parallel projection starts from
//! the iterate of the last call, adds the extra increment Δν* for the change in strain and
//! temperature since then, and takes one step.

use crate::laws::lagoudas::equations::Magnitude;
use crate::laws::lagoudas::hardening::{Branch, Branches};
use crate::laws::lagoudas::local::{Problem, Solution, Stress};
use crate::simd::Real;

/// What a scheme is asked to solve.
pub(crate) struct Task<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    /// The points that transform.
    pub selected: R::Mask,
    /// Those of them that go forward.
    pub forward: R::Mask,
    pub trial: &'a Stress<R>,
    pub at_start: &'a Branches<R>,
}

/// What a scheme's last step tells of the solution. It spares roots and powers, for which all
/// else would wait.
#[derive(Clone, Copy)]
pub(crate) struct Known<R> {
    /// q and H(q), at the forward points.
    pub mises: R,
    pub magnitude: Magnitude<R>,
    /// In the direction of each point.
    pub branch: Branch<R>,
}

/// How far a scheme got.
pub(crate) struct Attempt<R: Real> {
    /// The trial state at points that were not wanted.
    pub solution: Solution<R>,
    pub known: Option<Known<R>>,
    /// Where the solution is converged or, under parallel projection, a valid step.
    pub usable: R::Mask,
    /// Scaled, before the last step.
    pub residual: R,
    pub steps: R,
}

pub(crate) trait LocalScheme<R: Real> {
    /// Whether the tangent is the continuum one rather than the consistent one.
    const CONTINUUM: bool = false;
    /// Whether it has the paper's parallel projection, and not the one that all laws share.
    const PROJECTS: bool = false;

    fn return_mapping(task: &Task<R>) -> Attempt<R>;

    /// One step: from `iterate` where `resumes` holds, and from the trial state elsewhere.
    fn parallel_projection(task: &Task<R>, _iterate: &[f64], _resumes: R::Mask) -> Attempt<R> {
        Self::return_mapping(task)
    }

    /// Leaves in `iterate` what the next call needs.
    fn remember(
        _problem: &Problem<R>,
        _solution: &Solution<R>,
        _iterate: &mut [f64],
        _at: R::Mask,
    ) {
    }
}
