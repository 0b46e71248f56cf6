//! The least divisors. Every lane of a vector is computed, so one that is not selected must stay finite.
//!
//! Each lies far below any physical value, and is sized by the powers that its inverse is raised to.

/// For a divisor whose inverse is cubed, or multiplies a square that may be large.
pub(crate) const LEAST_FACTOR: f64 = 1e-100;
/// For a length or a stiffness, whose inverse is squared.
pub(crate) const LEAST_LENGTH: f64 = 1e-150;
/// For a divisor that is already a product of two small numbers.
pub(crate) const LEAST_PRODUCT: f64 = 1e-200;
/// For the argument of a root or a logarithm, which must be a normal number.
pub(crate) const LEAST_ARGUMENT: f64 = 1e-300;
