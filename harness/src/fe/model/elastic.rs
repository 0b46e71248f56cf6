//! Linear thermoelasticity, for the parts of a model that are not SMA.

use nalgebra::{Matrix3, Matrix6};

use super::axes::stress_to_global;
use super::piecewise_linear::PiecewiseLinear;

/// Elastic constants over temperature.
#[derive(Clone, Debug, PartialEq)]
pub enum Stiffness {
    /// Young's modulus and Poisson's ratio.
    Isotropic(PiecewiseLinear<2>),
    /// The upper triangle of the Voigt matrix, column by column, in the section's axes.
    Anisotropic(PiecewiseLinear<21>),
}

impl Stiffness {
    /// Builds the stiffness from D1111, D1122, D2222, D1133, D2233, D3333, D1212, D1313 and D2323.
    pub fn orthotropic(table: PiecewiseLinear<9>) -> Self {
        let widen = |(temperature, given): (f64, [f64; 9])| {
            let mut all = [0.0; 21];
            for (place, value) in [0, 1, 2, 3, 4, 5, 9, 14, 20].into_iter().zip(given) {
                all[place] = value;
            }
            (temperature, all)
        };
        Self::Anisotropic(PiecewiseLinear(table.0.into_iter().map(widen).collect()))
    }

    /// Whether it is positive definite at each listed temperature.
    pub fn is_stable(&self) -> bool {
        let stable = |temperature| Matrix6::from(self.at(temperature)).cholesky().is_some();
        match self {
            Self::Isotropic(table) => table.0.iter().all(|row| stable(row.0)),
            Self::Anisotropic(table) => table.0.iter().all(|row| stable(row.0)),
        }
    }

    /// Young's modulus, or D1111 if there is none.
    pub fn modulus(&self, temperature: f64) -> f64 {
        match self {
            Self::Isotropic(table) => table.at(temperature)[0],
            Self::Anisotropic(table) => table.at(temperature)[0],
        }
    }

    fn at(&self, temperature: f64) -> [[f64; 6]; 6] {
        let mut matrix = [[0.0; 6]; 6];
        match self {
            Self::Isotropic(table) => {
                let [young, poisson] = table.at(temperature);
                let shear = young / (2.0 * (1.0 + poisson));
                for i in 0..3 {
                    matrix[i][..3].fill(2.0 * shear * poisson / (1.0 - 2.0 * poisson));
                    matrix[i][i] += 2.0 * shear;
                    matrix[i + 3][i + 3] = shear;
                }
            }
            Self::Anisotropic(table) => {
                let places = (0..6).flat_map(|j| (0..=j).map(move |i| (i, j)));
                for ((i, j), value) in places.zip(table.at(temperature)) {
                    (matrix[i][j], matrix[j][i]) = (value, value);
                }
            }
        }
        matrix
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Elastic {
    pub stiffness: Stiffness,
    /// The secant expansion coefficient over temperature.
    pub expansion: PiecewiseLinear<1>,
    /// The temperature that the secant starts from.
    pub expansion_zero: f64,
}

impl Elastic {
    /// εth = α(T) (T − T_zero) − α(T_initial) (T_initial − T_zero)
    pub fn thermal_strain(&self, temperature: f64, initial_temperature: f64) -> f64 {
        let secant = |t: f64| self.expansion.at(t)[0] * (t - self.expansion_zero);
        secant(temperature) - secant(initial_temperature)
    }

    /// The strain less the thermal strain.
    ///
    /// If `nlgeom` these are Green strains, and the thermal stretch divides the deformation gradient.
    pub fn mechanical_strain(strain: &[f64; 6], thermal: f64, nlgeom: bool) -> [f64; 6] {
        let (free, scale) = match nlgeom {
            true => (thermal + 0.5 * thermal * thermal, (1.0 + thermal).powi(-2)),
            false => (thermal, 1.0),
        };
        std::array::from_fn(|i| scale * (strain[i] - if i < 3 { free } else { 0.0 }))
    }

    /// Stress and tangent from total strain, in Voigt order with engineering shear.
    ///
    /// If `nlgeom`, the second Piola-Kirchhoff stress from Green strain (St Venant-Kirchhoff).
    pub fn solid(
        &self,
        strain: &[f64; 6],
        [initial_temperature, temperature]: [f64; 2],
        axes: Option<&Matrix3<f64>>,
        nlgeom: bool,
    ) -> ([f64; 6], [[f64; 6]; 6]) {
        let thermal = self.thermal_strain(temperature, initial_temperature);
        let elastic = Self::mechanical_strain(strain, thermal, nlgeom);
        let mut stiffness = self.stiffness.at(temperature);
        if let (Some(axes), Stiffness::Anisotropic(_)) = (axes, &self.stiffness) {
            let rotation = stress_to_global(axes);
            stiffness = (rotation * Matrix6::from(stiffness) * rotation.transpose()).into();
        }
        let stretch = if nlgeom { 1.0 + thermal } else { 1.0 };
        let stress = |row: [f64; 6]| row.iter().zip(elastic).map(|(c, e)| c * e).sum::<f64>();
        (
            stiffness.map(|row| stretch * stress(row)),
            stiffness.map(|row| row.map(|c| c / stretch)),
        )
    }

    /// Axial stress and modulus of a truss, whose material is always isotropic.
    pub fn uniaxial(&self, strain: f64, temperature: f64, initial_temperature: f64) -> (f64, f64) {
        let [c11, c12, ..] = self.stiffness.at(temperature)[0];
        let young = c11 - 2.0 * c12 * c12 / (c11 + c12);
        (
            young * (strain - self.thermal_strain(temperature, initial_temperature)),
            young,
        )
    }
}
