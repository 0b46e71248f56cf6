//! A solid's tangent in modes, and what is left of it in a family whose lateral stress is zero.

use super::matrix::{dyad, write_dyads};
use super::{Family, Modes};
use crate::simd::Real;
use crate::simd::floors::LEAST_PRODUCT;

/// A tangent: an isotropic part less `N` dyads, each as left ⊗ right.
#[derive(Clone, Copy)]
pub(crate) struct Tangent<R, const N: usize> {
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
pub(crate) struct Lateral<R> {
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
