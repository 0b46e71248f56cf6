//! Writing stress, state, tangent and report, each with all six Voigt components.

use super::dissipation::Increment;
use super::energy::Energy;
use super::{Response, tangent};
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::report::{Reports, SmaReport};
use crate::laws::lagoudas::hardening::Branches;
use crate::laws::lagoudas::local::{Problem, Solution, Stress};
use crate::laws::lagoudas::state;
use crate::simd::{Mask, Real};
use crate::tensor::Modes;
use crate::tensor::matrix::write_isotropic;

/// How the solve went.
#[derive(Clone, Copy)]
pub(crate) struct Progress<R> {
    pub status: R,
    pub steps: R,
    pub flags: R,
    pub residual: R,
}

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
            let progress = Progress {
                status: zero,
                steps: zero,
                flags: zero,
                residual: zero,
            };
            let by_temp = Modes::normal(diagonal[0] * -self.expansion());
            let energy =
                stress.square * problem.material.compliance(problem.start.martensite) * 0.5;
            self.write_reports(
                progress,
                &by_temp,
                [energy, zero, heat.value],
                (by_strain, heat.by_temp),
                reports,
            );
        }
    }

    /// `ends` are the hardening branches at ξ_n and at ξ.
    #[inline(always)]
    pub fn transformed(
        &self,
        solution: &Solution<R>,
        response: &Response<R>,
        ends: [&Branches<R>; 2],
        progress: Progress<R>,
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
        .dissipation();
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
            tangent::write(problem, response, compliance, tangent, self.at);
        }
        if let Some(reports) = &mut points.reports {
            let (change, dissipation) = (solution.fraction.minus(problem.start), dissipated.value);
            let heat = dissipated.with_latent_heat(problem, self.input, change, &solution.stress);
            let (by_strain, by_temp) =
                response.chain(&heat.by_stress, heat.by_fraction, heat.by_kept);
            let thermal = Modes::normal(change.splat(-self.expansion()));
            let stress_by_temp = response.stress_change(&thermal, change.splat(1.0));
            let energies = [
                response.linear.stress.square * compliance * 0.5,
                dissipation,
                heat.value,
            ];
            self.write_reports(
                progress,
                &stress_by_temp,
                energies,
                (by_strain + heat.by_strain, by_temp + heat.by_temp),
                reports,
            );
        }
    }

    /// Mode 0 of the thermal strain of one degree.
    #[inline(always)]
    fn expansion(&self) -> f64 {
        self.problem.material.expansion * self.problem.family.trace()
    }

    /// `heat_rates` are by mechanical strain, and by temperature with that fixed.
    #[inline(always)]
    fn write_reports(
        &self,
        progress: Progress<R>,
        stress_by_temp: &Modes<R>,
        [elastic_energy, dissipation, heat]: [R; 3],
        heat_rates: (Modes<R>, R),
        reports: &mut [SmaReport],
    ) {
        let family = self.problem.family;
        Reports {
            status: progress.status,
            steps: progress.steps,
            flags: progress.flags,
            residual: progress.residual,
            dstress_dtemp: family.stress(stress_by_temp),
            elastic_energy,
            dissipation,
            heat,
            dheat_dstrain: family.stress(&heat_rates.0),
            dheat_dtemp: heat_rates.1 - heat_rates.0.0[0] * self.expansion(),
        }
        .write(reports, self.at);
    }
}
