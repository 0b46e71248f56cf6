//! The interface's two names and its 30 arguments.

use super::serve::Native;
use crate::hosts::fault::refuse_calculix_name;
use crate::hosts::pointers::{array, array_mut, cell, starts_with, value};
use crate::interface::points::SMA_NSTATV_MAX;
use libc::c_char;

/// `icmd` when no tangent is wanted.
const STRESS_ONLY: i32 = 3;

macro_rules! entry_point {
    ($(#[$attribute:meta])* $name:ident, $projects:literal) => {
        $(#[$attribute])*
        ///
        /// # Safety
        /// The arguments are those that CalculiX's manual gives for a user material.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            _amat: *const c_char, iel: *const i32, iint: *const i32, kode: *const i32,
            elconloc: *const f64, emec: *const f64, emec0: *const f64, beta: *const f64,
            _xokl: *const f64, _voj: *const f64, xkl: *const f64, _vj: *const f64,
            ithermal: *const i32, t1l: *const f64, dtime: *const f64, time: *const f64,
            ttime: *const f64, icmd: *const i32, ielas: *const i32, mi: *const i32,
            nstate: *const i32, xstateini: *const f64, xstate: *mut f64, stre: *mut f64,
            stiff: *mut f64, _iorien: *const i32, _pgauss: *const f64, _orab: *const f64,
            pnewdt: *mut f64, _ipkon: *const i32,
        ) {
            // SAFETY: passed on to the caller.
            let call = unsafe {
                // The UMAT has the material's name where this interface has `ielas`.
                if starts_with(ielas, "@ABA") {
                    refuse_calculix_name();
                }
                let has_state = *nstate > 0 && !xstateini.is_null() && !xstate.is_null();
                let state = has_state.then(|| {
                    // The state arrays hold the whole model, with `mi` points to an element.
                    let point = (i64::from(*iel) - 1) * i64::from(*mi) + i64::from(*iint) - 1;
                    let (offset, mut start) = ((point * i64::from(*nstate)) as usize, [0.0; SMA_NSTATV_MAX]);
                    let stored = array(xstateini.add(offset), (*nstate).min(start.len() as i32));
                    start[..stored.len()].copy_from_slice(stored);
                    (start, array_mut(xstate.add(offset), *nstate))
                });
                Native {
                    projects: $projects,
                    place: [*iel, *iint],
                    props: array(elconloc, -100 - *kode),
                    strains: [emec0, emec].map(|tensor| *tensor.cast()),
                    initial_stress: *beta.cast(),
                    gradient: xkl.cast::<[f64; 9]>().as_ref(),
                    temp: (*ithermal != 0).then(|| *t1l),
                    step_start: value(ttime),
                    increment_times: [value(time), value(dtime)],
                    is_frozen: *ielas == 1,
                    nstatv: *nstate,
                    state,
                    stress: array_mut(stre, 6),
                    stiffness: (*icmd != STRESS_ONLY).then(|| array_mut(stiff, 21)),
                    pnewdt: cell(pnewdt),
                }
            };
            call.serve();
        }
    };
}

entry_point!(
    /// What CalculiX calls for the material name `@SMA_FUNC`: return mapping.
    FUNC,
    false
);
entry_point!(
    /// What CalculiX calls for the material name `@SMA_PP`: parallel projection.
    PP,
    true
);
