//! g_f = g_r = acos(1 − 2ξ) / π

use super::shape::Shape;
use crate::laws::lagoudas::fraction::Fraction;
use crate::simd::Real;
use std::f64::consts::{FRAC_1_PI, FRAC_2_PI};

#[inline(always)]
pub(super) fn shape<R: Real>(fraction: Fraction<R>) -> Shape<R> {
    let (martensite, austenite) = (fraction.martensite, fraction.austenite);
    // acos(1 − 2ξ) = 2 asin √ξ, which keeps its precision at the nearer end.
    let sine = martensite.smaller(austenite).sqrt();
    let cosine = martensite.larger(austenite).sqrt();
    let from_end = R::angle(sine, cosine) * FRAC_2_PI;
    let g = R::select(martensite.below(austenite), from_end, -from_end + 1.0);
    let root = sine * cosine;
    let slope = root.inverse() * FRAC_1_PI;
    Shape {
        g,
        slope,
        scaled_second_derivative: (martensite - 0.5) * slope,
        integral: (martensite - 0.5) * g + root * FRAC_1_PI,
    }
}
