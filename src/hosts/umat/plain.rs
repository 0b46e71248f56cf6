//! The commonest call, with all else compiled out: a solid that asks for nothing but an update.

use super::call::{Dialect, Umat};
use super::request::Request;
use crate::SMA_NPROPS_MIN;
use crate::interface::HostSupport;
use crate::interface::report::SmaReport;
use crate::laws::{Material, with_law};
use crate::simd::{Inline, Kernel, Real, Runner, Single};
use crate::tensor::Family;
use crate::update::dispatch::{dispatch, take_route};

impl Umat<'_> {
    /// If it returns false it has changed nothing.
    #[inline(always)]
    pub fn serve_plain_solid(mut self) -> bool {
        let (Ok(props), Some(single)) = (self.checked_props(Family::SOLID), Single::available())
        else {
            return false;
        };
        match props.len() {
            // The checks and terms of the other constants compile out.
            SMA_NPROPS_MIN => self.serve_plain(single, &props[..SMA_NPROPS_MIN]),
            // Their checks and powers gain from the wider instructions.
            _ => single.run(PlainCall(&mut Self { ..self })),
        }
    }

    #[inline(always)]
    fn serve_plain(&mut self, runner: impl Runner, props: &[f64]) -> bool {
        // To print a warning here and go on would slow every other card.
        let mut warns = false;
        let (Ok(material), false) = (&Material::new(props, |_| warns = true), warns) else {
            return false;
        };
        if with_law!(material, law => law.depends_on_steps())
            || self.dialect != Dialect::Abaqus
            || self.check_state(material).is_err()
            || self.request(material) != Request::Plain
            || self.lacks_temperature(material)
            || self.is_stressed_at_zero_strain()
        {
            return false;
        }
        let steps = &mut 0;
        // The general call prints an error.
        dispatch!(ROUTE => {
            // Each route has its own material and report, so that only a call to a function stores them.
            let (own, report) = (&{ *material }, &mut SmaReport::default());
            let mut increment = self.increment(own, Family::SOLID);
            let point = &mut increment.point(report);
            let result = with_law!(own, law => take_route::<ROUTE>(law, runner, Family::SOLID, point, steps));
            if let Some(Ok(_)) = result {
                self.conclude(own, report);
            }
            result
        })
        .is_ok()
    }
}

struct PlainCall<'a, 'b>(&'a mut Umat<'b>);

impl Kernel for PlainCall<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<R: Real>(self, zero: R) -> bool {
        // Checked again, so that the compiler knows the lengths here too.
        match self.0.checked_props(Family::SOLID) {
            Ok(props) => self.0.serve_plain(Inline(zero), props),
            Err(_) => false,
        }
    }
}
