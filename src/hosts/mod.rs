//! The entry points that finite element codes call by their own conventions, one folder a host.
//!
//! In each, `entry` turns the pointers into one safe struct. The compiler refuses `unsafe` in the rest.
//!
//! They keep nothing between calls, but for which messages have been printed.

#[cfg(feature = "standard-names")]
mod calculix;
mod fault;
mod increment;
#[allow(unsafe_code, reason = "it takes the host's pointers")]
mod pointers;
mod traps;
mod umat;
mod usermat;
mod vumat;

#[cfg(feature = "standard-names")]
pub use calculix::{FUNC, PP};
pub use umat::*;
pub use usermat::sma_usermat;
pub use vumat::*;
