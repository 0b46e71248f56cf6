//! The static finite element solver.
//!
//! `analysis` walks the steps and increments, `newton` solves one increment, `body` evaluates the
//! elements and `system` holds the stiffness matrix and solves with it.

mod analysis;
mod assembly;
mod assumed_strain;
mod batch;
mod body;
mod condensation;
mod constraints;
mod follower;
mod hourglass_control;
mod hourglass_modes;
mod hourglass_springs;
mod increment;
mod incrementation;
mod kinematics;
mod law;
mod line_search;
mod newton;
mod points;
mod settings;
mod statistics;
mod system;
#[cfg(test)]
pub mod tests;

pub use analysis::solve;
pub use increment::{Increment, PointResult};
pub use kinematics::logarithmic_strain;
pub use settings::{Algorithm, Scheme, Settings};
pub use statistics::Statistics;
