//! Answering any call.

use super::arguments::{Umat, value};
use super::request::Request;
use super::start::Start;
use crate::abi::optional;
use crate::hosts::fault::{Fault, Outcome, refuse_calculix_name};
use crate::hosts::increment::{
    Mode, Strain, checked_material, elastic_tangent, guarded_call, reject,
};
use crate::hosts::name::starts_with;
use crate::hosts::traps;
use crate::interface::error::Error;
use crate::interface::points::SMA_NSTATV_MAX;
use crate::interface::report::SmaReport;
use crate::interface::status::SMA_ERR_FAMILY;
use crate::interface::{Law, Step};
use crate::laws::{Material, with_law};
use crate::tensor::Family;
use std::slice::{from_raw_parts, from_raw_parts_mut};

// SAFETY, for every block below: the host keeps the contract of `sma_umat`, and `checked_props`
// has ruled out NULL for the arrays that are used without a check.
impl Umat {
    pub unsafe fn serve_any(&self, start: Start) {
        unsafe {
            let Err(fault) = guarded_call(|| self.try_any(start)) else {
                return;
            };
            // The native interface has the material's name where the UMAT has STRESS.
            if matches!(
                fault,
                Fault::Call(Error {
                    status: SMA_ERR_FAMILY,
                    ..
                })
            ) && !self.stress.is_null()
                && starts_with(self.stress, "@SMA")
            {
                refuse_calculix_name();
            }
            let ntens = value(self.ntens).clamp(0, 6) as usize;
            let stress = optional(self.stress, ntens).unwrap_or_default();
            let tangent = optional(self.ddsdde, ntens * ntens).unwrap_or_default();
            reject(&fault, self.place(), self.pnewdt.as_mut(), stress, tangent);
        }
    }

    unsafe fn try_any(&self, start: Start) -> Result<(), Fault> {
        unsafe {
            let family =
                Error::unless_family(value(self.ndi), value(self.nshr)).map_err(Fault::Call)?;
            let mut material = checked_material(self.checked_props(family)?)?;
            if self.is_calculix() {
                with_law!(&mut material, law => law.symmetrise());
            }
            self.check_state(&material)?;
            if self.lacks_temperature(&material) {
                let t0 = material.reference_temp();
                Fault::NoTemperature { t0 }.tell(self.place(), Outcome::GoesOn);
            }
            let request = match start {
                Start::Stress if self.is_perturbation() => Request::Frozen,
                _ => self.request(&material, family),
            };
            let measure = match self.is_calculix() && request != Request::Frozen {
                true => self.calculix_strain(family)?,
                false => Strain::Linear,
            };

            // On a copy, so that a failure leaves the state as it came, unrotated too.
            let statev = from_raw_parts_mut(self.statev, material.nstatv());
            let state = &mut [0.0; SMA_NSTATV_MAX][..statev.len()];
            state.copy_from_slice(statev);
            if request == Request::Rotate {
                self.rotate(&material, state);
            }
            let mode = Mode::frozen_if(request == Request::Frozen);
            let strain = self.start_strain(start, &material, family, state);
            let result = strain.and_then(|strain| {
                if request != Request::Frozen
                    && value(self.kinc) <= 1
                    && with_law!(&material, law => law.minds_steps())
                {
                    let step = Step::Number(value(self.kstep));
                    let strain = measure.of_law(&family.pad(&strain));
                    with_law!(&material, law => law.begin_step(step, &strain, state));
                }
                let stran = strain.as_ptr();
                let call = Self { stran, ..*self };
                call.update(&material, family, state.as_mut_ptr(), (measure, mode))
            });
            if result.is_ok() {
                statev.copy_from_slice(state);
            }
            if let (Ok(()), Request::ElasticTangent) = (&result, request) {
                self.hold_tangent(&material, family, measure);
            } else if result.is_err()
                && let Some(tangent) = optional(self.ddsdde, family.ntens().pow(2))
            {
                elastic_tangent(&material, family, statev[0], tangent);
            }
            result
        }
    }

    /// Updates `statev` and writes every other output, or changes nothing.
    #[inline(always)]
    pub unsafe fn update(
        &self,
        material: &Material,
        family: Family,
        statev: *mut f64,
        (measure, mode): (Strain, Mode),
    ) -> Result<(), Fault> {
        let mut report = SmaReport::default();
        unsafe {
            self.increment(material, family, statev).run_in(
                measure,
                mode,
                None,
                Some(&mut report),
            )?;
            self.conclude(material, &report, family.ntens(), statev);
        }
        Ok(())
    }

    #[inline(always)]
    pub unsafe fn conclude(
        &self,
        material: &Material,
        report: &SmaReport,
        ntens: usize,
        statev: *const f64,
    ) {
        unsafe {
            self.write_energies(report, ntens, statev);
            let statev = from_raw_parts(statev, material.nstatv());
            traps::missing_constants(material, report, statev, self.place());
        }
    }
}
