//! Hourglass control of a C3D8R: linear springs on the four patterns that its one point misses.
//!
//! Their stiffness is CalculiX 2.20's for an elastic material. It comes from the elastic modulus and never
//! from the tangent, so it holds on a flat plateau. A rigid rotation does not stretch them.

use nalgebra::Vector3;

use super::kinematics::{LANES, NodePack, NodeRows};
use crate::fe::element::{ElementType, hourglass_patterns};

/// k = STIFFNESS_FACTOR · E · V · Σ |∇N|²
const STIFFNESS_FACTOR: f64 = 0.0005;

/// Each pattern times √k.
pub struct HourglassSprings([[f64; 8]; 4]);

impl HourglassSprings {
    pub fn new(positions: &[[f64; 3]], modulus: f64) -> Self {
        let geometry = ElementType::C3d8r.geometry(&ElementType::C3d8r.points()[0], positions);
        let gradients = geometry.gradients.as_flattened();
        let stiffness =
            STIFFNESS_FACTOR * modulus * geometry.volume * sma_sparse::dot(gradients, gradients);
        Self(hourglass_patterns(positions).map(|pattern| pattern.map(|x| x * stiffness.sqrt())))
    }

    /// Adds the forces on the element's nodes, and returns the springs' energy.
    pub fn add_forces(&self, u: [[f64; 3]; 8], forces: &mut [NodePack]) -> f64 {
        let mut energy = 0.0;
        for pattern in &self.0 {
            let parts = pattern
                .iter()
                .zip(u)
                .map(|(&weight, u)| weight * Vector3::from(u));
            let stretch: Vector3<f64> = parts.clone().sum();
            // What is left of a large cancellation is rounding, and no hourglassing.
            if stretch.amax() > 1e-10 * parts.fold(0.0, |most, part| part.amax().max(most)) {
                energy += 0.5 * stretch.norm_squared();
            }
            for (node, weight) in pattern.iter().enumerate() {
                for (force, stretch) in forces[node / LANES].iter_mut().zip(&stretch) {
                    force[node % LANES] += weight * stretch;
                }
            }
        }
        energy
    }

    pub fn add_stiffness(&self, node: usize, rows: &mut NodeRows) {
        for other in 0..8 {
            let stiffness: f64 = self
                .0
                .iter()
                .map(|pattern| pattern[node] * pattern[other])
                .sum();
            for (axis, row) in rows[other / LANES].iter_mut().enumerate() {
                row[axis][other % LANES] += stiffness;
            }
        }
    }
}
