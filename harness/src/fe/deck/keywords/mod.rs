//! One function for each keyword, and the table that names them.

mod analytical;
mod axes;
mod contact;
mod equation;
mod instance;
mod interaction;
mod loads;
mod material;
mod mesh;
mod model_change;
mod prints;
mod rigid_body;
mod section;
mod sets;
mod step;
mod superelastic;
mod surface;
mod table;

pub use section::check_sections;
pub use table::{Keyword, Stage, find, named};
