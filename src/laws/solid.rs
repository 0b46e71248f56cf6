//! Solves a local problem that is written for solids in the families that have zero stresses.
//!
//! There the missing shears drop out by isotropy, which leaves one unknown: the lateral strain.

use super::bracket::{Bracket, MOST_STEPS};
use crate::simd::{Mask, Real};
use crate::tensor::{Family, Modes, SQRT_3, Tangent};

/// A step in the lateral strain that is rounding.
const RESOLUTION: f64 = 2e-14;

/// The local problem of a solid, as a function of its strain.
pub(super) trait Solid<R: Real, const N: usize> {
    type Answer;
    /// How many times its rounding a lateral stress may be, once no step can reduce it.
    const JUMP: f64;

    /// Also says where it succeeded. Only the `selected` points need to.
    fn solve(&self, strain: &Modes<R>, selected: R::Mask) -> (Self::Answer, R::Mask);

    fn stress_and_tangent(answer: &Self::Answer) -> (&Modes<R>, &Tangent<R, N>);
}

/// Solves for a point of `family`, from its [`Family::embedded`] strain. `stiffness` is elastic, and
/// `swelling` is a guess at the trace of a strain whose lateral part is free.
///
/// Returns the answer, where it holds, and how many times the lateral strain moved.
#[inline(always)]
pub(super) fn solve<R: Real, const N: usize, S: Solid<R, N>>(
    solid: &S,
    family: Family,
    mut strain: Modes<R>,
    [stiffness, swelling]: [R; 2],
    mut selected: R::Mask,
) -> (S::Answer, R::Mask, R) {
    let zero = stiffness.zero();
    let mut bracket = Bracket::new(zero.splat(f64::NEG_INFINITY), zero.splat(f64::INFINITY));
    if let Some(direction) = family.lateral(zero) {
        strain = strain.plus(swelling / (direction.0[0] * SQRT_3), &direction);
    }
    let (origin, mut at, mut running, mut steps) = (strain, zero, selected, zero);
    let mut left = MOST_STEPS;
    loop {
        // Finished points stand still, so a point's result does not depend on its neighbours.
        let (answer, solved) = solid.solve(&strain, selected);
        selected = selected & solved;
        let Some(direction) = family.lateral(zero) else {
            return (answer, selected, steps);
        };
        let (stress, tangent) = S::stress_and_tangent(&answer);
        let value = stress.dot(&direction);
        let slope = tangent.times(&direction).dot(&direction);
        let next = bracket.next(at, value, at - value / slope.larger(stiffness * 1e-3));
        let resolution = (at.abs() + origin.dot(&origin).sqrt()).at_least(1.0) * RESOLUTION;
        let misfit = value.abs() / (stiffness * resolution);
        // A bracket can also close on a jump, and that is no answer.
        let closed = running & bracket.width().not_above(resolution);
        selected = selected & !(closed & misfit.exceeds(S::JUMP));
        running = running & selected & !closed & !misfit.under(1.0);
        left -= 1;
        if !running.any() || left == 0 {
            return (answer, selected & !running, steps);
        }
        at = R::select(running, next, at);
        steps = steps + zero.choose(running, 1.0, 0.0);
        strain = origin.plus(at, &direction);
    }
}
