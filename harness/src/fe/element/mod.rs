//! Isoparametric elements, with the node, face and point order of Abaqus and CalculiX.

mod element_type;
mod face;
mod geometry;
mod quadrature;
mod shape;
#[cfg(test)]
mod tests;

pub use element_type::{ElementType, MAX_NODES};
pub use face::polygon_edges;
pub use geometry::hourglass_patterns;
