//! Adjusts the least shear stiffness of martensite that forms under almost no stress.
//!
//! The plugin's floor is fixed. Where points at the apex mix with points just off it, that is too
//! soft at first, so steps overshoot, and too stiff at last, so they creep. No stress changes.

use sma::{SMA_FLAG_FORWARD, SMA_TANGENT_FLOOR};

use super::{BOTH_TRANSFORMATIONS, Points};
use crate::fe::solver::law::ConstitutiveLaw;
use crate::plugin::Family;

impl Points {
    /// Sets the least shear stiffness of the last pass's tangents, as a fraction of the elastic
    /// one.
    pub fn set_tangent_floor(&mut self, law: &ConstitutiveLaw, floor: f64) {
        let small = self.current.deformation.is_empty();
        let (ConstitutiveLaw::Sma(material), Family::SOLID, true) = (law, self.family, small)
        else {
            return;
        };
        for (point, tangent) in self.tangent.as_chunks_mut::<36>().0.iter_mut().enumerate() {
            if self.flags[point] & BOTH_TRANSFORMATIONS != SMA_FLAG_FORWARD || self.held[point] {
                continue;
            }
            let state = &self.current.state[self.state_size * point..][..self.state_size];
            let start = &self.start.state[self.state_size * point..][..self.state_size];
            let (strain, temperature) = (
                &self.current.strain[6 * point..][..6],
                self.current.temperature[point],
            );
            let (mut stress, mut elastic) = ([0.0; 6], [0.0; 36]);
            let outcome = material.update_elastic(
                self.family,
                &mut stress,
                state,
                Some(&mut elastic),
                strain,
                temperature,
            );
            if outcome.is_err() {
                continue;
            }
            let modulus = elastic[35];
            // Across the flow, the exact stiffness is the share of the trial deviator that is left.
            let relaxed_stress: [f64; 6] = std::array::from_fn(|i| {
                modulus * (state[1 + i] - start[1 + i]) * if i < 3 { 2.0 } else { 1.0 }
            });
            let left = deviator_norm(&stress);
            let exact = left / (left + deviator_norm(&relaxed_stress)).max(f64::MIN_POSITIVE);
            let change = modulus * (exact.max(floor) - exact.max(SMA_TANGENT_FLOOR));
            (tangent.iter_mut().step_by(7)).for_each(|diagonal| *diagonal += change);
            for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                tangent[6 * i + j] += change * (f64::from(i == j) - 2.0 / 3.0);
            }
        }
    }
}

fn deviator_norm(stress: &[f64; 6]) -> f64 {
    let mean = stress[..3].iter().sum::<f64>() / 3.0;
    let normal = stress[..3].iter().map(|s| (s - mean).powi(2));
    let shear = stress[3..].iter().map(|s| 2.0 * s * s);
    normal.chain(shear).sum::<f64>().sqrt()
}
