//! Sparse linear solves for the harness, on matrices of 3 × 3 node blocks.
//!
//! Nothing here is generic to its caller, so faer is instantiated in this crate alone.

#![forbid(unsafe_code)]

mod compact;
mod error;
mod factor;
mod gmres;
mod graph;
mod matrix;
mod multifrontal;
mod ordering;
mod pivoted;
mod precision;
mod solver;
mod structure;
mod substitution;
mod supernode;
mod vector;

pub use error::Error;
pub use graph::Graph;
pub use matrix::{Block, Matrix};
pub use ordering::{Clique, elimination_order};
pub use solver::{Solver, SolverWork};
pub use vector::{add_scaled, dot, largest_magnitude, norm};
