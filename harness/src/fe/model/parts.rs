//! The mesh, its materials and the steps.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::{Matrix3, Vector3};

use super::{
    axes::Orientation,
    contact::{ActivePair, Pair, RigidBody, Tool, ToolShape},
    elastic::Elastic,
    history::{Amplitude, IncrementControls, LoadHistory},
};
use crate::fe::element::{ElementType, MAX_NODES, polygon_edges};
use crate::plugin::constants;

/// A checked model: indices are in range, and every element has a material and a positive volume.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    /// The text of `*HEADING`.
    pub title: String,
    /// The files that the deck was read from.
    pub sources: BTreeSet<String>,
    pub nodes: Vec<Node>,
    pub elements: Vec<Element>,
    /// The materials that an element uses.
    pub materials: Vec<Material>,
    pub equations: Vec<Equation>,
    pub amplitudes: Vec<Amplitude>,
    /// The nodes that `*TRANSFORM` gives axes of their own, as columns.
    pub frames: BTreeMap<usize, Matrix3<f64>>,
    pub orientations: Vec<Orientation>,
    pub driven_sets: Vec<DrivenSet>,
    pub tools: Vec<Tool>,
    pub rigid_bodies: Vec<RigidBody>,
    pub pairs: Vec<Pair>,
    /// The initial temperature of each node. It is zero where the deck gives none.
    pub initial_temperature: Vec<f64>,
    pub steps: Vec<Step>,
    /// The warnings to print before the run, each with its file and line.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// The number that results and messages show.
    pub label: u32,
    pub position: [f64; 3],
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub label: u32,
    pub kind: ElementType,
    pub nodes: Vec<usize>,
    pub material: usize,
    /// The cross-section of a truss; 1 for a solid.
    pub area: f64,
    pub orientation: Option<usize>,
    pub hourglass: HourglassOptions,
}

/// The hourglass control of a C3D8R.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HourglassOptions {
    /// `HOURGLASS=ENHANCED`
    pub enhanced: bool,
    /// The factor on the hourglass stiffness.
    pub factor: f64,
}

impl Default for HourglassOptions {
    fn default() -> Self {
        Self {
            enhanced: false,
            factor: 1.0,
        }
    }
}

impl Element {
    /// The corners and midside nodes of a face.
    pub fn face_nodes(&self, face: usize) -> impl Iterator<Item = usize> {
        let corners = self.kind.faces()[face];
        let midside = (self.kind.linear().node_count()..).zip(self.kind.midside_edges());
        let on_face = midside.filter(|(_, edge)| edge.iter().all(|end| corners.contains(end)));
        let locals = corners
            .iter()
            .copied()
            .chain(on_face.map(|(local, _)| local));
        locals.map(|local| self.nodes[local])
    }
}

/// Nodes that a step moves or loads along one axis.
#[derive(Clone, Debug, PartialEq)]
pub struct DrivenSet {
    pub name: String,
    pub axis: usize,
    pub nodes: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub name: String,
    /// `file:line` of the card that holds its constants, to start a message with.
    pub location: String,
    pub law: Behaviour,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Behaviour {
    /// The plugin's PROPS, which the plugin has yet to check.
    User(Vec<f64>),
    Elastic(Elastic),
}

impl Behaviour {
    /// The constants, if they are those of this law of the plugin.
    pub fn props(&self, law: constants::Law) -> Option<&[f64]> {
        match self {
            Self::User(props) if constants::Law::of(props) == law => Some(props),
            _ => None,
        }
    }
}

/// `u[dependent] = Σ factor · u[dof]`
///
/// Chains are already substituted: no term is the dependent of another equation. A term may be
/// prescribed, or belong to a node without elements; a dependent is never prescribed.
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    pub dependent: usize,
    /// Pairs of degree of freedom and factor.
    pub terms: Vec<(usize, f64)>,
}

/// A static step with all that acts in it, whether it was set here or carried over.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// Its `NAME`, as the deck spells it.
    pub name: Option<String>,
    /// `file:line` of its `*STEP`.
    pub location: String,
    /// The total time at its start.
    pub start_time: f64,
    pub controls: IncrementControls,
    /// `NLGEOM`
    pub nlgeom: bool,
    /// Prescribed degrees of freedom, ascending.
    pub boundaries: Vec<(usize, LoadHistory)>,
    /// Prescribed rotations, each by `3 * rigid body + axis`.
    pub rotations: Vec<(usize, LoadHistory)>,
    /// Degrees of freedom that the step lets go of gradually: their reactions ramp to zero.
    pub released: Vec<usize>,
    /// Concentrated forces by degree of freedom.
    pub forces: Vec<(usize, LoadHistory)>,
    pub pressures: Vec<(Face, LoadHistory)>,
    /// The prescribed nodal temperatures. Other nodes are at their initial temperature.
    pub temperatures: Vec<(usize, LoadHistory)>,
    pub prints: Vec<Print>,
    pub pairs: Vec<ActivePair>,
    /// The elements that `*MODEL CHANGE` has taken out.
    pub removed: BTreeSet<usize>,
}

/// A face of an element; face 0 is the deck's `P1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Face {
    pub element: usize,
    pub face: usize,
}

/// One table of the `.dat` file.
#[derive(Clone, Debug, PartialEq)]
pub struct Print {
    pub quantity: Quantity,
    pub set: String,
    /// Nodes or elements, as the quantity needs, each once.
    pub members: std::sync::Arc<[usize]>,
    /// The table is printed every this many increments, and at the end of each step.
    pub frequency: usize,
    /// Whether nodes and elements with local axes are printed in the global ones.
    pub global: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Displacement,
    Force,
    TotalForce,
    Temperature,
    Stress,
    Strain,
    MechanicalStrain,
    State,
}

impl Quantity {
    pub fn is_nodal(self) -> bool {
        matches!(
            self,
            Self::Displacement | Self::Force | Self::TotalForce | Self::Temperature
        )
    }
}

impl Model {
    /// A degree of freedom as a message names it.
    pub fn describe(&self, dof: usize) -> String {
        format!(
            "degree of freedom {} of node {}",
            dof % 3 + 1,
            self.nodes[dof / 3].label
        )
    }

    /// The elements that a step has not removed, with their indices.
    pub fn elements_in(&self, step: &Step) -> impl Iterator<Item = (usize, &Element)> {
        (self.elements.iter().enumerate()).filter(|(index, _)| !step.removed.contains(index))
    }

    /// A node's own axes, as columns.
    pub fn axes_of(&self, node: usize) -> Matrix3<f64> {
        self.frames
            .get(&node)
            .copied()
            .unwrap_or_else(Matrix3::identity)
    }

    /// The rigid body whose reference node this is.
    pub fn body_of_reference(&self, node: usize) -> Option<usize> {
        self.rigid_bodies
            .iter()
            .position(|body| body.reference == node)
    }

    /// The nodes whose displacement places a tool, each once.
    pub fn driving_nodes(&self, tool: &Tool) -> BTreeSet<usize> {
        match (tool.rigid_body, &tool.shape) {
            (Some(body), _) => [self.rigid_bodies[body].reference].into(),
            (None, ToolShape::Facets(facets)) => facets.iter().flatten().copied().collect(),
            (None, ToolShape::Analytical(_)) => BTreeSet::new(),
        }
    }

    /// The lengths of the edges of an element's faces.
    pub fn edge_lengths(&self, element: &Element) -> impl Iterator<Item = f64> {
        let corner = |local: usize| Vector3::from(self.nodes[element.nodes[local]].position);
        element.kind.faces().iter().flat_map(move |face| {
            polygon_edges(face).map(move |[a, b]| (corner(a) - corner(b)).norm())
        })
    }

    /// Turns a vector by degree of freedom from the nodes' own axes to the global ones.
    pub fn to_global(&self, vector: &mut [f64]) {
        let nodes = vector.as_chunks_mut::<3>().0;
        for (&node, frame) in &self.frames {
            nodes[node] = (frame * Vector3::from(nodes[node])).into();
        }
    }

    pub fn to_local(&self, vector: &mut [f64]) {
        let nodes = vector.as_chunks_mut::<3>().0;
        for (&node, frame) in &self.frames {
            nodes[node] = frame.tr_mul(&Vector3::from(nodes[node])).into();
        }
    }

    /// The axes of an element's orientation at one of its points, as columns.
    pub fn axes_at(&self, element: &Element, point: usize) -> Option<Matrix3<f64>> {
        let Orientation { axes, rotation, .. } = &self.orientations[element.orientation?];
        let shares = element.kind.points()[point]
            .shapes
            .iter()
            .zip(&element.nodes);
        let position: Vector3<f64> = shares
            .map(|(&share, &node)| share * Vector3::from(self.nodes[node].position))
            .sum();
        Some(axes.at(position.into()) * rotation)
    }

    /// The positions of an element's nodes, padded with zeros.
    pub fn positions(&self, element: &Element) -> [[f64; 3]; MAX_NODES] {
        let mut positions = [[0.0; 3]; MAX_NODES];
        for (position, &node) in positions.iter_mut().zip(&element.nodes) {
            *position = self.nodes[node].position;
        }
        positions
    }
}
