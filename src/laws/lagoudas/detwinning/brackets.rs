//! The fallback: a bracketed solve for r, around one for f, around one for q.

use super::newton::Root;
use super::system::{System, Trial, Unknowns, times};
use crate::laws::bracket::{Bracket, MOST_STEPS};
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::local::TOLERANCE;
use crate::laws::lagoudas::local::bracket::{Probe, find};

/// A smaller change in q, as a share of q + σs, is rounding.
const RESOLUTION: f64 = 1e-14;

type Xi = Fraction<f64>;

struct Nested<'a> {
    system: &'a System<'a, f64>,
    /// The last q, as the next guess.
    mises: f64,
    steps: f64,
    residual: f64,
}

/// `None` only if a residual is not a number.
#[inline(never)]
pub(super) fn solve(system: &System<f64>) -> Option<Root<f64>> {
    let mut nested = Nested {
        system,
        mises: 0.0,
        steps: 0.0,
        residual: 0.0,
    };
    let mut trial = nested.forward(system.start)?;
    if system.would_start(&trial, false) {
        let kept = nested.amount(&trial, false, |nested, kept| nested.forward(kept))?;
        trial = nested.forward(kept)?;
    }
    let residual = nested.residual / system.material.energy_scale;
    Some(Root {
        trial,
        solved: true,
        steps: nested.steps,
        residual,
    })
}

impl Nested<'_> {
    /// Solves for f at a given reverse amount.
    fn forward(&mut self, kept: Xi) -> Option<Trial<f64>> {
        let trial = self.solve_mises(kept, self.system.start);
        if !self.system.would_start(&trial, true) {
            return Some(trial);
        }
        let grown = self.amount(&trial, true, |nested, grown| {
            Some(nested.solve_mises(kept, grown))
        })?;
        Some(self.solve_mises(kept, grown))
    }

    /// The root of one surface, from `first` at ξ_n, with all that is `inner` to it solved.
    fn amount(
        &mut self,
        first: &Trial<f64>,
        forward: bool,
        inner: impl Fn(&mut Self, Xi) -> Option<Trial<f64>>,
    ) -> Option<Xi> {
        let system = self.system;
        // Tighter than elsewhere, since the outer residual inherits the error of the inner.
        let tolerance = 1e-2 * TOLERANCE * system.material.energy_scale;
        let (first, end) = (probe(system, first, forward), Fraction::new(forward.into()));
        let root = find(system.start, first, end, tolerance, |at| {
            self.steps += 1.0;
            Some(probe(system, &inner(self, at)?, forward))
        })?;
        self.residual = root.residual.abs();
        Some(root.at)
    }

    /// Solves for q at given amounts.
    #[inline(never)]
    fn solve_mises(&mut self, kept: Xi, grown: Xi) -> Trial<f64> {
        let (mut bracket, mut left) = (Bracket::new(0.0, f64::INFINITY), MOST_STEPS);
        loop {
            let trial = self.system.trial(
                Unknowns {
                    kept,
                    grown,
                    mises: self.mises,
                },
                true,
            );
            let (taken, mismatch) = (trial.at.mises, trial.at.mises - trial.mises);
            let resolution = RESOLUTION * (taken + self.system.reorientation.start);
            left -= 1;
            if mismatch.abs().min(bracket.width()) <= resolution || left == 0 {
                self.mises = trial.mises;
                return trial;
            }
            let newton = trial.mises + trial.direction.plane_dot(&trial.correction);
            // With no upper end yet, Newton's step is not checked, and must at least go up.
            let newton = if mismatch < 0.0 {
                newton.max(taken + resolution)
            } else {
                newton
            };
            self.mises = bracket.next(taken, mismatch, newton);
        }
    }
}

/// The residual of one surface, and Newton's step on it. In reverse, a free f follows.
fn probe(system: &System<f64>, trial: &Trial<f64>, forward: bool) -> Probe {
    let hardening = &system.material.hardening;
    let at = if forward {
        trial.at.grown
    } else {
        trial.at.kept
    };
    let surface = system.surface(trial, forward);
    let branch = hardening.branch(at, forward);
    let residual = system.residual(trial, &surface, &branch, forward);
    let mut relaxation = times(&trial.stiffness, &surface.flow);
    if !forward && trial.formed > 0.0 && trial.at.grown.austenite > 0.0 {
        let inner = system.surface(trial, true);
        let own = times(&trial.stiffness, &inner.flow);
        let slope = inner.gradient.dot(&own) + hardening.branch(trial.at.grown, true).slope;
        relaxation = relaxation.plus(-inner.gradient.dot(&relaxation) / slope, &own);
    }
    Probe {
        residual,
        next: hardening.step(
            at,
            &branch,
            residual,
            [surface.gradient.dot(&relaxation).max(0.0), 0.0],
        ),
    }
}
