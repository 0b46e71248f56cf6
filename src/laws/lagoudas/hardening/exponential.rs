//! g_f = ln(1 − ξ) / ln 0.01,  g_r = 1 − ln ξ / ln 0.01

use super::shape::Shape;
use crate::laws::lagoudas::fraction::Fraction;
use crate::simd::Real;

/// −1 / ln 0.01
const SCALE: f64 = 0.5 * std::f64::consts::LOG10_E;

#[inline(always)]
pub(super) fn shape<R: Real>(fraction: Fraction<R>, forward: R::Mask) -> Shape<R> {
    let (martensite, austenite) = (fraction.martensite, fraction.austenite);
    let left = R::select(forward, austenite, martensite);
    let log = left.ln() * SCALE;
    let slope = left.inverse() * SCALE;
    Shape {
        g: R::select(forward, -log, log + 1.0),
        slope,
        scaled_second_derivative: R::select(forward, martensite, -austenite) * slope,
        integral: left * log + martensite * left.choose(forward, SCALE, 1.0 - SCALE),
    }
}
