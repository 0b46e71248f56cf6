//! Reads Abaqus and CalculiX decks. `keywords/table.rs` lists what they may hold.
//!
//! `syntax` turns text into cards, `structure` sorts them by part and instance, and `keywords` reads
//! each into the `draft`, which `parse` completes as the model.

mod draft;
mod extract;
mod host;
mod keywords;
mod parse;
mod structure;
mod syntax;
#[cfg(test)]
mod tests;
mod unused;
mod warnings;

pub use extract::sma_materials;
pub use parse::{parse, read};
