//! The laws, one folder each, and the material that is one of them.
//!
//! `bracket` and `solid` are numerical tools that any law may use.

mod bracket;
#[cfg(test)]
mod differences;
pub(crate) mod lagoudas;
mod material;
mod solid;
pub(crate) mod superelastic;
#[cfg(test)]
#[path = "../../tests/new_law/von_mises.rs"]
pub(crate) mod von_mises;

pub(crate) use material::{Material, law_of, table, with_law};
pub use material::{SMA_LAW_LAGOUDAS, SMA_LAW_SUPERELASTIC};
