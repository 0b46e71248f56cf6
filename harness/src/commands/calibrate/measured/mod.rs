//! From a laboratory's files to curves in one set of units, and what can be read off them without a model.

mod columns;
mod data;
mod fracture;
mod measures;
mod options;
mod plateau;
mod read;
mod sheet;
mod statistics;
pub mod tangents;
mod units;

pub use data::{Curve, Data, Row, TransformationTemperatures};
pub use options::Options;
pub use plateau::Plateau;
pub use read::read;
pub use statistics::{mean, quantile, range, rms, scatter, span};
