//! The constants of one alloy, in the form that the update uses.

use crate::interface::props::PropsError;
use crate::laws::lagoudas::hardening::{Curve, Hardening};
use crate::laws::lagoudas::props::{Prop, Props};
use crate::laws::lagoudas::reorientation::Reorientation;
use crate::simd::Real;

/// How the local problem is iterated, in the order of PROPS(17).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scheme {
    Scalar,
    NewtonRaphson,
    RadialReturn,
    ClosestPoint,
    CuttingPlane,
}

/// Checked constants. Immutable, so threads can share one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alloy {
    /// E_A and E_M
    moduli: [f64; 2],
    /// 1/E_A
    pub(crate) austenite_compliance: f64,
    /// ΔS = 1/E_M − 1/E_A
    pub(crate) compliance_change: f64,
    pub(crate) poisson: f64,
    /// 1/(1 − 2ν) and 1/(1 + ν): the volume and shear stiffness for E = 1.
    pub(crate) unit_stiffness: [f64; 2],
    pub(crate) expansion: f64,
    pub(crate) reference_temp: f64,
    pub(crate) absolute_zero: f64,
    pub(crate) hardening: Hardening,
    /// H
    pub(crate) max_strain: f64,
    /// H at zero stress.
    pub(crate) min_strain: f64,
    /// k; zero when H is constant.
    saturation: f64,
    critical_stress: f64,
    /// D
    pub(crate) slope_difference: f64,
    /// About how far Φ falls over a whole transformation at fixed strain: the scale of residuals.
    pub(crate) energy_scale: f64,
    pub(crate) scheme: Scheme,
    /// `None` without detwinning.
    pub(crate) reorientation: Option<Reorientation>,
    /// σo; zero without detwinning.
    pub(crate) orientation_stress: f64,
}

/// The size of the forward transformation strain at some stress.
#[derive(Clone, Copy)]
pub(crate) struct Magnitude<R> {
    /// H(q)
    pub value: R,
    /// H′(q)
    pub slope: R,
    /// H″(q)
    pub second_derivative: R,
}

impl<R: Real> Magnitude<R> {
    /// After a change in q that is too small for H″ to matter.
    #[inline(always)]
    pub fn nudged(self, change: R) -> Self {
        Self {
            value: self.slope.times_plus(change, self.value),
            slope: self.second_derivative.times_plus(change, self.slope),
            ..self
        }
    }

    #[inline(always)]
    pub fn select(mask: R::Mask, yes: Self, no: Self) -> Self {
        Self {
            value: R::select(mask, yes.value, no.value),
            slope: R::select(mask, yes.slope, no.slope),
            second_derivative: R::select(mask, yes.second_derivative, no.second_derivative),
        }
    }
}

impl Alloy {
    #[inline(always)]
    pub(crate) fn new(props: &[f64]) -> Result<Self, PropsError> {
        use Prop::*;
        let p = Props::new(props)?;
        let law = match p[Hardening] as i32 {
            0 => Curve::Quadratic,
            1 => Curve::Cosine,
            2 => Curve::Exponential,
            _ => Curve::smooth([p[N1], p[N2], p[N3], p[N4]]),
        };
        let hardening = self::Hardening {
            law,
            entropy: -p[Entropy],
            onset: [p[Ms], p[Af]],
            width: [p[Ms] - p[Mf], p[Af] - p[As]],
        };
        let varies = p[Saturation] > 0.0 && p[MinStrain] < p[MaxStrain];
        let austenite_compliance = 1.0 / p[AusteniteModulus];
        let start = p[DetwinningStart];
        Ok(Self {
            reorientation: (start > 0.0).then(|| Reorientation {
                start,
                hardening: (p[DetwinningFinish] - start) / p[MaxStrain],
                most_square: p[MaxStrain] * p[MaxStrain],
            }),
            orientation_stress: match p[OrientationStress] {
                _ if start == 0.0 => 0.0,
                0.0 => p.most_orientation_stress().min(0.1 * start),
                given => given,
            },
            moduli: [p[AusteniteModulus], p[MartensiteModulus]],
            austenite_compliance,
            compliance_change: 1.0 / p[MartensiteModulus] - austenite_compliance,
            poisson: p[Poisson],
            unit_stiffness: [1.0 / (1.0 - 2.0 * p[Poisson]), 1.0 / (1.0 + p[Poisson])],
            expansion: p[Expansion],
            reference_temp: p[ReferenceTemp],
            absolute_zero: p[AbsoluteZero],
            max_strain: p[MaxStrain],
            min_strain: if varies { p[MinStrain] } else { p[MaxStrain] },
            saturation: if varies { p[Saturation] } else { 0.0 },
            critical_stress: p[CriticalStress],
            slope_difference: p[SlopeDifference],
            energy_scale: p[AusteniteModulus] * p[MaxStrain] * p[MaxStrain]
                + hardening.entropy * hardening.width[0],
            hardening,
            scheme: match p[Scheme] as i32 {
                0 => self::Scheme::Scalar,
                1 => self::Scheme::NewtonRaphson,
                2 => self::Scheme::RadialReturn,
                3 => self::Scheme::ClosestPoint,
                _ => self::Scheme::CuttingPlane,
            },
        })
    }

    /// The same with this compliance added to both phases.
    pub(crate) fn softened(&self, compliance: f64) -> Self {
        Self {
            moduli: self
                .moduli
                .map(|modulus| modulus / (1.0 + modulus * compliance)),
            austenite_compliance: self.austenite_compliance + compliance,
            ..*self
        }
    }

    /// S = 1/E_A + ξ ΔS
    #[inline(always)]
    pub(crate) fn compliance<R: Real>(&self, martensite_fraction: R) -> R {
        martensite_fraction.scaled_plus(self.compliance_change, self.austenite_compliance)
    }

    /// E = 1/S and ΔS E, by one division that waits for no other.
    #[inline(always)]
    pub(crate) fn modulus_and_softening(&self, martensite_fraction: f64) -> (f64, f64) {
        let [austenite, martensite] = self.moduli;
        let share = 1.0 / (martensite + martensite_fraction * (austenite - martensite));
        (
            austenite * martensite * share,
            (austenite - martensite) * share,
        )
    }

    /// (1 − D) σ:Λ_f + ½ ΔS σ:C:σ,  (1 + D) σ:Λ_r + ½ ΔS σ:C:σ, from the two works and σ:C:σ.
    #[inline(always)]
    pub(crate) fn driving_forces<R: Real>(&self, [forward, reverse]: [R; 2], square: R) -> [R; 2] {
        let softening = square * (0.5 * self.compliance_change);
        [
            forward.times_plus(square.splat(1.0 - self.slope_difference), softening),
            reverse.times_plus(square.splat(1.0 + self.slope_difference), softening),
        ]
    }

    #[inline(always)]
    pub(crate) fn has_constant_strain(&self) -> bool {
        self.saturation == 0.0
    }

    /// Whether it has none of the terms that the first 11 constants lack.
    #[inline(always)]
    pub(crate) fn is_simple(&self) -> bool {
        matches!(self.hardening.law, Curve::Quadratic)
            && self.has_constant_strain()
            && self.slope_difference == 0.0
    }

    /// The same without those terms.
    #[inline(always)]
    pub(crate) fn simplified(&self) -> Self {
        Self {
            hardening: Hardening {
                law: Curve::Quadratic,
                ..self.hardening
            },
            slope_difference: 0.0,
            saturation: 0.0,
            ..*self
        }
    }

    /// H(q) = H_min + (H − H_min)(1 − exp(−k max(q − σ_crit, 0)))
    #[inline(always)]
    pub(crate) fn magnitude<R: Real>(&self, mises: R) -> Magnitude<R> {
        if self.has_constant_strain() {
            return Magnitude {
                value: mises.splat(self.max_strain),
                slope: mises.zero(),
                second_derivative: mises.zero(),
            };
        }
        let excess = mises - self.critical_stress;
        let grown = -(excess.at_least(0.0) * -self.saturation).exp_m1();
        let range = self.max_strain - self.min_strain;
        let slope = ((-grown + 1.0) * (range * self.saturation)).only(excess.exceeds(0.0));
        Magnitude {
            value: grown.scaled_plus(range, self.min_strain),
            slope,
            second_derivative: slope * -self.saturation,
        }
    }
}
