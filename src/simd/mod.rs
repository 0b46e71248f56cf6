//! The number types: one value, or one for each of eight or sixteen points.

#[allow(unsafe_code, reason = "it sets the floating-point control register")]
mod exceptions;
pub(crate) mod floors;
#[cfg(target_arch = "x86_64")]
mod functions;
#[cfg(target_arch = "x86_64")]
mod fused;
#[cfg(target_arch = "x86_64")]
mod lanes;
#[cfg(target_arch = "x86_64")]
mod operator;
#[cfg(target_arch = "x86_64")]
mod pair;
mod real;
#[cfg(target_arch = "x86_64")]
mod transpose;
mod unit;

pub(crate) use exceptions::Untrapped;
pub(crate) use real::{LANES, Mask, Real, selectable, six};
pub(crate) use unit::{AnyCpu, Inline, Kernel, Runner, Single, Unit, WIDEST, Wide};
