//! `HOURGLASS=ENHANCED`: a C3D8R resists each hourglass pattern as a brick resists that strain.
//!
//! With the brick's unit edges e_i, its deformation gradient F, and the amplitudes q_α = Σ γ_α u of
//! the four patterns, the energy is Σ ½ k_αi (F e_i · q_α)². The factor F makes it turn with the brick.

use nalgebra::{Matrix3, SMatrix, Vector3};

use super::kinematics::{DeformationGradient, LANES, NodePack, NodeRows};
use crate::fe::element::{ElementType, hourglass_patterns};

/// The share of the shear energy that holds a pattern which warps the brick and stretches no edge.
const WARPING_FACTOR: f64 = 0.2;
/// G / E
const SHEAR_RATIO: f64 = 0.375;

/// One value for each edge direction and each pattern.
type Modes = SMatrix<f64, 3, 4>;

pub struct AssumedStrain {
    /// γ, by node and pattern.
    patterns: SMatrix<f64, 8, 4>,
    /// ∇N · e, by node and edge direction.
    gradients: SMatrix<f64, 8, 3>,
    /// e, as columns.
    edges: Matrix3<f64>,
    stiffness: Modes,
    /// q of the last pass, as columns.
    amplitudes: Modes,
}

impl AssumedStrain {
    /// With the material's own `modulus`, one brick bends exactly.
    pub fn new(positions: &[[f64; 3]], modulus: f64) -> Self {
        let geometry = ElementType::C3d8r.geometry(&ElementType::C3d8r.points()[0], positions);
        let corners = SMatrix::<f64, 3, 8>::from_fn(|i, node| positions[node][i] - positions[0][i]);
        let natural = SMatrix::<f64, 8, 3>::from_fn(|node, i| ElementType::C3d8.natural(node)[i]);
        let mut edges = 0.25 * corners * natural;
        // 1 / h²
        let weights = [0, 1, 2].map(|i| edges.column_mut(i).normalize_mut().powi(-2));
        let stiffness = Modes::from_fn(|edge, pattern| match pattern {
            3 => weights[edge] / 3.0,
            // Pattern i is constant along edge i.
            _ if pattern == edge => {
                WARPING_FACTOR * SHEAR_RATIO * (weights[(edge + 1) % 3] + weights[(edge + 2) % 3])
            }
            _ => weights[edge],
        });
        Self {
            patterns: hourglass_patterns(positions).into(),
            gradients: SMatrix::<f64, 8, 3>::from_fn(|node, i| geometry.gradients[node][i]) * edges,
            edges,
            stiffness: stiffness * modulus * geometry.volume / 48.0,
            amplitudes: Modes::zeros(),
        }
    }

    /// Returns the deformed edges F e, and the amplitudes that multiply their change. Under small
    /// strain those amplitudes are zero.
    fn axes(&self, deformation: Option<&DeformationGradient>) -> (Matrix3<f64>, Modes) {
        match deformation {
            Some(&f) => (Matrix3::from(f) * self.edges, self.amplitudes),
            None => (self.edges, Modes::zeros()),
        }
    }

    /// Adds the forces on the element's nodes, and returns the energy.
    pub fn add_forces(
        &mut self,
        u: [[f64; 3]; 8],
        deformation: Option<&DeformationGradient>,
        forces: &mut [NodePack],
    ) -> f64 {
        let u = SMatrix::<f64, 3, 8>::from(u);
        self.amplitudes = u * self.patterns;
        let (axes, rotating_amplitudes) = self.axes(deformation);
        let strains = axes.tr_mul(&self.amplitudes);
        let stresses = self.stiffness.component_mul(&strains);
        let nodal = axes * stresses * self.patterns.transpose()
            + rotating_amplitudes * stresses.transpose() * self.gradients.transpose();
        for (node, force) in nodal.column_iter().enumerate() {
            for (lanes, force) in forces[node / LANES].iter_mut().zip(&force) {
                lanes[node % LANES] += force;
            }
        }
        // What is left of a large cancellation is rounding, and no hourglassing.
        if self.amplitudes.amax() > 1e-10 * u.amax() {
            0.5 * stresses.dot(&strains)
        } else {
            0.0
        }
    }

    #[inline(always)]
    pub fn add_stiffness(
        &self,
        node: usize,
        deformation: Option<&DeformationGradient>,
        rows: &mut NodeRows,
    ) {
        let (axes, rotating_amplitudes) = self.axes(deformation);
        // The block against another node is Σ γ_α by_pattern[α] + Σ ∇N · e_i by_edge[i].
        let (mut by_pattern, mut by_edge) = ([Matrix3::zeros(); 4], [Matrix3::zeros(); 3]);
        for (pattern, by_pattern) in by_pattern.iter_mut().enumerate() {
            for (edge, by_edge) in by_edge.iter_mut().enumerate() {
                let (axis, amplitude) = (axes.column(edge), rotating_amplitudes.column(pattern));
                let (gamma, gradient) =
                    (self.patterns[(node, pattern)], self.gradients[(node, edge)]);
                let k = self.stiffness[(edge, pattern)];
                let own: Vector3<f64> = k * (gamma * axis + gradient * amplitude);
                let stress = Matrix3::identity() * (k * axis.dot(&amplitude));
                *by_pattern += own * axis.transpose() + gradient * stress;
                *by_edge += own * amplitude.transpose() + gamma * stress;
            }
        }
        let weights = self.patterns.data.0.iter().chain(&self.gradients.data.0);
        for (block, weights) in by_pattern.iter().chain(&by_edge).zip(weights) {
            for (rows, weights) in rows.iter_mut().zip(weights.as_chunks::<LANES>().0) {
                for (i, j) in (0..9).map(|entry| (entry / 3, entry % 3)) {
                    for (entry, weight) in rows[i][j].iter_mut().zip(weights) {
                        *entry += block[(i, j)] * weight;
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Rotation3;

    use super::*;

    type Nodal = SMatrix<f64, 3, 8>;

    /// A brick of 2 × 0.5 × 1 about the origin, whose corners are `warp` out of place.
    fn brick(warp: f64) -> Nodal {
        Nodal::from_fn(|i, node| {
            [1.0, 0.25, 0.5][i] * ElementType::C3d8.natural(node)[i]
                + warp * ((7 * node + i * i) as f64).sin()
        })
    }

    /// The energy, the forces, and the stiffness of one node against the others.
    fn respond(
        brick: &Nodal,
        u: &Nodal,
        nlgeom: bool,
        node: usize,
    ) -> (f64, [NodePack; 2], NodeRows) {
        let mut control = AssumedStrain::new(&brick.data.0, 1000.0);
        let gradients = ElementType::C3d8r
            .geometry(&ElementType::C3d8r.points()[0], &brick.data.0)
            .gradients;
        let f = Matrix3::identity() + u * Nodal::from_fn(|i, node| gradients[node][i]).transpose();
        let (mut forces, mut rows) = Default::default();
        let deformation = nlgeom.then_some(&f.data.0);
        let energy = control.add_forces(
            u.data.0,
            deformation,
            <[NodePack; 2]>::as_mut_slice(&mut forces),
        );
        control.add_stiffness(node, deformation, &mut rows);
        (energy, forces, rows)
    }

    #[test]
    fn pure_bending_has_the_energy_of_a_beam_however_the_brick_is_turned() {
        let (brick, curvature) = (brick(0.0), 1e-3);
        let bent = Nodal::from_fn(|i, node| {
            f64::from(i == 0) * curvature * brick[(0, node)] * brick[(1, node)]
        });
        // ½ E I κ² L
        let expected = 0.5 * 1000.0 * 0.5f64.powi(3) / 12.0 * curvature * curvature * 2.0;
        let turned = Rotation3::new(Vector3::new(0.9, -1.2, 0.4)) * (brick + bent) - brick;
        for (u, nlgeom) in [(bent, false), (turned, true)] {
            assert!((respond(&brick, &u, nlgeom, 0).0 / expected - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn the_forces_and_the_stiffness_are_derivatives_of_the_energy() {
        let (brick, u) = (
            brick(0.05),
            Nodal::from_fn(|i, node| 0.1 * ((node * node + 3 * i) as f64).cos()),
        );
        for (nlgeom, node, moved) in (0..2 * 8 * 24).map(|n| (n % 2 == 0, n / 2 % 8, n / 16)) {
            let [less, own, more] = [-1e-6, 0.0, 1e-6].map(|step| {
                let mut u = u;
                u[moved] += step;
                respond(&brick, &u, nlgeom, node)
            });
            let (other, along) = (moved / 3, moved % 3);
            assert!(
                ((more.0 - less.0) / 2e-6 - own.1[other / LANES][along][other % LANES]).abs()
                    < 1e-6
            );
            for axis in 0..3 {
                let force = |forces: &[NodePack; 2]| forces[node / LANES][axis][node % LANES];
                let stiffness = own.2[other / LANES][axis][along][other % LANES];
                assert!(((force(&more.1) - force(&less.1)) / 2e-6 - stiffness).abs() < 1e-6);
            }
        }
    }
}
