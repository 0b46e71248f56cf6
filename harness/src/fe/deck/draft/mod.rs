//! What is known of the model while its deck is being read.

mod budget;
pub mod carried;
pub mod catalog;
pub mod contact;
pub mod drives;
pub mod equations;
pub mod materials;
mod reader;
mod requests;
pub mod surfaces;

pub use reader::{Member, OpenStep, Reader, Scope};
