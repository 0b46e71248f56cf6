//! Dissipation and heat, and writing stress, state, tangent and report.
//!
//! ```text
//! dissipation = ∫ (Y + D σ:Λ) |dξ|  +  m max(c, s_n·(Λ − Λn))  −  ½ f H σo (1 − q² / Q²)
//! ```

use super::plane::Vector;
use super::solution::Solution;
use super::system::System;
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::report::*;
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::local::Stress;
use crate::laws::lagoudas::response::latent::Latent;
use crate::laws::lagoudas::response::leg::{Leg, Works};
use crate::laws::lagoudas::state;
use crate::simd::{Mask, Real};
use crate::tensor::{Family, Lateral, Modes, SQRT_3};

pub(super) struct Output<'a, R: Real> {
    pub system: &'a System<'a, R>,
    pub input: &'a Input<R>,
    /// The stress at the start of the increment: its measures, and its modes as a solid's.
    pub start: (&'a Stress<R>, Modes<R>),
    pub solution: &'a Solution<R>,
}

/// An energy as a function of stress, temperature, and the ends of both legs.
struct Energy<R> {
    value: R,
    by_stress: Modes<R>,
    by_temp: R,
    by_leg: [R; 2],
}

impl<R: Real> Output<'_, R> {
    /// `steps` and `flags` are added to the solution's own.
    #[inline(always)]
    pub fn write(&self, family: Family, [steps, flags]: [R; 2], points: &mut Points, at: R::Mask) {
        let Solution {
            root,
            plane,
            stress,
            tangent,
            legs,
        } = self.solution;
        let (trial, zero) = (&root.trial, steps.zero());
        let (kept, dissipated) = (trial.at.kept, self.dissipation());
        R::store(Family::SOLID.stress(stress), points.stress, 6, at);
        let formed = (trial.stress.scaled(zero, trial.formed * trial.secant)).plus(
            kept.martensite * trial.orientation.amount,
            &trial.orientation.direction,
        );
        let formed = Family::SOLID.deviatoric_strain(&plane.strain(&formed));
        let fraction = Fraction::select(legs[1].active, kept.plus(trial.formed), trial.at.grown);
        state::write(
            self.input,
            [kept, fraction],
            formed,
            dissipated.value,
            points.statev,
            at,
        );

        let lateral = Lateral::new(family, tangent);
        if let Some(matrix) = &mut points.tangent {
            tangent.write(&lateral, matrix, at);
        }
        let Some(reports) = &mut points.reports else {
            return;
        };
        let (material, entropy) = (self.system.material, self.system.material.hardening.entropy);
        let loading = (stress.0[0] - self.start.1.0[0]) * SQRT_3;
        let latent = Latent::new(
            material,
            self.input,
            fraction.minus(self.system.start),
            loading,
        );
        let mut by_stress = Vector([latent.by_trace * SQRT_3, zero, zero]);
        let mut by_temp = dissipated.by_temp + latent.by_temp;
        // The strain that a degree adds at fixed stress, with the sign turned.
        let mut shrinkage = Vector([zero.splat(-material.expansion * SQRT_3), zero, zero]);
        let mut flags = flags
            + zero
                .splat(SMA_FLAG_SLIP.into())
                .only(trial.orientation.reorients & kept.martensite.exceeds(0.0));
        let mut ends = zero.everywhere(false);
        for (i, (leg, flag)) in legs
            .iter()
            .zip([SMA_FLAG_FORWARD, SMA_FLAG_REVERSE])
            .enumerate()
        {
            if leg.active.any() {
                let surface = self.system.surface(trial, zero.everywhere(i == 0));
                let share = (dissipated.by_leg[i] + latent.by_fraction) * leg.mobility;
                by_stress = by_stress.plus(share, &surface.gradient);
                by_temp = by_temp - share * entropy;
                shrinkage = shrinkage.plus(leg.mobility * entropy, &surface.flow);
                flags = flags + zero.splat(flag.into()).only(leg.active);
                ends = ends | (leg.active & !leg.mobility.exceeds(0.0));
            }
        }
        let by_stress = plane.strain(&by_stress) + dissipated.by_stress;
        let stress_by_temp = Lateral::relieve(&lateral, tangent.times(&plane.strain(&shrinkage)));
        Reports {
            status: zero,
            steps: steps + root.steps + zero.choose(trial.orientation.reorients, 1.0, 0.0),
            flags: flags + zero.splat(SMA_FLAG_BOUND.into()).only(ends),
            residual: root.residual,
            dstress_dtemp: Family::SOLID.stress(&stress_by_temp),
            elastic_energy: trial.square * material.compliance(fraction.martensite) * 0.5,
            dissipation: dissipated.value,
            heat: dissipated.value + latent.value,
            dheat_dstrain: Family::SOLID.stress(&Lateral::pull_back(&lateral, tangent, by_stress)),
            dheat_dtemp: by_temp + by_stress.dot(&stress_by_temp),
        }
        .write(reports, at);
    }

    #[inline(always)]
    fn dissipation(&self) -> Energy<R> {
        let (system, trial, plane) = (self.system, &self.solution.root.trial, &self.solution.plane);
        let material = system.material;
        let zero = trial.mises.zero();
        let mut sum = self.reorientation_loss();
        for (i, own) in self.solution.legs.iter().enumerate() {
            if !own.active.any() {
                continue;
            }
            let (change, forward) = (own.end.minus(system.start), zero.everywhere(i == 0));
            let leg = Leg {
                material,
                temp: system.temp,
                change,
                ends: [system.at_start, &own.branches],
            };
            let loss = if material.slope_difference == 0.0 {
                leg.loss()
            } else {
                let surface = system.surface(trial, forward);
                leg.loss_with_work(&Works {
                    works: [self.start.0.work(forward), surface.work],
                    squares: [self.start.0.square, trial.square],
                    gradient: plane.strain(&surface.work_gradient),
                    unit_strain: plane.strain(&trial.unit_strain),
                })
            };
            sum.value = sum.value + loss.value.only(own.active);
            sum.by_stress = sum.by_stress + loss.by_stress;
            sum.by_temp = sum.by_temp + loss.by_temp;
            sum.by_leg[i] = sum.by_leg[i] + loss.by_fraction;
        }

        // Martensite that forms below σo stores energy in its twins.
        let (least, mises) = (material.orientation_stress, trial.mises);
        let twinned = mises.under(least) & trial.formed.exceeds(0.0);
        if twinned.any() {
            let magnitude = material.magnitude(mises);
            let lack = (mises * mises * (-0.5 / least) + 0.5 * least).only(twinned);
            let by_mises =
                magnitude.value * mises.only(twinned) * (1.0 / least) - magnitude.slope * lack;
            sum.value = sum.value - trial.formed * magnitude.value * lack;
            sum.by_leg[0] = sum.by_leg[0] - magnitude.value * lack;
            sum.by_stress = sum
                .by_stress
                .plus(trial.formed * by_mises, &plane.strain(&trial.direction));
        }
        sum
    }

    /// The work of the start stress makes up for what c misses on the limit, where it is first-order.
    #[inline(always)]
    fn reorientation_loss(&self) -> Energy<R> {
        let trial = &self.solution.root.trial;
        let plane = &self.solution.plane;
        let reorientation = self.system.reorientation;
        let orientation = &trial.orientation;
        let kept = trial.at.kept.martensite;
        let zero = trial.mises.zero();
        let start = plane.project(&self.start.1);
        let work = start.plane_dot(&orientation.direction) * orientation.amount;
        let by_start = orientation.cost.below(work);
        let critical_force = orientation
            .direction
            .scaled(zero, zero.splat(reorientation.start))
            .plus(zero.splat(reorientation.hardening), &orientation.flow);
        let in_plane = orientation.comply(&Vector::select(by_start, &start, &critical_force));
        let beside = (self.start.1 - plane.stress(&start))
            .scaled(zero, (orientation.across * 1.5).only(by_start));
        let each = orientation.cost.larger(work);
        Energy {
            value: kept * each,
            by_stress: (plane.strain(&in_plane) + beside) * kept,
            by_temp: zero,
            by_leg: [zero, each],
        }
    }
}
