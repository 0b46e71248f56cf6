//! Tools whose motion is prescribed, and the surfaces of the body that they press on.

use nalgebra::{Isometry3, Point3, Unit, Vector3};

use super::{history::LoadHistory, parts::Face, profile::Profile};

/// A master surface. None of its nodes is an unknown.
#[derive(Clone, Debug, PartialEq)]
pub struct Tool {
    /// The name of its surface in the deck.
    pub name: String,
    /// The axis that it is a surface of revolution about, where the deck says so.
    pub axis: Option<Axis>,
    pub shape: ToolShape,
    /// The rigid body that carries it. Otherwise each of its nodes is prescribed.
    pub rigid_body: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ToolShape {
    /// The three or four corners of each facet, anticlockwise as the body sees them.
    Facets(Vec<Vec<usize>>),
    Analytical(Analytical),
}

/// A profile in the local xy plane, revolved about y or extruded along z.
#[derive(Clone, Debug, PartialEq)]
pub struct Analytical {
    pub profile: Profile,
    pub revolved: bool,
    /// The map from the local axes to the global ones.
    pub placement: Isometry3<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub origin: Point3<f64>,
    pub along: Unit<Vector3<f64>>,
}

impl Axis {
    /// The perpendicular from the axis to a point.
    pub fn radius(&self, point: Point3<f64>) -> Vector3<f64> {
        let arm = point - self.origin;
        arm - self.along.scale(self.along.dot(&arm))
    }
}

/// The curved surface that some facets stand for, from `*SURFACE SMOOTHING`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Smoothing {
    Circumferential(Axis),
    Spherical(Point3<f64>),
    /// The axis, whose origin is the centre of the torus, and the major radius.
    Toroidal(Axis, f64),
}

/// Nodes that move and turn with a reference node.
#[derive(Clone, Debug, PartialEq)]
pub struct RigidBody {
    pub reference: usize,
    pub nodes: Vec<usize>,
}

/// A slave surface of the body and the tool that it may touch.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair {
    /// `file:line`, to start a message with.
    pub location: String,
    /// The faces that the slave nodes lie on.
    pub faces: Vec<Face>,
    pub nodes: Vec<usize>,
    pub tool: usize,
    /// The share of a facet, from each edge, over which its normal blends with its neighbour's.
    pub blend: f64,
    /// One for each of the tool's facets.
    pub smoothing: Vec<Option<Smoothing>>,
    /// Pressure over penetration, if the deck gives a linear law. Otherwise the contact is hard.
    pub stiffness: Option<f64>,
}

/// A pair that acts in a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ActivePair {
    pub pair: usize,
    /// Coulomb's coefficient.
    pub friction: LoadHistory,
    pub elastic_slip: ElasticSlip,
}

/// How far a node that sticks may move before it slides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ElasticSlip {
    /// A share of the mean size of the slave faces.
    Fraction(f64),
    Length(f64),
}
