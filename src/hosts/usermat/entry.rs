//! The USERMAT's name and its 41 arguments.

use super::serve::Usermat;
use crate::hosts::pointers::{array, array_mut, cell};

/// The user material of Ansys Mechanical APDL, on return mapping.
///
/// # Safety
/// Each pointer is as the Ansys manual describes it. Those that are not used may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_usermat(
    _mat_id: *const i32,
    element: *const i32,
    point: *const i32,
    _layer: *const i32,
    _section_point: *const i32,
    ldstep: *const i32,
    isubst: *const i32,
    keycut: *mut i32,
    n_direct: *const i32,
    n_shear: *const i32,
    ncomp: *const i32,
    n_statev: *const i32,
    n_prop: *const i32,
    _time: *const f64,
    _dtime: *const f64,
    temp: *const f64,
    dtemp: *const f64,
    stress: *mut f64,
    ustatev: *mut f64,
    dsde_pl: *mut f64,
    sed_el: *mut f64,
    sed_pl: *mut f64,
    epseq: *mut f64,
    _strain: *const f64,
    dstrain: *const f64,
    eps_pl: *mut f64,
    prop: *const f64,
    _coords: *const f64,
    _var0: *const f64,
    _defgrad_t: *const f64,
    _defgrad: *const f64,
    tsstif: *mut f64,
    eps_zz: *mut f64,
    cut_factor: *mut f64,
    _p_vol_der: *const f64,
    _hrmflg: *const f64,
    _var3: *const f64,
    _var4: *const f64,
    _var5: *const f64,
    _var6: *const f64,
    _var7: *const f64,
) {
    // SAFETY: passed on to the caller. With no constants or no state, Ansys may pass no array.
    let call = unsafe {
        let ntens = (*ncomp).clamp(0, 6);
        Usermat {
            counts: [*n_direct, *n_shear, *ncomp],
            place: [*element, *point],
            opens_step: (*isubst <= 1).then_some(*ldstep),
            props: array(prop, *n_prop),
            statev: array_mut(ustatev, *n_statev),
            temps: [*temp, *dtemp],
            dstrain: array(dstrain, ntens),
            stress: array_mut(stress, ntens),
            tangent: array_mut(dsde_pl, ntens * ntens),
            inelastic_strain: array_mut(eps_pl, ntens),
            scalars: [cell(sed_el), cell(sed_pl), cell(epseq)],
            shell: (*n_direct == 2).then(|| {
                [
                    cell(eps_zz),
                    cell(tsstif),
                    cell(tsstif).and_then(|_| cell(tsstif.add(1))),
                ]
            }),
            cutback: cell(keycut).zip(cell(cut_factor)),
        }
    };
    call.serve();
}
