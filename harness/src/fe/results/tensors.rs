//! A point's results as tensors in the global axes.

use nalgebra::{Matrix3, Vector3};

use crate::fe::model::{Element, Model, tensor};
use crate::fe::solver::PointResult;

/// Components xx, yy, zz, xy, xz, yz. Shear strains are tensor components, half the engineering ones.
pub struct Tensors {
    pub stress: [f64; 6],
    pub strain: [f64; 6],
    pub transformation_strain: [f64; 6],
}

impl Tensors {
    #[inline]
    pub fn new(model: &Model, element: &Element, result: &PointResult) -> Self {
        if element.kind.is_truss() {
            let end = |end: usize| Vector3::from(model.nodes[element.nodes[end]].position);
            let [x, y, z] = (end(1) - end(0)).normalize().into();
            let axial =
                |value: f64| [x * x, y * y, z * z, x * y, x * z, y * z].map(|share| share * value);
            let lateral = result.statev[2];
            let mut transformation_strain = axial(result.statev[1] - lateral);
            transformation_strain[..3]
                .iter_mut()
                .for_each(|normal| *normal += lateral);
            return Self {
                stress: axial(result.stress[0]),
                strain: axial(result.strain[0]),
                transformation_strain,
            };
        }
        Self {
            stress: result.stress,
            strain: tensor_shear(&result.strain),
            transformation_strain: tensor_shear(&result.statev[1..7]),
        }
    }
}

/// Halves the engineering shears of a strain.
pub fn tensor_shear(voigt: &[f64]) -> [f64; 6] {
    std::array::from_fn(|i| if i < 3 { voigt[i] } else { 0.5 * voigt[i] })
}

pub fn von_mises(&[xx, yy, zz, xy, xz, yz]: &[f64; 6]) -> f64 {
    let normal = (xx - yy).powi(2) + (yy - zz).powi(2) + (zz - xx).powi(2);
    (0.5 * normal + 3.0 * (xy * xy + xz * xz + yz * yz)).sqrt()
}

/// The largest principal value of a strain with tensor shear: logarithmic, if that is Green's.
pub fn principal_strain(strain: &[f64; 6], nlgeom: bool) -> f64 {
    let mean = (strain[0] + strain[1] + strain[2]) / 3.0;
    let radius = 2.0 / 3.0 * von_mises(strain);
    let mut largest = mean;
    if radius > 0.0 {
        // The roots of the cubic are mean + radius · cos θ.
        let deviator = (tensor(strain) - Matrix3::identity() * mean) / radius;
        largest += radius * ((4.0 * deviator.determinant()).clamp(-1.0, 1.0).acos() / 3.0).cos();
    }
    if nlgeom {
        0.5 * (2.0 * largest).ln_1p()
    } else {
        largest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_principal_strain_is_the_largest_eigenvalue() {
        for strain in [
            [0.03, -0.01, 0.02, 0.015, -0.04, 0.007],
            [-0.05, 0.02, 0.02, 0.0, 0.0, 0.0],
            [0.0; 6],
        ] {
            let largest = tensor(&strain).symmetric_eigenvalues().max();
            assert!((principal_strain(&strain, false) - largest).abs() < 1e-9);
        }
        let stretched = [0.5 * (1.1 * 1.1 - 1.0), 0.0, 0.0, 0.0, 0.0, 0.0];
        assert!((principal_strain(&stretched, true) - 1.1f64.ln()).abs() < 1e-14);
    }
}
