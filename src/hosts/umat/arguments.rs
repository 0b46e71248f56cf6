//! The 37 arguments: their checks, and reading and writing them.

use crate::abi::optional;
use crate::hosts::fault::{Fault, Place};
use crate::hosts::increment::{Increment, check_room_for_state};
use crate::hosts::traps::zero_is_no_temperature;
use crate::interface::error::Error;
use crate::interface::report::SmaReport;
use crate::interface::status::*;
use crate::laws::{Material, with_law};
use crate::tensor::Family;
use libc::c_char;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// Spells the arguments out once, and hands them to another macro.
macro_rules! with_arguments {
    ($define:ident) => {
        $define! {
            stress: *mut f64, statev: *mut f64, ddsdde: *mut f64,
            sse: *mut f64, spd: *mut f64, scd: *mut f64,
            rpl: *mut f64, ddsddt: *mut f64, drplde: *mut f64, drpldt: *mut f64,
            stran: *const f64, dstran: *const f64, time: *const f64, dtime: *const f64,
            temp: *const f64, dtemp: *const f64, predef: *const f64, dpred: *const f64,
            cmname: *const c_char, ndi: *const i32, nshr: *const i32, ntens: *const i32,
            nstatv: *const i32, props: *const f64, nprops: *const i32,
            coords: *const f64, drot: *const f64, pnewdt: *mut f64, celent: *const f64,
            dfgrd0: *const f64, dfgrd1: *const f64, noel: *const i32, npt: *const i32,
            layer: *const i32, kspt: *const i32, kstep: *const i32, kinc: *const i32
        }
    };
}
pub(super) use with_arguments;

macro_rules! structure {
    ($($argument:ident: $type:ty),*) => {
        #[allow(dead_code, reason = "the interface has arguments that this material ignores")]
        pub(super) struct Umat { $(pub $argument: $type),* }
    };
}
with_arguments!(structure);

/// The value of a scalar argument, or zero if it is NULL.
#[inline(always)]
pub(super) unsafe fn value<T: Copy + Default>(pointer: *const T) -> T {
    // SAFETY: passed on to the caller.
    unsafe { pointer.as_ref().copied().unwrap_or_default() }
}

#[inline(always)]
fn required(is_null: bool, status: i32) -> Result<(), Fault> {
    match is_null {
        true => Err(Fault::Call(Error::new(status))),
        false => Ok(()),
    }
}

// SAFETY, for every block below: the host keeps the contract of `sma_umat`, and `checked_props`
// has ruled out NULL for the arrays that are used without a check.
impl Umat {
    /// PROPS, once the arrays are known to be there and of the right size.
    #[inline(always)]
    pub unsafe fn checked_props(&self, family: Family) -> Result<&[f64], Fault> {
        required(self.stress.is_null(), SMA_ERR_NULL_STRESS)?;
        required(self.stran.is_null(), SMA_ERR_NULL_STRAIN)?;
        required(self.dstran.is_null(), SMA_ERR_NULL_DSTRAIN)?;
        required(self.props.is_null(), SMA_ERR_NULL_PROPS)?;
        unsafe {
            if value(self.ntens) != family.ntens() as i32 {
                return Err(Fault::Ntens(value(self.ntens), family.ntens()));
            }
            Ok(from_raw_parts(
                self.props,
                value(self.nprops).max(0) as usize,
            ))
        }
    }

    #[inline(always)]
    pub unsafe fn check_state(&self, material: &Material) -> Result<(), Fault> {
        // In this order, since a host with no state variables may well pass NULL.
        check_room_for_state(material.nstatv(), unsafe { value(self.nstatv) })?;
        required(self.statev.is_null(), SMA_ERR_NULL_STATEV)
    }

    #[inline(always)]
    pub unsafe fn lacks_temperature(&self, material: &Material) -> bool {
        unsafe {
            let starts =
                || value(self.kstep) <= 1 && value(self.kinc) <= 1 && value(self.dtemp) == 0.0;
            self.temp.as_ref() == Some(&0.0)
                && with_law!(material, law => zero_is_no_temperature(law, starts))
        }
    }

    #[inline(always)]
    pub unsafe fn increment<'a>(
        &self,
        material: &'a Material<'a>,
        family: Family,
        statev: *mut f64,
    ) -> Increment<'a> {
        let ntens = family.ntens();
        unsafe {
            let (temp, dtemp) = match self.temp.as_ref() {
                Some(&temp) => (temp, value(self.dtemp)),
                None => (material.reference_temp(), 0.0),
            };
            Increment {
                material,
                family,
                stress: from_raw_parts_mut(self.stress, ntens),
                statev: from_raw_parts_mut(statev, material.nstatv()),
                tangent: optional(self.ddsdde, ntens * ntens),
                strain: from_raw_parts(self.stran, ntens),
                dstrain: from_raw_parts(self.dstran, ntens),
                temp,
                dtemp,
            }
        }
    }

    /// SSE, SPD and the terms of a coupled analysis.
    #[inline(always)]
    pub unsafe fn write_energies(&self, report: &SmaReport, ntens: usize, statev: *const f64) {
        unsafe {
            let write = |target: *mut f64, values: &[f64]| {
                if let Some(target) = optional(target, values.len()) {
                    target.copy_from_slice(values);
                }
            };
            // Never added to: most hosts pass SSE and SPD stale or uninitialised.
            write(self.sse, &[report.elastic_energy]);
            write(self.spd, &[*statev.add(7)]);
            write(self.ddsddt, &report.dstress_dtemp[..ntens]);

            let dtime = value(self.dtime);
            let rate = if dtime > 0.0 { dtime.recip() } else { 0.0 };
            write(self.rpl, &[rate * report.heat]);
            write(
                self.drplde,
                &report.dheat_dstrain.map(|slope| rate * slope)[..ntens],
            );
            write(self.drpldt, &[rate * report.dheat_dtemp]);
        }
    }

    pub unsafe fn place(&self) -> Place {
        unsafe { [value(self.noel), value(self.npt)] }
    }
}
