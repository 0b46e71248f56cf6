//! The law as the shared code sees it: run the scheme, and fall back on the safeguard.

use super::alloy::{Alloy, Scheme};
use super::local::Problem;
use super::passes::Plain;
use super::response::output::Output;
use super::schemes::LocalScheme;
use super::schemes::closest_point::ClosestPoint;
use super::schemes::cutting_plane::CuttingPlane;
use super::schemes::iterate::{Head, IRREGULAR};
use super::schemes::newton_raphson::NewtonRaphson;
use super::schemes::radial_return::RadialReturn;
use super::schemes::scalar::Scalar;
use super::{detwinning, elastic_predictor, kernel, state};
use crate::interface::checks::checked_input;
use crate::interface::error::Error;
use crate::interface::input::{Input, size};
use crate::interface::pass::MaskedPoints;
use crate::interface::points::{Points, SMA_NSTATV};
use crate::interface::report::*;
use crate::interface::{Law, Spring};
use crate::simd::{Real, Runner, six};
use crate::tensor::Family;
use std::ops::Range;

impl Law for Alloy {
    const NSTATV: usize = SMA_NSTATV;
    const STRAINS: &'static [Range<usize>] = &[Range { start: 1, end: 7 }];

    type InSeries<'a> = Self;

    #[inline(always)]
    fn reference_temp(&self) -> f64 {
        self.reference_temp
    }

    /// A deck is taken to be in kelvin if its T0 is high and it names no other absolute zero.
    #[inline(always)]
    fn is_in_kelvin(&self) -> bool {
        self.reference_temp >= 150.0 && self.absolute_zero == 0.0
    }

    #[inline(always)]
    fn needs_temperature(&self) -> bool {
        self.reference_temp != 0.0
    }

    #[inline(always)]
    fn elasticity<R: Real>(&self, statev: &[R]) -> [R; 2] {
        [
            self.compliance(statev[0]).inverse(),
            statev[0].splat(self.poisson),
        ]
    }

    #[inline(always)]
    fn stress_free_strain<R: Real>(&self, statev: &[R], temp: R) -> [R; 6] {
        let thermal = self.thermal_strain(temp);
        six!(i => if i < 3 { statev[1 + i] + thermal } else { statev[1 + i] })
    }

    #[inline(always)]
    fn state_looks_valid<R: Real>(&self, input: &Input<R>, _: &[f64]) -> R::Mask {
        state::looks_valid(self, input)
    }

    fn check_state(&self, input: &Input<f64>, _: &[f64]) -> Result<(), Error> {
        state::check(self, input)
    }

    #[inline(always)]
    fn update(&self, family: Family, point: &mut Points) -> Result<i32, Error> {
        match self.scheme {
            Scheme::Scalar => solve::<Scalar>(self, family, point),
            Scheme::NewtonRaphson => solve::<NewtonRaphson>(self, family, point),
            Scheme::RadialReturn => solve::<RadialReturn>(self, family, point),
            Scheme::ClosestPoint => solve::<ClosestPoint>(self, family, point),
            Scheme::CuttingPlane => solve::<CuttingPlane>(self, family, point),
        }
    }

    fn update_elastic(&self, family: Family, input: &Input<f64>, point: &mut Points) {
        let problem = &Problem::new(self, family, input);
        Output {
            problem,
            input,
            at: true,
        }
        .elastic(&problem.trial_stress(), point);
    }

    #[inline(always)]
    fn has_vector_path(&self) -> bool {
        self.scheme == Scheme::Scalar
    }

    #[inline(always)]
    fn elastic_predictor(&self, point: &mut Points) -> bool {
        elastic_predictor::update(self, point)
    }

    #[inline(always)]
    fn first_pass(&self, runner: impl Runner, selected: MaskedPoints) -> u64 {
        match (selected.family.is_solid(), self.is_simple()) {
            _ if !self.has_vector_path() => 0,
            (true, true) => selected.run(runner, self, Plain::<true, true>),
            (true, false) => selected.run(runner, self, Plain::<true, false>),
            (false, true) => selected.run(runner, self, Plain::<false, true>),
            (false, false) => selected.run(runner, self, Plain::<false, false>),
        }
    }

    #[inline(always)]
    fn second_pass(&self, runner: impl Runner, selected: MaskedPoints) -> u64 {
        match self.reorientation.is_some() && self.has_vector_path() {
            true => selected.run(runner, self, detwinning::Fast),
            false => 0,
        }
    }

    #[inline(always)]
    fn spring(&self) -> Option<Spring> {
        let hardening = &self.hardening;
        let slope = hardening.entropy * hardening.width[0].min(hardening.width[1])
            / self.max_strain.powi(2);
        (self.scheme == Scheme::Scalar).then(|| Spring::for_plateau(self.elasticity(&[0.0]), slope))
    }

    fn in_series(&self, spring: &Spring) -> Self {
        self.softened(spring.compliance)
    }

    #[inline(always)]
    fn advice(&self, flags: i32, statev: &[f64]) -> Option<&'static str> {
        if flags & SMA_FLAG_FORWARD == 0 || self.reorientation.is_some() {
            return None;
        }
        // With H_min = 0 there is no apex, but martensite forms without strain all the same.
        let twinned = || size(&six!(i => statev[1 + i])) < 1e-6 * self.max_strain * statev[0];
        (flags & (SMA_FLAG_APEX | SMA_FLAG_REVERSE) != 0 || twinned()).then_some(
            "martensite forms without stress or turns, and this card has no detwinning, so the result \
             may depend on the increments, or the job may stop: add PROPS(23) detwinning_start and \
             PROPS(24) detwinning_finish, such as 100 and 170 MPa for NiTi",
        )
    }
}

#[inline(never)]
fn solve<S: LocalScheme<f64>>(
    material: &Alloy,
    family: Family,
    point: &mut Points,
) -> Result<i32, Error> {
    let input = &checked_input(material, family, point)?;
    let problem = Problem::new(material, family, input);
    let outcome =
        kernel::run::<f64, S>(&problem, input, &mut point.part(0, 1, 6, SMA_NSTATV), true);
    if outcome.written {
        return Ok(outcome.status());
    }
    let Some(reorientation) = &material.reorientation else {
        return kernel::safeguarded::<S>(material, family, point, outcome.steps as i32);
    };
    // The paper's schemes know no reorientation, so for them this solver steps in.
    let status = detwinning::update_one(
        material,
        reorientation,
        family,
        SMA_FLAG_SAFEGUARD * i32::from(S::PROJECTS),
        point,
    )?;
    if let Some(iterate) = &mut point.iterate {
        Head {
            mode: IRREGULAR,
            calls: 0.0,
        }
        .store(iterate, true);
    }
    Ok(status)
}
