//! What is known of the model while its deck is being read.

pub mod catalog;
pub mod contact;
pub mod driven_sets;
pub mod equations;
pub mod materials;
pub mod prescribed;
mod reader;
mod requests;
mod size_limit;
pub mod surfaces;

pub use reader::{Member, OpenStep, Reader, Scope};
