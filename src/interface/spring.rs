//! What a law may add to take part in stress following: a spring in series with it.

use super::law::Law;
use crate::tensor::unit_strain;

pub(crate) trait SeriesSpring: Law {
    /// Without a spring, [`Law::update`] gets the iterate. It may ignore it, which is return mapping.
    fn spring(&self) -> Option<Spring> {
        None
    }

    /// This law with its spring in series. Only the stress of the result is used.
    fn in_series(&self, _spring: &Spring) -> Self {
        *self
    }
}

/// An isotropic compliance c C.
#[derive(Clone, Copy)]
pub(crate) struct Spring {
    /// c
    pub compliance: f64,
    pub poisson: f64,
    /// The law's largest elastic stiffness, which bounds its tangent.
    pub stiffness: f64,
}

/// How many times softer than the law's plateau the spring is.
const SOFTNESS: f64 = 10.0;

impl Spring {
    /// For a law with this Young's modulus and Poisson's ratio, and this mean slope of its plateau.
    pub fn for_plateau([young, poisson]: [f64; 2], slope: f64) -> Self {
        Self {
            compliance: (SOFTNESS / slope).clamp(10.0 / young, 1e4 / young),
            poisson,
            stiffness: young / (1.0 - 2.0 * poisson).min(1.0 + poisson),
        }
    }

    /// c C σ, with engineering shears.
    pub fn strain(&self, stress: &[f64; 6]) -> [f64; 6] {
        unit_strain(self.poisson, stress).map(|strain| self.compliance * strain)
    }
}
