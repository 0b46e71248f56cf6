//! Reading a host's pointers, for the entries alone.

use std::cell::Cell;
use std::slice::from_raw_parts;

/// The value of a scalar argument, or zero if it is NULL.
pub(super) unsafe fn value<T: Copy + Default>(pointer: *const T) -> T {
    // SAFETY: passed on to the caller.
    unsafe { pointer.as_ref().copied().unwrap_or_default() }
}

/// A scalar that is written. It is a cell, since a host may pass one dummy for several.
pub(super) unsafe fn cell<'a, T>(pointer: *mut T) -> Option<&'a Cell<T>> {
    // SAFETY: passed on to the caller.
    unsafe { pointer.cast::<Cell<T>>().as_ref() }
}

/// An array, which is empty if it is NULL or its length is not positive.
pub(super) unsafe fn array<'a, T>(pointer: *const T, length: impl TryInto<usize>) -> &'a [T] {
    match pointer.is_null() {
        true => &[],
        // SAFETY: passed on to the caller.
        false => unsafe { from_raw_parts(pointer, length.try_into().unwrap_or(0)) },
    }
}

/// The same for one that is written.
pub(super) unsafe fn array_mut<'a, T>(pointer: *mut T, length: impl TryInto<usize>) -> &'a mut [T] {
    // SAFETY: passed on to the caller.
    unsafe { crate::abi::optional(pointer, length.try_into().unwrap_or(0)).unwrap_or_default() }
}

/// Whether the text at `name` starts with `prefix`. Reads no further than the first difference.
pub(super) unsafe fn starts_with<T>(name: *const T, prefix: &str) -> bool {
    // SAFETY: the caller's text has an end that differs from `prefix`, or is at least as long.
    let matches = |(i, byte)| unsafe { name.cast::<u8>().add(i).read() == byte };
    prefix.bytes().enumerate().all(matches)
}
