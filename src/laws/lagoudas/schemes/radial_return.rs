//! Radial return: H_σ = 0 eliminates σ, which leaves ξ, εt and S.

use super::system::{PaperScheme, Residual, System, Unknowns};
use crate::laws::lagoudas::local::Problem;

pub(crate) struct RadialReturn;

impl PaperScheme for RadialReturn {
    fn residual(system: &System) -> Residual {
        Residual {
            flow: system.flow_residual(),
            compliance: system.compliance_residual(),
            ..Residual::ZERO
        }
    }

    fn enforce(problem: &Problem<f64>, _: bool, unknowns: &mut Unknowns) {
        unknowns.stress = unknowns.elastic_stress(problem);
    }
}
