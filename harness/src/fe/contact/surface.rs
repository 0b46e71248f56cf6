//! A tool's surface where it is at the end of an increment.

use nalgebra::{Matrix3, Point3, Vector3};

use super::{analytical::AnalyticalSurface, configuration::Configuration, facets::FacetedSurface};
use crate::fe::model::{Model, Pair, ToolShape};

/// Where a node stands against a tool. Gradients are with respect to the node's position.
#[derive(Clone, Copy, Debug, Default)]
pub struct Projection {
    /// Negative in penetration.
    pub gap: f64,
    pub gap_gradient: Vector3<f64>,
    /// It points at the body, and is continuous over the whole surface.
    pub normal: Vector3<f64>,
    pub normal_gradient: Matrix3<f64>,
    /// How far the tool has moved under the node in this increment.
    pub motion: Vector3<f64>,
    pub motion_gradient: Matrix3<f64>,
    /// Whether the node lies past the tool's edge, where the tool does not act.
    pub off_edge: bool,
    /// The nodes of the tool that take the reaction, each with its share.
    pub weights: [(usize, f64); 4],
}

pub enum MasterSurface<'a> {
    Faceted(FacetedSurface<'a>),
    Analytical(AnalyticalSurface<'a>),
}

impl<'a> MasterSurface<'a> {
    /// An analytical surface acts up to `extension` past its ends.
    pub fn new(model: &'a Model, pair: &Pair, extension: f64) -> Self {
        let tool = &model.tools[pair.tool];
        match &tool.shape {
            ToolShape::Facets(facets) => Self::Faceted(FacetedSurface::new(model, facets, pair)),
            ToolShape::Analytical(shape) => {
                let body = tool.rigid_body.expect("an analytical surface is rigid");
                Self::Analytical(AnalyticalSurface::new(model, shape, body, extension))
            }
        }
    }

    /// Puts the surface where an increment takes it.
    pub fn update_position(&mut self, model: &Model, [start, end]: [&Configuration; 2]) {
        match self {
            Self::Faceted(surface) => surface.update_position(model, start, end),
            Self::Analytical(surface) => surface.update_position(start, end),
        }
    }

    pub fn project(&self, node: Point3<f64>) -> Projection {
        match self {
            Self::Faceted(surface) => surface.project(node),
            Self::Analytical(surface) => surface.project(node),
        }
    }

    /// A distance within which there is no part of the surface, if it has not moved since.
    pub fn clearance(&self, node: Point3<f64>) -> f64 {
        match self {
            Self::Faceted(surface) => surface.clearance(node),
            // Projecting on it costs no more than a test would.
            Self::Analytical(_) => 0.0,
        }
    }

    /// The most that the surface has moved in this increment, where it has a clearance.
    pub fn travel(&self) -> f64 {
        match self {
            Self::Faceted(surface) => surface.travel,
            Self::Analytical(_) => 0.0,
        }
    }
}
