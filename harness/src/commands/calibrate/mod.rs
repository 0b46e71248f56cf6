//! `sma calibrate`: material constants from a laboratory's files.
//!
//! `measured` reads the files, `fitting` is what the fits of `lagoudas` and `superelastic` share, and `result` is
//! what they hand to `output` and `report`.

mod command;
mod fitting;
mod lagoudas;
mod measured;
mod output;
mod plausibility;
mod report;
mod result;
mod superelastic;

pub use command::{Args, run};
