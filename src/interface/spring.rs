//! The spring that parallel projection puts in series with a law.

use crate::tensor::unit_strain;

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
    #[inline(always)]
    pub fn for_plateau([young, poisson]: [f64; 2], slope: f64) -> Self {
        Self {
            compliance: (SOFTNESS / slope).clamp(10.0 / young, 1e4 / young),
            poisson,
            stiffness: young / (1.0 - 2.0 * poisson).min(1.0 + poisson),
        }
    }

    /// c C σ, with engineering shears.
    #[inline(always)]
    pub fn strain(&self, stress: &[f64; 6]) -> [f64; 6] {
        unit_strain(self.poisson, stress).map(|strain| self.compliance * strain)
    }
}
