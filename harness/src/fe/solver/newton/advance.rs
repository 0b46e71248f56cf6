//! One step along a Newton direction.

use anyhow::Result;
use sma_sparse::{add_scaled, dot, norm};

use super::{FAR_FROM_BALANCE, Newton, TOLERANCE, balance::Balance};
use crate::fe::solver::line_search;

/// The first trial out of the apex changes no strain by more than this, which no alloy reaches.
const MAX_STRAIN_STEP: f64 = 0.2;
const LONGEST_STEP: f64 = 16.0;

impl Newton<'_> {
    /// Moves `u` along `direction`. Each trial steps from the same kept local iterates.
    ///
    /// A trial stands if the norm of its residual is `acceptable`, even if that is an increase.
    pub(super) fn advance(
        &mut self,
        from: &Balance,
        acceptable: f64,
        mut direction: Vec<f64>,
        force: &[f64],
        u: &mut [f64],
    ) -> Result<Balance> {
        if !self.settings.safeguards {
            add_scaled(u, 1.0, &direction);
            return self.evaluate(force, u);
        }
        let origin = u.to_vec();
        let slope = dot(&direction, &from.residual);
        let following = self.body.follows_stress();
        let acceptable = if following { f64::INFINITY } else { acceptable };
        // At the apex the shear stiffness is only a floor, and a full step may be 1e6 times too long.
        // A reorienting point can be as soft, and so can a plateau that no search will follow.
        let first = match from.tally.at_apex + from.tally.reorienting {
            0 if !following || from.relative < FAR_FROM_BALANCE => 1.0,
            _ => (MAX_STRAIN_STEP / self.body.largest_strain(&direction, self.statistics)).min(1.0),
        };
        self.body.with_stretch_stress = following;
        let (mut reached, mut trials) = (None, 0);
        let mut try_step = |length: f64, direction: &[f64]| {
            trials += 1;
            u.copy_from_slice(&origin);
            add_scaled(u, length, direction);
            let outcome = self.evaluate(force, u);
            let balance = reached.insert(outcome).as_ref().ok()?;
            // A step that removes most of the residual needs no better length.
            let done = balance.relative <= TOLERANCE
                || norm(&balance.residual) <= acceptable.max(0.3 * norm(&from.residual));
            Some(if done {
                0.0
            } else {
                dot(direction, &balance.residual) / slope.abs()
            })
        };
        // An indefinite tangent can point uphill. Its step stands if it works, and else is reversed.
        if slope > 0.0 || try_step(first, &direction) != Some(0.0) {
            direction.iter_mut().for_each(|d| *d *= slope.signum());
            line_search::search(first, LONGEST_STEP, |length| try_step(length, &direction));
        }
        let with_stretch_stress = std::mem::replace(&mut self.body.with_stretch_stress, true);
        let mut balance = reached.expect("there was a trial")?;
        if !with_stretch_stress && balance.tally.stretched > 0 {
            balance = self.evaluate(force, u)?;
        }
        let lagging = !following && trials > 1 && balance.tally.iterating > 0;
        if lagging && balance.relative > FAR_FROM_BALANCE {
            // After such a step the local iterates lag so far that their tangent would mislead.
            return self.step_points(force, u);
        }
        Ok(balance)
    }
}
