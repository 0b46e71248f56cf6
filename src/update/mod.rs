//! What every law shares: the dispatcher, element families, the batch, parallel projection, large deformation
//! and the incremental form.

mod batch;
pub(crate) mod dispatch;
pub(crate) mod finite;
mod group;
pub(crate) mod incremental;
mod memory;
mod padding;
mod point;
mod stress_following;
mod vectorised;

pub(crate) use batch::{update_batch, update_run};
pub(crate) use point::{update, update_elastic};
pub(crate) use vectorised::RUN;
