//! The constants of one alloy, in the form that the update uses.

use crate::interface::props::PropsError;
use crate::laws::lagoudas::hardening::{Curve, Hardening};
use crate::laws::lagoudas::props::{Prop, Props};
use crate::laws::lagoudas::reorientation::Reorientation;

/// How the local problem is iterated: PROPS(17).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scheme {
    Scalar,
    Paper(PaperSchemeName),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PaperSchemeName {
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
    pub(crate) saturation: f64,
    /// σ_crit
    pub(crate) critical_stress: f64,
    /// D, which lets the slopes of the two transformations differ in the phase diagram.
    pub(crate) slope_difference: f64,
    /// About how far Φ falls over a whole transformation at fixed strain: the scale of residuals.
    pub(crate) energy_scale: f64,
    pub(crate) scheme: Scheme,
    /// `None` without detwinning.
    pub(crate) reorientation: Option<Reorientation>,
    /// σo; zero without detwinning.
    pub(crate) orientation_stress: f64,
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
                1 => self::Scheme::Paper(PaperSchemeName::NewtonRaphson),
                2 => self::Scheme::Paper(PaperSchemeName::RadialReturn),
                3 => self::Scheme::Paper(PaperSchemeName::ClosestPoint),
                _ => self::Scheme::Paper(PaperSchemeName::CuttingPlane),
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

    /// E = 1/S and ΔS E, by one division that waits for no other.
    pub(crate) fn modulus_and_softening(&self, martensite_fraction: f64) -> (f64, f64) {
        let [austenite, martensite] = self.moduli;
        let share = 1.0 / (martensite + martensite_fraction * (austenite - martensite));
        (
            austenite * martensite * share,
            (austenite - martensite) * share,
        )
    }

    pub(crate) fn has_constant_strain(&self) -> bool {
        self.saturation == 0.0
    }

    /// Whether it has none of the terms that the first 11 constants lack.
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
}
