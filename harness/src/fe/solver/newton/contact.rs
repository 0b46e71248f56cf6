//! What contact adds to Newton's method.

use std::ops::RangeInclusive;

use anyhow::Result;
use sma_sparse::{add_scaled, largest_magnitude};

use super::{FAR_FROM_EQUILIBRIUM, Newton, residual::Residual};

/// A step that changes a strain by more than this is not taken with a contact in tension.
const LARGE_STRAIN_STEP: f64 = 0.02;
/// The next increment keeps a penalty whose utilisation of the limits on penetration and energy
/// lies in this range.
const ACCEPTED_UTILISATION: RangeInclusive<f64> = 0.15..=0.7;
/// A step of more element sizes than this is a free motion towards a tool.
const FREE_MOTION: f64 = 1e4;

impl Newton<'_> {
    /// Brings the active set and the penalties up to date with the last pass.
    pub(super) fn update_contact(
        &mut self,
        residual: Residual,
        force: &[f64],
        u: &[f64],
    ) -> Result<Residual> {
        if !self.system.contact.is_active() {
            return Ok(residual);
        }
        self.system.contact.update_active_set();
        let residual = self.form_residual(force, u, residual.counts)?;
        let contact = &mut self.system.contact;
        if residual.relative < FAR_FROM_EQUILIBRIUM
            && contact.adapt_penalties(0.0..=1.0, self.body.strain_energy())
        {
            contact.evaluate(u, false);
            return self.form_residual(force, u, residual.counts);
        }
        Ok(residual)
    }

    /// Opens the contacts that a large step would leave in tension. Returns the new residual if
    /// there were any.
    ///
    /// Such a contact and a neighbour in compression clamp a strut, and the step would bend it there.
    pub(super) fn open_tensile_contacts(
        &mut self,
        from: &Residual,
        direction: &[f64],
        force: &[f64],
        u: &[f64],
    ) -> Result<Option<Residual>> {
        if !self.system.contact.is_active()
            || self.body.largest_strain(direction, self.statistics) < LARGE_STRAIN_STEP
        {
            return Ok(None);
        }
        let mut trial = u.to_vec();
        add_scaled(&mut trial, 1.0, direction);
        let opened = self.system.contact.open_tensile(&trial);
        (opened > 0)
            .then(|| self.form_residual(force, u, from.counts))
            .transpose()
    }

    /// Shortens the step of a body that only the grounding springs hold, so that it ends just
    /// inside the nearest tool.
    pub(super) fn limit_free_motion(&self, direction: &mut [f64]) {
        let length = largest_magnitude(direction);
        if !self.system.grounded.is_empty() && length > FREE_MOTION * self.element_size {
            let reach = self.system.contact.least_gap() + 0.1 * self.element_size;
            direction.iter_mut().for_each(|d| *d *= reach / length);
        }
    }

    pub(super) fn commit_contact(&mut self) {
        let contact = &mut self.system.contact;
        if contact.is_active() {
            contact.adapt_penalties(ACCEPTED_UTILISATION, self.body.strain_energy());
        }
        contact.commit(&mut self.statistics.contact);
    }
}
