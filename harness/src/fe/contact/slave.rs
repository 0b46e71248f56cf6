//! One slave node of a contact pair.

use nalgebra::{Point3, Vector3};

use super::law::{ContactResponse, Multipliers};
use super::surface::Projection;

/// A closed contact in one pass.
#[derive(Clone, Copy)]
pub struct ClosedContact {
    pub position: Point3<f64>,
    pub projection: Projection,
    pub response: ContactResponse,
    pub penalty: f64,
}

impl ClosedContact {
    pub fn normal_force(&self) -> f64 {
        -self.penalty * self.projection.gap
    }

    /// The multipliers with the penalty's normal force, in place of the one that the last solve
    /// predicted.
    pub fn multipliers(&self) -> Multipliers {
        Multipliers {
            normal: self.normal_force(),
            ..self.response.multipliers
        }
    }
}

/// The multipliers of a contact in the active set, and how N changes with the node's position.
#[derive(Clone, Copy, Default)]
pub struct ContactIterate {
    multipliers: Multipliers,
    position: Point3<f64>,
    gradient: Vector3<f64>,
}

impl ContactIterate {
    pub fn constant(multipliers: Multipliers) -> Self {
        Self {
            multipliers,
            ..Self::default()
        }
    }

    /// The contact as a linear solve sees it.
    pub fn linearised(closed: &ClosedContact) -> Self {
        Self {
            multipliers: closed.multipliers(),
            position: closed.position,
            gradient: -closed.penalty * closed.projection.gap_gradient,
        }
    }

    pub fn at(&self, position: Point3<f64>) -> Multipliers {
        let change = self.gradient.dot(&(position - self.position));
        Multipliers {
            normal: self.multipliers.normal + change,
            ..self.multipliers
        }
    }
}

/// A node at the end of an increment.
#[derive(Clone, Default)]
pub struct ConvergedSlave {
    pub position: Point3<f64>,
    /// The multipliers, if the contact is closed.
    pub multipliers: Option<Multipliers>,
    /// A distance within which there is no part of the tool.
    pub clearance: f64,
    /// The tool's normal where the node projects onto it.
    pub normal: Vector3<f64>,
    /// `None` past the tool's edge.
    pub gap: Option<f64>,
    /// Whether the node is on the tool's back side, where the tool does not act on it.
    pub behind: bool,
}

#[derive(Clone, Default)]
pub struct Slave {
    pub node: usize,
    pub area: f64,
    /// The slaves that share a face with it.
    pub neighbours: Vec<usize>,
    /// The penalty before the pair's factor. It is zero while the node's elements are removed.
    pub stiffness: f64,
    /// How deep the node was in the tool when the pair came to act. The step takes that to zero.
    pub overclosure: f64,
    pub converged: ConvergedSlave,
    /// What the passes step from, if the contact is in the active set.
    pub iterate: Option<ContactIterate>,
    /// The contact in the last pass, if it was closed.
    pub closed: Option<Box<ClosedContact>>,
    /// The penetration of an open contact at the last update of the active set.
    pub penetration: f64,
}
