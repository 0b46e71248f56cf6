//! The transformation that a trial state sets off, and how far a scheme got with it.

use super::{Problem, Solution, Stress};
use crate::laws::lagoudas::hardening::Branches;
use crate::simd::Real;

/// What a scheme is asked to solve: one surface at each point.
pub(crate) struct Task<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    /// The points that transform.
    pub selected: R::Mask,
    /// Those of them that go forward.
    pub forward: R::Mask,
    pub trial: &'a Stress<R>,
    pub at_start: Branches<R>,
}

impl<'a, R: Real> Task<'a, R> {
    /// Selects those `valid` points whose trial stress is outside a surface.
    #[inline(always)]
    pub fn new(problem: &'a Problem<'a, R>, trial: &'a Stress<R>, valid: R::Mask) -> Self {
        let at_start = problem.material.hardening.branches(problem.start);
        let active = problem.active(trial, problem.start, &at_start);
        let selected = valid & (active.forward | active.reverse);
        Self {
            problem,
            selected,
            forward: selected & active.forward,
            trial,
            at_start,
        }
    }
}

/// How far a scheme got.
pub(crate) struct Attempt<R: Real> {
    /// The trial state at points that do not transform.
    pub solution: Solution<R>,
    /// Its invariants and its hardening branches.
    pub stress: Stress<R>,
    pub branches: Branches<R>,
    /// Where the solution is converged or, under parallel projection, a valid step.
    pub usable: R::Mask,
    /// Scaled, before the last step.
    pub residual: R,
    pub steps: R,
    /// `SMA_OK`, or `SMA_ITERATING` after a step that has not converged.
    pub status: i32,
}
