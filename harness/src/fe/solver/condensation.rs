//! Eliminates the nine unknowns that a C3D8I shares with no other element.
//!
//! They stay in Newton's vectors, after the nodes', so each step and line search moves them too.
//! They are condensed out of the stiffness matrix only.

use super::kinematics::{LANES, NodePack, NodeRows};

const NODES: usize = 8;
/// The shape functions of the eight nodes and the three incompatible modes.
pub const FUNCTIONS: usize = 11;
const NODAL_DOFS: usize = 3 * NODES;
const ALL_DOFS: usize = 3 * FUNCTIONS;

/// One row of the element's matrix, in three packs.
type Row = [NodePack; 3];

/// An element's stiffness after Gaussian elimination of its last unknowns.
#[derive(Clone)]
pub struct Condensed {
    rows: [Row; ALL_DOFS],
    /// The Gaussian multipliers of each eliminated row.
    multipliers: [[f64; ALL_DOFS]; ALL_DOFS - NODAL_DOFS],
}

#[inline(always)]
fn entry(row: &Row, unknown: usize) -> f64 {
    let function = unknown / 3;
    row[function / LANES][unknown % 3][function % LANES]
}

impl Condensed {
    pub const ZERO: Self = Self {
        rows: [[[[0.0; LANES]; 3]; 3]; ALL_DOFS],
        multipliers: [[0.0; ALL_DOFS]; ALL_DOFS - NODAL_DOFS],
    };

    #[inline(always)]
    pub fn set_rows(&mut self, function: usize, rows: &NodeRows) {
        for (axis, row) in self.rows[3 * function..][..3].iter_mut().enumerate() {
            *row = [rows[0][axis], rows[1][axis], rows[2][axis]];
        }
    }

    #[inline(always)]
    pub fn eliminate(&mut self) {
        for last in (NODAL_DOFS..ALL_DOFS).rev() {
            let pivot = self.rows[last];
            let inverse = entry(&pivot, last).recip();
            let pivot = pivot.as_flattened().as_flattened();
            for (row, multiplier) in self.rows[..last]
                .iter_mut()
                .zip(&mut self.multipliers[last - NODAL_DOFS])
            {
                let factor = inverse * entry(row, last);
                for (value, pivot) in row
                    .as_flattened_mut()
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(pivot)
                {
                    *value -= factor * pivot;
                }
                *multiplier = factor;
            }
        }
    }

    /// The stiffness of a node along an axis against four others, with the modes free.
    #[inline(always)]
    pub fn pack(&self, node: usize, axis: usize, pack: usize) -> &NodePack {
        &self.rows[3 * node + axis][pack]
    }

    /// Condenses the residual of the modes into `nodal`, and leaves in `modal` what their recovery
    /// needs.
    ///
    /// `functions` are the element's places in the whole vector, of which `modal` is the end.
    pub fn condense(&self, functions: &[usize], nodal: &mut [f64], modal: &mut [f64]) {
        let modal = &mut modal[3 * functions[NODES] - nodal.len()..][..ALL_DOFS - NODAL_DOFS];
        let mut residual = [0.0; ALL_DOFS];
        residual[NODAL_DOFS..].copy_from_slice(modal);
        for last in (NODAL_DOFS..ALL_DOFS).rev() {
            let (earlier, own) = residual.split_at_mut(last);
            sma_sparse::add_scaled(earlier, -own[0], &self.multipliers[last - NODAL_DOFS]);
        }
        modal.copy_from_slice(&residual[NODAL_DOFS..]);
        for (unknown, force) in residual[..NODAL_DOFS].iter().enumerate() {
            nodal[3 * functions[unknown / 3] + unknown % 3] += force;
        }
    }

    /// Turns what [`Self::condense`] left in `modal` into the motion that goes with `nodal`.
    pub fn recover(&self, functions: &[usize], nodal: &[f64], modal: &mut [f64]) {
        let modal = &mut modal[3 * functions[NODES] - nodal.len()..][..ALL_DOFS - NODAL_DOFS];
        let mut motion = Row::default();
        for unknown in 0..ALL_DOFS {
            let (function, axis) = (unknown / 3, unknown % 3);
            motion[function / LANES][axis][function % LANES] = if unknown < NODAL_DOFS {
                nodal[3 * functions[function] + axis]
            } else {
                let (row, own) = (&self.rows[unknown], &mut modal[unknown - NODAL_DOFS]);
                let [stiffness, known] =
                    [row, &motion].map(|row| row.as_flattened().as_flattened());
                *own = (*own - sma_sparse::dot(stiffness, known)) / entry(row, unknown);
                *own
            };
        }
    }
}
