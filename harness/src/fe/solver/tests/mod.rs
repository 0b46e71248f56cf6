//! Whole structures, solved in process because the result files keep only seven digits.

mod elements;
mod linear;
pub mod support;
mod undetermined;
