//! Keeps the penalty of a hard contact just stiff enough for its compliance not to matter.
//!
//! A stiffer penalty would make the active set slow to converge.

use std::ops::RangeInclusive;

use super::pair::PairState;

/// The first and least penalty, as a share of its node's elastic stiffness.
pub const MIN_PENALTY_FACTOR: f64 = 0.1;
/// The deepest that a node may penetrate, as a share of the shortest edge in the mesh.
pub const MAX_PENETRATION: f64 = 0.01;
/// The most energy in the penalty, as a share of the strain energy. Forces err by about as much.
const MAX_ENERGY: f64 = 1e-3;
/// Past this factor the energy is no guide: a body that is only pushed along has none.
const MAX_FACTOR_FOR_ENERGY: f64 = 1e4;

impl PairState<'_> {
    /// The deepest that a hard contact penetrates in the last pass.
    pub fn penetration(&self) -> f64 {
        let hard = self.closed().filter(|_| self.pair.stiffness.is_none());
        hard.map(|(_, closed)| -closed.projection.gap)
            .fold(0.0, f64::max)
    }

    /// Rescales the penalty so that it uses half of its limits, unless the utilisation in the last
    /// pass is `accepted`. Returns whether it did.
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
        let utilisation =
            by_depth.max(by_energy.min(0.5 * MAX_FACTOR_FOR_ENERGY / self.penalty_factor));
        let adapts = self.pair.stiffness.is_none() && !accepted.contains(&utilisation);
        if adapts {
            self.penalty_factor = (2.0 * utilisation * self.penalty_factor).max(MIN_PENALTY_FACTOR);
        }
        adapts
    }
}
