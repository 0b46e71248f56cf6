//! The side from which a body shows its shape, and the scale at which it fills the picture.

use nalgebra::{Matrix3, Rotation3, Vector3};

pub const WIDTH: f64 = 560.0;
pub const HEIGHT: f64 = 310.0;
const MARGIN: f64 = 12.0;
/// Variances within this share of each other count as equal.
const EQUAL: f64 = 0.05;
/// The side view must cover this many times the area of the broad one to be taken.
const CLEARLY_MORE: f64 = 1.5;

pub struct View {
    /// Its rows point right, up and at the viewer.
    pub axes: Matrix3<f64>,
    centre: Vector3<f64>,
    scale: f64,
}

impl View {
    /// Looks obliquely at the plane in which the `surface` spreads most. A ring shows only its rim
    /// from there, and is seen from the side. `areas` are the area vectors of the faces.
    pub fn of(surface: &[Vector3<f64>], areas: &[Vector3<f64>]) -> Self {
        let [long, middle] = principal_axes(surface);
        let [broad, side] = [middle, long.cross(&middle)].map(|up| Self::fitted(surface, long, up));
        if side.covered(areas) > CLEARLY_MORE * broad.covered(areas) {
            side
        } else {
            broad
        }
    }

    fn fitted(surface: &[Vector3<f64>], right: Vector3<f64>, up: Vector3<f64>) -> Self {
        let tilt = Rotation3::from_axis_angle(&Vector3::x_axis(), 0.4)
            * Rotation3::from_axis_angle(&Vector3::y_axis(), 0.4);
        let axes = tilt * Matrix3::from_columns(&[right, up, right.cross(&up)]).transpose();
        let (low, high) = bounds(surface.iter().map(|point| axes * point));
        let size = high - low;
        Self {
            axes,
            centre: 0.5 * (low + high),
            scale: ((WIDTH - 2.0 * MARGIN) / size.x).min((HEIGHT - 2.0 * MARGIN) / size.y),
        }
    }

    /// The pixels that the faces cover, with those that are hidden.
    fn covered(&self, areas: &[Vector3<f64>]) -> f64 {
        let seen = areas.iter().map(|area| (self.axes * area).z.max(0.0));
        self.scale.powi(2) * seen.sum::<f64>()
    }

    pub fn pixel(&self, point: &Vector3<f64>) -> [f64; 2] {
        let offset = self.scale * (self.axes * point - self.centre);
        [0.5 * WIDTH + offset.x, 0.5 * HEIGHT - offset.y]
    }
}

/// The two directions in which the points spread most. Among equals, those nearest a global axis.
fn principal_axes(points: &[Vector3<f64>]) -> [Vector3<f64>; 2] {
    let centre = points.iter().sum::<Vector3<f64>>() / points.len() as f64;
    let arms = points.iter().map(|point| point - centre);
    let covariance: Matrix3<f64> = arms.map(|arm| arm * arm.transpose()).sum();
    let eigen = covariance.symmetric_eigen();
    let mut variances: [f64; 3] = eigen.eigenvalues.into();
    variances.sort_by(|a, b| b.total_cmp(a));
    let mut remaining = Matrix3::<f64>::identity();
    [variances[0], variances[1]].map(|variance| {
        let slack = EQUAL * variance.abs() + 1e-12 * variances[0];
        let equals: Matrix3<f64> = (eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues))
            .filter(|&(_, value)| (value - variance).abs() <= slack)
            .map(|(vector, _)| vector * vector.transpose())
            .sum();
        let projected = remaining * equals;
        // The bias prefers x to y to z where they are equally near.
        let nearness = Vector3::from_fn(|i, _| projected.column(i).norm() - 1e-3 * i as f64);
        let axis = projected.column(nearness.imax()).normalize();
        remaining -= axis * axis.transpose();
        axis
    })
}

pub fn bounds(points: impl Iterator<Item = Vector3<f64>>) -> (Vector3<f64>, Vector3<f64>) {
    let far = Vector3::repeat(f64::INFINITY);
    points.fold((far, -far), |(low, high), point| {
        (low.inf(&point), high.sup(&point))
    })
}
