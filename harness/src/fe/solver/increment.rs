//! What the solver shows of a converged increment.

use crate::fe::contact::ToolResult;

/// A converged increment, borrowed from the solver.
#[derive(Clone, Copy)]
pub struct Increment<'a> {
    /// An index into the model's steps.
    pub step: usize,
    /// Counts from 1 in each step.
    pub number: usize,
    pub total_time: f64,
    pub ends_step: bool,
    /// The displacement of each degree of freedom. It is in the global axes, like `force`.
    pub displacement: &'a [f64],
    /// By degree of freedom, ∫ Bᵀσ dV less the contact forces: reactions plus applied loads, which is CalculiX's RF.
    pub force: &'a [f64],
    /// The temperature of each node.
    pub temperature: &'a [f64],
    /// For each of the model's driven sets, the mean displacement and the sum of load and reaction.
    pub driven_sets: &'a [[f64; 2]],
    /// One for each of the model's tools.
    pub tools: &'a [ToolResult],
    /// Looks up integration point `.1` of element `.0`. It is called only for what gets written.
    pub point: &'a dyn Fn(usize, usize) -> PointResult,
    /// The most state variables of any material, and at least 12.
    pub state_size: usize,
    /// The linear solves of the attempt that converged.
    pub solves: usize,
    /// The relative global residual before the first iteration and after each one.
    pub residuals: &'a [f64],
}

/// An integration point, in Voigt order with engineering shear. A truss fills only component 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct PointResult {
    /// Cauchy stress.
    pub stress: [f64; 6],
    /// Total strain: Green's under large deformation.
    pub strain: [f64; 6],
    /// Zeros past the material's own.
    pub statev: [f64; sma::SMA_NSTATV_MAX],
    /// The deformation gradient, under large deformation.
    pub deformation: Option<nalgebra::Matrix3<f64>>,
    /// The volume that the point stands for: the deformed one under large deformation.
    pub volume: f64,
}
