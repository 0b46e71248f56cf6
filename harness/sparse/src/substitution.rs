//! The triangular solves with a supernodal L D U, with separate subtrees on separate threads.
//!
//! The subtrees are fixed by the pattern, so the result does not depend on the number of threads.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use crate::precision::Real;
use crate::supernode::{Supernode, Symbolic, Values};

/// A subtree holds at most this share of the factor. A smaller one would leave more to the trunk.
const LARGEST_SHARE: f64 = 0.3;
/// A subtree with fewer entries is not worth a task.
const FEWEST_ENTRIES: usize = 50_000;

fn forward<T: Real>(
    symbolic: &Symbolic,
    values: &impl Values<T>,
    supernodes: impl Iterator<Item = usize>,
    x: &mut [T],
) {
    let mut local = Vec::new();
    for supernode in supernodes.map(|index| Supernode::new(symbolic, index)) {
        dispatch!(Level::new(), simd => supernode.forward(simd, values, x, &mut local));
    }
}

fn backward<T: Real>(
    symbolic: &Symbolic,
    values: &impl Values<T>,
    supernodes: impl DoubleEndedIterator<Item = usize>,
    x: &mut [T],
) {
    let mut local = Vec::new();
    for supernode in supernodes
        .rev()
        .map(|index| Supernode::new(symbolic, index))
    {
        dispatch!(Level::new(), simd => supernode.backward(simd, values, x, &mut local));
    }
}

/// The supernodes, split into subtrees that share no column, and the trunk that joins them.
pub struct Schedule {
    pub subtrees: Vec<Range<usize>>,
    pub trunk: Vec<usize>,
    /// The parent of each supernode in the elimination tree.
    pub parents: Vec<Option<usize>>,
}

impl Schedule {
    pub fn new(symbolic: &Symbolic) -> Self {
        let count = symbolic.n_supernodes();
        assert!(symbolic.supernode_end().iter().all(|end| end % 3 == 0));
        let (mut first, mut size): (Vec<_>, _) = ((0..count).collect(), vec![1; count]);
        let mut parents = vec![None; count];
        for supernode in 0..count {
            if let Some(row) = symbolic.supernode(supernode).pattern().iter().min() {
                let parent = symbolic.supernode_end().partition_point(|end| end <= row);
                parents[supernode] = Some(parent);
                first[parent] = first[parent].min(first[supernode]);
                size[parent] += size[supernode];
            }
        }
        let (starts, most) = (
            symbolic.col_ptr_for_val(),
            LARGEST_SHARE * symbolic.len_val() as f64,
        );
        let (mut subtrees, mut trunk, mut end) = (Vec::new(), Vec::new(), count);
        while end > 0 {
            let subtree = first[end - 1]..end;
            let entries = (starts[end] - starts[subtree.start]) as usize;
            if subtree.len() == size[end - 1] && (FEWEST_ENTRIES..most as usize).contains(&entries)
            {
                end = subtree.start;
                subtrees.push(subtree);
            } else {
                end -= 1;
                trunk.push(end);
            }
        }
        trunk.reverse();
        Self {
            subtrees,
            trunk,
            parents,
        }
    }

    /// x ← (L D U)⁻¹ x, from the values of L D and of Uᵀ.
    pub fn solve<T: Real>(
        &self,
        symbolic: &Symbolic,
        [lower, upper]: [&impl Values<T>; 2],
        x: &mut [T],
    ) {
        let columns = |subtree: &Range<usize>| {
            let (begin, end) = (symbolic.supernode_begin(), symbolic.supernode_end());
            begin[subtree.start] as usize..end[subtree.end - 1] as usize
        };
        // Each subtree works on a vector of its own, since all of them update the trunk.
        let forward_pass = |subtree: &Range<usize>| {
            let mut own = vec![T::default(); x.len()];
            own[columns(subtree)].copy_from_slice(&x[columns(subtree)]);
            forward(symbolic, lower, subtree.clone(), &mut own);
            own
        };
        let mut parts: Vec<Vec<T>> = self.subtrees.par_iter().map(forward_pass).collect();
        for (subtree, own) in self.subtrees.iter().zip(&parts) {
            let end = columns(subtree).end;
            for (x, &update) in x[end..].iter_mut().zip(&own[end..]) {
                *x += update;
            }
        }
        forward(symbolic, lower, self.trunk.iter().copied(), x);
        backward(symbolic, upper, self.trunk.iter().copied(), x);
        (self.subtrees.par_iter().zip(&mut parts)).for_each(|(subtree, own)| {
            let end = columns(subtree).end;
            own[end..].copy_from_slice(&x[end..]);
            backward(symbolic, upper, subtree.clone(), own);
        });
        for (subtree, own) in self.subtrees.iter().zip(&parts) {
            x[columns(subtree)].copy_from_slice(&own[columns(subtree)]);
        }
    }
}
