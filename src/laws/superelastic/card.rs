//! The constants of one card, in the form that the update uses.

use super::props::{Prop, Props};
use crate::interface::props::{PropsError, PropsWarning};
use crate::simd::Real;
use std::borrow::Cow;

/// Checked constants. A UMAT's lists stay where the host has them.
#[derive(Clone, Debug)]
pub(crate) struct Card<'a> {
    /// Of austenite and of martensite.
    pub(super) young: [f64; 2],
    pub(super) poisson: [f64; 2],
    /// 1 / (1 + ν) and 1 / (1 − 2ν) of austenite.
    pub(super) shares: [f64; 2],
    /// εL
    pub(super) strain: f64,
    /// a and v: the equivalent and the volumetric strain of a unit of martensite.
    pub(super) flow: [f64; 2],
    /// tan β
    pub(super) friction: f64,
    pub(super) reference_temp: f64,
    pub(super) loading: Plateau,
    pub(super) unloading: Plateau,
    pub(super) annealing_steps: Cow<'a, [f64]>,
    /// Yield stress and total strain, in turns.
    pub(super) pairs: Cow<'a, [f64]>,
    /// Whether this is the form for a host that keeps only the symmetric part of the tangent.
    pub(super) symmetric: bool,
    /// The compliances, to q and to the mean stress, of a spring in series.
    pub(super) spring: Option<[f64; 2]>,
}

/// The range of F in which one transformation runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plateau {
    /// Its lower end at T0.
    low: f64,
    pub width: f64,
    pub inverse_width: f64,
    /// dσ/dT
    pub slope: f64,
}

impl Plateau {
    #[inline(always)]
    fn new(low: f64, high: f64, slope: f64) -> Self {
        Self {
            low,
            width: high - low,
            inverse_width: 1.0 / (high - low),
            slope,
        }
    }

    /// F at `position`, which runs from 0 at the lower end to 1 at the upper. `warming` is T − T0.
    #[inline(always)]
    pub fn stress<R: Real>(&self, position: R, warming: R) -> R {
        position.times_plus(
            position.splat(self.width),
            warming.scaled_plus(self.slope, self.low),
        )
    }

    /// The inverse of [`Self::stress`], held to the plateau.
    #[inline(always)]
    pub fn position<R: Real>(&self, stress: R, warming: R) -> R {
        ((stress - warming.scaled_plus(self.slope, self.low)) * self.inverse_width)
            .at_least(0.0)
            .at_most(1.0)
    }
}

/// Pairs are [3G, K].
#[derive(Clone, Copy)]
pub(super) struct Moduli<R> {
    pub value: [R; 2],
    /// By ξ.
    pub slope: [R; 2],
}

impl<'a> Card<'a> {
    #[inline(always)]
    pub(crate) fn new(
        props: &'a [f64],
        warn: impl FnOnce(PropsWarning),
    ) -> Result<Self, PropsError> {
        use Prop::*;
        let p = Props::new(props, warn)?;
        let (tension, compression) = (p[LoadingStart], p[CompressionStart]);
        let friction = match compression {
            0.0 => 0.0,
            _ => 3.0 * (compression - tension) / (compression + tension),
        };
        // εV = εL is the flag for associated flow.
        let volume = match p[VolumeStrain] == p[Strain] {
            true => p[Strain] * friction / (1.0 + friction / 3.0),
            false => p[VolumeStrain],
        };
        Ok(Self {
            young: [p[AusteniteModulus], p[MartensiteModulus]],
            poisson: [p[AustenitePoisson], p[MartensitePoisson]],
            shares: shares(p[AustenitePoisson]),
            strain: p[Strain],
            flow: [p[Strain] - volume / 3.0, volume],
            friction,
            reference_temp: p[ReferenceTemp],
            loading: Plateau::new(p[LoadingStart], p[LoadingEnd], p[LoadingSlope]),
            unloading: Plateau::new(p[UnloadingEnd], p[UnloadingStart], p[UnloadingSlope]),
            annealing_steps: p.annealing_steps.into(),
            pairs: p.pairs.into(),
            symmetric: false,
            spring: None,
        })
    }

    pub(crate) fn into_owned(self) -> Card<'static> {
        Card {
            annealing_steps: self.annealing_steps.into_owned().into(),
            pairs: self.pairs.into_owned().into(),
            ..self
        }
    }

    /// A copy that borrows the lists.
    #[inline(always)]
    pub(crate) fn borrowed(&self) -> Card<'_> {
        Card {
            annealing_steps: Cow::Borrowed(&self.annealing_steps),
            pairs: Cow::Borrowed(&self.pairs),
            ..*self
        }
    }

    /// E and ν, which are linear in ξ.
    #[inline(always)]
    pub(super) fn mixture<R: Real>(&self, xi: R) -> [R; 2] {
        [
            xi.scaled_plus(self.young[1] - self.young[0], self.young[0]),
            xi.scaled_plus(self.poisson[1] - self.poisson[0], self.poisson[0]),
        ]
    }

    /// 3G = 3E / 2(1 + ν),  K = E / 3(1 − 2ν)
    #[inline(always)]
    pub(super) fn moduli<R: Real>(&self, xi: R) -> Moduli<R> {
        let [young, poisson] = self.mixture(xi);
        let (stiffening, widening) = (
            self.young[1] - self.young[0],
            self.poisson[1] - self.poisson[0],
        );
        // With one ν the divisions leave the iteration.
        if widening == 0.0 {
            let unit = [self.shares[0] * 1.5, self.shares[1] * (1.0 / 3.0)];
            return Moduli {
                value: [young * unit[0], young * unit[1]],
                slope: [
                    xi.splat(stiffening * unit[0]),
                    xi.splat(stiffening * unit[1]),
                ],
            };
        }
        let [shear, bulk] = shares(poisson);
        let unit = [shear * 1.5, bulk * (1.0 / 3.0)];
        Moduli {
            value: [unit[0] * young, unit[1] * young],
            slope: [
                unit[0] * (young * shear * -widening + stiffening),
                unit[1] * (young * bulk * (2.0 * widening) + stiffening),
            ],
        }
    }
}

#[inline(always)]
fn shares<R: Real>(poisson: R) -> [R; 2] {
    [
        (poisson + 1.0).inverse(),
        poisson.scaled_plus(-2.0, 1.0).inverse(),
    ]
}
