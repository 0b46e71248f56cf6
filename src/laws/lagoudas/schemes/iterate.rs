//! The iterate of the paper's parallel projection: what a point keeps from one call to the next.

use super::system::Unknowns;
use crate::interface::status::SMA_ITERATING;
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::local::{Problem, Solution};
use crate::tensor::Modes;

/// After this many steps in a row without converging, the safeguarded solver steps in: single
/// steps have no bracket, so they could cycle.
const MOST_CALLS: f64 = 12.0;
/// A stored iterate's two fractions add up to 1 within this, unless the caller did not zero it.
const SUM_ROUNDING: f64 = 1e-14;

/// How the last call ended.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    Elastic = 0,
    Forward = 1,
    Reverse = -1,
    /// At an apex, a bound or two surfaces. The next call goes straight to the safeguard, since
    /// alternating with single steps would keep the global loop from settling.
    Irregular = 2,
}

/// The [`Ending`], the calls since the point last converged, ξ, 1 − ξ, S and T. Then the modes of
/// εt − εt_n, of σ and of the trial strain.
pub(super) struct Iterate<'a>(pub &'a mut [f64]);

impl Iterate<'_> {
    pub fn needs_safeguard(&self) -> bool {
        self.0[0] > f64::from(Ending::Forward as i32) || !(0.0..MOST_CALLS).contains(&self.0[1])
    }

    /// The unknowns of the last call, with its trial strain and temperature, if it went this way.
    #[inline(always)]
    pub fn load(&self, forward: bool) -> Option<(Unknowns, Modes<f64>, f64)> {
        let rows = self.0.as_chunks::<6>().0;
        let [ending, _, martensite, austenite, compliance, temp] = rows[0];
        let unknowns = Unknowns {
            fraction: Fraction {
                martensite,
                austenite,
            },
            transformation_strain: Modes(rows[1]),
            compliance,
            stress: Modes(rows[2]),
        };
        let resumes = if forward { ending > 0.0 } else { ending < 0.0 };
        let is_consistent = (martensite + austenite - 1.0).abs() < SUM_ROUNDING;
        (resumes && is_consistent).then_some((unknowns, Modes(rows[3]), temp))
    }

    /// Leaves nothing to resume.
    pub fn end(&mut self, ending: Ending) {
        (self.0[0], self.0[1]) = (f64::from(ending as i32), 0.0);
    }

    /// Keeps a solution on one surface for the next call.
    #[inline(always)]
    pub fn store(
        &mut self,
        problem: &Problem<f64>,
        solution: &Solution<f64>,
        forward: bool,
        status: i32,
    ) {
        let calls = self.0[1] + 1.0;
        self.end(if forward {
            Ending::Forward
        } else {
            Ending::Reverse
        });
        if status == SMA_ITERATING {
            self.0[1] = calls;
        }
        let (fraction, rows) = (solution.fraction, self.0.as_chunks_mut::<6>().0);
        // H_S is linear, so every step leaves S on it.
        let compliance = problem.material.compliance(fraction.martensite);
        rows[0][2..].copy_from_slice(&[
            fraction.martensite,
            fraction.austenite,
            compliance,
            problem.temp,
        ]);
        let reverted = solution.kept.minus(problem.start);
        let strain = solution
            .forward_strain
            .plus(reverted, &problem.reverse_flow);
        rows[1..4].copy_from_slice(&[strain.0, solution.stress.0, problem.trial_strain.0]);
    }
}
