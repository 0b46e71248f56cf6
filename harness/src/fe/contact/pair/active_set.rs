//! Decides between the solves which contacts are closed.
//!
//! A strut that a tool has overrun comes to rest on a few nodes. Closing all that penetrate would
//! clamp it flat, and they would then open only a few in each solve. So only the deepest close.

use super::PairState;
use crate::fe::contact::configuration::Configuration;
use crate::fe::contact::law::Multipliers;
use crate::fe::contact::slave::{ClosedContact, ContactIterate, Slave};

/// A node closes only if its penetration is at least this fraction of the deepest in the pair.
const MIN_DEPTH_RATIO: f64 = 0.3;
/// It must also have this fraction of each neighbour's penetration, so a flat face closes as a
/// whole.
const MIN_NEIGHBOUR_DEPTH_RATIO: f64 = 0.999;

impl PairState<'_> {
    /// Opens the contacts that the last solve left in tension, and closes the deepest open ones.
    pub fn update_active_set(&mut self, configuration: &Configuration) {
        // No node closes for a depth that the next solve will take from a closed one anyway.
        let excess_penetration = |closed: &ClosedContact| {
            -closed.projection.gap - closed.response.multipliers.normal / closed.penalty
        };
        let excess_penetration = self
            .closed()
            .map(|(_, closed)| excess_penetration(closed))
            .fold(0.0, f64::max);
        self.for_each_slave(configuration, |state, slave, position| {
            (slave.closed).take_if(|closed| {
                closed.response.multipliers.normal < 0.0 || closed.projection.off_edge
            });
            let open = slave.closed.is_none() && state.may_touch(slave, position);
            let projection = open.then(|| state.project(slave, position));
            slave.penetration = projection
                .filter(|at| !at.off_edge)
                .map_or(0.0, |at| (-at.gap).max(0.0));
        });
        // A contact that has just opened stays so for one solve.
        let depth = |slave: &Slave| {
            if slave.iterate.is_none() {
                slave.penetration
            } else {
                0.0
            }
        };
        let depths = Vec::from_iter(self.slaves.iter().map(depth));
        let least =
            excess_penetration.max(MIN_DEPTH_RATIO * sma_sparse::largest_magnitude(&depths));
        self.for_each_slave(configuration, |state, slave, position| {
            let own = depth(slave);
            if own > least
                && slave
                    .neighbours
                    .iter()
                    .all(|&other| own >= MIN_NEIGHBOUR_DEPTH_RATIO * depths[other])
            {
                slave.closed =
                    Some(state.closed_contact(slave, position, Multipliers::default(), false));
            }
            slave.iterate = (slave.closed.as_ref())
                .map(|closed| ContactIterate::constant(closed.response.multipliers));
        });
    }

    /// Opens the contacts that the last solve leaves in tension at `configuration`, and returns how many.
    pub fn open_tensile(&mut self, configuration: &Configuration) -> usize {
        let mut opened = 0;
        for slave in &mut self.slaves {
            let position = configuration.position(self.model, slave.node);
            if slave
                .iterate
                .is_some_and(|iterate| iterate.at(position).normal < 0.0)
            {
                (slave.closed, opened) = (None, opened + 1);
            }
        }
        opened
    }
}
