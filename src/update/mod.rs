//! What every law shares: element families, the batch, parallel projection, large deformation
//! and the incremental form.

mod batch;
pub(crate) mod finite;
mod group;
pub(crate) mod incremental;
mod memory;
mod padding;
mod point;
mod stress_following;
mod together;

pub(crate) use batch::{RUN, update_batch, update_run};
pub(crate) use point::{update, update_elastic, update_rare};
