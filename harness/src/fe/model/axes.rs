//! Local axes, and tensors between them and the global ones.

use nalgebra::{Matrix3, Matrix6, Point3, Rotation3, Unit, Vector3};

/// The row and column of each Voigt component.
pub const VOIGT: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];

#[derive(Clone, Debug, PartialEq)]
pub enum Axes {
    /// Its columns are the local axes.
    Rectangular(Matrix3<f64>),
    /// The axes are radial, hoop and axial.
    Cylindrical {
        origin: Point3<f64>,
        along: Unit<Vector3<f64>>,
    },
}

/// The axes of a section's material and printed tensors.
#[derive(Clone, Debug, PartialEq)]
pub struct Orientation {
    pub name: String,
    pub axes: Axes,
    /// A further rotation about one of those axes.
    pub rotation: Rotation3<f64>,
}

impl Axes {
    /// The local axes at a place, as columns.
    pub fn at(&self, position: Point3<f64>) -> Matrix3<f64> {
        let (origin, along) = match self {
            Self::Rectangular(axes) => return *axes,
            Self::Cylindrical { origin, along } => (origin, along.into_inner()),
        };
        let arm = position - origin;
        // On the axis itself any radius serves.
        let hoop = (along.cross(&arm).try_normalize(1e-12 * arm.norm()))
            .unwrap_or_else(|| along.cross(&Vector3::ith(along.iamin(), 1.0)).normalize());
        Matrix3::from_columns(&[hoop.cross(&along), hoop, along])
    }
}

/// A symmetric tensor from its components in Voigt order, with tensor shear.
pub fn tensor(&[xx, yy, zz, xy, xz, yz]: &[f64; 6]) -> Matrix3<f64> {
    Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz)
}

/// M T Mᵀ, for a symmetric T with tensor shear.
pub fn transform_tensor(components: &[f64; 6], map: &Matrix3<f64>) -> [f64; 6] {
    let transformed = map * tensor(components) * map.transpose();
    VOIGT.map(|place| transformed[place])
}

/// Takes a stress from these local axes to the global ones. Its transpose takes a strain back.
pub fn stress_to_global(axes: &Matrix3<f64>) -> Matrix6<f64> {
    let unit = |column: usize| std::array::from_fn(|row| f64::from(row == column));
    Matrix6::from(std::array::from_fn::<_, 6, _>(|column| {
        transform_tensor(&unit(column), axes)
    }))
}
