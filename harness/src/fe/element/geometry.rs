//! Maps the reference element into space.

use nalgebra::{Matrix3, Vector3};

use super::element_type::{ElementType, MAX_NODES};
use super::quadrature::IntegrationPoint;

/// An integration point of one element in space.
#[derive(Clone, Copy, Debug)]
pub struct PointGeometry {
    /// Weight × det J, not positive if the element is inverted. For a truss this is its length.
    pub volume: f64,
    /// ∇N of each node, then of each mode. For a truss, the axial strain is Σ gradient · displacement.
    pub gradients: [[f64; 3]; MAX_NODES],
}

impl ElementType {
    /// Maps one of [`ElementType::points`] onto the element whose nodes are at `positions`.
    pub fn geometry(self, point: &IntegrationPoint, positions: &[[f64; 3]]) -> PointGeometry {
        let mut gradients = [[0.0; 3]; MAX_NODES];
        if self.is_truss() {
            let span = Vector3::from(positions[1]) - Vector3::from(positions[0]);
            let gradient = span / span.norm_squared();
            gradients[0] = (-gradient).into();
            gradients[1] = gradient.into();
            return PointGeometry {
                volume: span.norm(),
                gradients,
            };
        }
        if self == Self::C3d8r {
            return mean_geometry(positions);
        }
        let centre = &Self::C3d8r.points()[0].derivatives;
        let centre = (self.mode_count() > 0).then(|| jacobian(centre, positions));
        let jacobian = jacobian(&point.derivatives, positions);
        let inverse = jacobian.try_inverse().unwrap_or_default().transpose();
        for (gradient, &derivative) in gradients.iter_mut().zip(&point.derivatives) {
            *gradient = (inverse * Vector3::from(derivative)).into();
        }
        if let Some(centre) = centre {
            // Mapped as at the centre, a mode has no mean strain, and so passes the patch test
            // (Taylor, Beresford and Wilson, 1976).
            let inverse = centre.try_inverse().unwrap_or_default();
            let scale = centre.determinant() / jacobian.determinant();
            for (mode, gradient) in gradients[8..11].iter_mut().enumerate() {
                *gradient =
                    (-2.0 * point.natural[mode] * scale * inverse.row(mode).transpose()).into();
            }
        }
        PointGeometry {
            volume: point.weight * jacobian.determinant(),
            gradients,
        }
    }
}

/// The gradients averaged over a brick's volume (Flanagan and Belytschko, 1981).
fn mean_geometry(positions: &[[f64; 3]]) -> PointGeometry {
    let (mut volume, mut sums) = (0.0, [Vector3::zeros(); MAX_NODES]);
    for point in ElementType::C3d8.points() {
        let part = ElementType::C3d8.geometry(point, positions);
        volume += part.volume;
        for (sum, gradient) in sums.iter_mut().zip(part.gradients) {
            *sum += part.volume * Vector3::from(gradient);
        }
    }
    let gradients = sums.map(|sum| (sum / volume).into());
    PointGeometry { volume, gradients }
}

/// The nodal patterns st, rt, rs and rst of a brick, less their linear part: what one point misses.
pub fn hourglass_patterns(positions: &[[f64; 3]]) -> [[f64; 8]; 4] {
    let gradients = mean_geometry(positions).gradients;
    let arm = |node: usize| Vector3::from(positions[node]) - Vector3::from(positions[0]);
    std::array::from_fn(|mode| {
        let pattern = |node| {
            let [r, s, t] = ElementType::C3d8.natural(node);
            [s * t, r * t, r * s, r * s * t][mode]
        };
        let moment: Vector3<f64> = (0..8).map(|node| pattern(node) * arm(node)).sum();
        std::array::from_fn(|node| pattern(node) - moment.dot(&Vector3::from(gradients[node])))
    })
}

/// J = ∂x/∂(r, s, t), taken from the first node so that a far origin costs no digits.
pub(super) fn jacobian(derivatives: &[[f64; 3]], positions: &[[f64; 3]]) -> Matrix3<f64> {
    let origin = Vector3::from(positions[0]);
    (positions.iter().zip(derivatives))
        .map(|(&x, &d)| (Vector3::from(x) - origin) * Vector3::from(d).transpose())
        .sum()
}
