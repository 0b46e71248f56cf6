//! Writing stress, state, tangent and report, each with all six Voigt components.

use super::dissipation::Increment;
use super::energy::Energy;
use super::{Response, tangent};
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::report::Reports;
use crate::laws::lagoudas::hardening::Branches;
use crate::laws::lagoudas::local::{Problem, Solution, Stress};
use crate::laws::lagoudas::state;
use crate::simd::{Mask, Real};
use crate::tensor::Modes;
use crate::tensor::matrix::write_isotropic;

/// Where the results of an increment go.
pub(crate) struct Output<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    pub input: &'a Input<R>,
    /// The points to write.
    pub at: R::Mask,
}

impl<R: Real> Output<'_, R> {
    /// The state stays as it is.
    #[inline(always)]
    pub fn elastic(&self, stress: &Stress<R>, points: &mut Points) {
        let (problem, zero) = (self.problem, stress.mises.zero());
        R::store(
            problem.family.stress(&stress.modes),
            points.stress,
            6,
            self.at,
        );
        let modulus = problem
            .material
            .compliance(problem.start.martensite)
            .inverse();
        let diagonal = [
            modulus * problem.unit_stiffness[0],
            modulus * problem.unit_stiffness[1],
        ];
        if let Some(tangent) = &mut points.tangent {
            for (lane, own) in tangent[..36 * R::LANES].chunks_exact_mut(36).enumerate() {
                if self.at.holds(lane) {
                    write_isotropic(
                        problem.family,
                        [diagonal[0].lane(lane), diagonal[1].lane(lane)],
                        own,
                    );
                }
            }
        }
        if let Some(reports) = &mut points.reports {
            let heat =
                Energy::none(zero).with_latent_heat(problem, self.input, zero, &stress.modes);
            let by_strain = Modes::normal(heat.by_stress.0[0] * diagonal[0]);
            let by_temp = Modes::normal(diagonal[0] * -self.expansion());
            let compliance = problem.material.compliance(problem.start.martensite);
            let report = Reports {
                elastic_energy: stress.square * compliance * 0.5,
                heat: heat.value,
                ..Reports::none(zero)
            };
            self.with_rates(report, &by_temp, (by_strain, heat.by_temp))
                .write(reports, self.at);
        }
    }

    /// `ends` are the hardening branches at ξ_n and at ξ. The terms of two active surfaces are
    /// compiled only if the response may be `COUPLED`. `progress` says how the solve went.
    #[inline(always)]
    pub fn transformed<const COUPLED: bool>(
        &self,
        solution: &Solution<R>,
        response: &Response<R>,
        ends: [&Branches<R>; 2],
        progress: Reports<R>,
        points: &mut Points,
    ) {
        let (problem, family) = (self.problem, self.problem.family);
        let dissipated = Increment {
            problem,
            input: self.input,
            solution,
            response,
            ends,
        }
        .dissipation::<COUPLED>();
        R::store(family.stress(&solution.stress), points.stress, 6, self.at);
        let formed = family.deviatoric_strain(&solution.forward_strain);
        state::write(
            self.input,
            [solution.kept, solution.fraction],
            formed,
            dissipated.value,
            points.statev,
            self.at,
        );

        let compliance = problem.material.compliance(solution.fraction.martensite);
        if let Some(tangent) = &mut points.tangent {
            tangent::write::<R, COUPLED>(problem, response, compliance, tangent, self.at);
        }
        if let Some(reports) = &mut points.reports {
            let (change, dissipation) = (solution.fraction.minus(problem.start), dissipated.value);
            let heat = dissipated.with_latent_heat(problem, self.input, change, &solution.stress);
            let (by_strain, by_temp) =
                response.chain(&heat.by_stress, heat.by_fraction, heat.by_kept);
            let thermal = Modes::normal(change.splat(-self.expansion()));
            let stress_by_temp = response.stress_change(&thermal, change.splat(1.0));
            let report = Reports {
                elastic_energy: response.linear.stress.square * compliance * 0.5,
                dissipation,
                heat: heat.value,
                ..progress
            };
            let heat_rates = (by_strain + heat.by_strain, by_temp + heat.by_temp);
            self.with_rates(report, &stress_by_temp, heat_rates)
                .write(reports, self.at);
        }
    }

    /// Mode 0 of the thermal strain of one degree.
    #[inline(always)]
    fn expansion(&self) -> f64 {
        self.problem.material.expansion * self.problem.family.trace()
    }

    /// `heat_rates` are by mechanical strain, and by temperature with that fixed.
    #[inline(always)]
    fn with_rates(
        &self,
        report: Reports<R>,
        stress_by_temp: &Modes<R>,
        heat_rates: (Modes<R>, R),
    ) -> Reports<R> {
        Reports {
            dstress_dtemp: self.problem.family.stress(stress_by_temp),
            dheat_dstrain: self.problem.family.stress(&heat_rates.0),
            dheat_dtemp: heat_rates.1 - heat_rates.0.0[0] * self.expansion(),
            ..report
        }
    }
}
