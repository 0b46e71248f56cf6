//! A square matrix of 3 × 3 blocks, stored by block row.

use rayon::prelude::*;

use crate::Graph;

/// One block, as `[row][column]`.
pub type Block = [[f64; 3]; 3];

/// Fewer block rows than this are not worth handing to another thread.
const ROWS_PER_TASK: usize = 512;

/// A matrix with a symmetric pattern. Entry `3 * node + axis` of a vector belongs to `node`.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) graph: Graph,
    pub(crate) blocks: Vec<Block>,
}

impl Matrix {
    /// A zero matrix with a block for each pair that the graph couples.
    pub fn new(graph: Graph) -> Self {
        let blocks = vec![Block::default(); graph.targets.len()];
        Self { graph, blocks }
    }

    /// The pattern.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The number of scalar rows.
    pub fn size(&self) -> usize {
        3 * self.graph.nodes()
    }

    /// A block of the pattern.
    pub fn block(&self, row: usize, column: usize) -> &Block {
        &self.blocks[self.graph.starts[row] + self.graph.slot(row, column)]
    }

    /// A block of the pattern, to change.
    pub fn block_mut(&mut self, row: usize, column: usize) -> &mut Block {
        &mut self.blocks[self.graph.starts[row] + self.graph.slot(row, column)]
    }

    /// A scalar entry of the pattern, to change.
    pub fn entry_mut(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.block_mut(row / 3, column / 3)[row % 3][column % 3]
    }

    /// The scalar diagonal.
    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.graph.nodes())
            .map(|node| self.block(node, node))
            .flat_map(|block| [block[0][0], block[1][1], block[2][2]])
            .collect()
    }

    /// Each block row, in the order of [`Graph::neighbours`], for threads to fill side by side.
    pub fn rows_mut(&mut self) -> Vec<&mut [Block]> {
        let mut rest = self.blocks.as_mut_slice();
        (0..self.graph.nodes())
            .filter_map(|node| rest.split_off_mut(..self.graph.range(node).len()))
            .collect()
    }

    /// Adds a matrix of the same pattern.
    pub fn add(&mut self, other: &Self) {
        assert_eq!(self.blocks.len(), other.blocks.len());
        let entries = self.blocks.as_flattened_mut().as_flattened_mut();
        crate::add_scaled(entries, 1.0, other.blocks.as_flattened().as_flattened());
    }

    /// product ← self · x
    pub fn multiply(&self, x: &[f64], product: &mut [f64]) {
        let x = x.as_chunks::<3>().0;
        let rows = product.as_chunks_mut::<3>().0.par_iter_mut();
        rows.enumerate()
            .with_min_len(ROWS_PER_TASK)
            .for_each(|(node, product)| {
                let mut sum = [0.0; 3];
                let blocks = &self.blocks[self.graph.range(node)];
                for (block, &other) in blocks.iter().zip(self.graph.neighbours(node)) {
                    let x = x[other as usize];
                    for (sum, row) in sum.iter_mut().zip(block) {
                        *sum += row[0] * x[0] + row[1] * x[1] + row[2] * x[2];
                    }
                }
                *product = sum;
            });
    }
}
