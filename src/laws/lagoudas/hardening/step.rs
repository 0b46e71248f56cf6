//! The step in ξ: Halley's, or Newton's in a variable that suits the infinite slopes at the ends.

use super::{Branch, Curve, Hardening};
use crate::laws::lagoudas::fraction::Fraction;
use crate::simd::floors::{LEAST_ARGUMENT, LEAST_LENGTH};
use crate::simd::{Mask, Real};

/// Up to this share of the way to the nearer end, Halley's step spares a logarithm and an exponential.
const SHORT: f64 = 0.75;

impl Hardening {
    /// One step towards the root of `residual`, which falls with ξ at the rate
    /// `stiffness + branch.slope`. `second_derivative` is the derivative of `stiffness`, or 0 if that is not
    /// known. The result is outside (0, 1) if the step finds no root there.
    #[inline(always)]
    pub fn step<R: Real>(
        &self,
        from: Fraction<R>,
        branch: &Branch<R>,
        residual: R,
        [stiffness, second_derivative]: [R; 2],
    ) -> Fraction<R> {
        let slope = stiffness + branch.slope;
        if matches!(self.law, Curve::Quadratic) {
            return from.plus(residual.halley(slope, slope, second_derivative));
        }
        let from = from.inside();
        let span = from.martensite * from.austenite;
        let short = from.plus(residual.halley(
            slope,
            slope * span,
            second_derivative.times_plus(span, branch.scaled_second_derivative),
        ));
        let long =
            (slope.abs() * (from.martensite.smaller(from.austenite) * SHORT)).below(residual.abs());
        if !long.any() {
            return short;
        }
        Fraction::select(long, long_step(from, branch, residual, stiffness), short)
    }
}

/// With u the distance to the nearer end, this is Newton's step in uᵐ, and m is chosen to match the
/// curvature. That is exact for a pure power or logarithm, and plain Newton for m = 1.
#[inline(always)]
fn long_step<R: Real>(
    from: Fraction<R>,
    branch: &Branch<R>,
    residual: R,
    stiffness: R,
) -> Fraction<R> {
    let martensite = from.martensite;
    let austenite = from.austenite;
    let slope = stiffness + branch.slope;
    let low = martensite.below(austenite);
    let (near, far) = (martensite.smaller(austenite), martensite.larger(austenite));
    let signed = slope.choose(low, 1.0, -1.0) / (slope * near * far);
    let m = (branch.scaled_second_derivative * near * signed + 1.0)
        .at_least(1e-3)
        .at_most(1.0);
    let base = m * (residual * far * signed) + 1.0;
    let ratio = (base.at_least(LEAST_ARGUMENT).ln() / m)
        .at_most(250.0)
        .exp()
        .only(base.exceeds(0.0));
    // Hardening only resists, so the step without it is an upper limit.
    let limit = residual.abs() / stiffness.at_least(LEAST_LENGTH);
    let moved = (near * ratio).larger(near - limit).smaller(near + limit);
    let rest = -moved + 1.0;
    Fraction {
        martensite: R::select(low, moved, rest),
        austenite: R::select(low, rest, moved),
    }
}
