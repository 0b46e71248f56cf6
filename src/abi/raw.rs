//! From the caller's pointers to slices, behind the panic guard.

use super::guard::{guarded, optional};
use super::material::SmaMaterial;
use crate::interface::error::Error;
use crate::interface::points::{Points, SMA_NITERATE, SMA_NSTATV_MAX};
use crate::interface::report::SmaReport;
use crate::interface::status::*;
use crate::laws::Material;
use crate::tensor::Family;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// The arguments of an update, not yet checked.
pub(super) struct Raw {
    pub stress: *mut f64,
    pub statev: *mut f64,
    pub ddsdde: *mut f64,
    pub strain: *const f64,
    pub dstrain: *const f64,
    pub temp: *const f64,
    pub dtemp: *const f64,
    pub material: *const SmaMaterial,
    pub ndi: i32,
    pub nshr: i32,
    pub iterate: *mut f64,
    pub reports: *mut SmaReport,
}

/// The most points whose largest array, the tangents, can exist.
const MOST_POINTS: usize = isize::MAX as usize / size_of::<[f64; 36]>();

impl Raw {
    /// Runs `body` on `count` points, and writes an error of the whole call to every report.
    #[inline(always)]
    pub unsafe fn call(
        self,
        count: usize,
        body: impl FnOnce(&Material, Family, &mut Points) -> Result<i32, Error>,
    ) -> i32 {
        match count {
            0 => return SMA_OK,
            1..=MOST_POINTS => {}
            _ => return SMA_ERR_COUNT,
        }
        let result = guarded(|| {
            self.check_pointers()?;
            let family = Error::unless_family(self.ndi, self.nshr)?;
            // SAFETY: the caller keeps the rules for pointers, and NULL is ruled out.
            unsafe {
                body(
                    &(*self.material).0,
                    family,
                    &mut self.points(count, family.ntens()),
                )
            }
        });
        result.unwrap_or_else(|error| {
            // SAFETY: as above.
            for report in unsafe { optional(self.reports, count) }.unwrap_or_default() {
                error.tell(Some(report));
            }
            error.status
        })
    }

    #[inline(always)]
    fn check_pointers(&self) -> Result<(), Error> {
        let required = |is_null, status| {
            if is_null {
                Err(Error::new(status))
            } else {
                Ok(())
            }
        };
        required(self.stress.is_null(), SMA_ERR_NULL_STRESS)?;
        required(self.statev.is_null(), SMA_ERR_NULL_STATEV)?;
        required(self.strain.is_null(), SMA_ERR_NULL_STRAIN)?;
        required(self.dstrain.is_null(), SMA_ERR_NULL_DSTRAIN)?;
        required(self.temp.is_null(), SMA_ERR_NULL_TEMP)?;
        required(self.dtemp.is_null(), SMA_ERR_NULL_DTEMP)?;
        required(self.material.is_null(), SMA_ERR_NULL_MATERIAL)
    }

    #[inline(always)]
    unsafe fn points<'a>(&self, count: usize, ntens: usize) -> Points<'a> {
        // SAFETY: passed on to the caller.
        unsafe {
            Points {
                stress: from_raw_parts_mut(self.stress, count * ntens),
                statev: from_raw_parts_mut(self.statev, count * (*self.material).0.nstatv()),
                tangent: optional(self.ddsdde, count * ntens * ntens),
                strain: from_raw_parts(self.strain, count * ntens),
                dstrain: from_raw_parts(self.dstrain, count * ntens),
                temp: from_raw_parts(self.temp, count),
                dtemp: from_raw_parts(self.dtemp, count),
                iterate: optional(self.iterate, count * SMA_NITERATE),
                reports: optional(self.reports, count),
            }
        }
    }
}

/// A copy of a state, which lets an update take a constant one. NULL stays NULL.
pub(super) unsafe fn copied_state(
    statev: *const f64,
    material: *const SmaMaterial,
    copy: &mut [f64; SMA_NSTATV_MAX],
) -> *mut f64 {
    if statev.is_null() {
        return std::ptr::null_mut();
    }
    // SAFETY: passed on to the caller.
    unsafe {
        let count = material.as_ref().map_or(0, |material| material.0.nstatv());
        statev.copy_to_nonoverlapping(copy.as_mut_ptr(), count);
    }
    copy.as_mut_ptr()
}
