//! The material file: the plugin's constants by name. Files of every earlier format must keep opening.

mod lagoudas;
mod material;
mod read;
mod assignments;
mod superelastic;
mod write;

pub use lagoudas::{Hardening, Lagoudas, PhaseDiagram, Scheme};
pub use material::{Constants, MaterialFile, BasicConstants};
pub use assignments::{same_name, suggestion};
pub use superelastic::Superelastic;
pub use write::{rounded, short_number};
