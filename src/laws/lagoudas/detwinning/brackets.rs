//! The fallback: a bracketed solve for r, around one for f, around one for q.

use super::equations::{Equations, Trial, Unknowns, times};
use super::newton::Root;
use crate::laws::bracket::{Bracket, MOST_STEPS};
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::local::TOLERANCE;
use crate::laws::lagoudas::local::bracket::{Probe, find};

/// A smaller change in q, as a share of q + σs, is rounding.
const RESOLUTION: f64 = 1e-14;

type Xi = Fraction<f64>;

struct Nest<'a> {
    equations: &'a Equations<'a, f64>,
    /// The last q, as the next guess.
    mises: f64,
    steps: f64,
    residual: f64,
}

/// `None` only if a residual is not a number.
#[inline(never)]
pub(super) fn solve(equations: &Equations<f64>) -> Option<Root<f64>> {
    let mut nest = Nest {
        equations,
        mises: 0.0,
        steps: 0.0,
        residual: 0.0,
    };
    let mut trial = nest.forward(equations.start)?;
    if equations.would_start(&trial, false) {
        let kept = nest.amount(&trial, false, |nest, kept| nest.forward(kept))?;
        trial = nest.forward(kept)?;
    }
    let residual = nest.residual / equations.material.energy_scale;
    Some(Root {
        trial,
        solved: true,
        steps: nest.steps,
        residual,
    })
}

impl Nest<'_> {
    /// Solves for f at a given reverse amount.
    fn forward(&mut self, kept: Xi) -> Option<Trial<f64>> {
        let trial = self.settle(kept, self.equations.start);
        if !self.equations.would_start(&trial, true) {
            return Some(trial);
        }
        let grown = self.amount(&trial, true, |nest, grown| Some(nest.settle(kept, grown)))?;
        Some(self.settle(kept, grown))
    }

    /// The root of one surface, from `first` at ξ_n, with all that is `inner` to it solved.
    fn amount(
        &mut self,
        first: &Trial<f64>,
        forward: bool,
        inner: impl Fn(&mut Self, Xi) -> Option<Trial<f64>>,
    ) -> Option<Xi> {
        let equations = self.equations;
        // Tighter than elsewhere, since the outer residual inherits the error of the inner.
        let tolerance = 1e-2 * TOLERANCE * equations.material.energy_scale;
        let (first, end) = (
            probe(equations, first, forward),
            Fraction::new(forward.into()),
        );
        let root = find(equations.start, first, end, tolerance, |at| {
            self.steps += 1.0;
            Some(probe(equations, &inner(self, at)?, forward))
        })?;
        self.residual = root.residual.abs();
        Some(root.at)
    }

    /// Solves for q at given amounts.
    #[inline(never)]
    fn settle(&mut self, kept: Xi, grown: Xi) -> Trial<f64> {
        let (mut bracket, mut left) = (Bracket::new(0.0, f64::INFINITY), MOST_STEPS);
        loop {
            let trial = self.equations.trial(
                Unknowns {
                    kept,
                    grown,
                    mises: self.mises,
                },
                true,
            );
            let (taken, mismatch) = (trial.at.mises, trial.at.mises - trial.mises);
            let resolution = RESOLUTION * (taken + self.equations.reorientation.start);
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
fn probe(equations: &Equations<f64>, trial: &Trial<f64>, forward: bool) -> Probe {
    let hardening = &equations.material.hardening;
    let at = if forward {
        trial.at.grown
    } else {
        trial.at.kept
    };
    let (surface, branch) = (
        equations.surface(trial, forward),
        hardening.branch(at, forward),
    );
    let residual = equations.residual(trial, &surface, &branch, forward);
    let mut relaxation = times(&trial.stiffness, &surface.flow);
    if !forward && trial.formed > 0.0 && trial.at.grown.austenite > 0.0 {
        let inner = equations.surface(trial, true);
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
