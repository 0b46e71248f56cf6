//! For a local problem that is written for solids: its answer, and the families with zero stresses.
//!
//! There the missing shears drop out by isotropy, which leaves one unknown: the lateral strain.

use super::bracket::{Bracket, MOST_STEPS};
use crate::simd::floors::LEAST_PRODUCT;
use crate::simd::{Mask, Real};
use crate::tensor::matrix::{dyad, write_dyads};
use crate::tensor::{Family, Modes, SQRT_3};

/// A step in the lateral strain that is rounding.
const RESOLUTION: f64 = 2e-14;

/// A tangent: an isotropic part less `N` dyads, each as left ⊗ right.
#[derive(Clone, Copy)]
pub(super) struct Tangent<R, const N: usize> {
    /// 3K and 2G
    pub diagonal: [R; 2],
    pub dyads: [[Modes<R>; 2]; N],
}

impl<R: Real, const N: usize> Tangent<R, N> {
    /// D strain
    #[inline(always)]
    pub fn times(&self, strain: &Modes<R>) -> Modes<R> {
        self.product(strain, 0)
    }

    /// Dᵀ gradient: from a derivative by stress to the one by strain.
    #[inline(always)]
    pub fn pull_back(&self, gradient: &Modes<R>) -> Modes<R> {
        self.product(gradient, 1)
    }

    #[inline(always)]
    fn product(&self, vector: &Modes<R>, side: usize) -> Modes<R> {
        let mut product = vector.scaled(self.diagonal[0], self.diagonal[1]);
        for pair in &self.dyads {
            product = product.plus(-pair[1 - side].dot(vector), &pair[side]);
        }
        product
    }

    /// Writes the matrix of `family`, whose lateral strain follows the others.
    #[inline(always)]
    pub fn write(&self, lateral: &Option<Lateral<R>>, matrix: &mut [f64], at: R::Mask) {
        let mut dyads = [[[self.diagonal[0]; 6]; 2]; 4];
        for (voigt, [left, right]) in dyads.iter_mut().zip(&self.dyads) {
            *voigt = dyad(Family::SOLID, left, right);
        }
        match lateral {
            None => write_dyads(Family::SOLID, self.diagonal, &dyads[..N], matrix, at),
            Some(lateral) => {
                dyads[N] = dyad(
                    Family::SOLID,
                    &lateral.relief,
                    &self.pull_back(&lateral.direction),
                );
                write_dyads(Family::SOLID, self.diagonal, &dyads[..=N], matrix, at);
            }
        }
    }
}

/// How the lateral strain keeps its stress at zero.
pub(super) struct Lateral<R> {
    pub direction: Modes<R>,
    /// The stress that goes with undoing a unit of lateral stress.
    pub relief: Modes<R>,
}

impl<R: Real> Lateral<R> {
    #[inline(always)]
    pub fn new<const N: usize>(family: Family, tangent: &Tangent<R, N>) -> Option<Self> {
        let direction = family.lateral(tangent.diagonal[0])?;
        let response = tangent.times(&direction);
        let stiffness = response.dot(&direction);
        Some(Self {
            direction,
            relief: response
                * stiffness
                    .inverse()
                    .only(stiffness.abs().exceeds(LEAST_PRODUCT)),
        })
    }

    /// The family's derivative by strain, from one by stress.
    #[inline(always)]
    pub fn pull_back<const N: usize>(
        lateral: &Option<Self>,
        tangent: &Tangent<R, N>,
        gradient: Modes<R>,
    ) -> Modes<R> {
        tangent.pull_back(&match lateral {
            Some(lateral) => gradient.plus(-gradient.dot(&lateral.relief), &lateral.direction),
            None => gradient,
        })
    }

    /// What is left of a solid's change of stress.
    #[inline(always)]
    pub fn relieve(lateral: &Option<Self>, change: Modes<R>) -> Modes<R> {
        match lateral {
            Some(lateral) => change.plus(-change.dot(&lateral.direction), &lateral.relief),
            None => change,
        }
    }
}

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
