//! A limit on what a deck expands to.

use std::cell::Cell;

use anyhow::{Result, ensure};

use crate::fe::deck::syntax::Location;

/// Bounds the time and memory that a short deck can ask for through sets, instances and steps.
#[derive(Default)]
pub struct SizeLimit(Cell<usize>);

impl SizeLimit {
    const LIMIT: usize = 50_000_000;

    pub fn count_entries(&self, entries: usize, at: &Location) -> Result<()> {
        self.0.set(self.0.get().saturating_add(entries));
        ensure!(
            self.0.get() <= Self::LIMIT,
            "{at}: the deck's sets, instances, equations and loads expand past the limit of {} entries",
            Self::LIMIT
        );
        Ok(())
    }
}
