//! The law as the shared code sees it.

use super::card::Card;
use super::local::Problem;
use super::output;
use super::solve::{solve, solve_one};
use super::state::{self, NSTATV, PLASTIC_STRAIN, STEP_CLOCK, State};
use crate::interface::checks::checked_input;
use crate::interface::error::Error;
use crate::interface::input::Input;
use crate::interface::pass::{MaskedPoints, Pass};
use crate::interface::points::Points;
use crate::interface::status::{SMA_ERR_NO_CONVERGENCE, SMA_OK};
use crate::interface::{Law, Spring, Step};
use crate::simd::{Real, Runner, six};
use crate::tensor::Family;
use std::ops::Range;

impl Law for Card<'_> {
    const NSTATV: usize = NSTATV;
    const STRAINS: &'static [Range<usize>] = &[1..7, PLASTIC_STRAIN];

    type InSeries<'a>
        = Card<'a>
    where
        Self: 'a;

    #[inline(always)]
    fn reference_temp(&self) -> f64 {
        self.reference_temp
    }

    #[inline(always)]
    fn is_in_kelvin(&self) -> bool {
        self.reference_temp >= 150.0
    }

    #[inline(always)]
    fn needs_temperature(&self) -> bool {
        self.reference_temp != 0.0 && self.loading.slope + self.unloading.slope > 0.0
    }

    #[inline(always)]
    fn elasticity<R: Real>(&self, statev: &[R]) -> [R; 2] {
        self.mixture(statev[0])
    }

    #[inline(always)]
    fn stress_free_strain<R: Real>(&self, statev: &[R], _: R) -> [R; 6] {
        six!(i => statev[1 + i] + statev[PLASTIC_STRAIN.start + i])
    }

    #[inline(always)]
    fn state_looks_valid<R: Real>(&self, input: &Input<R>, statev: &[f64]) -> R::Mask {
        State::load(input.temp, statev).looks_valid(input)
    }

    fn check_state(&self, _: &Input<f64>, statev: &[f64]) -> Result<(), Error> {
        state::check(statev)
    }

    #[inline(never)]
    fn update(&self, family: Family, point: &mut Points) -> Result<i32, Error> {
        let (input, state) = (
            &checked_input(self, family, point)?,
            &State::load(0.0, point.statev),
        );
        let problem = Problem::new(self, self.symmetric, input, state);
        let mut found = solve_one(&problem, family, input, state);
        if self.symmetric {
            found = self.limit_lag(
                problem,
                found,
                |problem| solve_one(problem, family, input, state),
                state.peak,
            )?;
        }
        let (answer, solved, steps) = found;
        if !solved {
            return Err(Error::new(SMA_ERR_NO_CONVERGENCE));
        }
        output::write(self, family, (input, state), (&answer, steps), point, true);
        Ok(SMA_OK)
    }

    fn update_elastic(&self, family: Family, input: &Input<f64>, point: &mut Points) {
        output::write_elastic(self, family, input, point);
    }

    #[inline(always)]
    fn has_vector_path(&self) -> bool {
        !self.symmetric
    }

    #[inline(always)]
    fn first_pass(&self, runner: impl Runner, selected: MaskedPoints) -> u64 {
        match (self.symmetric, selected.family.is_solid()) {
            (true, _) => 0,
            (false, true) => selected.run(runner, self, Exact::<true>),
            (false, false) => selected.run(runner, self, Exact::<false>),
        }
    }

    #[inline(always)]
    fn spring(&self) -> Option<Spring> {
        Some(Spring::for_plateau(
            [self.young[0], self.poisson[0]],
            self.loading.width.min(self.unloading.width) / self.strain,
        ))
    }

    fn in_series(&self, spring: &Spring) -> Card<'_> {
        let (compliance, poisson) = (spring.compliance, spring.poisson);
        Card {
            spring: Some([
                compliance * (1.0 + poisson) / 1.5,
                compliance * 3.0 * (1.0 - 2.0 * poisson),
            ]),
            ..self.borrowed()
        }
    }

    #[inline(always)]
    fn symmetrise(&mut self) {
        self.symmetric = true;
    }

    #[inline(always)]
    fn minds_steps(&self) -> bool {
        !self.annealing_steps.is_empty()
    }

    /// Annealing makes the present shape the new stress-free one.
    fn begin_step(&self, step: Step, strain: &[f64; 6], statev: &mut [f64]) {
        if !self.minds_steps() {
            return;
        }
        let (history, clock) = statev[..NSTATV].split_at_mut(STEP_CLOCK);
        let number = match step {
            Step::Number(number) => number.into(),
            Step::StartingAt(time) if clock[0] > 0.0 && clock[1] == time => return,
            Step::StartingAt(time) => {
                (clock[0], clock[1]) = (clock[0] + 1.0, time);
                clock[0]
            }
        };
        if self.annealing_steps.contains(&number) {
            history.fill(0.0);
            history[PLASTIC_STRAIN].copy_from_slice(strain);
        }
    }
}

/// The exact form, compiled for solids and for the other families.
struct Exact<const SOLID: bool>;

impl<const SOLID: bool> Pass<Card<'_>> for Exact<SOLID> {
    #[inline(always)]
    fn update<R: Real>(
        card: &Card,
        family: Family,
        input: &Input<R>,
        valid: R::Mask,
        points: &mut Points,
    ) -> R::Mask {
        let card = &card.borrowed();
        let family = if SOLID { Family::SOLID } else { family };
        let state = &State::load(input.temp, points.statev);
        let (answer, solved, steps) = solve(
            &Problem::new(card, false, input, state),
            family,
            input,
            state,
            valid,
        );
        output::write(
            card,
            family,
            (input, state),
            (&answer, steps),
            points,
            solved,
        );
        solved
    }
}
