//! `sma study`.

mod accuracy;
mod bar;
mod command;
mod convergence;
mod exact;
mod largest_step;
mod loops;
mod paper;
mod record;
mod report;
#[cfg(test)]
mod tests;
mod timing;

pub use command::{Args, run};
