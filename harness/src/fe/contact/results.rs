//! What the results show of a tool.

use nalgebra::{Point3, Vector3};

use serde::Serialize;

use super::{configuration::Configuration, slave::ClosedContact};
use crate::fe::model::{Axis, Model, Tool, ToolShape};

/// What the body does to a tool.
#[derive(Clone, Copy, Debug, Default)]
pub struct ToolResult {
    /// The tool's mean displacement, in the global axes like `force`.
    pub displacement: [f64; 3],
    /// The resultant of the contact forces on the tool.
    pub force: [f64; 3],
    /// The sum of their normal components, which do not cancel around a ring.
    pub normal_force: f64,
    /// The radial results, if the tool has an axis.
    pub radial: Option<RadialResult>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct RadialResult {
    /// The least diameter of a tool that faces its axis, and otherwise the greatest.
    pub diameter: f64,
    /// The sum of the radial components of the contact forces. It is positive in compression.
    pub force: f64,
}

/// What the run found in its contacts, for the summary and the warnings.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct ContactDiagnostics {
    /// The deepest penetration of a hard contact, over the shortest edge in the mesh.
    pub penetration: f64,
    /// The first pair with a node deep in the tool when it came to act.
    #[serde(skip)]
    pub overclosed: Option<usize>,
    /// The first pair with a node that came round the tool's edge to its back side.
    #[serde(skip)]
    pub behind: Option<usize>,
    /// The first pair that has acted, but has carried no force.
    #[serde(skip)]
    pub untouched: Option<usize>,
    /// Whether the supports of any step left a motion that only contact can stop.
    #[serde(skip)]
    pub unsupported: bool,
}

impl ContactDiagnostics {
    pub fn warnings(&self, model: &Model) -> impl Iterator<Item = String> {
        let name = |pair: usize| {
            (
                &model.pairs[pair].location,
                &model.tools[model.pairs[pair].tool].name,
            )
        };
        let overclosed = self.overclosed.map(name).map(|(at, tool)| {
            format!(
                "{at}: slave nodes start more than an element deep in {tool}, and the step pushes them out as in \
                 a shrink fit. If that is not meant, the tool may face the wrong way: swap SPOS and SNEG, or \
                 reverse its profile"
            )
        });
        let behind = self.behind.map(name).map(|(at, tool)| {
            format!(
                "{at}: slave nodes went round the edge of {tool} to its back side, where it does not act on them. \
                 If they should have met it, extend the tool or give it a lead-in"
            )
        });
        let untouched = self.untouched.map(name).map(|(at, tool)| {
            format!(
                "{at}: no slave node ever touched {tool}. If one should have, check which side the tool faces, \
                 and that the mesh is fine enough for the tool not to pass between the nodes"
            )
        });
        let unsupported = self.unsupported.then(|| {
            "the supports leave a motion that only contact can stop. Where no tool stops it, the \
             displacements are one of many, and a load along it has no equilibrium; add *BOUNDARY conditions to fix them"
                .to_owned()
        });
        [overclosed, behind, untouched, unsupported]
            .into_iter()
            .flatten()
    }
}

pub fn of_tool<'a>(
    model: &Model,
    tool: &Tool,
    configuration: &Configuration,
    closed: impl Iterator<Item = &'a ClosedContact> + Clone,
) -> ToolResult {
    let nodes = model.driving_nodes(tool);
    let moved: Vector3<f64> = nodes
        .iter()
        .map(|&node| configuration.displacement[node])
        .sum();
    let force: Vector3<f64> = closed.clone().map(|closed| -closed.response.force).sum();
    let radial = tool.axis.map(|axis| {
        let (axis, points) = outline(model, tool, axis, configuration);
        let outward = |point| axis.radius(point).try_normalize(0.0).unwrap_or_default();
        let facing: f64 = points
            .iter()
            .map(|(point, normal)| normal.dot(&outward(*point)))
            .sum();
        let diameters = points
            .iter()
            .map(|(point, _)| 2.0 * axis.radius(*point).norm());
        let forces = closed
            .clone()
            .map(|closed| closed.response.force.dot(&outward(closed.position)));
        RadialResult {
            diameter: diameters
                .reduce(if facing < 0.0 { f64::min } else { f64::max })
                .unwrap_or(0.0),
            force: facing.signum() * forces.sum::<f64>() + 0.0,
        }
    });
    ToolResult {
        displacement: (moved / nodes.len() as f64).into(),
        force: force.into(),
        normal_force: closed.map(ClosedContact::normal_force).sum::<f64>() + 0.0,
        radial,
    }
}

/// A point of a surface, and its normal.
type OutlinePoint = (Point3<f64>, Vector3<f64>);

/// The tool's axis and its surface, where they now are.
fn outline(
    model: &Model,
    tool: &Tool,
    axis: Axis,
    configuration: &Configuration,
) -> (Axis, Vec<OutlinePoint>) {
    let rigid = tool
        .rigid_body
        .map(|body| configuration.rigid[body])
        .unwrap_or_default();
    let mut axis = Axis {
        origin: rigid * axis.origin,
        along: rigid * axis.along,
    };
    let points = match &tool.shape {
        ToolShape::Analytical(shape) => {
            let placement = rigid * shape.placement;
            (shape.profile.samples())
                .map(|(point, normal)| {
                    (
                        placement * Point3::from(point.push(0.0)),
                        placement * normal.push(0.0),
                    )
                })
                .collect()
        }
        ToolShape::Facets(facets) => {
            // Nodes without axes of their own that all move alike carry the axis with them.
            let first = configuration.displacement[facets[0][0]];
            let alike = |&node: &usize| configuration.displacement[node] == first;
            if tool.rigid_body.is_none() && facets.iter().flatten().all(alike) {
                axis.origin += first;
            }
            let corners = |corners: &'_ Vec<usize>| {
                let points = Vec::from_iter(
                    corners
                        .iter()
                        .map(|&node| configuration.position(model, node)),
                );
                let normal = super::facets::normal(points.len(), |i| points[i].coords);
                points.into_iter().map(move |point| (point, normal))
            };
            facets.iter().flat_map(corners).collect()
        }
    };
    (axis, points)
}
