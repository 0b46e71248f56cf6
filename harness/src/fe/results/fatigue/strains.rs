//! The fatigue strains of one integration point.

use nalgebra::Matrix3;

use crate::fe::model::{Element, Model};
use crate::fe::results::tensors::{Tensors, principal_strain, tensor_shear};
use crate::fe::solver::{PointResult, logarithmic_strain};

/// A point at one end of the cycle. The strains have tensor shear.
pub struct CycleEnd {
    /// ln V, which turns with the body.
    global: [f64; 6],
    /// ln U, which does not.
    corotated: [f64; 6],
    volume: f64,
}

#[derive(Clone, Copy)]
pub struct FatigueStrains {
    /// Indices, from 0.
    pub element: usize,
    pub number: usize,
    pub volume: f64,
    pub prestrain: f64,
    pub mean_strain: f64,
    pub strain_amplitude: f64,
    pub corotated_mean_strain: f64,
    pub corotated_strain_amplitude: f64,
    /// The scalar measures use the largest principal strain at each end, whatever its direction.
    pub scalar_mean_strain: f64,
    pub scalar_strain_amplitude: f64,
}

impl CycleEnd {
    pub fn new(model: &Model, element: &Element, result: &PointResult) -> Self {
        let logarithmic = |f: Matrix3<f64>| tensor_shear(&logarithmic_strain(&f.into()));
        let [global, corotated] = match result.deformation {
            // V² = F Fᵀ is the U² of Fᵀ.
            Some(f) => [f.transpose(), f].map(logarithmic),
            None => [Tensors::new(model, element, result).strain; 2],
        };
        Self {
            global,
            corotated,
            volume: result.volume,
        }
    }
}

impl FatigueStrains {
    /// The names of [`Self::values`], in the result files.
    pub const NAMES: [&str; 8] = [
        "volume",
        "prestrain",
        "mean_strain",
        "strain_amplitude",
        "corotated_mean_strain",
        "corotated_strain_amplitude",
        "scalar_mean_strain",
        "scalar_strain_amplitude",
    ];

    /// Leaves the prestrain at zero, since its step may be yet to come.
    pub fn new((element, number): (usize, usize), a: &CycleEnd, b: &CycleEnd) -> Self {
        let [mean_strain, strain_amplitude] = mean_and_amplitude(&a.global, &b.global);
        let [corotated_mean_strain, corotated_strain_amplitude] =
            mean_and_amplitude(&a.corotated, &b.corotated);
        let [at_a, at_b] = [a, b].map(|end| principal_strain(&end.global, false));
        Self {
            element,
            number,
            volume: 0.5 * (a.volume + b.volume),
            prestrain: 0.0,
            mean_strain,
            strain_amplitude,
            corotated_mean_strain,
            corotated_strain_amplitude,
            scalar_mean_strain: 0.5 * (at_a + at_b),
            scalar_strain_amplitude: 0.5 * (at_a - at_b).abs(),
        }
    }

    pub fn values(&self) -> [f64; 8] {
        [
            self.volume,
            self.prestrain,
            self.mean_strain,
            self.strain_amplitude,
            self.corotated_mean_strain,
            self.corotated_strain_amplitude,
            self.scalar_mean_strain,
            self.scalar_strain_amplitude,
        ]
    }
}

/// The largest principal value of ½ (a + b), and the largest in size of ½ (a − b).
fn mean_and_amplitude(a: &[f64; 6], b: &[f64; 6]) -> [f64; 2] {
    let largest =
        |p: f64, q: f64| principal_strain(&std::array::from_fn(|i| p * a[i] + q * b[i]), false);
    [
        largest(0.5, 0.5),
        largest(0.5, -0.5).max(largest(-0.5, 0.5)),
    ]
}
