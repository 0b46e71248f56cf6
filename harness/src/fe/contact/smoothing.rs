//! How far the curved surface of `*SURFACE SMOOTHING` stands off a straight edge.

use nalgebra::{Point3, Vector3};

use crate::fe::model::Smoothing;

/// The vector from the middle of an edge to the curved surface through its ends.
pub fn sagitta(smoothing: Smoothing, ends: [Point3<f64>; 2]) -> Vector3<f64> {
    // From the centre of curvature.
    let radius = |point: Point3<f64>| match smoothing {
        Smoothing::Circumferential(axis) => axis.radius(point),
        Smoothing::Spherical(centre) => point - centre,
        Smoothing::Toroidal(axis, major) => {
            let outward = axis.radius(point).try_normalize(0.0).unwrap_or_default();
            point - axis.origin - major * outward
        }
    };
    let middle = radius(nalgebra::center(&ends[0], &ends[1]));
    let mean_radius = 0.5 * (radius(ends[0]).norm() + radius(ends[1]).norm());
    mean_radius * middle.try_normalize(0.0).unwrap_or_default() - middle
}
