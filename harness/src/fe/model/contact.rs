//! Tools whose motion is prescribed, and the surfaces of the body that they press on.

/// A master surface.
#[derive(Clone, Debug, PartialEq)]
pub struct Tool {
    /// The name of its surface in the deck.
    pub name: String,
    /// The axis that it is a surface of revolution about, where the deck says so.
    pub axis: Option<Axis>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub origin: nalgebra::Point3<f64>,
    pub along: nalgebra::Unit<nalgebra::Vector3<f64>>,
}
