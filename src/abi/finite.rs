//! The updates at large deformation.
//!
//! The two deformation gradients travel in the places of the strain and its increment.

use super::material::SmaMaterial;
use super::raw::{Raw, call_frozen};
use crate::interface::report::SmaReport;
use crate::laws::with_law;
use crate::update::finite::{checked_green, update_batch, update_from_green, update_one};
use crate::update::update_elastic;
use libc::size_t;
use std::ptr::null_mut;
use std::slice::from_raw_parts;

/// `sma_update` for a solid at large deformation.
///
/// `defgrad0` and `defgrad1` are the deformation gradient F at the start and the end, each 3×3 and
/// column-major. The law sees the strain ln U and gives Cauchy's stress in the unrotated frame, so
/// `statev` needs no rotating. `stress` is the second Piola-Kirchhoff stress, and `ddsdde` its exact,
/// unsymmetric derivative by the Green strain with engineering shears. The report's derivatives
/// are likewise, and its energies are per deformed volume.
///
/// det F ≤ 0 gives `SMA_ERR_INVERTED`. Other errors name `defgrad0` as the strain, and `defgrad1` as
/// its increment.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_update_finite(
    stress: *mut f64,
    statev: *mut f64,
    ddsdde: *mut f64,
    defgrad0: *const f64,
    defgrad1: *const f64,
    temp: f64,
    dtemp: f64,
    material: *const SmaMaterial,
    iterate: *mut f64,
    report: *mut SmaReport,
) -> i32 {
    let (temp, dtemp) = (&raw const temp, &raw const dtemp);
    let raw = Raw {
        stress,
        statev,
        ddsdde,
        strain: defgrad0,
        dstrain: defgrad1,
        temp,
        dtemp,
        material,
        ndi: 3,
        nshr: 3,
        iterate,
        reports: report,
    };
    // SAFETY: passed on to the caller, and `call` rules out NULL.
    unsafe {
        raw.call(1, |material, _, point| {
            let gradients = [&*defgrad0.cast(), &*defgrad1.cast()];
            with_law!(material, law => update_one(law, gradients, point))
        })
    }
}

/// `sma_update_finite` for `count` points, packed and answered as in `sma_update_batch`.
///
/// # Safety
/// The rules for pointers apply. With a `count` of 0, none is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_update_finite_batch(
    count: size_t,
    stress: *mut f64,
    statev: *mut f64,
    ddsdde: *mut f64,
    defgrad0: *const f64,
    defgrad1: *const f64,
    temp: *const f64,
    dtemp: *const f64,
    material: *const SmaMaterial,
    iterate: *mut f64,
    reports: *mut SmaReport,
) -> i32 {
    let raw = Raw {
        stress,
        statev,
        ddsdde,
        strain: defgrad0,
        dstrain: defgrad1,
        temp,
        dtemp,
        material,
        ndi: 3,
        nshr: 3,
        iterate,
        reports,
    };
    // SAFETY: passed on to the caller, and `call` rules out NULL.
    unsafe {
        raw.call(count, |material, _, points| {
            let gradients = [defgrad0, defgrad1].map(|all| from_raw_parts(all.cast(), count));
            Ok(with_law!(material, law => update_batch(law, gradients, points)))
        })
    }
}

/// `sma_update_elastic` at the deformation gradient `defgrad`, answered as in `sma_update_finite`.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_update_finite_elastic(
    stress: *mut f64,
    statev: *const f64,
    ddsdde: *mut f64,
    defgrad: *const f64,
    temp: f64,
    material: *const SmaMaterial,
    report: *mut SmaReport,
) -> i32 {
    // SAFETY: passed on to the caller, and `call` rules out NULL.
    unsafe {
        let raw = Raw {
            stress,
            statev: statev.cast_mut(),
            ddsdde,
            strain: defgrad,
            dstrain: defgrad,
            temp: &raw const temp,
            dtemp: &0.0,
            material,
            ndi: 3,
            nshr: 3,
            iterate: null_mut(),
            reports: report,
        };
        call_frozen(raw, |material, family, point| {
            let green = checked_green([&*defgrad.cast(); 2])?;
            update_from_green(
                green,
                point,
                |point| with_law!(material, law => update_elastic(law, family, point)),
            )
        })
    }
}
