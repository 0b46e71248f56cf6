//! What makes the law fast: the elastic predictor, and the default scheme on vectors of points.

use super::alloy::{Alloy, Scheme};
use super::kernel::{TangentKind, accept, accept_trial};
use super::local::{Problem, Task};
use super::{detwinning, elastic_predictor, return_mapping, state};
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::{FastPath, MaskedPoints, Pass};
use crate::simd::{Mask, Real, Runner};
use crate::tensor::Family;

impl FastPath for Alloy {
    #[inline(always)]
    fn state_looks_valid<R: Real>(&self, input: &Input<R>, _: &[f64]) -> R::Mask {
        state::looks_valid(self, input)
    }

    #[inline(always)]
    fn elastic_predictor(&self, point: &mut Points) -> bool {
        elastic_predictor::update(self, point)
    }

    fn has_passes(&self) -> bool {
        self.scheme == Scheme::Scalar
    }

    #[inline(always)]
    fn first_pass(&self, runner: impl Runner, selected: MaskedPoints) -> u64 {
        match (selected.family.is_solid(), self.is_simple()) {
            (true, true) => selected.run(runner, self, OneSurface::<true, true>),
            (true, false) => selected.run(runner, self, OneSurface::<true, false>),
            (false, true) => selected.run(runner, self, OneSurface::<false, true>),
            (false, false) => selected.run(runner, self, OneSurface::<false, false>),
        }
    }

    #[inline(always)]
    fn second_pass(&self, runner: impl Runner, selected: MaskedPoints) -> u64 {
        match self.reorientation {
            Some(_) => selected.run(runner, self, detwinning::Newton),
            None => 0,
        }
    }
}

/// Return mapping to one surface, compiled for each case so that the terms of the others drop out.
struct OneSurface<const SOLID: bool, const SIMPLE: bool>;

impl<const SOLID: bool, const SIMPLE: bool> Pass<Alloy> for OneSurface<SOLID, SIMPLE> {
    #[inline(always)]
    fn update<R: Real>(
        material: &Alloy,
        family: Family,
        input: &Input<R>,
        valid: R::Mask,
        points: &mut Points,
    ) -> (R::Mask, R) {
        assert!(SOLID || !family.is_solid());
        // The compiler sees that a copy never changes, and so what it can fold or has already computed.
        let material = &if SIMPLE {
            material.simplified()
        } else {
            *material
        };
        let family = if SOLID { Family::SOLID } else { family };
        let problem = &Problem::new(material, family, input);
        let trial = &problem.trial_stress();
        if problem.may_transform(trial).any()
            && let task = &Task::new(problem, trial, valid)
            && task.selected.any()
        {
            let attempt = &return_mapping::solve(task);
            let written = accept(task, attempt, TangentKind::Consistent, input, valid, points);
            // Reorientation is solved afresh, and counts its own steps.
            let counts = input.temp.everywhere(material.reorientation.is_none());
            return (written, attempt.steps.only(counts));
        }
        let written = accept_trial(problem, trial, input, valid, points);
        (written, input.temp.zero())
    }
}
