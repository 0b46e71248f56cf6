//! What keeps a panic in, and a NULL or a short buffer from doing harm.

use crate::interface::error::Error;
use crate::interface::status::SMA_ERR_INTERNAL;
use crate::simd::Untrapped;
use libc::{c_char, size_t};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice::from_raw_parts_mut;

/// The one guard of all entry points, against panics and floating-point traps.
#[inline(always)]
pub(crate) fn guarded<T>(body: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let _untrapped = Untrapped::new();
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|_| Err(Error::new(SMA_ERR_INTERNAL)))
}

pub(crate) unsafe fn optional<'a, T>(pointer: *mut T, length: usize) -> Option<&'a mut [T]> {
    // SAFETY: passed on to the caller.
    (!pointer.is_null()).then(|| unsafe { from_raw_parts_mut(pointer, length) })
}

/// Like `snprintf`: cut to fit, and always terminated.
pub(super) unsafe fn write_message(text: impl Display, message: *mut c_char, message_len: size_t) {
    if !message.is_null() && message_len > 0 {
        let text = text.to_string();
        let length = text.len().min(message_len - 1);
        // SAFETY: the caller's buffer has `message_len` bytes.
        unsafe {
            message.copy_from_nonoverlapping(text.as_ptr().cast(), length);
            message.add(length).write(0);
        }
    }
}
