//! From a point's input to its output, in any element family.

use super::newton::Root;
use super::output::Output;
use super::plane::Vector;
use super::solution::{Method, Problem};
use super::system::System;
use super::{brackets, newton};
use crate::interface::Pass;
use crate::interface::error::Error;
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::report::SMA_FLAG_SAFEGUARD;
use crate::interface::status::{SMA_ERR_NO_CONVERGENCE, SMA_OK};
use crate::laws::lagoudas::alloy::Alloy;
use crate::laws::lagoudas::fraction::NEAREST;
use crate::laws::lagoudas::local;
use crate::laws::lagoudas::reorientation::Reorientation;
use crate::laws::lagoudas::response::energy::start_stress;
use crate::laws::solid;
use crate::simd::{Mask, Real};
use crate::tensor::{EQUIVALENT, Family, SQRT_3, engineering_shears};

pub(crate) struct Newton;

impl<R: Real> Method<R> for Newton {
    #[inline(always)]
    fn solve(&self, system: &System<R>, selected: R::Mask) -> Root<R> {
        newton::solve(system, selected)
    }
}

struct Brackets;

impl Method<f64> for Brackets {
    fn solve(&self, system: &System<f64>, _: bool) -> Root<f64> {
        brackets::solve(system).unwrap_or_else(|| newton::solve(system, false))
    }
}

impl Pass<Alloy> for Newton {
    #[inline(always)]
    fn update<R: Real>(
        material: &Alloy,
        family: Family,
        input: &Input<R>,
        valid: R::Mask,
        points: &mut Points,
    ) -> (R::Mask, R) {
        let zero = input.temp.zero();
        let Some(reorientation) = &material.reorientation else {
            return (zero.everywhere(false), zero);
        };
        let plain = local::Problem::new(material, family, input);
        (
            run(Newton, &plain, (reorientation, input), 0, valid, points),
            zero,
        )
    }
}

/// Solves one checked point by brackets.
#[inline(never)]
pub(crate) fn safeguarded(
    plain: &local::Problem<f64>,
    reorientation: &Reorientation,
    input: &Input<f64>,
    point: &mut Points,
) -> Result<i32, Error> {
    run(
        Brackets,
        plain,
        (reorientation, input),
        SMA_FLAG_SAFEGUARD,
        true,
        point,
    )
    .then_some(SMA_OK)
    .ok_or(Error::new(SMA_ERR_NO_CONVERGENCE))
}

#[inline(always)]
fn run<R: Real>(
    method: impl Method<R>,
    plain: &local::Problem<R>,
    (reorientation, input): (&Reorientation, &Input<R>),
    flags: i32,
    selected: R::Mask,
    points: &mut Points,
) -> R::Mask {
    let material = plain.material;
    let family = plain.family;
    let start = plain.start;
    let zero = plain.temp.zero();
    let old = family
        .embedded(input.transformation_strain)
        .scaled(zero, zero.splat(1.0));
    let flow = old * start.martensite.at_least(NEAREST).inverse();
    let system = System {
        material,
        reorientation,
        temp: plain.temp,
        start,
        at_start: &material.hardening.branches(start),
        size: flow.shear_dot(&flow).sqrt() * EQUIVALENT,
        strain: Vector([zero; 3]),
    };
    let start_stress = plain.invariants(start_stress(plain, input));
    let (mut strain, mut start_modes) = (plain.trial_strain, start_stress.modes);
    if !family.is_solid() {
        strain = Family::SOLID.modes(family.deviatoric_strain(&strain));
        start_modes = Family::SOLID.modes(engineering_shears(&family.stress(&start_modes)));
    }
    let compliance = material.compliance(start.martensite);
    let swelling = start_modes.0[0] * compliance * (SQRT_3 * (1.0 - 2.0 * material.poisson));
    let problem = Problem {
        system,
        flow,
        method,
    };
    let scales = [
        zero.splat(material.unit_stiffness[0] / material.austenite_compliance),
        swelling,
    ];
    let (solution, solved, lateral_steps) =
        solid::solve(&problem, family, strain + old, scales, selected);
    if solved.any() {
        let output = Output {
            system: &system,
            input,
            start: (&start_stress, start_modes),
            solution: &solution,
        };
        output.write(
            family,
            [lateral_steps, zero.splat(flags.into())],
            points,
            solved,
        );
    }
    solved
}
