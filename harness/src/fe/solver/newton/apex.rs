//! Help for an increment that stalls with points at the apex.
//!
//! As martensite starts to form in a body without load, each point takes up shear freely up to a
//! limit, and resists beyond it. The answer lies along those curved limits. A search for the least
//! energy creeps along them, whereas a full step overshoots and the next one returns, far ahead.

use sma_sparse::norm;

use super::balance::Balance;

/// Solves before any help is given.
const PATIENCE: usize = 8;
/// The points reach their limits a few at a time, so this takes many more solves than usual.
pub const MAX_SOLVES: usize = 400;
/// The soft motions hardly show in the residual, and a loose solve would miss them.
pub const LOOSEST_SOLVE: f64 = 1e-7;
/// The floor at the increment's first residual. It falls with the residual, as the shear stiffness
/// of the points just off the apex does.
const FIRST_FLOOR: f64 = 1e-3;
const LOWEST_FLOOR: f64 = 1e-12;
/// Full steps might cycle, so the line search returns after this many without a new least residual.
const FREE_STEPS: usize = 30;

pub struct Apex {
    first: f64,
    /// The least residual, and the iteration that had it.
    least: (f64, usize),
    stalled: bool,
    /// A tool can throw an iterate to the apex, and then a cutback is the cure.
    pub expected: bool,
}

#[derive(Clone, Copy)]
pub struct Aid {
    /// For the tangents, as a share of the elastic shear stiffness.
    pub floor: f64,
    /// A step stands if it leaves no more than this residual.
    pub acceptable: f64,
}

impl Apex {
    /// `start` is what the iterations start from.
    pub fn new(start: &Balance, contact: bool) -> Self {
        let first = norm(&start.residual);
        Self {
            first,
            least: (first, 0),
            stalled: false,
            expected: !contact || start.tally.at_apex > 0,
        }
    }

    /// Follows the iterations, and says how to take the next step once they have stalled.
    pub fn aid(&mut self, iteration: usize, balance: &Balance) -> Option<Aid> {
        let residual = norm(&balance.residual);
        if residual < self.least.0 {
            self.least = (residual, iteration);
        }
        self.stalled |= self.expected && iteration > PATIENCE && balance.tally.at_apex > 0;
        let free = iteration - self.least.1 < FREE_STEPS;
        self.stalled.then(|| Aid {
            floor: (FIRST_FLOOR * residual / self.first).clamp(LOWEST_FLOOR, FIRST_FLOOR),
            acceptable: if free { self.first } else { 0.0 },
        })
    }
}
