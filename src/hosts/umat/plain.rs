//! The commonest call, with all else compiled out: a solid that asks for nothing but an update.

use super::arguments::{Umat, value};
use super::request::Request;
use crate::SMA_NPROPS_MIN;
use crate::hosts::increment::{Mode, Strain};
use crate::interface::Law;
use crate::interface::report::SmaReport;
use crate::laws::{Material, with_law};
use crate::simd::{Inline, Kernel, Real, Runner, Single};
use crate::tensor::Family;

// SAFETY, for every block below: the host keeps the contract of `sma_umat`, and `checked_props`
// has ruled out NULL for the arrays that are used without a check.
impl Umat {
    /// If it returns false it has changed nothing.
    #[inline(always)]
    pub unsafe fn serve_plain_solid(self) -> bool {
        unsafe {
            if value(self.ndi) != 3 || value(self.nshr) != 3 {
                return false;
            }
            let (Ok(props), Some(single)) =
                (self.checked_props(Family::SOLID), Single::available())
            else {
                return false;
            };
            match props.len() {
                // The checks and terms of the other constants compile out.
                SMA_NPROPS_MIN => self.serve_plain(single, &props[..SMA_NPROPS_MIN]),
                // Their checks and powers gain from the wider instructions.
                _ => single.run(Plain(&Self { ..self }, props)),
            }
        }
    }

    #[inline(always)]
    unsafe fn serve_plain(&self, runner: impl Runner, props: &[f64]) -> bool {
        unsafe {
            // To print a warning here and go on would slow every other card.
            let mut warns = false;
            let (Ok(material), false) = (&Material::new(props, |_| warns = true), warns) else {
                return false;
            };
            if with_law!(material, law => law.minds_steps()) || self.is_calculix() {
                return false;
            }
            if self.check_state(material).is_err()
                || self.request(material, Family::SOLID) != Request::Plain
                || self.lacks_temperature(material)
                || self.is_stressed_at_zero_strain(6)
            {
                return false;
            }
            // Each try has its own material and report, so that only a call to a function stores them.
            let report = &mut SmaReport::default();
            if self
                .increment(material, Family::SOLID, self.statev)
                .run_if_elastic(report)
            {
                self.write_energies(report, 6, self.statev);
                return true;
            }
            let (own, report) = (&material.borrowed(), &mut SmaReport::default());
            if self
                .increment(own, Family::SOLID, self.statev)
                .run_if_common(runner, report)
            {
                self.conclude(own, report, 6, self.statev);
                return true;
            }
            self.update(
                &own.borrowed(),
                Family::SOLID,
                self.statev,
                (Strain::Linear, Mode::AfterFirstPass),
            )
            .is_ok()
        }
    }
}

/// A call that keeps the contract of `sma_umat`, and its checked PROPS.
struct Plain<'a>(&'a Umat, &'a [f64]);

impl Kernel for Plain<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<R: Real>(self, zero: R) -> bool {
        // SAFETY: as the type says.
        unsafe { self.0.serve_plain(Inline(zero), self.1) }
    }
}
