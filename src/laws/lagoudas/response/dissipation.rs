//! The energy that an increment dissipates.

use super::Response;
use super::energy::{Energy, start_stress};
use super::leg::{Leg, Works};
use crate::interface::input::Input;
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::hardening::Branches;
use crate::laws::lagoudas::local::{Problem, Solution};
use crate::simd::Real;

/// A solved increment.
pub(super) struct Increment<'a, R> {
    pub problem: &'a Problem<'a, R>,
    pub input: &'a Input<R>,
    pub solution: &'a Solution<R>,
    pub response: &'a Response<R>,
    /// The hardening branches at ξ_n and at ξ.
    pub ends: [&'a Branches<R>; 2],
}

impl<R: Real> Increment<'_, R> {
    #[inline(always)]
    pub fn dissipation<const COUPLED: bool>(&self) -> Energy<R> {
        let one_way = self.one_way();
        if !COUPLED || self.response.kept.is_none() {
            return one_way;
        }
        // Martensite that reverts and forms anew dissipates at least the loop. Saturated
        // martensite that reorients dissipates more, all of its work, which the trapezoidal rule
        // gives. That rule overshoots in a long step from tension to compression, so the work is
        // also capped by that of the start stress.
        let (work, _) = self.lost_work(0.5).sorted(&self.lost_work(0.0));
        work.sorted(&self.with_round_trip(one_way)).1
    }

    #[inline(always)]
    fn change(&self) -> R {
        self.solution.fraction.minus(self.problem.start)
    }

    #[inline(always)]
    fn one_way(&self) -> Energy<R> {
        let (problem, linear, change) = (self.problem, &self.response.linear, self.change());
        let leg = Leg {
            material: problem.material,
            temp: problem.temp,
            change,
            ends: self.ends,
        };
        if problem.material.slope_difference == 0.0 {
            return leg.loss();
        }
        let start = problem.invariants(start_stress(problem, self.input));
        let grows = change.exceeds(0.0);
        leg.loss_with_work(&Works {
            works: [start.work(grows), linear.stress.work(grows)],
            squares: [start.square, linear.stress.square],
            gradient: linear.work_gradient(problem, grows),
            unit_strain: linear.unit_strain,
        })
    }

    /// Adds the same integral down to ξ_n − r and back.
    #[inline(always)]
    fn with_round_trip(&self, one_way: Energy<R>) -> Energy<R> {
        let problem = self.problem;
        let linear = &self.response.linear;
        let grows = self.change().exceeds(0.0);
        let hardening = &problem.material.hardening;
        let d = problem.material.slope_difference;
        let stress = &linear.stress;
        let top = Fraction::select(grows, problem.start, self.solution.fraction);
        let at_top = hardening.branches(top);
        let at_reversal = hardening.branches(self.solution.kept);
        let depth = top.minus(self.solution.kept);
        let extra = (stress.magnitude.value * stress.mises + stress.reverse_work) * d;
        let gradient = linear.work_gradient(problem, depth.everywhere(true)) + problem.reverse_flow;
        Energy {
            value: one_way.value
                + hardening.threshold_integral(&at_reversal, &at_top) * 2.0
                + depth * extra,
            by_stress: one_way.by_stress.plus(depth * d, &gradient),
            by_fraction: one_way.by_fraction
                + (hardening.threshold(&at_top) * 2.0 + extra).only(!grows),
            by_kept: -(hardening.threshold(&at_reversal) * 2.0 + extra),
            ..one_way
        }
    }

    /// Work less stored energy, with the stress taken this share of the way from σ_n to σ:
    ///
    /// ```text
    /// σ* : Δεt + ½ ΔS Δξ σ_n : C : (2σ* − σ_n) + ρΔs0 ∫ (T − T_eq(ξ)) dξ
    /// ```
    #[inline(always)]
    fn lost_work(&self, share: f64) -> Energy<R> {
        let (problem, change, end) = (self.problem, self.change(), &self.response.linear);
        let (material, hardening) = (problem.material, &problem.material.hardening);
        let (share, start) = (change.splat(share), start_stress(problem, self.input));
        let step = self.solution.stress - start;
        let (stress, start_strain) = (start.plus(share, &step), problem.unit_strain(&start));
        let compliance = material.compliance(self.solution.fraction.martensite);
        let transformed = problem.trial_strain.plus(-compliance, &end.unit_strain);
        let softening =
            start_strain.dot(&stress.plus(share, &step)) * (0.5 * material.compliance_change);
        let stored =
            hardening.mean_critical_force_integral(self.ends[0], self.ends[1], problem.temp);
        Energy {
            value: stress.dot(&transformed) + softening * change - stored,
            by_strain: stress,
            by_stress: (transformed.plus(change * material.compliance_change, &start_strain)
                * share)
                .plus(-compliance, &problem.unit_strain(&stress)),
            by_fraction: softening
                - stress.dot(&end.unit_strain) * material.compliance_change
                - hardening.critical_force(&self.ends[1].forward, problem.temp)
                + hardening.threshold(self.ends[1]),
            by_kept: change.zero(),
            by_temp: change * -hardening.entropy,
        }
    }
}
