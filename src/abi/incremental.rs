//! The update from the incoming stress.

use super::material::SmaMaterial;
use super::raw::Raw;
use crate::interface::report::SmaReport;
use crate::laws::with_law;
use crate::update::incremental::update_incremental;
use libc::size_t;

/// `sma_update_batch` for a host that keeps the stress and no total strain, or has initial stresses.
///
/// `stress` comes in at the start of the increment and gives the elastic strain. So thermal strain
/// counts from the first temperature, and not from T0. For one point, `count` is 1.
///
/// # Safety
/// The rules for pointers apply. With a `count` of 0, none is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_update_incremental(
    count: size_t,
    stress: *mut f64,
    statev: *mut f64,
    ddsdde: *mut f64,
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
        // Never read. It must not be NULL, which would be reported under its name.
        strain: if dstrain.is_null() { stress } else { dstrain },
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
            Ok(with_law!(material, law => update_incremental(law, family, points)))
        })
    }
}
