//! L D U of an unsymmetric matrix without pivoting, by the multifrontal method.
//!
//! The pattern is symmetric, so L and Uᵀ each fit the layout of the symmetric factor.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_unit_lower_triangular_in_place,
};
use faer::prelude::{Reborrow, ReborrowMut};
use faer::traits::RealField;
use faer::{Accum, Mat, MatMut, Par};
use rayon::prelude::*;

use crate::precision::Real;
use crate::structure::SymbolicFactor;
use crate::supernode::Supernode;
use crate::{Error, Matrix};

/// No more columns than this are eliminated one by one.
const UNBLOCKED: usize = 6;

/// A front whose own columns are eliminated. The rest of it goes to its parent.
struct UpdateMatrix<T> {
    supernode: usize,
    front: Mat<T>,
}

/// The part of each factor's values that belongs to some consecutive supernodes.
struct Columns<'a, T> {
    offset: usize,
    lower: &'a mut [T],
    upper: &'a mut [T],
}

struct Fronts<'a> {
    structure: &'a SymbolicFactor,
    matrix: &'a Matrix,
    scale: &'a [f64],
}

/// Fills `lower` with L and D, and `upper` with Uᵀ, of the matrix scaled on both sides by `scale`.
pub fn factorise<T: Real + RealField>(
    structure: &SymbolicFactor,
    matrix: &Matrix,
    scale: &[f64],
    [lower, upper]: [&mut [T]; 2],
    parallelism: Par,
) -> Result<(), Error> {
    let fronts = Fronts {
        structure,
        matrix,
        scale,
    };
    let starts = structure.symbolic.col_ptr_for_val();
    let (mut lower_left, mut upper_left, mut tasks) = (&mut *lower, &mut *upper, Vec::new());
    // The subtrees come last first.
    for subtree in &structure.schedule.subtrees {
        let offset = starts[subtree.start] as usize;
        let (lower, upper);
        (lower_left, lower) = lower_left.split_at_mut(offset);
        (upper_left, upper) = upper_left.split_at_mut(offset);
        tasks.push((
            subtree.clone(),
            Columns {
                offset,
                lower,
                upper,
            },
        ));
    }
    let roots = tasks
        .into_par_iter()
        .map(|(subtree, columns)| fronts.eliminate(subtree, columns, Vec::new(), Par::Seq));
    let updates = roots
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .flatten()
        .collect();
    let trunk = structure.schedule.trunk.iter().copied();
    fronts
        .eliminate(
            trunk,
            Columns {
                offset: 0,
                lower,
                upper,
            },
            updates,
            parallelism,
        )
        .map(drop)
}

impl Fronts<'_> {
    /// Eliminates the supernodes in turn, and returns the updates that none of them has taken.
    fn eliminate<T: Real + RealField>(
        &self,
        supernodes: impl Iterator<Item = usize>,
        columns: Columns<T>,
        updates: Vec<UpdateMatrix<T>>,
        parallelism: Par,
    ) -> Result<Vec<UpdateMatrix<T>>, Error> {
        let (symbolic, parents) = (&self.structure.symbolic, &self.structure.schedule.parents);
        let mut waiting = std::collections::BTreeMap::<_, Vec<_>>::new();
        for update in updates {
            waiting
                .entry(parents[update.supernode])
                .or_default()
                .push(update);
        }
        // Each node's first row in the present front.
        let mut places = vec![0; self.matrix.graph.nodes()];
        for index in supernodes {
            let supernode = Supernode::new(symbolic, index);
            let (width, height) = (supernode.width, supernode.height());
            let own = supernode.start / 3..(supernode.start + width) / 3;
            for (place, node) in own.clone().chain(supernode.nodes_below()).enumerate() {
                places[node] = 3 * place;
            }
            let mut front = Mat::zeros(height, height);
            own.for_each(|node| self.add_node(node, &places, &mut front));
            for child in waiting.remove(&Some(index)).unwrap_or_default() {
                extend_add(
                    &Supernode::new(symbolic, child.supernode),
                    &child.front,
                    &places,
                    &mut front,
                );
            }
            eliminate_columns(front.as_mut(), width, parallelism).map_err(|column| {
                Error::Singular {
                    row: supernode.start + column,
                }
            })?;
            for column in 0..width {
                let start = supernode.offset - columns.offset + column * height;
                columns.lower[start..][..height].copy_from_slice(front.col_as_slice(column));
                let inverse = T::round_from(1.0) / front[(column, column)];
                let row = front
                    .row(column)
                    .iter()
                    .zip(&mut columns.upper[start..][..height]);
                row.for_each(|(&entry, upper)| *upper = entry * inverse);
            }
            if parents[index].is_some() {
                waiting
                    .entry(parents[index])
                    .or_default()
                    .push(UpdateMatrix {
                        supernode: index,
                        front,
                    });
            }
        }
        Ok(waiting.into_values().flatten().collect())
    }

    /// Puts a node's row and column of the matrix, from the diagonal on, into the front.
    fn add_node<T: Real>(&self, node: usize, places: &[usize], front: &mut Mat<T>) {
        let graph = &self.matrix.graph;
        for at in graph.range(node).skip(graph.slot(node, node)) {
            let other = graph.targets[at] as usize;
            let mirror = self.structure.transposed_blocks[at] as usize;
            for (row, column, block) in [(node, other, at), (other, node, mirror)] {
                for (i, j) in (0..9).map(|entry| (entry % 3, entry / 3)) {
                    let scale = self.scale[3 * row + i] * self.scale[3 * column + j];
                    front[(places[row] + i, places[column] + j)] =
                        T::round_from(scale * self.matrix.blocks[block][i][j]);
                }
            }
        }
    }
}

/// Adds what is left of a child's front to its parent's.
fn extend_add<T: Real>(child: &Supernode, update: &Mat<T>, places: &[usize], front: &mut Mat<T>) {
    // Rows that follow each other in both fronts: where they start in each, and how many.
    let mut runs: Vec<[usize; 3]> = Vec::new();
    for (from, node) in (child.width..).step_by(3).zip(child.nodes_below()) {
        match runs.last_mut() {
            Some([_, to, count]) if *to + *count == places[node] => *count += 3,
            _ => runs.push([from, places[node], 3]),
        }
    }
    for (from, to) in runs
        .iter()
        .flat_map(|&[from, to, count]| (from..from + count).zip(to..))
    {
        let (source, target) = (update.col_as_slice(from), front.col_as_slice_mut(to));
        for &[from, to, count] in &runs {
            for (sum, &value) in target[to..][..count]
                .iter_mut()
                .zip(&source[from..][..count])
            {
                *sum += value;
            }
        }
    }
}

/// Gaussian elimination of the first `count` columns of a square matrix. The error is a zero pivot.
fn eliminate_columns<T: Real + RealField>(
    mut front: MatMut<T>,
    count: usize,
    parallelism: Par,
) -> Result<(), usize> {
    if count == front.nrows() {
        if count <= UNBLOCKED {
            return eliminate_unblocked(front);
        }
        let half = count / 2;
        eliminate_columns(front.rb_mut(), half, parallelism)?;
        let rest = front.get_mut(half.., half..);
        return eliminate_columns(rest, count - half, parallelism).map_err(|column| half + column);
    }
    let (mut corner, mut right, mut below, rest) = front.split_at_mut(count, count);
    eliminate_columns(corner.rb_mut(), count, parallelism)?;
    solve_unit_lower_triangular_in_place(corner.rb(), right.rb_mut(), parallelism);
    solve_lower_triangular_in_place(
        corner.rb().transpose(),
        below.rb_mut().transpose_mut(),
        parallelism,
    );
    matmul(
        rest,
        Accum::Add,
        below.rb(),
        right.rb(),
        T::round_from(-1.0),
        parallelism,
    );
    Ok(())
}

fn eliminate_unblocked<T: Real>(mut matrix: MatMut<T>) -> Result<(), usize> {
    for k in 0..matrix.nrows() {
        let pivot = matrix[(k, k)];
        if !f64::is_normal(pivot.into()) {
            return Err(k);
        }
        for i in k + 1..matrix.nrows() {
            let factor = matrix[(i, k)] / pivot;
            matrix[(i, k)] = factor;
            for j in k + 1..matrix.nrows() {
                matrix[(i, j)] = matrix[(i, j)] - factor * matrix[(k, j)];
            }
        }
    }
    Ok(())
}
