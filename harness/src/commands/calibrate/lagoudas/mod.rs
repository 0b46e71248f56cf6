//! The fit of the Boyd-Lagoudas law.

mod calibrate;
mod cold;
mod constants;
mod elasticity;
mod identifiability;
mod search;
mod search_space;
mod start;

pub use calibrate::calibrate;
