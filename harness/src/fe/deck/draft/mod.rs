//! What is known of the model while its deck is being read.

mod size_limit;
pub mod prescribed;
pub mod catalog;
pub mod contact;
pub mod driven_sets;
pub mod equations;
pub mod materials;
mod reader;
mod requests;
pub mod surfaces;

pub use reader::{Member, OpenStep, Reader, Scope};
