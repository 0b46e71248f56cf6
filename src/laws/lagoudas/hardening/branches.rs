//! The two branches of the stress-free loop, and what they resist and dissipate.

use super::shape::Shape;
use super::{cosine, exponential, quadratic, smooth};
use crate::laws::lagoudas::fraction::Fraction;
use crate::simd::{Real, selectable};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Curve {
    Quadratic,
    Cosine,
    Exponential,
    Smooth(smooth::Exponents),
}

impl Curve {
    pub fn smooth(exponents: [f64; 4]) -> Self {
        Self::Smooth(smooth::Exponents::new(exponents))
    }
}

/// Pairs are [forward, reverse].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hardening {
    pub law: Curve,
    /// −ρΔs0, which is positive.
    pub entropy: f64,
    /// Ms and Af.
    pub onset: [f64; 2],
    /// Ms − Mf and Af − As.
    pub width: [f64; 2],
}

/// One branch of the stress-free loop at one ξ.
#[derive(Clone, Copy)]
pub(crate) struct Branch<R> {
    /// Ms − (Ms − Mf) g_f(ξ), or Af − (Af − As) g_r(ξ).
    pub temp: R,
    /// The derivative by ξ of [`Hardening::critical_force`].
    pub slope: R,
    /// The derivative of `slope`, times ξ (1 − ξ).
    pub scaled_second_derivative: R,
    /// width · ∫ g dξ
    integral: R,
}

selectable!(Branch: temp, slope, scaled_second_derivative, integral);

/// Both branches at one ξ.
#[derive(Clone, Copy)]
pub(crate) struct Branches<R> {
    pub forward: Branch<R>,
    pub reverse: Branch<R>,
    martensite: R,
}

impl Hardening {
    #[inline(always)]
    pub fn branch<R: Real>(&self, fraction: Fraction<R>, forward: R::Mask) -> Branch<R> {
        let shape = match &self.law {
            Curve::Quadratic => quadratic::shape(fraction),
            Curve::Cosine => cosine::shape(fraction.inside()),
            Curve::Exponential => exponential::shape(fraction.inside(), forward),
            Curve::Smooth(exponents) => smooth::shape(fraction.inside(), forward, exponents),
        };
        self.scaled(shape, forward)
    }

    #[inline(always)]
    fn scaled<R: Real>(&self, shape: Shape<R>, forward: R::Mask) -> Branch<R> {
        let onset = shape.g.choose(forward, self.onset[0], self.onset[1]);
        let width = shape.g.choose(forward, self.width[0], self.width[1]);
        Branch {
            temp: (-width).times_plus(shape.g, onset),
            slope: width * self.entropy * shape.slope,
            scaled_second_derivative: width * self.entropy * shape.scaled_second_derivative,
            integral: width * shape.integral,
        }
    }

    #[inline(always)]
    pub fn branches<R: Real>(&self, fraction: Fraction<R>) -> Branches<R> {
        let martensite = fraction.martensite;
        Branches {
            forward: self.branch(fraction, martensite.everywhere(true)),
            reverse: self.branch(fraction, martensite.everywhere(false)),
            martensite,
        }
    }

    /// `branch` after a `change` in ξ that is too small for its curvature to matter.
    #[inline(always)]
    pub fn nudged<R: Real>(&self, branch: &Branch<R>, forward: R::Mask, change: R) -> Branch<R> {
        let onset = change.choose(forward, self.onset[0], self.onset[1]);
        Branch {
            temp: branch
                .slope
                .times_plus(change * (-1.0 / self.entropy), branch.temp),
            integral: (onset - branch.temp).times_plus(change, branch.integral),
            ..*branch
        }
    }

    /// [`Self::branches`], where the one in the direction `forward` is `known`.
    #[inline(always)]
    pub fn completed<R: Real>(
        &self,
        known: Branch<R>,
        fraction: Fraction<R>,
        forward: R::Mask,
    ) -> Branches<R> {
        if matches!(self.law, Curve::Quadratic) {
            let everywhere = fraction.martensite.everywhere(true);
            return Branches {
                forward: self.scaled(quadratic::shape(fraction), everywhere),
                reverse: self.scaled(quadratic::shape(fraction), !everywhere),
                martensite: fraction.martensite,
            };
        }
        let both = Branches {
            forward: known,
            reverse: self.branch(fraction, !forward),
            martensite: fraction.martensite,
        };
        Branches {
            forward: both.pick(forward),
            reverse: both.pick(!forward),
            ..both
        }
    }

    /// At most the forward and at least the reverse critical force, without a logarithm or a power.
    #[inline(always)]
    pub fn critical_force_limits<R: Real>(&self, xi: R, temp: R) -> [R; 2] {
        let [forward, reverse] = match self.law {
            Curve::Quadratic => [xi, xi],
            _ => [xi.zero(), xi.splat(1.0)],
        };
        [
            (temp - forward.scaled_plus(-self.width[0], self.onset[0])) * self.entropy,
            (temp - reverse.scaled_plus(-self.width[1], self.onset[1])) * self.entropy,
        ]
    }

    /// Whether the limits are close enough at this ξ to be worth a try of their own.
    pub fn has_close_limits(&self, xi: f64) -> bool {
        matches!(self.law, Curve::Quadratic) || xi == 0.0 || xi == 1.0
    }

    /// Y(ξ): half the height of the loop, which each unit of transformation dissipates.
    #[inline(always)]
    pub fn threshold<R: Real>(&self, at: &Branches<R>) -> R {
        (at.reverse.temp - at.forward.temp) * (0.5 * self.entropy)
    }

    /// ∫ dξ of the mean of both critical forces: the chemical energy that is stored.
    #[inline(always)]
    pub fn mean_critical_force_integral<R: Real>(
        &self,
        from: &Branches<R>,
        to: &Branches<R>,
        temp: R,
    ) -> R {
        let forward = (to.martensite - from.martensite) * (temp - self.onset[0])
            + (to.forward.integral - from.forward.integral);
        forward * self.entropy - self.threshold_integral(from, to)
    }

    /// ∫ Y dξ. Because it is exact, a partial loop of any step size dissipates its own area.
    #[inline(always)]
    pub fn threshold_integral<R: Real>(&self, from: &Branches<R>, to: &Branches<R>) -> R {
        ((to.martensite - from.martensite) * (self.onset[1] - self.onset[0])
            - (to.reverse.integral - from.reverse.integral)
            + (to.forward.integral - from.forward.integral))
            * (0.5 * self.entropy)
    }
}

impl<R: Real> Branches<R> {
    #[inline(always)]
    pub fn pick(&self, forward: R::Mask) -> Branch<R> {
        Branch::select(forward, self.forward, self.reverse)
    }
}
