//! What a point brings to an increment.

use super::points::Points;
use crate::simd::Real;

/// Far beyond any analysis, and small enough that nothing overflows.
pub(crate) const LARGEST: f64 = 1e10;

/// Tensors have all six Voigt components.
pub(crate) struct Input<R> {
    pub strain: [R; 6],
    pub dstrain: [R; 6],
    pub temp: R,
    pub dtemp: R,
    pub martensite_fraction: R,
    pub transformation_strain: [R; 6],
    pub dissipated: R,
}

impl<R: Real> Input<R> {
    /// `like` is any value of the number type.
    #[inline(always)]
    pub fn load(like: R, points: &Points, nstatv: usize) -> Self {
        let [martensite_fraction, a, b, c, d, e, f, dissipated] = like.load(points.statev, nstatv);
        Self {
            strain: like.load(points.strain, 6),
            dstrain: like.load(points.dstrain, 6),
            temp: like.load::<1>(points.temp, 1)[0],
            dtemp: like.load::<1>(points.dtemp, 1)[0],
            martensite_fraction,
            transformation_strain: [a, b, c, d, e, f],
            dissipated,
        }
    }

    /// A quick test that errs on the safe side.
    #[inline(always)]
    pub fn loads_look_valid(&self) -> R::Mask {
        let loads = size(&self.strain) + size(&self.dstrain) + (self.temp.abs() + self.dtemp.abs());
        loads.under(LARGEST)
    }

    #[inline(always)]
    pub fn trace(&self) -> R {
        let [a, b, c, ..] = self.transformation_strain;
        a + b + c
    }
}

/// Σ |vᵢ|
#[inline(always)]
pub(crate) fn size<R: Real>(v: &[R; 6]) -> R {
    (v[0].abs() + v[2].abs() + v[4].abs()) + (v[1].abs() + v[3].abs() + v[5].abs())
}
