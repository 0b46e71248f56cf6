//! Substitution with the dense columns of one supernode, a node's three columns at a time.
//!
//! These loops are most of a Krylov iteration, and general matrix-vector kernels read such short
//! columns at a fraction of the speed.

use faer::sparse::linalg::cholesky::supernodal::SymbolicSupernodalCholesky;
use fearless_simd::Simd;
use fearless_simd::prelude::*;

use crate::precision::Real;

/// The widest vector. Loops run past the end of a column by less than this, into padding.
pub const PADDING: usize = 8;

pub type Symbolic = SymbolicSupernodalCholesky<u32>;

/// The three columns of a node have one pattern, so a supernode holds whole nodes.
pub struct Supernode<'a> {
    /// Its first column.
    pub start: usize,
    pub width: usize,
    /// The rows below its own.
    pattern: &'a [u32],
    /// Where its values begin in faer's factor.
    pub offset: usize,
}

/// A node's three columns of L and D.
pub struct Panel<T, Rows> {
    /// The node's own rows, by column, with D on the diagonal.
    pub corner: [[T; 3]; 3],
    /// What `below` is to be multiplied by.
    pub unit: T,
    /// The other rows: a vector of each column at a time. Any past the last row are finite.
    pub below: Rows,
}

/// A way to store the values of a factor.
pub trait Values<T: Real>: Sync {
    /// Whether all panels form one stream, which backward substitution then reads in reverse.
    const STREAM: bool = false;

    /// The panel that begins at column `first` of the supernode.
    fn panel<S: Simd>(
        &self,
        simd: S,
        supernode: &Supernode,
        first: usize,
    ) -> Panel<T, impl DoubleEndedIterator<Item = [T::Vector<S>; 3]>>;
}

/// As faer leaves them, followed by [`PADDING`] finite values.
impl<T: Real> Values<T> for Vec<T> {
    #[inline(always)]
    fn panel<S: Simd>(
        &self,
        simd: S,
        supernode: &Supernode,
        first: usize,
    ) -> Panel<T, impl DoubleEndedIterator<Item = [T::Vector<S>; 3]>> {
        let (lanes, [a, b, c]) = (T::Vector::<S>::LEN, supernode.columns(self, first));
        let end = 3 + supernode.rows_below(first).next_multiple_of(lanes);
        let [p, q, r] = [
            a[3..end].chunks_exact(lanes),
            b[3..end].chunks_exact(lanes),
            c[3..end].chunks_exact(lanes),
        ];
        let load = move |values| T::Vector::<S>::from_slice(simd, values);
        Panel {
            corner: [[a[0], a[1], a[2]], [b[0], b[1], b[2]], [c[0], c[1], c[2]]],
            unit: T::round_from(1.0),
            below: (p.zip(q).zip(r)).map(move |((p, q), r)| [load(p), load(q), load(r)]),
        }
    }
}

impl<'a> Supernode<'a> {
    #[inline(always)]
    pub fn new(symbolic: &'a Symbolic, index: usize) -> Self {
        let structure = symbolic.supernode(index);
        Self {
            start: structure.start(),
            width: symbolic.supernode_end()[index] as usize - structure.start(),
            pattern: structure.pattern(),
            offset: symbolic.col_ptr_for_val()[index] as usize,
        }
    }

    #[inline(always)]
    pub fn height(&self) -> usize {
        self.width + self.pattern.len()
    }

    /// The nodes of the rows below its own.
    pub fn nodes_below(&self) -> impl Iterator<Item = usize> {
        self.pattern.iter().step_by(3).map(|&row| row as usize / 3)
    }

    /// How many rows lie below the node whose first column is `first`.
    #[inline(always)]
    pub fn rows_below(&self, first: usize) -> usize {
        self.height() - first - 3
    }

    /// In faer's factor, the three columns from `first`, each from row `first` on without an end.
    #[inline(always)]
    pub fn columns<'v, T>(&self, values: &'v [T], first: usize) -> [&'v [T]; 3] {
        [0, 1, 2].map(|k| &values[self.offset + (first + k) * self.height() + first..])
    }

    /// Copies this supernode's rows of x, and adds the zeros that fill up any last vector.
    #[inline(always)]
    fn gather<T: Real>(&self, x: &[T], lanes: usize, local: &mut Vec<T>) {
        local.clear();
        local.extend(&x[self.start..][..self.width]);
        local.extend(self.pattern.iter().map(|&row| x[row as usize]));
        local.resize(self.height() + lanes - 1, T::default());
    }

    /// x ← D⁻¹ L⁻¹ x
    #[inline(always)]
    pub fn forward<S: Simd, T: Real>(
        &self,
        simd: S,
        values: &impl Values<T>,
        x: &mut [T],
        local: &mut Vec<T>,
    ) {
        let lanes = T::Vector::<S>::LEN;
        self.gather(x, lanes, local);
        for first in (0..self.width).step_by(3) {
            let Panel {
                corner: [a, b, c],
                unit,
                below,
            } = values.panel(simd, self, first);
            let (own, rest) = local[first..].split_at_mut(3);
            let u = own[0];
            let v = own[1] - a[1] * u;
            let w = own[2] - a[2] * u - b[2] * v;
            x[self.start + first..][..3].copy_from_slice(&[u / a[0], v / b[1], w / c[2]]);
            let [u, v, w] = [u * unit, v * unit, w * unit];
            for (y, [a, b, c]) in rest.chunks_exact_mut(lanes).zip(below) {
                (T::Vector::<S>::from_slice(simd, y) - (a * u + b * v + c * w)).store_slice(y);
            }
        }
        for (&row, &value) in self.pattern.iter().zip(&local[self.width..]) {
            x[row as usize] = value;
        }
    }

    /// x ← L⁻ᵀ x
    #[inline(always)]
    pub fn backward<S: Simd, T: Real, V: Values<T>>(
        &self,
        simd: S,
        values: &V,
        x: &mut [T],
        local: &mut Vec<T>,
    ) {
        let lanes = T::Vector::<S>::LEN;
        self.gather(x, lanes, local);
        for first in (0..self.width).step_by(3).rev() {
            let Panel {
                corner: [a, b, _],
                unit,
                below,
            } = values.panel(simd, self, first);
            let (own, rest) = local[first..].split_at_mut(3);
            let add = |sums: [T::Vector<S>; 3], (y, [p, q, r]): (&[T], [T::Vector<S>; 3])| {
                let y = T::Vector::<S>::from_slice(simd, y);
                [sums[0] + p * y, sums[1] + q * y, sums[2] + r * y]
            };
            let mut sums = [T::Vector::<S>::splat(simd, T::default()); 3];
            if V::STREAM {
                for rows in rest.chunks_exact(lanes).rev().zip(below.rev()) {
                    sums = add(sums, rows);
                }
            } else {
                for rows in rest.chunks_exact(lanes).zip(below) {
                    sums = add(sums, rows);
                }
            }
            let w = own[2] - unit * sums[2].reduce_sum();
            let v = own[1] - unit * sums[1].reduce_sum() - b[2] * w;
            let u = own[0] - unit * sums[0].reduce_sum() - a[1] * v - a[2] * w;
            own.copy_from_slice(&[u, v, w]);
        }
        x[self.start..][..self.width].copy_from_slice(&local[..self.width]);
    }
}
