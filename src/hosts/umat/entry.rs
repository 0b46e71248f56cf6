//! The names that the UMAT is exported under.

use super::arguments::{Umat, with_arguments};
use super::start::Start;
use crate::abi::guarded;
use libc::c_char;

macro_rules! entry_points {
    ($($argument:ident: $type:ty),*) => {
        #[inline(never)]
        unsafe extern "C" fn any_call($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe { Umat { $($argument),* }.serve_any(Start::Strain) }
        }

        /// The UMAT for Abaqus/Standard itself. It starts from the incoming stress and not from
        /// STRAN, and does not transform in a perturbation step.
        ///
        /// # Safety
        /// Each pointer is NULL or as the Abaqus manual describes it, and KSTEP is JSTEP(4).
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn sma_umat_incremental($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe { Umat { $($argument),* }.serve_any(Start::Stress) }
        }

        entry_points!(sma_umat if all(), ($($argument: $type),*));
        entry_points!(umat_ if feature = "standard-names", ($($argument: $type),*));
        entry_points!(umat if feature = "standard-names", ($($argument: $type),*));
        entry_points!(UMAT if feature = "standard-names", ($($argument: $type),*));
    };
    ($name:ident if $selected:meta, ($($argument:ident: $type:ty),*)) => {
        /// The standard UMAT, on return mapping.
        ///
        /// # Safety
        /// Each pointer is NULL or as the Abaqus manual describes it. CMNAME may be a single byte
        /// if DROT is NULL, and KSTEP is a scalar unless CMNAME starts with `@ABAQUS`.
        #[cfg($selected)]
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe {
                let call = Umat { $($argument),* };
                if guarded(#[inline(always)] move || Ok(call.serve_plain_solid())) != Ok(true) {
                    any_call($($argument),*);
                }
            }
        }
    };
}
with_arguments!(entry_points);
