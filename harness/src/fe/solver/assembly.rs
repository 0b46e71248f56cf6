//! Assembles the stiffness matrix row by row.
//!
//! A row belongs to one thread and sums its elements in a fixed order, so there are no locks and
//! the result does not depend on the number of threads.

use rayon::prelude::*;
use sma_sparse::{Block, Graph, Matrix};

use super::batch::ElementBatch;
use crate::fe::model::Model;

const ROWS_PER_TASK: usize = 32;

/// One element's contribution to a block row.
#[derive(Clone)]
struct Contribution {
    batch: u32,
    element: u16,
    node: u16,
    /// Where the slots of the element's nodes start in [`Assembly::slots`].
    slots: usize,
}

pub struct Assembly {
    contributions: Vec<Vec<Contribution>>,
    slots: Vec<u32>,
}

impl Assembly {
    /// `rows` gives each node's block row.
    pub fn new(model: &Model, batches: &[ElementBatch], rows: &[usize], graph: &Graph) -> Self {
        let (mut contributions, mut slots) = (vec![Vec::new(); rows.len()], Vec::new());
        for (index, batch) in batches.iter().enumerate() {
            for (element, &global) in batch.elements.iter().enumerate() {
                let nodes = &model.elements[global].nodes;
                for (node, row) in nodes.iter().map(|&node| rows[node]).enumerate() {
                    contributions[row].push(Contribution {
                        batch: index as u32,
                        element: element as u16,
                        node: node as u16,
                        slots: slots.len(),
                    });
                    slots.extend(
                        nodes
                            .iter()
                            .map(|&other| graph.slot(row, rows[other]) as u32),
                    );
                }
            }
        }
        Self {
            contributions,
            slots,
        }
    }

    /// K = Σ Bᵀ D B dV, from the tangents of the last material pass.
    pub fn fill(&self, batches: &mut [ElementBatch], matrix: &mut Matrix) {
        if batches
            .iter()
            .any(|batch| batch.condensed().next().is_some())
        {
            batches
                .par_iter_mut()
                .for_each(ElementBatch::condense_stiffness);
        }
        let batches = &*batches;
        let rows = matrix.rows_mut().into_par_iter().zip(&self.contributions);
        rows.with_min_len(ROWS_PER_TASK)
            .for_each(|(row, contributions)| {
                row.fill(Block::default());
                for contribution in contributions {
                    let (batch, slots) = (
                        &batches[contribution.batch as usize],
                        &self.slots[contribution.slots..],
                    );
                    batch.add_stiffness(
                        contribution.element.into(),
                        contribution.node.into(),
                        slots,
                        row,
                    );
                }
            });
    }
}
