//! The plane of the strain deviator and Λn, in which the whole increment lies.

use crate::simd::Real;
use crate::simd::floors::{LEAST_FACTOR, LEAST_LENGTH};
use crate::tensor::{EQUIVALENT, Modes};

/// Mode 0, then the scaled deviator along Λn and across it.
#[derive(Clone, Copy)]
pub(super) struct Vector<R>(pub [R; 3]);

impl<R: Real> Vector<R> {
    #[inline(always)]
    pub fn deviator(along: R, across: R) -> Self {
        Self([along.zero(), along, across])
    }

    #[inline(always)]
    pub fn dot(&self, other: &Self) -> R {
        self.0[0].times_plus(other.0[0], self.plane_dot(other))
    }

    #[inline(always)]
    pub fn plane_dot(&self, other: &Self) -> R {
        self.0[1].times_plus(other.0[1], self.0[2] * other.0[2])
    }

    /// Applies the diagonal operator with these values for the volume and the deviator.
    #[inline(always)]
    pub fn scaled(&self, volume: R, deviator: R) -> Self {
        let [a, b, c] = self.0;
        Self([a * volume, b * deviator, c * deviator])
    }

    /// self + factor · other
    #[inline(always)]
    pub fn plus(&self, factor: R, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        Self([
            b[0].times_plus(factor, a[0]),
            b[1].times_plus(factor, a[1]),
            b[2].times_plus(factor, a[2]),
        ])
    }

    #[inline(always)]
    pub fn select(mask: R::Mask, yes: &Self, no: &Self) -> Self {
        let (a, b) = (&yes.0, &no.0);
        Self([
            R::select(mask, a[0], b[0]),
            R::select(mask, a[1], b[1]),
            R::select(mask, a[2], b[2]),
        ])
    }
}

/// The two unit deviators of the plane. One that is not determined is zero, or arbitrary: the
/// response is isotropic there.
#[derive(Clone, Copy)]
pub(super) struct Plane<R>([Modes<R>; 2]);

impl<R: Real> Plane<R> {
    /// The plane of `strain` and `flow`, whose length is `size`, with the strain in it.
    #[inline(always)]
    pub fn new(strain: &Modes<R>, flow: &Modes<R>, size: R) -> (Self, Vector<R>) {
        let zero = size.zero();
        let leading = Modes::select(size.exceeds(LEAST_FACTOR), flow, strain);
        let first = leading.scaled(
            zero,
            leading
                .shear_dot(&leading)
                .sqrt()
                .at_least(LEAST_LENGTH)
                .inverse(),
        );
        let along = strain.shear_dot(&first);
        let rest = strain.plus(-along, &first);
        let across = rest.shear_dot(&rest).sqrt();
        let second = rest.scaled(zero, across.at_least(LEAST_LENGTH).inverse());
        (
            Self([first, second]),
            Vector([strain.0[0], along * EQUIVALENT, across * EQUIVALENT]),
        )
    }

    /// The modes of a stress, or of a derivative by strain.
    #[inline(always)]
    pub fn stress(&self, vector: &Vector<R>) -> Modes<R> {
        self.modes(vector, EQUIVALENT)
    }

    /// The modes of a strain, or of a derivative by stress.
    #[inline(always)]
    pub fn strain(&self, vector: &Vector<R>) -> Modes<R> {
        self.modes(vector, 1.0 / EQUIVALENT)
    }

    #[inline(always)]
    fn modes(&self, Vector([volume, along, across]): &Vector<R>, scale: f64) -> Modes<R> {
        let mut modes = (self.0[0] * (*along * scale)).plus(*across * scale, &self.0[1]);
        modes.0[0] = *volume;
        modes
    }

    /// The part of a stress deviator that lies in the plane.
    #[inline(always)]
    pub fn project(&self, stress: &Modes<R>) -> Vector<R> {
        let scale = 1.0 / EQUIVALENT;
        Vector::deviator(
            stress.shear_dot(&self.0[0]) * scale,
            stress.shear_dot(&self.0[1]) * scale,
        )
    }
}
