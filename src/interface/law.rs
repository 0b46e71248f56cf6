//! All that a law must provide.

use super::error::Error;
use super::input::Input;
use super::pass::MaskedPoints;
use super::points::Points;
use super::spring::Spring;
use crate::simd::{Real, Runner};
use crate::tensor::Family;
use std::ops::Range;

/// Checked constants, and the update that goes with them.
///
/// Tensors in `Points` have all six components here, whatever the family. STATEV 1 to 8 mean the
/// same in every law: see [`Input`].
pub(crate) trait Law: Sized {
    /// The state variables of a point.
    const NSTATV: usize;
    /// Where they hold strains, which turn with the body.
    const STRAINS: &'static [Range<usize>];

    type InSeries<'a>: Law
    where
        Self: 'a;

    /// The temperature of a host that passes none.
    fn reference_temp(&self) -> f64;

    /// Whether a temperature of exactly 0 can only mean that the host has none.
    fn is_in_kelvin(&self) -> bool;

    /// Whether a temperature of exactly 0 would give other results than T0.
    fn needs_temperature(&self) -> bool;

    /// Young's modulus and Poisson's ratio in this state.
    fn elasticity<R: Real>(&self, statev: &[R]) -> [R; 2];

    /// The strain at which this state, held as it is, has no stress.
    fn stress_free_strain<R: Real>(&self, statev: &[R], temp: R) -> [R; 6];

    /// A quick test that errs on the safe side; [`Self::check_state`] has the last word.
    fn state_looks_valid<R: Real>(&self, input: &Input<R>, statev: &[f64]) -> R::Mask;

    /// Names what is impossible in a state whose first eight entries are finite, with ξ in range.
    fn check_state(&self, input: &Input<f64>, statev: &[f64]) -> Result<(), Error>;

    /// Takes one point through its increment, from its `checked_input`. An error changes nothing.
    fn update(&self, family: Family, point: &mut Points) -> Result<i32, Error>;

    /// The same if nothing transforms: the state stays, and the tangent is elastic.
    fn update_elastic(&self, family: Family, input: &Input<f64>, point: &mut Points);

    /// Whether the two passes serve these constants.
    fn has_vector_path(&self) -> bool;

    /// Answers one unchecked solid point if it is plain to see that it is elastic.
    #[inline(always)]
    fn elastic_predictor(&self, _point: &mut Points) -> bool {
        false
    }

    /// Runs the [`Pass`](super::pass::Pass) for the commonest points, and returns those that it wrote.
    fn first_pass(&self, runner: impl Runner, selected: MaskedPoints) -> u64;

    /// The same for rarer ones. What both leave goes to [`Self::update`].
    #[inline(always)]
    fn second_pass(&self, _runner: impl Runner, _wanted: MaskedPoints) -> u64 {
        0
    }

    /// For the shared parallel projection. `None` if [`Self::update`] takes the iterate itself.
    fn spring(&self) -> Option<Spring>;

    /// This law with the spring in series. Only its stress is used.
    fn in_series(&self, spring: &Spring) -> Self::InSeries<'_>;

    /// Takes the form for a host that keeps only the symmetric part of the tangent.
    #[inline(always)]
    fn symmetrise(&mut self) {}

    /// What to tell a user whose card needs more constants, as an update with these flags shows.
    #[inline(always)]
    fn advice(&self, _flags: i32, _statev: &[f64]) -> Option<&'static str> {
        None
    }

    /// Whether [`Self::begin_step`] can change anything.
    #[inline(always)]
    fn minds_steps(&self) -> bool {
        false
    }

    /// Changes the state as a step opens at this strain.
    fn begin_step(&self, _step: Step, _strain: &[f64; 6], _statev: &mut [f64]) {}
}

/// A step of an analysis, as far as its host tells.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// From 1.
    Number(i32),
    /// The total time at which it began.
    #[cfg_attr(not(feature = "standard-names"), expect(dead_code))]
    StartingAt(f64),
}
