//! The constants of one card, in the form that the update uses.

use super::props::{Prop, Props};
use crate::interface::props::{PropsError, PropsWarning};
use crate::simd::Real;

/// Checked constants. The lists stay in PROPS.
#[derive(Clone, Copy, Debug)]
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
    pub(super) annealing_steps: &'a [f64],
    /// Yield stress and total strain, in turns.
    pub(super) pairs: &'a [f64],
    /// Whether this is the form for a host that keeps only the symmetric part of the tangent.
    pub(super) symmetric: bool,
    /// The compliances, to q and to the mean stress, of a spring in series.
    pub(super) spring: Option<[f64; 2]>,
}

/// The range of F in which one transformation runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plateau {
    /// Its lower end at T0.
    pub low: f64,
    pub width: f64,
    pub inverse_width: f64,
    /// dσ/dT
    pub slope: f64,
}

impl Plateau {
    fn new(low: f64, high: f64, slope: f64) -> Self {
        Self {
            low,
            width: high - low,
            inverse_width: 1.0 / (high - low),
            slope,
        }
    }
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
            annealing_steps: p.annealing_steps,
            pairs: p.pairs,
            symmetric: false,
            spring: None,
        })
    }
}

/// 1 / (1 + ν) and 1 / (1 − 2ν)
#[inline(always)]
pub(super) fn shares<R: Real>(poisson: R) -> [R; 2] {
    [
        (poisson + 1.0).inverse(),
        poisson.scaled_plus(-2.0, 1.0).inverse(),
    ]
}
