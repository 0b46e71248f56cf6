//! The pattern of the factors, which the symmetric and the unsymmetric one share.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMat;
use faer::sparse::linalg::cholesky::simplicial;
use faer::sparse::linalg::cholesky::supernodal::{self, SymbolicSupernodalCholesky};

use crate::precision::Real;
use crate::substitution::Schedule;
use crate::supernode::Values;
use crate::{Error, Graph};

/// The symbolic factorisation, made once for a pattern.
pub struct SymbolicFactor {
    pub lower: SymbolicSparseColMat<u32>,
    pub symbolic: SymbolicSupernodalCholesky<u32>,
    pub schedule: Schedule,
    /// For each block (i, j), where block (j, i) is stored.
    pub transposed_blocks: Vec<u32>,
    /// The multiply-adds of one numeric factorisation.
    pub work: f64,
}

impl SymbolicFactor {
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        let n = 3 * graph.nodes();
        if 9 * graph.targets.len() > i32::MAX as usize {
            return Err(Error::TooLarge);
        }
        let upper = scalar_pattern(graph, |row, column| row <= column);
        let (mut tree, mut counts) = (vec![0; n], vec![0; n]);
        let mut memory =
            MemBuffer::new(supernodal::factorize_supernodal_symbolic_cholesky_scratch::<u32>(n));
        let stack = MemStack::new(&mut memory);
        let upper = upper.as_ref();
        let tree = simplicial::prefactorize_symbolic_cholesky(&mut tree, &mut counts, upper, stack);
        let params = Default::default();
        let symbolic =
            supernodal::factorize_supernodal_symbolic_cholesky(upper, tree, &counts, stack, params)
                .map_err(|_| Error::TooLarge)?;
        // Rows are visited in order, so the mirrors fill each row from its start.
        let mut next = graph.starts.clone();
        let mirror = |&other: &u32| {
            next[other as usize] += 1;
            next[other as usize] as u32 - 1
        };
        Ok(Self {
            lower: scalar_pattern(graph, |row, column| row >= column),
            schedule: Schedule::new(&symbolic),
            symbolic,
            transposed_blocks: graph.targets.iter().map(mirror).collect(),
            work: counts.iter().map(|&c| 0.5 * f64::from(c).powi(2)).sum(),
        })
    }

    /// The number of values in the factor.
    pub fn entries(&self) -> usize {
        self.symbolic.len_val()
    }

    /// x ← S (L D U)⁻¹ S x, where S is the diagonal matrix of `scale`. `values` holds L D, and Uᵀ.
    pub fn solve<T: Real>(&self, values: [&impl Values<T>; 2], scale: &[f64], x: &mut [f64]) {
        let scaled = x.iter().zip(scale).map(|(x, scale)| x * scale);
        let mut vector: Vec<T> = scaled.map(T::round_from).collect();
        self.schedule.solve(&self.symbolic, values, &mut vector);
        for ((x, solved), scale) in x.iter_mut().zip(vector).zip(scale) {
            *x = solved.into() * scale;
        }
    }
}

/// The scalar entries of the pattern that `keep(row, column)` selects.
pub fn scalar_pattern(
    graph: &Graph,
    keep: impl Fn(usize, usize) -> bool,
) -> SymbolicSparseColMat<u32> {
    let n = 3 * graph.nodes();
    let (mut starts, mut rows) = (vec![0], Vec::new());
    for column in 0..n {
        for &node in graph.neighbours(column / 3) {
            rows.extend((3 * node..3 * node + 3).filter(|&row| keep(row as usize, column)));
        }
        starts.push(rows.len() as u32);
    }
    SymbolicSparseColMat::new_checked(n, n, starts, None, rows)
}
