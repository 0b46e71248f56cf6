//! Motions of C3D20R elements that strain none of their eight points.
//!
//! A mesh one element thick has such modes however it is supported. A small fraction of the fully
//! integrated stiffness is then added to the matrix, but never to the forces. So equilibrium stays
//! exact, and the solves pick the solution that strains least between the points.

use std::fmt;

use nalgebra::{Matrix3, Vector3};
use sma_sparse::{Graph, Matrix};

use super::body::Body;
use crate::fe::element::ElementType;
use crate::fe::model::Model;

/// The fraction of the stiffness that is added. Rounding moves a mode in inverse proportion to it.
/// It is a tenth of the plugin's tangent floor at the apex.
const STABILISATION: f64 = 1e-7;

/// The stabilising stiffness, if any element can hourglass. The body's tangents must be elastic.
pub fn stabilisation(model: &Model, body: &Body, rows: &[usize], graph: &Graph) -> Option<Matrix> {
    let mut matrix = None;
    for (index, element) in model.elements.iter().enumerate() {
        if element.kind != ElementType::C3d20r {
            continue;
        }
        let matrix = matrix.get_or_insert_with(|| Matrix::new(graph.clone()));
        let (positions, modulus) = (model.positions(element), body.shear_modulus(index));
        for point in ElementType::C3d20.points() {
            let geometry = ElementType::C3d20.geometry(point, &positions);
            // Only the element's own eight points are known to have a positive volume.
            let weight = STABILISATION * modulus * geometry.volume.abs();
            let nodes = (element.nodes.iter()).zip(geometry.gradients.map(Vector3::from));
            for (&node, own) in nodes.clone() {
                for (&neighbour, other) in nodes.clone() {
                    // nalgebra reads a block as its transpose.
                    let shear = Matrix3::identity() * own.dot(&other) + own * other.transpose();
                    let block = matrix.block_mut(rows[node], rows[neighbour]);
                    *block = (Matrix3::from(*block) + weight * shear).into();
                }
            }
        }
    }
    matrix
}

/// The error for a load on an hourglass mode, which no cutback can cure. It names the place where
/// the mode moves most.
#[derive(Debug)]
pub struct LoadedHourglass(pub String);

impl fmt::Display for LoadedHourglass {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "the load drives an hourglass mode, in which C3D20R elements deform without straining \
             their integration points, for example at {}. Use C3D20, or two elements or more \
             through the thickness",
            self.0
        )
    }
}

impl std::error::Error for LoadedHourglass {}
