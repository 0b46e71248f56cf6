//! Finds the cycle of a deck whose last steps alternate.

use sma_sparse::largest_magnitude;

use crate::fe::model::{Loading, Model};

/// What acts at the end of a step, and the degrees of freedom that are prescribed in it.
struct StepEnd(Loading, Vec<usize>);

/// The last two steps, if their ends differ and repeat those of the two steps before.
pub fn last_cycle(model: &Model) -> Option<[usize; 2]> {
    let count = model.steps.len();
    let first = count.checked_sub(4)?;
    // NaN stands for a displacement that only the solution will tell.
    let mut displacement = vec![f64::NAN; 3 * model.nodes.len()];
    let mut ends = Vec::new();
    for (index, step) in model.steps.iter().enumerate() {
        let loading = model.loading(step, step.controls.period, &displacement);
        let held: Vec<_> = step.boundaries.iter().map(|&(dof, _)| dof).collect();
        displacement.fill(f64::NAN);
        for (&dof, &value) in held.iter().zip(&loading.prescribed) {
            displacement[dof] = value;
        }
        if index >= first {
            ends.push(StepEnd(loading, held));
        }
    }
    let same = |a: usize, b: usize| ends[a].repeats(&ends[b]);
    (same(0, 2) && same(1, 3) && !same(2, 3)).then_some([count - 2, count - 1])
}

impl StepEnd {
    fn repeats(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        self.1 == other.1
            && agree(&a.prescribed, &b.prescribed)
            && agree(&a.rotations, &b.rotations)
            && agree(&a.force, &b.force)
            && agree(&a.temperature, &b.temperature)
    }
}

/// Whether the values differ by no more than an amplitude's rounding.
fn agree(a: &[f64], b: &[f64]) -> bool {
    let known: Vec<_> = (a.iter().chain(b).copied())
        .filter(|value| !value.is_nan())
        .collect();
    let tolerance = 1e-9 * largest_magnitude(&known);
    (a.iter().zip(b)).all(|(a, b)| (a - b).abs() <= tolerance || (a.is_nan() && b.is_nan()))
}
