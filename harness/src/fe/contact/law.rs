//! The force of a tool on one node: a penalty, and Coulomb friction with an elastic slip.
//!
//! With the gap g, the normal n, and the tangential motion e since the node last stuck without force:
//!
//! ```text
//! f = N (n − μ ψ)        N = k max(−g, 0)        ψ = e / max(|e|, γ)
//! ```
//!
//! Newton's method takes N as an unknown of its own, as the primal-dual active set method does. So a
//! contact opens when a solve predicts tension, and not when the curvature of a step lifts the node.

use nalgebra::{Matrix3, Vector3};

use super::surface::Projection;

#[derive(Clone, Copy)]
pub struct ContactLaw {
    /// k
    pub penalty: f64,
    /// μ
    pub friction: f64,
    /// γ
    pub elastic_slip: f64,
}

/// The unknowns of a closed contact.
#[derive(Clone, Copy, Debug, Default)]
pub struct Multipliers {
    /// N
    pub normal: f64,
    /// ψ, which is shorter than 1 while the node sticks.
    pub tangential: Vector3<f64>,
}

impl Multipliers {
    pub fn sticks(&self) -> bool {
        self.tangential.norm() < 1.0 - 1e-12
    }
}

/// A closed contact, linearised at one position of its node.
#[derive(Clone, Copy, Debug, Default)]
pub struct ContactResponse {
    pub multipliers: Multipliers,
    pub force: Vector3<f64>,
    /// −∂f/∂x
    pub stiffness: Matrix3<f64>,
    /// The contact law's own force less `force`, as a norm. It vanishes as the iterations converge.
    pub residual: f64,
}

impl ContactLaw {
    /// `moved` is the node's elastic slip at the start of the increment, plus its motion since.
    ///
    /// `predicted` holds the N that the last solve predicted, and the ψ that the solve started
    /// from. A node is taken to stick if `hold_stick` is set, or if its slip has reversed.
    pub fn evaluate(
        &self,
        at: &Projection,
        moved: Vector3<f64>,
        predicted: Multipliers,
        hold_stick: bool,
    ) -> ContactResponse {
        let (n, identity) = (at.normal, Matrix3::identity());
        let relative = moved - at.motion;
        let in_plane = identity - n * n.transpose();
        let slip = in_plane * relative;
        let slip_gradient = in_plane * (identity - at.motion_gradient)
            - (n * relative.transpose() + n.dot(&relative) * identity) * at.normal_gradient;
        let length = slip.norm().max(self.elastic_slip);
        let exact = slip / length;
        let slides = length > self.elastic_slip;
        // Newton's method would jump from sliding one way to sliding the other, and never stick.
        let reversed = !predicted.sticks() && exact.dot(&predicted.tangential) < 0.0;
        let (tangential, assumed, assumed_gradient) = if slides && (hold_stick || reversed) {
            let tangential = if hold_stick {
                predicted.tangential
            } else {
                Vector3::zeros()
            };
            (
                tangential,
                slip / self.elastic_slip,
                slip_gradient / self.elastic_slip,
            )
        } else if slides {
            (
                exact,
                exact,
                (identity - exact * exact.transpose()) * slip_gradient / length,
            )
        } else {
            (exact, exact, slip_gradient / length)
        };
        let normal_force = -self.penalty * at.gap;
        let direction = n - self.friction * tangential;
        let force =
            normal_force * direction - self.friction * predicted.normal * (assumed - tangential);
        ContactResponse {
            multipliers: Multipliers {
                tangential,
                ..predicted
            },
            force,
            stiffness: self.penalty * direction * at.gap_gradient.transpose()
                - predicted.normal * (at.normal_gradient - self.friction * assumed_gradient),
            residual: (normal_force.max(0.0) * (n - self.friction * exact) - force).norm(),
        }
    }
}
