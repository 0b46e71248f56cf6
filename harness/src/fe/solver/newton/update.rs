//! Updates the displacement along a Newton direction, with a line search where it is needed.

use anyhow::Result;
use sma_sparse::{add_scaled, dot, norm};

use super::{FAR_FROM_EQUILIBRIUM, Newton, TOLERANCE, residual::Residual};
use crate::fe::solver::line_search;

/// The first trial out of the apex changes no strain by more than this, which no alloy reaches.
const MAX_STRAIN_STEP: f64 = 0.2;
const MAX_STEP_LENGTH: f64 = 16.0;

impl Newton<'_> {
    /// Moves `u` along `direction`. Each trial steps from the same kept local iterates.
    ///
    /// A trial is accepted if the norm of its residual is at most `acceptable`, even if that is an
    /// increase.
    pub(super) fn update_displacement(
        &mut self,
        from: &Residual,
        acceptable: f64,
        mut direction: Vec<f64>,
        force: &[f64],
        u: &mut [f64],
    ) -> Result<Residual> {
        if !self.settings.safeguards {
            add_scaled(u, 1.0, &direction);
            return self.evaluate(force, u);
        }
        let origin = u.to_vec();
        let slope = dot(&direction, &from.vector);
        let stress_following = self.body.is_stress_following();
        let acceptable = if stress_following {
            f64::INFINITY
        } else {
            acceptable
        };
        // At the apex the shear stiffness is only a floor, and a full step may be 1e6 times too long.
        // A reorienting point can be as soft, and so can a plateau that no search will follow.
        let first = match from.counts.at_apex + from.counts.reorienting {
            0 if !stress_following || from.relative < FAR_FROM_EQUILIBRIUM => 1.0,
            _ => (MAX_STRAIN_STEP / self.body.largest_strain(&direction, self.statistics)).min(1.0),
        };
        self.body.with_spurious_stress = stress_following;
        let (mut reached, mut trials) = (None, 0);
        let mut try_step = |length: f64, direction: &[f64]| {
            trials += 1;
            u.copy_from_slice(&origin);
            add_scaled(u, length, direction);
            let outcome = self.evaluate(force, u);
            let residual = reached.insert(outcome).as_ref().ok()?;
            // A step that removes most of the residual needs no better length.
            let done = residual.relative <= TOLERANCE
                || norm(&residual.vector) <= acceptable.max(0.3 * norm(&from.vector));
            Some(if done {
                0.0
            } else {
                dot(direction, &residual.vector) / slope.abs()
            })
        };
        // An indefinite tangent can give an ascent direction. Its full step is kept if it reduces
        // the residual enough. Otherwise the direction is reversed.
        if slope > 0.0 || try_step(first, &direction) != Some(0.0) {
            direction.iter_mut().for_each(|d| *d *= slope.signum());
            line_search::search(first, MAX_STEP_LENGTH, |length| {
                try_step(length, &direction)
            });
        }
        let with_spurious_stress = std::mem::replace(&mut self.body.with_spurious_stress, true);
        let mut residual = reached.expect("there was a trial")?;
        if !with_spurious_stress && residual.counts.linearised > 0 {
            residual = self.evaluate(force, u)?;
        }
        let lagging = !stress_following && trials > 1 && residual.counts.iterating > 0;
        if lagging && residual.relative > FAR_FROM_EQUILIBRIUM {
            // After such a step the local iterates lag so far that their tangent would mislead.
            return self.take_local_step(force, u);
        }
        Ok(residual)
    }
}
