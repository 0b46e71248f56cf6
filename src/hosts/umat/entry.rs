//! The names that the UMAT is exported under, and its 37 arguments.

use super::call::{Dialect, Start, Umat};
use crate::abi::guarded;
use crate::hosts::fault::refuse_calculix_name;
use crate::hosts::pointers::{array, array_mut, cell, starts_with, value};
use crate::tensor::Family;
use crate::tensor::rotation::Matrix;
use libc::c_char;

/// Spells the arguments out once, for every name.
macro_rules! entry_points {
    ($($argument:ident: $type:ty),*) => {
        #[allow(dead_code, reason = "the interface has arguments that this material ignores")]
        struct Arguments { $($argument: $type),* }

        /// The standard UMAT, on return mapping.
        ///
        /// # Safety
        /// Each pointer is NULL or as the Abaqus manual describes it. CMNAME may be a single byte
        /// if DROT is NULL, and KSTEP is a scalar unless CMNAME starts with `@ABAQUS`.
        #[unsafe(no_mangle)]
        #[inline(never)]
        pub unsafe extern "C" fn sma_umat($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe {
                let arguments = Arguments { $($argument),* };
                if guarded(#[inline(always)] move || Ok(arguments.serve_plain_solid())) != Ok(true) {
                    any_call($($argument),*);
                }
            }
        }

        #[inline(never)]
        unsafe extern "C" fn any_call($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe { Arguments { $($argument),* }.serve(Start::Strain) }
        }

        /// The UMAT for Abaqus/Standard itself. It starts from the incoming stress and not from
        /// STRAN, and does not transform in a perturbation step.
        ///
        /// # Safety
        /// Each pointer is NULL or as the Abaqus manual describes it, and KSTEP is JSTEP(4).
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn sma_umat_incremental($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe { Arguments { $($argument),* }.serve(Start::Stress) }
        }

        entry_points!(umat_($($argument: $type),*));
        entry_points!(umat($($argument: $type),*));
        entry_points!(UMAT($($argument: $type),*));
    };
    ($name:ident($($argument:ident: $type:ty),*)) => {
        /// [`sma_umat`] under a name that hosts look for.
        ///
        /// # Safety
        /// As for [`sma_umat`].
        #[cfg(feature = "standard-names")]
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe { sma_umat($($argument),*) }
        }
    };
}

entry_points! {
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

// SAFETY, for every block below: the host keeps the contract of `sma_umat`.
impl Arguments {
    #[inline(always)]
    unsafe fn serve_plain_solid(&self) -> bool {
        unsafe {
            let counts = [value(self.ndi), value(self.nshr), value(self.ntens)];
            counts == [3, 3, 6] && self.call([3, 3, 6], Start::Strain).serve_plain_solid()
        }
    }

    unsafe fn serve(&self, start: Start) {
        unsafe {
            let (ndi, nshr) = (value(self.ndi), value(self.nshr));
            // The native interface has the material's name where the UMAT has STRESS.
            let is_native = || !self.stress.is_null() && starts_with(self.stress, "@SMA");
            if Family::new(ndi, nshr).is_none() && is_native() {
                refuse_calculix_name();
            }
            self.call([ndi, nshr, value(self.ntens)], start).serve();
        }
    }

    #[inline(always)]
    unsafe fn call(&self, counts: [i32; 3], start: Start) -> Umat<'_> {
        unsafe {
            let (ntens, drot) = (counts[2].clamp(0, 6), self.drot.cast::<Matrix>().as_ref());
            // Kratos, whose CMNAME is one byte of garbage, is known by its missing DROT.
            let is_calculix =
                drot.is_some() && !self.cmname.is_null() && starts_with(self.cmname, "@ABAQUS");
            let dialect = match is_calculix {
                true if starts_with(self.cmname, "@ABAQUSNL") => Dialect::CalculixLogarithmic,
                true => Dialect::Calculix,
                false => Dialect::Abaqus,
            };
            let has_jstep = is_calculix || start == Start::Stress;
            Umat {
                counts,
                start,
                dialect,
                props: (!self.props.is_null()).then(|| array(self.props, value(self.nprops))),
                nstatv: value(self.nstatv),
                statev: array_mut(self.statev, value(self.nstatv)),
                stress: array_mut(self.stress, ntens),
                tangent: array_mut(self.ddsdde, ntens * ntens),
                strain: array(self.stran, ntens),
                dstrain: array(self.dstran, ntens),
                temps: self.temp.as_ref().map(|&temp| [temp, value(self.dtemp)]),
                dtime: value(self.dtime),
                drot,
                gradient: is_calculix
                    .then(|| self.dfgrd1.cast::<[f64; 9]>().as_ref())
                    .flatten(),
                jstep: array(self.kstep, if has_jstep { 4 } else { 1 }),
                kinc: self.kinc.as_ref(),
                place: [self.noel.as_ref(), self.npt.as_ref()],
                scalars: [self.sse, self.spd, self.rpl, self.drpldt].map(|own| cell(own)),
                vectors: [
                    array(self.ddsddt.cast(), ntens),
                    array(self.drplde.cast(), ntens),
                ],
                pnewdt: cell(self.pnewdt),
            }
        }
    }
}
