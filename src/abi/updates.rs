//! The updates.

use super::guard::guarded;
use super::material::SmaMaterial;
use super::raw::{Raw, call_frozen};
use crate::interface::checks::check_values;
use crate::interface::error::Error;
use crate::interface::report::SmaReport;
use crate::interface::status::*;
use crate::interface::{HostSupport, Step};
use crate::laws::with_law;
use crate::update::{update, update_batch, update_elastic};
use libc::size_t;
use std::ptr::null_mut;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// Takes one point through one increment.
///
/// `statev` (`sma_material_nstatv` values), `strain` and `temp` come in at the start of the increment. `stress`,
/// `statev` and `ddsdde` (column-major, may be NULL) go out at its end; incoming `stress` is
/// ignored. Tensors have `ndi` normal and then `nshr` engineering shear components.
///
/// `iterate` is NULL for return mapping. For parallel projection it is this point's
/// `SMA_NITERATE` doubles, zeroed at the start of each increment. `report` may be NULL.
///
/// Returns `SMA_OK`, `SMA_ITERATING`, or a negative error that leaves the arrays as they were.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_update(
    stress: *mut f64,
    statev: *mut f64,
    ddsdde: *mut f64,
    strain: *const f64,
    dstrain: *const f64,
    temp: f64,
    dtemp: f64,
    material: *const SmaMaterial,
    ndi: i32,
    nshr: i32,
    iterate: *mut f64,
    report: *mut SmaReport,
) -> i32 {
    let (temp, dtemp) = (&raw const temp, &raw const dtemp);
    let raw = Raw {
        stress,
        statev,
        ddsdde,
        strain,
        dstrain,
        temp,
        dtemp,
        material,
        ndi,
        nshr,
        iterate,
        reports: report,
    };
    // SAFETY: passed on to the caller.
    unsafe {
        raw.call(
            1,
            #[inline(always)]
            |material, family, point| with_law!(material, law => update(law, family, point)),
        )
    }
}

/// `sma_update` for `count` points, whose arrays are packed point after point.
///
/// Runs on the calling thread. A bad point keeps its arrays and does not spoil the others.
/// Returns the first error, else `SMA_ITERATING` if any point is, else `SMA_OK`.
///
/// # Safety
/// The rules for pointers apply. With a `count` of 0, none is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_update_batch(
    count: size_t,
    stress: *mut f64,
    statev: *mut f64,
    ddsdde: *mut f64,
    strain: *const f64,
    dstrain: *const f64,
    temp: *const f64,
    dtemp: *const f64,
    material: *const SmaMaterial,
    ndi: i32,
    nshr: i32,
    iterate: *mut f64,
    reports: *mut SmaReport,
) -> i32 {
    let raw = Raw {
        stress,
        statev,
        ddsdde,
        strain,
        dstrain,
        temp,
        dtemp,
        material,
        ndi,
        nshr,
        iterate,
        reports,
    };
    // SAFETY: passed on to the caller.
    unsafe {
        raw.call(count, |material, family, points| {
            Ok(with_law!(material, law => update_batch(law, family, points)))
        })
    }
}

/// The stress and the elastic tangent at `strain` and `temp` if nothing transforms.
///
/// For predictors and frequency steps. `ddsdde` and `report` may be NULL.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_update_elastic(
    stress: *mut f64,
    statev: *const f64,
    ddsdde: *mut f64,
    strain: *const f64,
    temp: f64,
    material: *const SmaMaterial,
    ndi: i32,
    nshr: i32,
    report: *mut SmaReport,
) -> i32 {
    let (statev, temp, unchanged) = (statev.cast_mut(), &raw const temp, [0.0; 6]);
    let (dstrain, dtemp) = (unchanged.as_ptr(), unchanged.as_ptr());
    let raw = Raw {
        stress,
        statev,
        ddsdde,
        strain,
        dstrain,
        temp,
        dtemp,
        material,
        ndi,
        nshr,
        iterate: null_mut(),
        reports: report,
    };
    // SAFETY: passed on to the caller.
    unsafe {
        call_frozen(
            raw,
            |material, family, point| with_law!(material, law => update_elastic(law, family, point)),
        )
    }
}

/// Tells one point, at `strain`, that step number `step` of the analysis opens, counting from 1.
///
/// Only a superelastic card with annealing steps needs this. In such a step the state is zeroed,
/// and `strain` becomes free of stress.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_begin_step(
    statev: *mut f64,
    strain: *const f64,
    step: i32,
    material: *const SmaMaterial,
    ndi: i32,
    nshr: i32,
) -> i32 {
    // SAFETY: the caller keeps the rules for pointers, and NULL is ruled out before each use.
    let begun = guarded(|| unsafe {
        let material = material
            .as_ref()
            .ok_or(Error::new(SMA_ERR_NULL_MATERIAL))?
            .checked();
        let family = Error::unless_family(ndi, nshr)?;
        Error::raise_if(statev.is_null(), SMA_ERR_NULL_STATEV)?;
        Error::raise_if(strain.is_null(), SMA_ERR_NULL_STRAIN)?;
        let strain = family.pad(from_raw_parts(strain, family.ntens()));
        check_values(&strain, SMA_ERR_STRAIN_NAN, (f64::MAX, SMA_ERR_INTERNAL))?;
        let statev = from_raw_parts_mut(statev, material.nstatv());
        with_law!(material, law => law.begin_step(Step::Number(step), &strain, statev));
        Ok(SMA_OK)
    });
    begun.unwrap_or_else(|error| error.status)
}
