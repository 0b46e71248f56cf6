//! Isoparametric elements, with the node, face and point order of Abaqus and CalculiX.

mod face;
mod geometry;
mod element_type;
mod quadrature;
mod shape;
#[cfg(test)]
mod tests;

pub use face::polygon_edges;
pub use geometry::hourglass_patterns;
pub use element_type::{ElementType, MAX_NODES};
