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
pub struct Law {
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
pub struct Response {
    pub multipliers: Multipliers,
    pub force: Vector3<f64>,
    /// −∂f/∂x
    pub stiffness: Matrix3<f64>,
    /// The force of the law itself, less `force`. It vanishes as the contact settles.
    pub misfit: f64,
}

impl Law {
    /// `moved` is the node's elastic slip at the start of the increment, plus its motion since.
    ///
    /// `predicted` is what the last solve made of N, with the ψ that it started from. A node that
    /// has `held` its place, or that has turned back, is taken to stick.
    pub fn respond(
        &self,
        at: &Projection,
        moved: Vector3<f64>,
        predicted: Multipliers,
        held: bool,
    ) -> Response {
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
        let (tangential, assumed, assumed_gradient) = if slides && (held || reversed) {
            let tangential = if held {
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
        let pressed = -self.penalty * at.gap;
        let direction = n - self.friction * tangential;
        let force = pressed * direction - self.friction * predicted.normal * (assumed - tangential);
        Response {
            multipliers: Multipliers {
                tangential,
                ..predicted
            },
            force,
            stiffness: self.penalty * direction * at.gap_gradient.transpose()
                - predicted.normal * (at.normal_gradient - self.friction * assumed_gradient),
            misfit: (pressed.max(0.0) * (n - self.friction * exact) - force).norm(),
        }
    }
}
