//! g_f = ½ (1 + ξ^n1 − (1 − ξ)^n2),  g_r = ½ (1 + ξ^n3 − (1 − ξ)^n4)

use super::shape::Shape;
use crate::laws::lagoudas::fraction::Fraction;
use crate::simd::Real;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Exponents {
    n: [f64; 4],
    /// 1 / (n + 1)
    integral: [f64; 4],
}

impl Exponents {
    pub fn new(given: [f64; 4]) -> Self {
        let n = given.map(|n| if n == 0.0 { 1.0 } else { n });
        Self {
            n,
            integral: n.map(|n| 1.0 / (n + 1.0)),
        }
    }
}

#[inline(always)]
pub(super) fn shape<R: Real>(fraction: Fraction<R>, forward: R::Mask, of: &Exponents) -> Shape<R> {
    let (m, a) = (fraction.martensite, fraction.austenite);
    let n_m = m.choose(forward, of.n[0], of.n[2]);
    let n_a = m.choose(forward, of.n[1], of.n[3]);
    let [power_m, power_a] = R::powers([m, a], [n_m, n_a]);
    let half = m.splat(0.5) / (m * a);
    let (slope_m, slope_a) = (n_m * a * half * power_m, n_a * m * half * power_a);
    let inverse_m = m.choose(forward, of.integral[0], of.integral[2]);
    let inverse_a = m.choose(forward, of.integral[1], of.integral[3]);
    Shape {
        g: (power_m - power_a).scaled_plus(0.5, 0.5),
        slope: slope_m + slope_a,
        scaled_second_derivative: ((n_m - 1.0) * a).times_plus(slope_m, (-n_a + 1.0) * m * slope_a),
        integral: (a * inverse_a).times_plus(power_a, (m * inverse_m).times_plus(power_m, m)) * 0.5,
    }
}
