//! The solver that all schemes share at an apex, a bound or two active surfaces, and whenever
//! their own iteration leaves the admissible range.
//!
//! Where several solutions exist it takes the first of: r = 0, f = 0, both amounts. The schemes
//! accept their own result under the same rule, so all of them agree.

use super::bracket::{self, Probe, Root};
use super::linear::{Coupled, Linear};
use super::non_radial::NonRadial;
use super::reduction::Radial;
use super::{Problem, Solution, Stress, TOLERANCE};
use crate::interface::report::{SMA_FLAG_APEX, SMA_FLAG_BOUND, SMA_FLAG_FORWARD, SMA_FLAG_REVERSE};
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::hardening::Branches;
use crate::simd::floors::LEAST_LENGTH;
use crate::tensor::Modes;

type Xi = Fraction<f64>;

/// A change of ξ so small that the stress and εt need not follow it.
const UNSEEN_BY_STRESS: f64 = 1e-12;

/// What decides one of the two amounts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Amount {
    Zero,
    /// Its Φ is zero.
    Free,
    /// It is at its upper bound.
    Whole,
}

pub(crate) struct SafeSolution {
    pub solution: Solution<f64>,
    pub stress: Stress<f64>,
    pub branches: Branches<f64>,
    pub forward: Amount,
    pub reverse: Amount,
    pub at_apex: bool,
    /// Not scaled.
    pub residual: f64,
}

impl SafeSolution {
    pub fn flags(&self) -> i32 {
        let bound = self.forward == Amount::Whole || self.reverse == Amount::Whole;
        SMA_FLAG_FORWARD * i32::from(self.forward != Amount::Zero)
            + SMA_FLAG_REVERSE * i32::from(self.reverse != Amount::Zero)
            + SMA_FLAG_APEX * i32::from(self.at_apex)
            + SMA_FLAG_BOUND * i32::from(bound)
    }

    /// One surface, away from the apex and the bounds: a scheme can carry on from here.
    pub fn is_regular(&self) -> bool {
        matches!(self.flags(), SMA_FLAG_FORWARD | SMA_FLAG_REVERSE)
    }
}

pub(crate) struct Safeguard<'a> {
    problem: &'a Problem<'a, f64>,
    /// Evaluations of a residual after its first, over all nested solves.
    pub steps: i32,
}

impl<'a> Safeguard<'a> {
    pub fn new(problem: &'a Problem<'a, f64>) -> Self {
        Self { problem, steps: 0 }
    }

    /// `None` only if a residual is not a number.
    pub fn solve(&mut self) -> Option<SafeSolution> {
        let problem = self.problem;
        let active = |safe: &SafeSolution| {
            problem.active(&safe.stress, safe.solution.fraction, &safe.branches)
        };
        let forward_only = self.forward(problem.start)?;
        if !active(&forward_only).reverse {
            return Some(forward_only);
        }
        if let Some(reverse_only) = self.reverse()?
            && !active(&reverse_only).forward
        {
            return Some(reverse_only);
        }
        self.both(&forward_only)
    }

    fn tolerance(&self) -> f64 {
        TOLERANCE * self.problem.material.energy_scale
    }

    /// Solves for f at a given reverse amount.
    fn forward(&mut self, kept: Xi) -> Option<SafeSolution> {
        let problem = self.problem;
        let strain = problem.released_strain(kept);
        let path = NonRadial::new(problem, &strain);
        let (tolerance, mut mises) = (self.tolerance(), 0.0);
        let mut probe = |at: Xi| {
            let driving_force;
            (driving_force, mises) = path.solve(problem, at.martensite, at.minus(kept), mises);
            probe_surface(
                problem,
                at,
                true,
                driving_force.value,
                driving_force.rates(),
            )
        };
        let first = probe(kept);
        if first.residual <= 0.0 || kept.austenite <= 0.0 {
            return Some(self.complete(problem.solution(kept, kept, 0.0)));
        }
        let root = bracket::find(kept, first, Fraction::new(1.0), tolerance, |at| {
            self.steps += 1;
            Some(probe(at))
        })?;

        let (_, mises) = path.solve(problem, root.at.martensite, root.at.minus(kept), mises);
        let mut solution = problem.solution(kept, root.at, mises);
        if mises == 0.0 {
            // The transformation strain takes up all of the deviator.
            let solid = problem.family.is_solid();
            solution.stress = Modes::normal(if solid { solution.stress.0[0] } else { 0.0 });
            solution.forward_strain = strain.scaled(if solid { 0.0 } else { 1.0 }, 1.0);
        }
        Some(SafeSolution {
            forward: amount(&root),
            at_apex: mises == 0.0 && problem.material.min_strain > 0.0,
            residual: root.residual.abs(),
            ..self.complete(solution)
        })
    }

    /// Solves for r with f = 0. The inner `None` says that Φ_r is not positive at r = 0.
    fn reverse(&mut self) -> Option<Option<SafeSolution>> {
        let problem = self.problem;
        let path = Radial::new(problem, &problem.trial_stress(), false);
        let probe = |at: Xi| {
            let driving_force = path.driving_force(problem.material, at.martensite);
            probe_surface(
                problem,
                at,
                false,
                driving_force.value,
                driving_force.rates(),
            )
        };
        let first = probe(problem.start);
        if first.residual >= 0.0 {
            return Some(None);
        }
        let root = bracket::find(
            problem.start,
            first,
            Fraction::new(0.0),
            self.tolerance(),
            |at| {
                self.steps += 1;
                Some(probe(at))
            },
        )?;
        Some(Some(SafeSolution {
            reverse: amount(&root),
            residual: root.residual.abs(),
            ..self.complete(problem.solution(root.at, root.at, 0.0))
        }))
    }

    /// A bracketed solve for r around the bracketed solve for f.
    fn both(&mut self, forward_only: &SafeSolution) -> Option<SafeSolution> {
        let (start, first) = (self.problem.start, self.probe_reverse(forward_only));
        let root = bracket::find(start, first, Fraction::new(0.0), self.tolerance(), |kept| {
            self.steps += 1;
            let inner = self.forward(kept)?;
            Some(self.probe_reverse(&inner))
        })?;
        let inner = self.forward(root.at)?;
        let safe = SafeSolution {
            reverse: amount(&root),
            residual: inner.residual.max(root.residual.abs()),
            ..inner
        };
        if safe.residual > self.tolerance() {
            return self.sharpen(&safe).or(Some(safe));
        }
        Some(safe)
    }

    /// Sets the last digits of ξ from Φ_r. Next to an end that can be so much steeper than Φ_f that
    /// no r meets it, since the rounding of Φ_f then decides ξ.
    fn sharpen(&mut self, safe: &SafeSolution) -> Option<SafeSolution> {
        let (problem, tolerance) = (self.problem, self.tolerance());
        let hardening = &problem.material.hardening;
        let [forward_force, reverse_force] = problem.driving_forces(&safe.stress);
        let probe = |at: Xi| probe_surface(problem, at, false, reverse_force, [0.0; 2]);
        let start = safe.solution.fraction;
        let first = probe(start);
        let end = start.plus(UNSEEN_BY_STRESS.copysign(first.residual));
        let root = bracket::find(start, first, end.inside(), tolerance, |at| {
            self.steps += 1;
            Some(probe(at))
        })?;
        let branches = hardening.branches(root.at);
        let forward = hardening.residual(forward_force, &branches.forward, problem.temp);
        (!root.is_bound && forward.abs() <= tolerance).then(|| SafeSolution {
            solution: Solution {
                fraction: root.at,
                ..safe.solution
            },
            branches,
            forward: Amount::Free,
            residual: forward.abs().max(root.residual.abs()),
            ..*safe
        })
    }

    /// −Φ_r after a solve for f, and Newton's step in r while f follows.
    fn probe_reverse(&self, inner: &SafeSolution) -> Probe {
        let problem = self.problem;
        let Solution { kept, fraction, .. } = inner.solution;
        let Branches {
            forward, reverse, ..
        } = &inner.branches;
        let hardening = &problem.material.hardening;
        let [_, force] = problem.driving_forces(&inner.stress);
        let residual = hardening.residual(force, reverse, problem.temp);
        let compliance = problem.material.compliance(fraction.martensite);
        let linear = Linear::new(problem, inner.stress, compliance, fraction.minus(kept));
        let [r, f] = Coupled::new(problem, &linear, [forward.slope, reverse.slope]).jacobian;
        let fraction_by_kept = match inner.forward {
            Amount::Zero => 1.0,
            Amount::Free => -f[0] / f[1],
            Amount::Whole => 0.0,
        };
        // Where the slope has the wrong sign or none, this leads to the bound.
        let slope = (r[0] + r[1] * fraction_by_kept).max(LEAST_LENGTH);
        Probe {
            residual,
            next: kept.plus(residual / slope),
        }
    }

    fn complete(&self, solution: Solution<f64>) -> SafeSolution {
        SafeSolution {
            solution,
            stress: self.problem.invariants(solution.stress),
            branches: self.problem.material.hardening.branches(solution.fraction),
            forward: Amount::Zero,
            reverse: Amount::Zero,
            at_apex: false,
            residual: 0.0,
        }
    }
}

/// Φ_f or −Φ_r at this ξ and driving force, and the step on it from the `rates` of that force.
fn probe_surface(
    problem: &Problem<f64>,
    at: Xi,
    forward: bool,
    force: f64,
    rates: [f64; 2],
) -> Probe {
    let hardening = &problem.material.hardening;
    let branch = hardening.branch(at, forward);
    let residual = hardening.residual(force, &branch, problem.temp);
    let next = hardening.step(at, &branch, residual, rates);
    Probe { residual, next }
}

fn amount(root: &Root) -> Amount {
    if root.is_bound {
        Amount::Whole
    } else {
        Amount::Free
    }
}
