//! The law as the shared code sees it.

use super::card::Card;
use super::local::Problem;
use super::output;
use super::solve::{bisect, solve, solve_one};
use super::state::{self, NSTATV, PLASTIC_STRAIN, STEP_CLOCK, State};
use crate::interface::error::Error;
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::status::{SMA_ERR_NO_CONVERGENCE, SMA_OK};
use crate::interface::{FastPath, HostSupport, Law, MaskedPoints, Pass};
use crate::interface::{SeriesSpring, Spring, Step, Temperature, write_elastic};
use crate::simd::{Real, Runner, six};
use crate::tensor::Family;
use std::ops::Range;

impl Law for Card<'_> {
    const NSTATV: usize = NSTATV;
    const STRAINS: &'static [Range<usize>] = &[1..7, PLASTIC_STRAIN];

    #[inline(always)]
    fn elasticity<R: Real>(&self, statev: &[R]) -> [R; 2] {
        self.mixture(statev[0])
    }

    fn check_state(&self, _: &Input<f64>, statev: &[f64]) -> Result<(), Error> {
        state::check(statev)
    }

    fn update(&self, family: Family, input: &Input<f64>, point: &mut Points) -> Result<i32, Error> {
        let state = &State::load(0.0, point.statev);
        let problem = Problem::new(self, self.symmetric, input, state);
        let (answer, solved, steps) = if self.symmetric {
            let solve = |problem: &Problem<f64>| solve_one(problem, family, input, state);
            let held = solve(&problem);
            self.limit_lag(problem, held, solve, state.peak)?
        } else {
            // The first pass has tried Halley's method.
            bisect(&problem, family, input, state)
        };
        if !solved {
            return Err(Error::new(SMA_ERR_NO_CONVERGENCE));
        }
        output::write(self, family, (input, state), (&answer, steps), point, true);
        Ok(SMA_OK)
    }

    fn update_elastic(&self, family: Family, input: &Input<f64>, point: &mut Points) {
        let (old, plastic) = (input.transformation_strain, &point.statev[PLASTIC_STRAIN]);
        let strain = six!(i => input.strain[i] + input.dstrain[i] - old[i] - plastic[i]);
        let [shear, bulk] = self.moduli(input.martensite_fraction).value;
        write_elastic(family, strain, [3.0 * bulk, shear / 1.5], point);
    }
}

impl FastPath for Card<'_> {
    #[inline(always)]
    fn state_looks_valid<R: Real>(&self, input: &Input<R>, statev: &[f64]) -> R::Mask {
        State::load(input.temp, statev).looks_valid(input)
    }

    fn has_passes(&self) -> bool {
        !self.symmetric
    }

    #[inline(always)]
    fn first_pass(&self, runner: impl Runner, selected: MaskedPoints) -> u64 {
        match selected.family.is_solid() {
            true => selected.run(runner, self, Exact::<true>),
            false => selected.run(runner, self, Exact::<false>),
        }
    }
}

impl SeriesSpring for Card<'_> {
    fn spring(&self) -> Option<Spring> {
        let slope = self.loading.width.min(self.unloading.width) / self.strain;
        let austenite = [self.young[0], self.poisson[0]];
        Some(Spring::for_plateau(austenite, slope))
    }

    fn in_series(&self, spring: &Spring) -> Self {
        let (compliance, poisson) = (spring.compliance, spring.poisson);
        let shear = compliance * (1.0 + poisson) / 1.5;
        let spring = Some([shear, compliance * 3.0 * (1.0 - 2.0 * poisson)]);
        Card { spring, ..*self }
    }
}

impl HostSupport for Card<'_> {
    fn temperature(&self) -> Temperature {
        Temperature {
            reference: self.reference_temp,
            is_shifted: false,
            matters: self.loading.slope + self.unloading.slope > 0.0,
        }
    }

    fn symmetrise(&mut self) {
        self.symmetric = true;
    }

    fn depends_on_steps(&self) -> bool {
        !self.annealing_steps.is_empty()
    }

    /// Annealing makes the present shape the new stress-free one.
    fn begin_step(&self, step: Step, strain: &[f64; 6], statev: &mut [f64]) {
        if !self.depends_on_steps() {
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
    ) -> (R::Mask, R) {
        // The compiler sees that a copy never changes.
        let card = &{ *card };
        let family = if SOLID { Family::SOLID } else { family };
        let state = &State::load(input.temp, points.statev);
        let problem = &Problem::new(card, false, input, state);
        let (answer, solved, steps) = solve(problem, family, input, state, valid);
        let (start, end) = ((input, state), (&answer, steps));
        output::write(card, family, start, end, points, solved);
        (solved, steps.zero())
    }
}
