//! Projects a node onto an analytical surface.

use nalgebra::{Isometry3, Matrix3, Point3, Vector2, Vector3};

use super::{configuration::Configuration, surface::Projection};
use crate::fe::model::{Analytical, Model};

/// A profile that is swept about an axis or along one.
pub struct AnalyticalSurface<'a> {
    shape: &'a Analytical,
    rigid_body: usize,
    reference: usize,
    extension: f64,
    /// The map from the local axes to the global ones.
    placement: Isometry3<f64>,
    /// Takes a point of the tool back to where it was at the start of the increment.
    to_start: Isometry3<f64>,
}

impl<'a> AnalyticalSurface<'a> {
    pub fn new(model: &Model, shape: &'a Analytical, rigid_body: usize, extension: f64) -> Self {
        Self {
            shape,
            rigid_body,
            reference: model.rigid_bodies[rigid_body].reference,
            extension,
            placement: shape.placement,
            to_start: Isometry3::identity(),
        }
    }

    pub fn update_position(&mut self, start: &Configuration, end: &Configuration) {
        let [start, end] = [start, end].map(|configuration| configuration.rigid[self.rigid_body]);
        self.placement = end * self.shape.placement;
        self.to_start = start * end.inverse();
    }

    pub fn project(&self, node: Point3<f64>) -> Projection {
        let local = self.placement.inverse_transform_point(&node);
        let (distance, outward) = match local.x.hypot(local.z) {
            radius if self.shape.revolved && radius > 0.0 => {
                (radius, Vector3::new(local.x, 0.0, local.z) / radius)
            }
            _ => (local.x, Vector3::x()),
        };
        let foot = self.shape.profile.foot(Vector2::new(distance, local.y));
        let [outward, up] = [outward, Vector3::y()].map(|axis| self.placement * axis);
        let normal = foot.normal.x * outward + foot.normal.y * up;
        let hoop = outward.cross(&up);
        let along = normal.cross(&hoop);
        // The principal curvatures of the parallel surface through the node.
        let in_profile = match foot.overhang > 0.0 {
            true => 0.0,
            false => -foot.curvature / (1.0 - foot.curvature * foot.gap).max(f64::EPSILON),
        };
        let in_hoop = match self.shape.revolved && distance > 0.0 {
            true => foot.normal.x / distance,
            false => 0.0,
        };
        Projection {
            gap: foot.gap,
            gap_gradient: normal,
            normal,
            normal_gradient: in_profile * along * along.transpose()
                + in_hoop * hoop * hoop.transpose(),
            motion: node - self.to_start * node,
            motion_gradient: Matrix3::identity()
                - self.to_start.rotation.to_rotation_matrix().matrix(),
            off_edge: foot.overhang > self.extension,
            weights: [1.0, 0.0, 0.0, 0.0].map(|share| (self.reference, share)),
        }
    }
}
