//! What the fit of any law needs: its limits, its misfit, least squares, and the errors of the result.

mod least_squares;
mod limits;
mod model;
pub mod simulate;
pub mod uncertainty;

pub use least_squares::{Fit, FitProblem};
pub use limits::{FitOptions, Limits};
pub use model::{Constant, Form, MaterialModel, OrderConstraint, ParameterSpec, Status};
pub use simulate::Control;
