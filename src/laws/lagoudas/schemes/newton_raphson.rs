//! Newton-Raphson: ξ, εt, S and σ are all unknowns.

use super::system::{PaperScheme, Residual, System, Unknowns};
use crate::laws::lagoudas::local::Problem;

pub(crate) struct NewtonRaphson;

impl PaperScheme for NewtonRaphson {
    fn residual(system: &System) -> Residual {
        Residual {
            flow: system.flow_residual(),
            compliance: system.compliance_residual(),
            stress: system.stress_residual(),
        }
    }

    #[inline(always)]
    fn enforce(_: &Problem<f64>, _: bool, _: &mut Unknowns) {}
}
