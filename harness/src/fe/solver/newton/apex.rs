//! Regularises the tangent in an increment that stalls with points at the apex.
//!
//! As martensite starts to form in a body without load, each point takes up shear freely up to a
//! limit, and resists beyond it. The answer lies along those curved limits. A search for the least
//! energy creeps along them, whereas a full step overshoots and the next one returns, far ahead.

use sma_sparse::norm;

use super::residual::Residual;

/// Regularisation starts after this many solves.
const STALL_SOLVES: usize = 8;
/// The points reach their limits a few at a time, so this takes many more solves than usual.
pub const MAX_SOLVES: usize = 400;
/// The soft motions hardly show in the residual, and a loose solve would miss them.
pub const MAX_LINEAR_TOLERANCE: f64 = 1e-7;
/// The tangent floor at the increment's first residual. It falls with the residual, as the shear
/// stiffness of the points just off the apex does.
const FIRST_FLOOR: f64 = 1e-3;
const LOWEST_FLOOR: f64 = 1e-12;
/// Full steps might cycle, so the line search returns after this many without a new least residual.
const MAX_NONMONOTONE_STEPS: usize = 30;

pub struct ApexMonitor {
    first: f64,
    /// The least residual, and the iteration that had it.
    least: (f64, usize),
    stalled: bool,
    /// False if the increment has contact and starts with no point at the apex. An iterate that
    /// reaches the apex has then diverged, and needs a cutback.
    pub is_physical: bool,
}

#[derive(Clone, Copy)]
pub struct Regularisation {
    /// The least shear stiffness of the tangents, as a fraction of the elastic one.
    pub floor: f64,
    /// A step is accepted if the norm of its residual is at most this.
    pub acceptable: f64,
}

impl ApexMonitor {
    /// `start` is the residual before the first iteration.
    pub fn new(start: &Residual, contact: bool) -> Self {
        let first = norm(&start.vector);
        Self {
            first,
            least: (first, 0),
            stalled: false,
            is_physical: !contact || start.counts.at_apex > 0,
        }
    }

    /// Records an iteration. Once the iterations have stalled, returns the regularisation for the
    /// next one.
    pub fn observe(&mut self, iteration: usize, residual: &Residual) -> Option<Regularisation> {
        let magnitude = norm(&residual.vector);
        if magnitude < self.least.0 {
            self.least = (magnitude, iteration);
        }
        self.stalled |= self.is_physical && iteration > STALL_SOLVES && residual.counts.at_apex > 0;
        let nonmonotone = iteration - self.least.1 < MAX_NONMONOTONE_STEPS;
        self.stalled.then(|| Regularisation {
            floor: (FIRST_FLOOR * magnitude / self.first).clamp(LOWEST_FLOOR, FIRST_FLOOR),
            acceptable: if nonmonotone { self.first } else { 0.0 },
        })
    }
}
