//! Supports and equations, applied to vectors and to the stiffness matrix.
//!
//! An equation moves the force and stiffness of its dependent onto its terms. Then each node with a
//! direction that is not an unknown gets a projector P onto those that are: r ← P r, and
//! K ← P K P + k (I − P). The matrix keeps its pattern, whatever a step prescribes.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use nalgebra::{Matrix3, Vector3};
use sma_sparse::{Block, Matrix, largest_magnitude};

use crate::fe::model::{Model, Step};

/// A direction with less than this share of its node's stiffness has none: bars within 1e-4 rad of
/// each other are in line.
const ZERO_STIFFNESS: f64 = 1e-8;

/// The directions of a step that are not unknowns.
#[derive(Default)]
pub struct Supports {
    projectors: BTreeMap<usize, Matrix3<f64>>,
    /// Directions that are held only because nothing resists them, as across a chain of bars.
    unresisted: Vec<(usize, Vector3<f64>)>,
}

impl Supports {
    /// `stiffness` is elastic, with the equations applied; `rows` gives each node's block row.
    pub fn new(model: &Model, step: &Step, stiffness: &Matrix, rows: &[usize]) -> Self {
        let mut supports = Self::default();
        let dependents = model.equations.iter().map(|equation| equation.dependent);
        for dof in step.boundaries.iter().map(|b| b.0).chain(dependents) {
            supports.projector(dof / 3)[(dof % 3, dof % 3)] = 0.0;
        }
        let mut in_solid = vec![false; model.nodes.len()];
        for (_, element) in model.elements_in(step).filter(|(_, e)| !e.kind.is_truss()) {
            element.nodes.iter().for_each(|&node| in_solid[node] = true);
        }
        for node in (0..model.nodes.len()).filter(|&node| !in_solid[node]) {
            let block = Matrix3::from(*stiffness.block(rows[node], rows[node]));
            let block = block / block.trace().max(f64::MIN_POSITIVE);
            let free = *supports.projector(node);
            let modes = (free * block * free + Matrix3::identity() - free).symmetric_eigen();
            for (&stiffness_ratio, mode) in modes
                .eigenvalues
                .iter()
                .zip(modes.eigenvectors.column_iter())
            {
                if stiffness_ratio < ZERO_STIFFNESS {
                    let direction = (free * mode).normalize();
                    *supports.projector(node) -= direction * direction.transpose();
                    supports.unresisted.push((node, direction));
                }
            }
        }
        supports
    }

    fn projector(&mut self, node: usize) -> &mut Matrix3<f64> {
        self.projectors.entry(node).or_insert(Matrix3::identity())
    }

    /// The number of directions held.
    pub fn count(&self) -> usize {
        let held = self.projectors.values().map(|free| 3.0 - free.trace());
        held.sum::<f64>().round() as usize
    }

    /// Refuses a force along a direction that has no stiffness.
    pub fn check_load(&self, model: &Model, force: &[f64]) -> Result<()> {
        if self.unresisted.is_empty() {
            return Ok(());
        }
        let mut force = force.to_vec();
        gather_dependents(model, &mut force);
        let negligible = ZERO_STIFFNESS.sqrt() * largest_magnitude(&force);
        for (node, direction) in &self.unresisted {
            let across =
                direction * direction.dot(&Vector3::from_row_slice(&force[3 * node..][..3]));
            if across.norm() > negligible {
                bail!(
                    "a force of {:.3e} acts on {}, where no element gives it stiffness (a T3D2 \
                     resists along its axis only); add a support or a bar, or turn the load",
                    across.norm(),
                    model.describe(3 * node + across.iamax())
                );
            }
        }
        Ok(())
    }

    /// Zeroes the components that are not unknowns.
    pub fn project(&self, vector: &mut [f64]) {
        let nodes = vector.as_chunks_mut::<3>().0;
        for (&node, free) in &self.projectors {
            nodes[node] = (free * Vector3::from(nodes[node])).into();
        }
    }

    pub fn project_matrix(&self, matrix: &mut Matrix, rows: &[usize]) {
        for (&node, free) in &self.projectors {
            let row = rows[node];
            let own = Matrix3::from(*matrix.block(row, row)).amax();
            map_node(matrix, row, free);
            let spring = (Matrix3::identity() - free) * if own > 0.0 { own } else { 1.0 };
            let block = matrix.block_mut(row, row);
            *block = (Matrix3::from(*block) + spring).into();
        }
    }
}

/// K ← Mᵀ K M, where M acts on one node.
fn map_node(matrix: &mut Matrix, row: usize, map: &Matrix3<f64>) {
    // nalgebra reads a block as its transpose, so Mᵀ K is written K M.
    let change = |block: &mut Block, by: &dyn Fn(Matrix3<f64>) -> Matrix3<f64>| {
        *block = by(Matrix3::from(*block)).into();
    };
    for slot in 0..matrix.graph().neighbours(row).len() {
        let other = matrix.graph().neighbours(row)[slot] as usize;
        change(matrix.block_mut(row, other), &|block| block * map);
        change(matrix.block_mut(other, row), &|block| map.tr_mul(&block));
    }
}

/// Sets each dependent displacement from its terms: u ← T u.
pub fn set_dependents(model: &Model, displacement: &mut [f64]) {
    for equation in &model.equations {
        let terms = equation.terms.iter();
        displacement[equation.dependent] = terms.map(|&(dof, f)| f * displacement[dof]).sum();
    }
}

/// Moves the force on each dependent to its terms: f ← Tᵀ f.
pub fn gather_dependents(model: &Model, force: &mut [f64]) {
    for equation in &model.equations {
        let moved = std::mem::take(&mut force[equation.dependent]);
        for &(dof, factor) in &equation.terms {
            force[dof] += factor * moved;
        }
    }
}

/// Turns K to the nodes' own axes. Then K ← Tᵀ K T: first the rows of the dependents, then their columns.
pub fn constrain_stiffness(model: &Model, matrix: &mut Matrix, rows: &[usize]) {
    for (&node, frame) in &model.frames {
        map_node(matrix, rows[node], frame);
    }
    let index = |dof: usize| 3 * rows[dof / 3] + dof % 3;
    for transposed in [false, true] {
        let at = |own, other| {
            if transposed {
                (other, own)
            } else {
                (own, other)
            }
        };
        for equation in &model.equations {
            let own = index(equation.dependent);
            let neighbours = matrix.graph().neighbours(own / 3).to_vec();
            for other in neighbours.iter().flat_map(|&n| 3 * n..3 * n + 3) {
                let (row, column) = at(own, other as usize);
                let moved = std::mem::take(matrix.entry_mut(row, column));
                // An entry that no element fills may have no counterpart in the pattern.
                if moved != 0.0 {
                    for &(dof, factor) in &equation.terms {
                        let (row, column) = at(index(dof), other as usize);
                        *matrix.entry_mut(row, column) += factor * moved;
                    }
                }
            }
        }
    }
}
