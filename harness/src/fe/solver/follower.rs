//! Pressure that follows its face under large deformation.

use nalgebra::{Matrix3, Vector3};
use sma_sparse::{Matrix, add_scaled};

use crate::fe::element::MAX_NODES;
use crate::fe::model::{Face, Model};

#[derive(Default)]
pub struct FollowerPressure {
    /// The pressure on each loaded face. The list is empty in a step of small strain.
    pub pressures: Vec<(Face, f64)>,
    /// The displacement of the last pass, in the global axes.
    displacement: Vec<f64>,
}

impl FollowerPressure {
    /// Takes the pressures in `force` from the undeformed faces to those that `u` moves them to.
    pub fn update_forces(&mut self, model: &Model, u: &[f64], force: &mut [f64]) {
        if self.pressures.is_empty() {
            return;
        }
        u.clone_into(&mut self.displacement);
        model.to_global(&mut self.displacement);
        let mut change = vec![0.0; u.len()];
        for &(face, pressure) in &self.pressures {
            let undeformed = model.positions(&model.elements[face.element]);
            model.add_pressure(face, pressure, &self.positions(model, face), &mut change);
            model.add_pressure(face, -pressure, &undeformed, &mut change);
        }
        model.to_local(&mut change);
        add_scaled(force, 1.0, &change);
    }

    /// K ← K − ∂f/∂u, in the global axes. `rows` gives each node's block row.
    pub fn add_stiffness(&self, model: &Model, matrix: &mut Matrix, rows: &[usize]) {
        for &(face, pressure) in &self.pressures {
            let element = &model.elements[face.element];
            let add = |a: usize, b: usize, gradient: Matrix3<f64>| {
                // nalgebra reads a block as its transpose.
                let block = matrix.block_mut(rows[element.nodes[a]], rows[element.nodes[b]]);
                *block = (Matrix3::from(*block) - pressure * gradient.transpose()).into();
            };
            (element.kind).pressure_gradients(face.face, &self.positions(model, face), add);
        }
    }

    fn positions(&self, model: &Model, face: Face) -> [[f64; 3]; MAX_NODES] {
        let element = &model.elements[face.element];
        let mut positions = model.positions(element);
        for (position, &node) in positions.iter_mut().zip(&element.nodes) {
            let moved = Vector3::from_row_slice(&self.displacement[3 * node..][..3]);
            *position = (Vector3::from(*position) + moved).into();
        }
        positions
    }
}
