//! faer's sparse LU with pivoting: the last resort, for a matrix whose diagonal gives no pivots.

use faer::MatMut;
use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::{Lu, SymbolicLu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};

use crate::structure::scalar_pattern;
use crate::{Graph, Matrix};

/// The symbolic factorisation, made once for a pattern.
pub struct PivotedLu {
    pattern: SymbolicSparseColMat<u32>,
    symbolic: SymbolicLu<u32>,
}

impl PivotedLu {
    pub fn new(graph: &Graph) -> Option<Self> {
        let pattern = scalar_pattern(graph, |_, _| true);
        let symbolic = SymbolicLu::try_new(pattern.as_ref()).ok()?;
        Some(Self { pattern, symbolic })
    }

    pub fn solve(&self, matrix: &Matrix, rhs: &[f64]) -> Option<Vec<f64>> {
        // Rows read as columns give the transpose, whose pattern is the same.
        let values: Vec<f64> = (0..matrix.size())
            .flat_map(|row| {
                let blocks = &matrix.blocks[matrix.graph.range(row / 3)];
                blocks.iter().flat_map(move |block| block[row % 3])
            })
            .collect();
        let transpose = SparseColMatRef::new(self.pattern.as_ref(), &values);
        let factor = Lu::try_new_with_symbolic(self.symbolic.clone(), transpose).ok()?;
        let mut x = rhs.to_vec();
        factor.solve_transpose_in_place(MatMut::from_column_major_slice_mut(&mut x, rhs.len(), 1));
        x.iter().all(|x| x.is_finite()).then_some(x)
    }
}
