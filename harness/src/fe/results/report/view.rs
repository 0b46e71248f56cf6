//! The side from which a body shows its shape, and the scale at which it fills the picture.

use nalgebra::{Matrix3, Matrix3x6, Matrix6, Rotation3, Vector3, Vector6};

pub const WIDTH: f64 = 560.0;
pub const HEIGHT: f64 = 310.0;
const MARGIN: f64 = 12.0;
/// Variances within this share of each other count as equal.
const EQUAL: f64 = 0.05;
/// The side view must cover this many times the area of the broad one to be taken.
const CLEARLY_MORE: f64 = 1.5;
/// The extra weight of a slender body's curvature, which shows more of its shape than its thickness.
const CURVATURE_WEIGHT: f64 = 100.0;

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
        let centre = surface.iter().sum::<Vector3<f64>>() / surface.len() as f64;
        let arms: Vec<_> = surface.iter().map(|point| point - centre).collect();
        let covariance = arms.iter().map(|arm| arm * arm.transpose()).sum();
        let curvature = centre_line_covariance(&arms, principal_axes(covariance)[0]);
        let [long, middle] = principal_axes(covariance + CURVATURE_WEIGHT * curvature);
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
    pub fn covered(&self, areas: &[Vector3<f64>]) -> f64 {
        let seen = areas.iter().map(|area| (self.axes * area).z.max(0.0));
        self.scale.powi(2) * seen.sum::<f64>()
    }

    pub fn pixel(&self, point: &Vector3<f64>) -> [f64; 2] {
        let offset = self.scale * (self.axes * point - self.centre);
        [0.5 * WIDTH + offset.x, 0.5 * HEIGHT - offset.y]
    }
}

/// The part of the covariance that a quintic curve along `long` explains, by least squares.
fn centre_line_covariance(arms: &[Vector3<f64>], long: Vector3<f64>) -> Matrix3<f64> {
    let reach = arms.iter().map(|arm| arm.dot(&long)).fold(0.0, f64::max);
    // Points in fewer than six layers do not determine a quintic.
    let mut normal = Matrix6::identity() * 1e-6 * arms.len() as f64;
    let mut moments = Matrix3x6::zeros();
    for arm in arms {
        let powers = Vector6::from_fn(|power, _| (arm.dot(&long) / reach).powi(power as i32));
        normal += powers * powers.transpose();
        moments += arm * powers.transpose();
    }
    moments * normal.try_inverse().unwrap_or_default() * moments.transpose()
}

/// The two directions of the largest variance. Among equals, those nearest a global axis.
fn principal_axes(covariance: Matrix3<f64>) -> [Vector3<f64>; 2] {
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The strut is thicker than its curve is deep, and lies askew.
    #[test]
    fn a_curved_strut_is_seen_from_the_side_of_its_curve() {
        let askew = Rotation3::from_euler_angles(0.3, 0.9, -1.2);
        let section = |station: i32| {
            let x = f64::from(station) / 4.0;
            [(-0.15, -0.2), (-0.15, 0.2), (0.15, -0.2), (0.15, 0.2)]
                .map(|(y, z)| askew * Vector3::new(x, y + 0.004 * x.powi(3), z))
        };
        let view = View::of(&Vec::from_iter((-20..=20).flat_map(section)), &[]);
        assert!((view.axes * (askew * Vector3::z())).z.abs() > 0.8);
        assert!((view.axes * (askew * Vector3::x())).x.abs() > 0.9);
    }

    #[test]
    fn a_short_ring_stands_on_its_rim() {
        let outward = |degrees: i32| {
            Rotation3::from_axis_angle(&Vector3::z_axis(), f64::from(degrees).to_radians())
                * Vector3::x()
        };
        let areas: Vec<_> = (0..360).map(outward).collect();
        let rims = |arm: &Vector3<f64>| [13.0 * arm, 13.0 * arm + 8.0 * Vector3::z()];
        let view = View::of(&Vec::from_iter(areas.iter().flat_map(rims)), &areas);
        assert!(view.axes[(1, 2)] > 0.9);
    }
}
