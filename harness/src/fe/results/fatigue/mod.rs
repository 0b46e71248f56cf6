//! Mean strain and strain amplitude over a cycle between the ends of two steps.
//!
//! `plan` chooses the steps, `recorder` keeps their strains as the run passes them, and `files` and
//! `summary` give the result.

mod alternation;
mod files;
mod limit;
mod plan;
mod recorder;
mod strains;
mod summary;

pub(super) use files::Files;
pub use plan::Options;
pub(super) use plan::Plan;
pub(super) use recorder::{Assessment, Recorder};
pub(super) use strains::FatigueStrains;
pub use summary::Summary;
