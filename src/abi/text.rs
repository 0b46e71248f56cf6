//! The library in words.

use super::guard::{guarded, write_message};
use crate::interface::error::Error;
use crate::interface::report::SmaReport;
use crate::interface::status_text;
use crate::simd::Unit;
use libc::{c_char, size_t};
use std::ptr::null;

/// The meaning of a status code. The text is static and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn sma_status_text(status: i32) -> *const c_char {
    status_text::text(status).as_ptr()
}

/// Writes the status of a report as a sentence that names the value at fault, and returns
/// `message`. 256 bytes hold any message.
///
/// # Safety
/// The rules for pointers apply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_report_message(
    report: *const SmaReport,
    message: *mut c_char,
    message_len: size_t,
) -> *const c_char {
    // SAFETY: passed on to the caller.
    let written = guarded(|| unsafe {
        match report.as_ref() {
            Some(report) => write_message(Error::from_report(report), message, message_len),
            None => write_message("the argument report is NULL", message, message_len),
        }
        Ok(message.cast_const())
    });
    written.unwrap_or(null())
}

/// The instructions that `sma_update_batch` uses on this CPU: "avx512", "avx2+fma" or "portable".
#[unsafe(no_mangle)]
pub extern "C" fn sma_vector_path() -> *const c_char {
    Unit::available()
        .next()
        .map_or(c"portable", Unit::name)
        .as_ptr()
}

/// The version of the library, such as "1.2.3".
#[unsafe(no_mangle)]
pub extern "C" fn sma_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
