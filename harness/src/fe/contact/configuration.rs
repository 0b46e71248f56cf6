//! Where the nodes and the rigid bodies are at one moment.

use nalgebra::{Isometry3, Point3, Translation3, UnitQuaternion, Vector3};

use crate::fe::model::{Loading, Model, Step};

#[derive(Clone)]
pub struct Configuration {
    /// The displacement of each node, in the global axes.
    pub displacement: Vec<Vector3<f64>>,
    /// Takes each rigid body from its place in the deck to its present one.
    pub rigid: Vec<Isometry3<f64>>,
    /// The prescribed rotations, three for each rigid body.
    pub angles: Vec<f64>,
}

impl Configuration {
    pub fn at_rest(model: &Model) -> Self {
        Self {
            displacement: vec![Vector3::zeros(); model.nodes.len()],
            rigid: vec![Isometry3::identity(); model.rigid_bodies.len()],
            angles: vec![0.0; 3 * model.rigid_bodies.len()],
        }
    }

    pub fn position(&self, model: &Model, node: usize) -> Point3<f64> {
        Point3::from(model.nodes[node].position) + self.displacement[node]
    }

    /// Takes up the displacement `u`, which is in the nodes' own axes.
    pub fn set_displacement(&mut self, model: &Model, u: &[f64]) {
        let mut global = u[..3 * model.nodes.len()].to_vec();
        model.to_global(&mut global);
        self.displacement = global.chunks(3).map(Vector3::from_row_slice).collect();
    }

    /// Moves the rigid bodies on to their prescribed places, and writes their nodes' motion to `u`.
    ///
    /// As in Abaqus, the change of the angles is a rotation about fixed axes.
    pub fn advance(&mut self, model: &Model, step: &Step, loading: &Loading, u: &mut [f64]) {
        self.set_displacement(model, u);
        let before = self.angles.clone();
        for (&(index, _), &angle) in step.rotations.iter().zip(&loading.rotations) {
            self.angles[index] = angle;
        }
        for (index, body) in model.rigid_bodies.iter().enumerate() {
            let change =
                Vector3::from_fn(|i, _| self.angles[3 * index + i] - before[3 * index + i]);
            let rotation = UnitQuaternion::new(model.axes_of(body.reference) * change)
                * self.rigid[index].rotation;
            let pivot = model.nodes[body.reference].position.into();
            self.rigid[index] = Translation3::from(self.displacement[body.reference])
                * Isometry3::rotation_wrt_point(rotation, pivot);
            for &node in &body.nodes {
                let position = Point3::from(model.nodes[node].position);
                self.displacement[node] = self.rigid[index] * position - position;
                let own = model.axes_of(node).tr_mul(&self.displacement[node]);
                u[3 * node..][..3].copy_from_slice(own.as_slice());
            }
        }
    }
}
