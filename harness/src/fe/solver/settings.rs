//! The choices that a run is made with.

use clap::ValueEnum;
use serde::Serialize;

use crate::fe::model::Material;
use crate::plugin::constants::Law::Lagoudas;

/// How the local and the global iterations are coupled.
///
/// `ParallelProjection` gives the points local iterates. The paper's four schemes use them for its
/// parallel projection. The default scheme and the superelastic law use them for stress following.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Algorithm {
    /// Iterate each point to tolerance in every global iteration
    ReturnMapping,
    /// Take one local step in every global iteration
    #[default]
    ParallelProjection,
}

/// The local schemes, numbered as in PROPS(17).
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    Scalar = 0,
    NewtonRaphson = 1,
    RadialReturn = 2,
    ClosestPoint = 3,
    CuttingPlane = 4,
}

impl Scheme {
    /// Where the scheme stands among the constants, counting from zero.
    pub const PROPS_INDEX: usize = 16;

    /// The scheme that the deck's constants name. Only the Boyd-Lagoudas law has schemes.
    pub fn of(material: &Material) -> Option<Self> {
        let code = Lagoudas.value(material.law.props(Lagoudas)?, "scheme");
        Self::value_variants()
            .iter()
            .copied()
            .find(|scheme| scheme.code() == code)
    }

    /// The material's scheme, unless another is `chosen` for the run.
    pub fn in_use(material: &Material, chosen: Option<Self>) -> Option<Self> {
        Self::of(material).map(|own| chosen.unwrap_or(own))
    }

    pub fn code(self) -> f64 {
        f64::from(self as u8)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub algorithm: Algorithm,
    /// Replaces the scheme that the deck's constants name.
    pub scheme: Option<Scheme>,
    /// Whether to use the elastic predictor, the line search and the fallbacks. Without them the
    /// solver is plain Newton.
    pub safeguards: bool,
    /// Whether an increment may start from the last one, extrapolated.
    pub extrapolate: bool,
    /// Whether the default scheme may finish an increment in which cutting plane converges slowly.
    pub replace_scheme: bool,
    /// Whether each system gets its own factorisation and a solve to full accuracy.
    pub exact_solves: bool,
}

impl Settings {
    pub fn new(algorithm: Algorithm, scheme: Option<Scheme>) -> Self {
        Self {
            algorithm,
            scheme,
            safeguards: true,
            extrapolate: true,
            replace_scheme: true,
            exact_solves: false,
        }
    }
}
