//! What a run has cost. Work on increments that were cut back is counted too.

use serde::Serialize;

use crate::fe::contact::ContactDiagnostics;

/// The field names are those of `summary.json`.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Statistics {
    /// Degrees of freedom that are neither prescribed nor dependent, in the step with the most.
    pub unknowns: usize,
    pub increments: usize,
    /// Linear solves, the elastic predictor's included.
    pub global_iterations: usize,
    pub local_steps: u64,
    pub cutbacks: usize,
    /// Increments in which parallel projection or stress following stalled, and return mapping took
    /// over.
    pub fallbacks: usize,
    /// Increments in which cutting plane was slow and the default scheme took over.
    pub scheme_fallbacks: usize,
    /// Increments that converged only with sub-increments at reorienting points.
    pub relaxations: usize,
    /// Linear solves with a regularised tangent, because points at the apex had stalled the
    /// iterations.
    pub apex_aids: usize,
    /// The most linear solves that one converged increment took.
    pub max_increment_iterations: usize,
    /// Evaluations of every point, the line search's included.
    pub material_passes: usize,
    pub factorisations: usize,
    pub krylov_iterations: usize,
    /// The time inside the material's update.
    pub material_seconds: f64,
    /// The time for strains, forces and stiffness matrices.
    pub assembly_seconds: f64,
    /// The time for ordering, factorisations and Krylov iterations.
    pub solve_seconds: f64,
    /// The part of `solve_seconds` spent in numeric factorisations.
    pub factorisation_seconds: f64,
    /// The most energy in the hourglass springs of C3D8R elements, over the most strain energy.
    pub hourglass_energy: f64,
    #[serde(flatten)]
    pub contact: ContactDiagnostics,
    /// Whether the supports of any step left an hourglass mode free.
    #[serde(skip)]
    pub free_hourglass_mode: bool,
}
