//! Keeps the penalty of a hard contact just stiff enough for its compliance not to matter.
//!
//! A stiffer one would make the active set slow to settle.

use std::ops::RangeInclusive;

use super::pair::PairState;

/// The first and least penalty, as a share of its node's elastic stiffness.
pub const SOFTEST: f64 = 0.1;
/// The deepest that a node may penetrate, as a share of the shortest edge in the mesh.
pub const MAX_PENETRATION: f64 = 0.01;
/// The most energy in the penalty, as a share of the strain energy. Forces err by about as much.
const MAX_ENERGY: f64 = 1e-3;
/// Past this factor the energy is no guide: a body that is only pushed along has none.
const STIFFEST_FOR_ENERGY: f64 = 1e4;

impl PairState<'_> {
    /// The deepest that a hard contact penetrates in the last pass.
    pub fn penetration(&self) -> f64 {
        let hard = self.closed().filter(|_| self.pair.stiffness.is_none());
        hard.map(|(_, closed)| -closed.projection.gap)
            .fold(0.0, f64::max)
    }

    /// If the share that the last pass takes of its limits is not `accepted`, aims at half of them.
    pub fn adapt_penalty(
        &mut self,
        accepted: &RangeInclusive<f64>,
        shortest_edge: f64,
        strain_energy: f64,
    ) -> bool {
        let by_depth = self.penetration() / (MAX_PENETRATION * shortest_edge);
        let energies = self
            .closed()
            .map(|(_, closed)| 0.5 * closed.penalty * closed.projection.gap.min(0.0).powi(2));
        let by_energy = energies.sum::<f64>() / (MAX_ENERGY * strain_energy).max(f64::MIN_POSITIVE);
        let share = by_depth.max(by_energy.min(0.5 * STIFFEST_FOR_ENERGY / self.penalty_factor));
        let adapts = self.pair.stiffness.is_none() && !accepted.contains(&share);
        if adapts {
            self.penalty_factor = (2.0 * share * self.penalty_factor).max(SOFTEST);
        }
        adapts
    }
}
