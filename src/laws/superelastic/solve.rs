//! The local problem in any element family.

use super::local::{Answer, Problem};
use super::state::State;
use crate::interface::input::Input;
use crate::laws::solid::{self, Solid};
use crate::simd::{Real, six};
use crate::tensor::Family;

/// The answer, where it holds, and the steps in the lateral strain.
pub(super) type Found<R> = (Answer<R>, <R as Real>::Mask, R);

#[inline(always)]
pub(super) fn solve<R: Real>(
    problem: &Problem<R>,
    family: Family,
    input: &Input<R>,
    state: &State<R>,
    selected: R::Mask,
) -> Found<R> {
    let strain = six!(i => input.strain[i] + input.dstrain[i] - state.plastic_strain[i]);
    let [shear, bulk] = problem.start_moduli;
    let swelling = input.trace() + state.stress[1] / bulk;
    solid::solve(
        problem,
        family,
        family.embedded(strain),
        [shear + bulk, swelling],
        selected,
    )
}

#[inline(never)]
fn solve_nested(
    problem: &Problem<f64>,
    family: Family,
    input: &Input<f64>,
    state: &State<f64>,
) -> Found<f64> {
    solve(problem, family, input, state, true)
}

pub(super) fn solve_one(
    problem: &Problem<f64>,
    family: Family,
    input: &Input<f64>,
    state: &State<f64>,
) -> Found<f64> {
    match solve_nested(problem, family, input, state) {
        found @ (_, true, _) => found,
        _ => bisect(problem, family, input, state),
    }
}

/// The other nesting: ξ outside, and the lateral strain inside.
///
/// If martensite relieves much pressure, a solid can snap from one ξ to another, and the lateral
/// stress jumps over zero. At a fixed ξ nothing jumps.
#[cold]
pub(super) fn bisect(
    problem: &Problem<f64>,
    family: Family,
    input: &Input<f64>,
    state: &State<f64>,
) -> Found<f64> {
    const HALVINGS: i32 = 60;
    let pin = |xi, moves| Problem::pinned_at(problem, xi, moves);
    let at = |xi| solve_nested(&pin(xi, false), family, input, state);
    let mut near = input.martensite_fraction;
    let first = at(near).0.mismatch;
    let mut far = if first == 0.0 {
        near
    } else {
        f64::from(first < 0.0)
    };
    if at(far).0.mismatch != 0.0 {
        for _ in 0..HALVINGS {
            let middle = 0.5 * (near + far);
            *(if at(middle).0.mismatch * first > 0.0 {
                &mut near
            } else {
                &mut far
            }) = middle;
        }
    }
    let (held, solved, _) = at(far);
    let (answer, _) = pin(far, true).solve(&held.strain, true);
    (
        answer,
        solved && held.mismatch.abs() < 1e-9,
        HALVINGS.into(),
    )
}
