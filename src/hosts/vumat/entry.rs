//! The VUMAT's names and its 33 arguments.

use super::columns::Block;
use crate::hosts::pointers::{array, array_mut};
use libc::c_char;

macro_rules! entry_point {
    ($(#[$attribute:meta])* $name:ident, $real:ty) => {
        $(#[$attribute])*
        ///
        /// # Safety
        /// Each pointer is as the Abaqus manual describes it. Those that are not used may be NULL.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            nblock: *const i32, ndir: *const i32, nshr: *const i32, nstatev: *const i32,
            _nfieldv: *const i32, nprops: *const i32, lanneal: *const i32,
            step_time: *const $real, total_time: *const $real, dt: *const $real,
            cmname: *const c_char, _coord_mp: *const $real, _char_length: *const $real,
            props: *const $real, density: *const $real,
            strain_inc: *mut $real, _rel_spin_inc: *const $real,
            temp_old: *const $real, _stretch_old: *const $real, _defgrad_old: *const $real,
            _field_old: *const $real, stress_old: *const $real, state_old: *const $real,
            ener_intern_old: *const $real, ener_inelas_old: *const $real,
            temp_new: *const $real, _stretch_new: *const $real, _defgrad_new: *const $real,
            _field_new: *const $real, stress_new: *mut $real, state_new: *mut $real,
            ener_intern_new: *mut $real, ener_inelas_new: *mut $real,
        ) {
            // SAFETY: passed on to the caller. With no state or no constants it may pass no array.
            unsafe {
                let [count, ntens, nstatev, nprops] =
                    [*nblock, (*ndir).saturating_add(*nshr), *nstatev, *nprops].map(|n| n.max(0) as usize);
                Block {
                    counts: [*ndir, *nshr],
                    name: array(cmname.cast(), 80),
                    anneals: *lanneal == 1,
                    sets_wave_speed: *step_time == 0.0,
                    is_first_increment: *total_time <= *dt,
                    props: array(props, nprops),
                    density: array(density, count),
                    dstrain: array_mut(strain_inc, count * ntens),
                    temps: [temp_old, temp_new].map(|own| array(own, count)),
                    old_stress: array(stress_old, count * ntens),
                    old_state: array(state_old, count * nstatev),
                    old_energies: [ener_intern_old, ener_inelas_old].map(|own| array(own, count)),
                    stress: array_mut(stress_new, count * ntens),
                    state: array_mut(state_new, count * nstatev),
                    energies: [ener_intern_new, ener_inelas_new]
                        .map(|own| array_mut(own, count)),
                }
                .serve()
            }
        }
    };
}

entry_point!(
    /// The VUMAT in double precision.
    sma_vumat,
    f64
);
entry_point!(
    /// The VUMAT in single precision. It computes in double.
    sma_vumat_single,
    f32
);
entry_point!(
    /// [`sma_vumat`] under the name that Abaqus looks for on Linux.
    #[cfg(feature = "standard-names")]
    vumat_,
    f64
);
entry_point!(
    /// [`sma_vumat`] under the name that Abaqus looks for on Windows.
    #[cfg(feature = "standard-names")]
    vumat,
    f64
);
