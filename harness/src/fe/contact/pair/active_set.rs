//! Decides between the solves which contacts are closed.
//!
//! A strut that a tool has overrun comes to rest on a few nodes. Closing all that penetrate would
//! clamp it flat, and they would then open only a few in each solve. So only the deepest close.

use super::PairState;
use crate::fe::contact::law::Multipliers;
use crate::fe::contact::motion::Motion;
use crate::fe::contact::slave::{Closed, Iterate, Slave};

/// A node closes if it has this share of the deepest penetration of the pair,
const OF_DEEPEST: f64 = 0.3;
/// and this share of each neighbour's. A flat face so closes as a whole.
const OF_NEIGHBOURS: f64 = 0.999;

impl PairState<'_> {
    /// Opens the contacts that the last solve left in tension, and closes the deepest open ones.
    pub fn update_active_set(&mut self, motion: &Motion) {
        // No node closes for a depth that the next solve will take from a closed one anyway.
        let surplus = |closed: &Closed| {
            -closed.projection.gap - closed.response.multipliers.normal / closed.penalty
        };
        let surplus = self
            .closed()
            .map(|(_, closed)| surplus(closed))
            .fold(0.0, f64::max);
        self.for_each_slave(motion, |state, slave, position| {
            (slave.closed).take_if(|closed| {
                closed.response.multipliers.normal < 0.0 || closed.projection.off_edge
            });
            let open = slave.closed.is_none() && state.may_meet(slave, position);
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
        let least = surplus.max(OF_DEEPEST * sma_sparse::largest_magnitude(&depths));
        self.for_each_slave(motion, |state, slave, position| {
            let own = depth(slave);
            if own > least
                && slave
                    .neighbours
                    .iter()
                    .all(|&other| own >= OF_NEIGHBOURS * depths[other])
            {
                slave.closed = Some(state.close(slave, position, Multipliers::default(), false));
            }
            slave.iterate = (slave.closed.as_ref())
                .map(|closed| Iterate::constant(closed.response.multipliers));
        });
    }

    /// Opens the contacts that the last solve leaves in tension at `motion`, and returns how many.
    pub fn open_tensile(&mut self, motion: &Motion) -> usize {
        let mut opened = 0;
        for slave in &mut self.slaves {
            let position = motion.position(self.model, slave.node);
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
