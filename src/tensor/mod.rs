//! Notation: tensors as modes, element families, matrices in Voigt components, rotations,
//! principal axes, logarithmic strain.

mod eigen;
mod family;
pub(crate) mod logarithm;
pub(crate) mod matrix;
mod modes;
pub(crate) mod rotation;
mod tangent;
mod voigt;

pub(crate) use family::{EQUIVALENT, Family, SQRT_3};
pub(crate) use modes::Modes;
pub(crate) use tangent::{Lateral, Tangent};
pub(crate) use voigt::{deviator, dot, engineering_shears, mean, tensor_shears, unit_strain};
