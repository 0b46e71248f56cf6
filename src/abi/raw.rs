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
        // SAFETY, for both blocks: the caller keeps the rules for pointers, and NULL is ruled out.
        let refuse = |error: Error| {
            for report in unsafe { optional(self.reports, count) }.unwrap_or_default() {
                error.report(Some(report));
            }
            error.status
        };
        // The body's result becomes a status at once, since copying it whole stalls the CPU.
        let status = guarded(
            #[inline(always)]
            || unsafe {
                self.check_pointers()?;
                let family = Error::unless_family(self.ndi, self.nshr)?;
                let points = &mut self.points(count, family.ntens());
                Ok(body((*self.material).checked(), family, points).unwrap_or_else(refuse))
            },
        );
        status.unwrap_or_else(refuse)
    }

    #[inline(always)]
    fn check_pointers(&self) -> Result<(), Error> {
        Error::raise_if(self.stress.is_null(), SMA_ERR_NULL_STRESS)?;
        Error::raise_if(self.statev.is_null(), SMA_ERR_NULL_STATEV)?;
        Error::raise_if(self.strain.is_null(), SMA_ERR_NULL_STRAIN)?;
        Error::raise_if(self.dstrain.is_null(), SMA_ERR_NULL_DSTRAIN)?;
        Error::raise_if(self.temp.is_null(), SMA_ERR_NULL_TEMP)?;
        Error::raise_if(self.dtemp.is_null(), SMA_ERR_NULL_DTEMP)?;
        Error::raise_if(self.material.is_null(), SMA_ERR_NULL_MATERIAL)
    }

    #[inline(always)]
    unsafe fn points<'a>(&self, count: usize, ntens: usize) -> Points<'a> {
        // SAFETY: passed on to the caller.
        unsafe {
            Points {
                stress: from_raw_parts_mut(self.stress, count * ntens),
                statev: from_raw_parts_mut(
                    self.statev,
                    count * (*self.material).checked().nstatv(),
                ),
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

/// One point whose state is held: `raw` has no increment, and a `statev` that is only read.
pub(super) unsafe fn call_frozen(
    raw: Raw,
    body: impl FnOnce(&Material, Family, &mut Points) -> Result<i32, Error>,
) -> i32 {
    let (mut copy, mut statev) = ([0.0; SMA_NSTATV_MAX], raw.statev);
    // SAFETY: passed on to the caller.
    unsafe {
        if let Some(material) = raw.material.as_ref().filter(|_| !statev.is_null()) {
            statev.copy_to_nonoverlapping(copy.as_mut_ptr(), material.checked().nstatv());
            statev = copy.as_mut_ptr();
        }
        Raw { statev, ..raw }.call(1, body)
    }
}
