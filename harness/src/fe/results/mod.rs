//! The result files of a run.

mod curves;
mod dat;
pub mod fatigue;
mod report;
mod snapshot;
pub mod steps;
mod tensors;
#[cfg(test)]
mod tests;
mod vtu;
mod writer;

pub use writer::{Options, Writer};
