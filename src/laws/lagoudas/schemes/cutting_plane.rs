//! Cutting plane: H_S = 0, H_εt = 0 and H_σ = 0 leave ξ alone, which steps on the continuum slope.
//!
//! While Λ keeps its direction and size, enforcing H_εt is the paper's δεt = Λ δξ. Where it does
//! not, summing those steps would make εt depend on the iterations, so the flow rule is solved.

use super::system::{PaperScheme, Residual, System, Unknowns};
use crate::laws::lagoudas::kernel::TangentKind;
use crate::laws::lagoudas::local::Problem;
use crate::laws::lagoudas::local::non_radial::NonRadial;

pub(crate) struct CuttingPlane;

impl PaperScheme for CuttingPlane {
    const TANGENT: TangentKind = TangentKind::Continuum;

    fn residual(_: &System) -> Residual {
        Residual::ZERO
    }

    #[inline(always)]
    fn enforce(problem: &Problem<f64>, forward: bool, unknowns: &mut Unknowns) {
        let xi = unknowns.fraction.martensite;
        let change = unknowns.fraction.minus(problem.start);
        unknowns.compliance = problem.material.compliance(xi);
        if !forward {
            unknowns.transformation_strain = problem.reverse_flow * change;
            unknowns.stress = unknowns.elastic_stress(problem);
            return;
        }
        let stress = &unknowns.stress;
        let guess = problem.mises(stress.0[0] * stress.0[0], stress.shear_dot(stress));
        let (_, mises) =
            NonRadial::new(problem, &problem.trial_strain).solve(problem, xi, change, guess);
        let solution = problem.solution(problem.start, unknowns.fraction, mises);
        unknowns.transformation_strain = solution.forward_strain;
        // At the apex, a stress of zero hands the point to the safeguarded solver.
        unknowns.stress = solution.stress * f64::from(mises > 0.0);
    }
}
