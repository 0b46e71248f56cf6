//! The force residual of the global iterations.

use crate::fe::solver::points::PointCounts;

/// The residual after one material pass.
pub struct Residual {
    pub vector: Vec<f64>,
    /// The largest relative component, which the tolerance bounds, and its degree of freedom.
    pub relative: f64,
    pub worst_dof: usize,
    /// Whether every residual is close to rounding.
    pub near_rounding: bool,
    pub counts: PointCounts,
}
