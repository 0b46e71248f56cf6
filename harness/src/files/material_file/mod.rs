//! The material file: the plugin's constants by name. Files of every earlier format must keep opening.

mod assignments;
mod lagoudas;
mod material;
mod read;
mod superelastic;
mod write;

pub use assignments::{same_name, suggestion};
pub use lagoudas::{Hardening, Lagoudas, PhaseDiagram, Scheme};
pub use material::{BasicConstants, Constants, MaterialFile};
pub use superelastic::Superelastic;
pub use write::{rounded, short_number};
