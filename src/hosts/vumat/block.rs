//! Answering a block of points.

use super::columns::{Block, Number};
use super::layout::Layout;
use super::rows::Rows;
use super::transfer::Transfer;
use crate::hosts::fault::{Fault, NOWHERE, Outcome};
use crate::hosts::increment::{check_room_for_state, checked_material, guarded_call};
use crate::hosts::traps::zero_is_no_temperature;
use crate::interface::Model;
use crate::laws::with_law;
use crate::simd::Unit;
use crate::update::RUN;

impl<T: Number> Block<'_, T> {
    /// Explicit cannot retry, so a point that fails gets NaN, and keeps its state.
    pub fn serve(mut self) {
        if self.density.is_empty() {
            return;
        }
        self.state.copy_from_slice(self.old_state);
        for (new, old) in self.energies.iter_mut().zip(self.old_energies) {
            new.copy_from_slice(old);
        }
        if let Err(fault) = guarded_call(|| self.try_serve()) {
            fault.print_once(NOWHERE, Outcome::Stops);
            self.stress.fill(T::nearest(f64::NAN));
        }
    }

    fn try_serve(&mut self) -> Result<(), Fault> {
        let layout = Layout::new(self.counts, self.name)?;
        let props = Vec::from_iter(self.props.iter().map(|constant| constant.widened()));
        let material = checked_material(&props)?;
        check_room_for_state(material.nstatv(), self.nstatev() as i32)?;
        if self.anneals {
            self.stress.fill(T::nearest(0.0));
            self.state.fill(T::nearest(0.0));
            return Ok(());
        }
        with_law!(&material, law => self.update(law, &layout));
        Ok(())
    }

    fn nstatev(&self) -> usize {
        self.state.len() / self.density.len()
    }

    /// Where the state has room for what single precision rounds off: that of the state variables,
    /// then that of the stress. Increments in Explicit are hardly larger than it.
    fn remainders<L: Model>(&self) -> Option<[usize; 2]> {
        (T::IS_SINGLE && self.nstatev() >= 2 * L::NSTATV + 6).then_some([L::NSTATV, 2 * L::NSTATV])
    }

    fn update<L: Model>(&mut self, law: &L, layout: &Layout) {
        if !self.sets_wave_speed {
            self.warn(law);
        }
        let (unit, rows) = (Unit::available().next(), &mut { Rows::ZERO });
        for first in (0..self.density.len()).step_by(RUN) {
            rows.count = RUN.min(self.density.len() - first);
            let transfer = &Transfer {
                law,
                layout,
                first,
                remainders: self.remainders::<L>(),
            };
            transfer.gather(unit, self, rows);
            if self.sets_wave_speed || !rows.update(unit, law, layout.family) {
                transfer.gather(unit, self, rows);
                rows.update_one_by_one(law, layout.family, self.sets_wave_speed);
            }
            rows.advise(law);
            transfer.scatter(unit, self, rows);
        }
    }

    fn warn<L: Model>(&self, law: &L) {
        if self.temps[1][0].widened() == 0.0
            && zero_is_no_temperature(law.temperature(), || self.is_first_increment)
        {
            let t0 = law.temperature().reference;
            Fault::NoTemperature { t0 }.print_once(NOWHERE, Outcome::GoesOn);
        }
        if law.depends_on_steps() {
            Fault::NoSteps.print_once(NOWHERE, Outcome::GoesOn);
        }
        if T::IS_SINGLE && self.remainders::<L>().is_none() {
            Fault::SinglePrecision(2 * L::NSTATV + 6).print_once(NOWHERE, Outcome::GoesOn);
        }
    }
}
