//! Closest-point: H_S = 0 and H_σ = 0 eliminate S and σ, which leaves ξ and εt.

use super::system::{PaperScheme, Residual, System, Unknowns};
use crate::laws::lagoudas::local::Problem;

pub(crate) struct ClosestPoint;

impl PaperScheme for ClosestPoint {
    fn residual(system: &System) -> Residual {
        Residual {
            flow: system.flow_residual(),
            ..Residual::ZERO
        }
    }

    fn enforce(problem: &Problem<f64>, _: bool, unknowns: &mut Unknowns) {
        unknowns.compliance = problem.material.compliance(unknowns.fraction.martensite);
        unknowns.stress = unknowns.elastic_stress(problem);
    }
}
