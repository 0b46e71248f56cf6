//! The second attempt at an increment in which martensite reorients.
//!
//! Self-accommodated martensite that is heated under load reverts and at once forms again along the
//! stress. That softens it, so its stress jumps with strain, and the load can lie in the gap. A
//! shorter increment has the same gap. The strain must creep across it in steps.

use anyhow::{Result, bail};

use super::{Newton, TOLERANCE};
use crate::fe::solver::points::UpdateMode;

const MAX_RELAXATIONS: usize = 300;

impl Newton<'_> {
    /// Holds reorienting points elastic until the body is in equilibrium. Then lets them transform
    /// at that strain as a sub-increment, and repeats until none needs to.
    pub(super) fn relax(
        &mut self,
        force: &[f64],
        u: &mut [f64],
        history: &mut Vec<f64>,
    ) -> Result<()> {
        self.body.switch_to_return_mapping();
        for _ in 0..MAX_RELAXATIONS {
            self.update_mode = UpdateMode::HoldingReorientation;
            let held = self.evaluate(force, u)?;
            self.iterate(held, force, u, history)?;
            history.pop();
            self.update_mode = UpdateMode::Transforming;
            let free = self.evaluate(force, u)?;
            if free.relative <= TOLERANCE || free.near_rounding {
                history.push(free.relative);
                return Ok(());
            }
            self.body.commit_sub_increment();
        }
        bail!("martensite still reorients after {MAX_RELAXATIONS} sub-increments")
    }
}
