//! CalculiX's native interface for external materials.

#[allow(unsafe_code, reason = "it takes the host's pointers")]
mod entry;
mod serve;

pub use entry::{FUNC, PP};
