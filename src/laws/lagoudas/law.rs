//! The law as the shared code sees it.

use super::alloy::{Alloy, Scheme};
use super::kernel::{self, TangentKind};
use super::local::Problem;
use super::response::output::Output;
use super::{detwinning, schemes, state};
use crate::interface::error::Error;
use crate::interface::input::{Input, size};
use crate::interface::points::{Points, SMA_NSTATV};
use crate::interface::report::*;
use crate::interface::status::SMA_OK;
use crate::interface::{HostSupport, Law, SeriesSpring, Spring, Temperature};
use crate::simd::{Real, six};
use crate::tensor::Family;

impl Law for Alloy {
    const NSTATV: usize = SMA_NSTATV;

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

    fn check_state(&self, input: &Input<f64>, _: &[f64]) -> Result<(), Error> {
        state::check(self, input)
    }

    fn update(&self, family: Family, input: &Input<f64>, point: &mut Points) -> Result<i32, Error> {
        if let Scheme::Paper(scheme) = self.scheme {
            return schemes::update(scheme, self, family, input, point);
        }
        let problem = &Problem::new(self, family, input);
        match &self.reorientation {
            Some(reorientation) => detwinning::safeguarded(problem, reorientation, input, point),
            None => {
                kernel::safeguarded(problem, TangentKind::Consistent, input, point).map(|_| SMA_OK)
            }
        }
    }

    fn update_elastic(&self, family: Family, input: &Input<f64>, point: &mut Points) {
        let (problem, at) = (&Problem::new(self, family, input), true);
        Output { problem, input, at }.elastic(&problem.trial_stress(), point);
    }
}

impl SeriesSpring for Alloy {
    fn spring(&self) -> Option<Spring> {
        let hardening = &self.hardening;
        let slope = hardening.entropy * hardening.width[0].min(hardening.width[1])
            / self.max_strain.powi(2);
        (self.scheme == Scheme::Scalar).then(|| Spring::for_plateau(self.elasticity(&[0.0]), slope))
    }

    fn in_series(&self, spring: &Spring) -> Self {
        self.softened(spring.compliance)
    }
}

impl HostSupport for Alloy {
    fn temperature(&self) -> Temperature {
        Temperature {
            reference: self.reference_temp,
            is_shifted: self.absolute_zero != 0.0,
            matters: true,
        }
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
