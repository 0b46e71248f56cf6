//! g_f = g_r = ξ

use super::shape::Shape;
use crate::laws::lagoudas::fraction::Fraction;
use crate::simd::Real;

#[inline(always)]
pub(super) fn shape<R: Real>(fraction: Fraction<R>) -> Shape<R> {
    let xi = fraction.martensite;
    Shape {
        g: xi,
        slope: xi.splat(1.0),
        scaled_second_derivative: xi.zero(),
        integral: xi * xi * 0.5,
    }
}
