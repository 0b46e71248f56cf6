//! The factor of a matrix scaled to a unit diagonal: faer's supernodal L D Lᵀ of its symmetric part,
//! or L D U of the whole.

use faer::Par;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::ldlt::factor::LdltError;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::supernodal;
use faer::traits::RealField;

use crate::compact::CompactFactor;
use crate::precision::Real;
use crate::structure::SymbolicFactor;
use crate::supernode::PADDING;
use crate::{Error, Matrix, add_scaled, multifrontal, norm};

/// A factorisation of fewer multiply-adds than this is quicker on one thread.
const PARALLEL_WORK: f64 = 1e8;
/// A factor with fewer entries is read from the cache, so a compact copy does not pay.
const COMPACT_ENTRIES: usize = 8_000_000;
/// The share by which a compact copy may change a solution.
const COMPACT_ERROR: f64 = 3e-3;

/// The numeric factor, with its workspace.
pub struct Factor<T> {
    /// L and D.
    values: Vec<T>,
    /// Uᵀ, unless that is L.
    upper: Option<Vec<T>>,
    /// Room for a copy of the values, until one fails to stand for them.
    compact: Option<CompactFactor>,
    /// Whether the copy is of the present values.
    compacted: bool,
    lower: Vec<T>,
    scale: Vec<f64>,
    memory: MemBuffer,
    parallelism: Par,
}

impl<T: Real + RealField> Factor<T> {
    pub fn new(structure: &SymbolicFactor, symmetric: bool) -> Result<Self, Error> {
        let parallelism = match rayon::current_num_threads() {
            threads if threads > 1 && structure.work > PARALLEL_WORK => Par::rayon(threads),
            _ => Par::Seq,
        };
        let symbolic = &structure.symbolic;
        let scratch = supernodal::factorize_supernodal_numeric_ldlt_scratch::<u32, T>(
            symbolic,
            parallelism,
            Default::default(),
        );
        let zeros = || {
            let mut values = Vec::new();
            (values.try_reserve_exact(structure.entries() + PADDING))
                .map_err(|_| Error::TooLarge)?;
            values.resize(structure.entries() + PADDING, T::default());
            Ok(values)
        };
        Ok(Self {
            values: zeros()?,
            upper: (!symmetric).then(zeros).transpose()?,
            compact: (symmetric && structure.entries() > COMPACT_ENTRIES)
                .then(CompactFactor::default),
            compacted: false,
            lower: Vec::with_capacity(structure.lower.row_idx().len()),
            scale: Vec::new(),
            memory: MemBuffer::try_new(scratch).map_err(|_| Error::TooLarge)?,
            parallelism,
        })
    }

    /// There is no pivoting: negative pivots pass, and a zero one is reported.
    pub fn factorise(&mut self, structure: &SymbolicFactor, matrix: &Matrix) -> Result<(), Error> {
        self.compacted = false;
        self.scale = matrix.diagonal();
        for scale in &mut self.scale {
            *scale = if *scale == 0.0 {
                1.0
            } else {
                scale.abs().sqrt().recip()
            };
        }
        if let Some(upper) = &mut self.upper {
            let values = [&mut self.values[..], upper];
            return multifrontal::factorise(
                structure,
                matrix,
                &self.scale,
                values,
                self.parallelism,
            );
        }
        self.lower.clear();
        for (column, column_scale) in self.scale.iter().enumerate() {
            let (node, j) = (column / 3, column % 3);
            let range = matrix.graph.range(node);
            for at in range.start + matrix.graph.slot(node, node)..range.end {
                let first_row = 3 * matrix.graph.targets[at] as usize;
                let above = &matrix.blocks[at];
                let below = &matrix.blocks[structure.transposed_blocks[at] as usize];
                for i in column.saturating_sub(first_row)..3 {
                    let scale = 0.5 * column_scale * self.scale[first_row + i];
                    (self.lower).push(T::round_from(scale * (above[j][i] + below[i][j])));
                }
            }
        }
        supernodal::factorize_supernodal_numeric_ldlt(
            &mut self.values[..structure.entries()],
            SparseColMatRef::new(structure.lower.as_ref(), &self.lower),
            Default::default(),
            &structure.symbolic,
            self.parallelism,
            MemStack::new(&mut self.memory),
            Default::default(),
        )
        .map(drop)
        .map_err(|LdltError::ZeroPivot { index }| Error::Singular {
            row: index.min(matrix.size() - 1),
        })
    }

    pub fn solve_in_place(&self, structure: &SymbolicFactor, x: &mut [f64]) {
        let upper = self.upper.as_ref().unwrap_or(&self.values);
        structure.solve([&self.values, upper], &self.scale, x);
    }

    pub fn is_symmetric(&self) -> bool {
        self.upper.is_none()
    }
}

impl Factor<f32> {
    /// Makes the compact copy, if it is due. It is dropped if it changes a solution much: the
    /// softest modes of a slender body do not survive the rounding.
    pub fn compact(&mut self, structure: &SymbolicFactor) {
        if !std::mem::replace(&mut self.compacted, true) {
            self.compact = self.compact.take().and_then(|mut copy| {
                copy.fill(&structure.symbolic, &self.values)?;
                self.is_near(structure, &copy).then_some(copy)
            });
        }
    }

    fn is_near(&self, structure: &SymbolicFactor, copy: &CompactFactor) -> bool {
        let unscaled = vec![1.0; self.scale.len()];
        let mut exact: Vec<f64> = (0..unscaled.len()).map(probe_load).collect();
        let mut error = exact.clone();
        structure.solve([&self.values; 2], &unscaled, &mut exact);
        structure.solve([copy; 2], &unscaled, &mut error);
        add_scaled(&mut error, -1.0, &exact);
        norm(&error) < COMPACT_ERROR * norm(&exact)
    }

    pub fn compact_copy(&self) -> Option<&CompactFactor> {
        self.compact.as_ref().filter(|_| self.compacted)
    }

    /// [`Self::solve_in_place`], with the compact copy if there is one.
    pub fn solve_as_preconditioner(&self, structure: &SymbolicFactor, x: &mut [f64]) {
        match self.compact_copy() {
            Some(copy) => structure.solve([copy; 2], &self.scale, x),
            None => self.solve_in_place(structure, x),
        }
    }
}

/// A load that no mode is orthogonal to, for a unit diagonal.
pub fn probe_load(row: usize) -> f64 {
    1.0 + (row as f64).powi(2).sin()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Graph;

    /// A beam on a soft bed in differences, three points to a node, in a pattern wider than it needs.
    fn beam(bed: f64) -> Matrix {
        let nodes = Vec::from_iter(0..100);
        let mut matrix = Matrix::new(Graph::new(100, &Vec::from_iter(nodes.windows(12))));
        for row in 0..300 {
            *matrix.entry_mut(row, row) = bed;
        }
        let curvature = [1.0, -2.0, 1.0];
        for (first, i, j) in (0..298 * 9).map(|n| (n / 9, n / 3 % 3, n % 3)) {
            *matrix.entry_mut(first + i, first + j) += curvature[i] * curvature[j];
        }
        matrix
    }

    #[test]
    fn a_compact_copy_follows_its_factor_and_is_dropped_where_a_soft_mode_is_lost() {
        let structure = SymbolicFactor::new(beam(0.0).graph()).unwrap();
        let mut factor = Factor::<f32>::new(&structure, true).unwrap();
        factor.compact = Some(CompactFactor::default());
        let known = Vec::from_iter((0..300).map(probe_load));
        for bed in [10.0, 1.0] {
            let (matrix, mut error) = (beam(bed), vec![0.0; 300]);
            factor.factorise(&structure, &matrix).unwrap();
            assert!(factor.compact_copy().is_none());
            factor.compact(&structure);
            assert!(factor.compact_copy().is_some());
            matrix.multiply(&known, &mut error);
            factor.solve_as_preconditioner(&structure, &mut error);
            add_scaled(&mut error, -1.0, &known);
            assert!(norm(&error) < 1e-4 * norm(&known), "{}", norm(&error));
        }
        factor.factorise(&structure, &beam(2e-6)).unwrap();
        factor.compact(&structure);
        assert!(factor.compact_copy().is_none());
    }
}
