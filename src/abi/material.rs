//! Making a material, and asking about it.

use super::guard::{guarded, write_message};
use crate::interface::error::Error;
use crate::interface::props::{PropsError, PropsWarning, Rule};
use crate::interface::status::*;
use crate::laws::lagoudas::props::TABLE;
use crate::laws::{Material, law_of, table};
use libc::{c_char, size_t};
use std::ffi::CStr;
use std::fmt::Display;
use std::ptr::{null, null_mut};
use std::slice::from_raw_parts;
use std::sync::Arc;

/// Checked constants. Immutable, so threads can share one.
#[derive(Clone, Debug)]
pub struct SmaMaterial {
    /// It borrows from `_props`, which never moves or changes.
    checked: Material<'static>,
    _props: Arc<[f64]>,
}

impl SmaMaterial {
    fn new(props: &[f64], warn: impl FnOnce(PropsWarning)) -> Result<Self, PropsError> {
        let _props = Arc::<[f64]>::from(props);
        // SAFETY: every clone holds the `Arc`, and `checked` lends for no longer than `self` lives.
        let checked = Material::new(unsafe { &*Arc::as_ptr(&_props) }, warn)?;
        Ok(Self { checked, _props })
    }

    pub(super) fn checked(&self) -> &Material<'_> {
        &self.checked
    }
}

/// Checks `nprops` constants and makes a material of them.
///
/// The constants tell which law it is: see `sma_props_law`.
///
/// On an error `*out` is NULL, and `message` names the constant and its value. With `SMA_OK`,
/// `message` is empty, or holds a warning to show the user, such as that the card has more hardening
/// pairs than N_P. `message` may be NULL; 256 bytes hold any message.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_material_new(
    props: *const f64,
    nprops: i32,
    out: *mut *mut SmaMaterial,
    message: *mut c_char,
    message_len: size_t,
) -> i32 {
    // SAFETY: the caller keeps the rules for pointers, and NULL is ruled out before each use.
    let made = guarded(|| unsafe {
        let refuse = |status, text: &dyn Display| {
            write_message(text, message, message_len);
            Ok(status)
        };
        if out.is_null() {
            return refuse(SMA_ERR_NULL_OUT, &Error::new(SMA_ERR_NULL_OUT));
        }
        out.write(null_mut());
        if props.is_null() {
            return refuse(SMA_ERR_NULL_PROPS, &Error::new(SMA_ERR_NULL_PROPS));
        }
        let count = usize::try_from(nprops).map_err(|_| PropsError::TooFew(TABLE, nprops.into()));
        let mut warning = String::new();
        let warn = |found: PropsWarning| warning = found.to_string();
        match count.and_then(|count| SmaMaterial::new(from_raw_parts(props, count), warn)) {
            Err(error) => refuse(error.status(), &error),
            Ok(material) => {
                out.write(Box::into_raw(Box::new(material)));
                write_message(warning, message, message_len);
                Ok(SMA_OK)
            }
        }
    });
    made.unwrap_or_else(|error| error.status)
}

/// Frees a material. NULL is allowed.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_material_free(material: *mut SmaMaterial) {
    if !material.is_null() {
        // SAFETY: it came from `Box::into_raw` above.
        drop(unsafe { Box::from_raw(material) });
    }
}

/// The number of state variables of a point of this material, which is also their stride in a
/// batch: `SMA_NSTATV` for the Boyd-Lagoudas law, and 24 for the superelastic one.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_material_nstatv(material: *const SmaMaterial) -> i32 {
    // SAFETY: passed on to the caller.
    unsafe { material.as_ref() }.map_or(SMA_ERR_NULL_MATERIAL, |material| {
        material.checked.nstatv() as i32
    })
}

/// The `SMA_LAW_` that these constants are meant for, whether or not they are possible.
///
/// A card may name its law in an optional block, and gets `SMA_ERR_NPROPS` if its blocks are broken.
/// Otherwise a superelastic card has a Poisson's ratio second and a modulus third, and a
/// Boyd-Lagoudas card the other way round.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_props_law(props: *const f64, nprops: i32) -> i32 {
    if props.is_null() {
        return SMA_ERR_NULL_PROPS;
    }
    // SAFETY: passed on to the caller.
    let props = unsafe { from_raw_parts(props, nprops.max(0) as usize) };
    guarded(|| Ok(law_of(props).map_or_else(|error| error.status(), |(law, _)| law)))
        .unwrap_or_else(|error| error.status)
}

/// How many constants a law must be given; 0 if there is no such law.
#[unsafe(no_mangle)]
pub extern "C" fn sma_props_required(law: i32) -> i32 {
    table(law).map_or(0, |table| table.required as i32)
}

/// The name of a law's constant at `position`, from 1. The text is static.
///
/// NULL past the last constant that has a position of its own.
#[unsafe(no_mangle)]
pub extern "C" fn sma_prop_name(law: i32, position: i32) -> *const c_char {
    constant(law, position).map_or(null(), |(name, _)| name.as_ptr())
}

/// What that constant must be by itself, such as "positive". Static or NULL, like its name.
#[unsafe(no_mangle)]
pub extern "C" fn sma_prop_rule(law: i32, position: i32) -> *const c_char {
    constant(law, position).map_or(null(), |(_, rule)| rule.2.as_ptr())
}

fn constant(law: i32, position: i32) -> Option<&'static (&'static CStr, Rule)> {
    let table = table(law)?;
    table.constants[..table.fixed].get(usize::try_from(position).ok()?.checked_sub(1)?)
}
