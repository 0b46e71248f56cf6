//! Contact of the body's nodes with tools whose motion is prescribed.
//!
//! No node of a tool is an unknown, so a contact adds one 3 × 3 block to the diagonal of the matrix.
//! `surface` projects a node onto a tool, `law` gives the force on it, and `pair` holds the nodes
//! of one pair through the iterations and increments. The solver speaks to `pairs`.

mod analytical;
mod configuration;
mod facets;
mod law;
mod pair;
mod pairs;
mod penalty;
mod results;
mod slave;
mod smoothing;
mod surface;
#[cfg(test)]
mod tests;

pub use pairs::Contact;
pub use results::{ContactDiagnostics, ToolResult};
