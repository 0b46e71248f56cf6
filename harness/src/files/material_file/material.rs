//! A material of either law, and what can be asked of both.

use super::lagoudas::Lagoudas;
use super::superelastic::Superelastic;
use crate::files::units::{StressUnit, TemperatureUnit};
use crate::plugin::constants::Law;

#[derive(Clone, Debug)]
pub enum Constants {
    Lagoudas(Lagoudas),
    Superelastic(Superelastic),
}

#[derive(Clone, Debug)]
pub struct MaterialFile {
    pub name: Option<String>,
    pub stress_unit: Option<StressUnit>,
    pub temperature_unit: Option<TemperatureUnit>,
    pub constants: Constants,
    /// In kg/m³.
    pub density: Option<f64>,
    /// In J/(kg K).
    pub specific_heat: Option<f64>,
}

impl Constants {
    /// `props` must be ones that the plugin has accepted.
    pub fn from_props(props: &[f64]) -> Self {
        match Law::of(props) {
            Law::Lagoudas => Self::Lagoudas(Lagoudas::from_props(props)),
            Law::Superelastic => Self::Superelastic(Superelastic::from_props(props)),
        }
    }

    pub fn law(&self) -> Law {
        match self {
            Self::Lagoudas(_) => Law::Lagoudas,
            Self::Superelastic(_) => Law::Superelastic,
        }
    }

    pub fn lagoudas(&self) -> Option<&Lagoudas> {
        match self {
            Self::Lagoudas(constants) => Some(constants),
            Self::Superelastic(_) => None,
        }
    }

    /// The whole card: the law's constants, then any optional blocks.
    pub fn props(&self) -> Vec<f64> {
        self.law().named_if_unclear(self.without_blocks())
    }

    pub fn without_blocks(&self) -> Vec<f64> {
        match self {
            Self::Lagoudas(constants) => constants.props(),
            Self::Superelastic(constants) => constants.props(),
        }
    }

    /// What the drivers need to guess a strain and to scale their steps.
    pub fn basic_constants(&self) -> BasicConstants {
        let (e_a, e_m, alpha, t0, max_strain) = match self {
            Self::Lagoudas(c) => (c.e_a, c.e_m, c.alpha, c.t0, c.h),
            Self::Superelastic(c) => (c.e_a, c.e_m, 0.0, c.t0, c.eps_l),
        };
        BasicConstants {
            e_a,
            e_m,
            alpha,
            t0,
            max_strain,
        }
    }

    /// A warning about constants that are admissible, but give poor results.
    pub fn warning(&self) -> Option<String> {
        self.lagoudas()?.warning()
    }
}

#[derive(Clone, Copy)]
pub struct BasicConstants {
    pub e_a: f64,
    pub e_m: f64,
    pub alpha: f64,
    pub t0: f64,
    /// The largest transformation strain.
    pub max_strain: f64,
}

impl MaterialFile {
    pub fn new(constants: Constants) -> Self {
        Self {
            name: None,
            stress_unit: None,
            temperature_unit: None,
            constants,
            density: None,
            specific_heat: None,
        }
    }

    /// The stated unit, or else the one in which E_A is the modulus of a metal.
    pub fn likely_stress_unit(&self) -> Option<StressUnit> {
        let e_a = self.constants.basic_constants().e_a;
        let metal = |unit: &StressUnit| (5e9..5e11).contains(&(e_a * unit.pascals()));
        self.stress_unit
            .or([StressUnit::Megapascal, StressUnit::Pascal]
                .into_iter()
                .find(metal))
    }
}
