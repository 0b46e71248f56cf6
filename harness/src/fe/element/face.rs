//! Faces, and the nodal forces of a pressure on them.

use std::sync::LazyLock;

use nalgebra::{Matrix3, Vector3};

use super::{ElementType, MAX_NODES, geometry::jacobian, quadrature::gauss_product};

/// The two ends of each edge of a closed polygon. Edge i runs from corner i to the next.
pub fn polygon_edges(corners: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..corners.len()).map(|i| [corners[i], corners[(i + 1) % corners.len()]])
}

/// An integration point on a face of the reference element.
struct FacePoint {
    shapes: Vec<f64>,
    derivatives: Vec<[f64; 3]>,
    /// The face's own two directions, whose cross product is the weighted area.
    tangents: [Vector3<f64>; 2],
}

impl ElementType {
    /// The corner nodes of each face, anticlockwise seen from inside.
    pub fn faces(self) -> &'static [&'static [usize]] {
        match self.linear() {
            Self::T3d2 => &[],
            Self::C3d4 => &[&[0, 1, 2], &[0, 3, 1], &[1, 3, 2], &[2, 3, 0]],
            _ => &[
                &[0, 1, 2, 3],
                &[4, 7, 6, 5],
                &[0, 4, 5, 1],
                &[1, 5, 6, 2],
                &[2, 6, 7, 3],
                &[3, 7, 4, 0],
            ],
        }
    }

    /// The force on each node from a unit pressure that pushes on `face`.
    pub fn pressure_forces(self, face: usize, positions: &[[f64; 3]]) -> [[f64; 3]; MAX_NODES] {
        let mut forces = [Vector3::zeros(); MAX_NODES];
        for point in self.face_points(face) {
            let jacobian = jacobian(&point.derivatives, positions);
            let [u, v] = point.tangents.map(|tangent| jacobian * tangent);
            let inward_area = u.cross(&v);
            for (force, &shape) in forces.iter_mut().zip(&point.shapes) {
                *force += shape * inward_area;
            }
        }
        forces.map(Into::into)
    }

    /// Differentiates the pressure forces by the nodal positions. It calls `add(a, b, ∂fₐ/∂x_b)`
    /// for each integration point's part.
    pub fn pressure_gradients(
        self,
        face: usize,
        positions: &[[f64; 3]],
        mut add: impl FnMut(usize, usize, Matrix3<f64>),
    ) {
        for point in self.face_points(face) {
            let jacobian = jacobian(&point.derivatives, positions);
            let [u, v] = point
                .tangents
                .map(|tangent| (jacobian * tangent).cross_matrix());
            let on_face = || (point.shapes.iter().enumerate()).filter(|(_, shape)| **shape != 0.0);
            for (b, &derivative) in point.derivatives.iter().enumerate() {
                let [along_u, along_v] = point.tangents.map(|t| t.dot(&Vector3::from(derivative)));
                if along_u != 0.0 || along_v != 0.0 {
                    on_face()
                        .for_each(|(a, &shape)| add(a, b, shape * (along_v * u - along_u * v)));
                }
            }
        }
    }

    fn face_points(self, face: usize) -> &'static [FacePoint] {
        static POINTS: LazyLock<[Vec<Vec<FacePoint>>; ElementType::ALL.len()]> =
            LazyLock::new(|| {
                ElementType::ALL.map(|kind| {
                    kind.faces()
                        .iter()
                        .map(|face| kind.build_face_points(face))
                        .collect()
                })
            });
        &POINTS[self as usize][face]
    }

    fn build_face_points(self, corners: &[usize]) -> Vec<FacePoint> {
        let corner = |i: usize| Vector3::from(self.natural(corners[i]));
        let (u, v) = (corner(1) - corner(0), corner(corners.len() - 1) - corner(0));
        let point = |([a, b], weight): ([f64; 2], f64)| {
            let (shapes, derivatives) = self.shapes((corner(0) + a * u + b * v).into());
            FacePoint {
                shapes,
                derivatives,
                tangents: [weight * u, v],
            }
        };
        self.face_rule().into_iter().map(point).collect()
    }

    /// Points on the unit triangle or square, as many as CalculiX takes.
    fn face_rule(self) -> Vec<([f64; 2], f64)> {
        const SIXTH: f64 = 1.0 / 6.0;
        let order = match self {
            Self::C3d8r => 1,
            Self::C3d20 => 3,
            _ => 2,
        };
        match self {
            Self::C3d4 => vec![([1.0 / 3.0; 2], 0.5)],
            Self::C3d10 => [[SIXTH; 2], [4.0 * SIXTH, SIXTH], [SIXTH, 4.0 * SIXTH]]
                .map(|at| (at, SIXTH))
                .into(),
            _ => gauss_product(order, 2)
                .into_iter()
                .map(|([a, b, _], weight)| ([0.5 * (1.0 + a), 0.5 * (1.0 + b)], 0.25 * weight))
                .collect(),
        }
    }
}
