//! The constants: their positions in PROPS, their names and their rules.

use crate::interface::props::{
    Entry, LARGEST, ONE, PropsError, Rule, SMALLEST, Table, refuse_surplus,
};
use crate::interface::status::SMA_ERR_PROP_E_A;
use std::ffi::CStr;

/// The number of Boyd-Lagoudas constants that must be given.
pub const SMA_NPROPS_MIN: usize = 11;
/// The number of Boyd-Lagoudas constants before those of detwinning.
pub const SMA_NPROPS: usize = 22;
/// With those of detwinning.
const COUNT: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Prop {
    AusteniteModulus,
    MartensiteModulus,
    Poisson,
    Expansion,
    ReferenceTemp,
    Ms,
    Mf,
    As,
    Af,
    MaxStrain,
    Entropy,
    Hardening,
    N1,
    N2,
    N3,
    N4,
    Scheme,
    MinStrain,
    Saturation,
    CriticalStress,
    SlopeDifference,
    AbsoluteZero,
    DetwinningStart,
    DetwinningFinish,
    OrientationStress,
}

const EXPONENT: Rule = Rule(0.0, LARGEST, c"positive, or 0 for the default of 1");

#[rustfmt::skip]
pub(crate) const TABLE: &Table = &Table::new(
    &[
        (c"E_A", Rule::POSITIVE),
        (c"E_M", Rule::POSITIVE),
        (c"nu", Rule::POISSON),
        (c"alpha", Rule(-ONE, ONE, c"a strain a degree, such as 22e-6")),
        (c"T0", Rule::TEMPERATURE),
        (c"Ms", Rule::TEMPERATURE),
        (c"Mf", Rule::TEMPERATURE),
        (c"As", Rule::TEMPERATURE),
        (c"Af", Rule::TEMPERATURE),
        (c"H", Rule::STRAIN),
        (c"rho_ds0", Rule(-LARGEST, -SMALLEST, c"negative")),
        (c"hardening", Rule(0.0, 3.0, c"0 (quadratic), 1 (cosine), 2 (exponential) or 3 (smooth)")),
        (c"n1", EXPONENT),
        (c"n2", EXPONENT),
        (c"n3", EXPONENT),
        (c"n4", EXPONENT),
        (c"scheme", Rule(0.0, 4.0, c"0 (scalar), 1 (Newton-Raphson), 2 (radial return), 3 (closest-point) or 4 (cutting plane)")),
        (c"H_min", Rule::SIZE),
        (c"k", Rule::SIZE),
        (c"sigma_crit", Rule::SIZE),
        (c"D", Rule(-ONE, ONE, c"above -1 and below 1")),
        (c"absolute_zero", Rule::TEMPERATURE),
        (c"detwinning_start", Rule(0.0, LARGEST, c"positive, or 0 for no detwinning")),
        (c"detwinning_finish", Rule::SIZE),
        (c"orientation_stress", Rule(0.0, LARGEST, c"positive, or 0 for a tenth of detwinning_start")),
    ],
    COUNT,
    SMA_NPROPS_MIN,
    SMA_ERR_PROP_E_A,
);

/// Constants that keep every rule, with the absent ones zero.
pub(crate) struct Props([f64; COUNT]);

impl std::ops::Index<Prop> for Props {
    type Output = f64;

    fn index(&self, prop: Prop) -> &f64 {
        &self.0[prop as usize]
    }
}

impl Props {
    #[inline(always)]
    pub fn new(given: &[f64]) -> Result<Self, PropsError> {
        use Prop::*;
        let p = Self(TABLE.read(given)?);
        refuse_surplus(given, p.0.len())?;
        p.entry(Hardening).whole()?;
        p.entry(Scheme).whole()?;
        p.compare(Mf, p[Mf] < p[Ms], c"below", Ms)?;
        p.compare(As, p[As] < p[Af], c"below", Af)?;
        // Otherwise a cycle would run round its loop backwards and create energy.
        p.compare(Ms, p[Ms] <= p[Af], c"at most", Af)?;
        p.compare(As, p[As] >= p[Mf], c"at least", Mf)?;
        p.compare(
            MinStrain,
            p[MinStrain] <= p[MaxStrain],
            c"at most",
            MaxStrain,
        )?;
        // Zero also means absent, and a deck in Celsius may well have Mf below that.
        let coldest = p[AbsoluteZero] == 0.0 || p[AbsoluteZero] < p[Mf];
        p.compare(AbsoluteZero, coldest, c"below", Mf)?;
        if p[DetwinningStart] > 0.0 {
            let (start, finish) = (p[DetwinningStart], p[DetwinningFinish]);
            p.compare(DetwinningFinish, finish > start, c"above", DetwinningStart)?;
            // Otherwise detwinned martensite would twin again without a load.
            p.compare(
                DetwinningFinish,
                finish <= 2.0 * start,
                c"at most twice",
                DetwinningStart,
            )?;
            let most = p.most_orientation_stress();
            if p[OrientationStress] > most || most < SMALLEST {
                let rule = c"at most -rho_ds0 / H times the lesser of Af - Ms and As - Mf, which must be positive";
                return Err(PropsError::Impossible(
                    p.entry(OrientationStress),
                    rule,
                    None,
                ));
            }
        }
        Ok(p)
    }

    /// 2Y / H. With more, forming martensite without stress would dissipate less than zero.
    pub fn most_orientation_stress(&self) -> f64 {
        use Prop::*;
        -self[Entropy] * (self[Af] - self[Ms]).min(self[As] - self[Mf]) / self[MaxStrain]
    }

    fn entry(&self, prop: Prop) -> Entry {
        TABLE.entry(prop as usize, self[prop])
    }

    fn compare(
        &self,
        prop: Prop,
        holds: bool,
        relation: &'static CStr,
        other: Prop,
    ) -> Result<(), PropsError> {
        self.entry(prop).must(holds, relation, self.entry(other))
    }
}
