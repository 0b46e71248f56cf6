//! The fields of one increment, by node and by element.

use super::tensors::{Tensors, principal_strain, von_mises};
use crate::fe::model::Model;
use crate::fe::solver::Increment;

/// The volume average over an element.
#[derive(Clone, Copy, Default)]
pub struct ElementAverage {
    pub stress: [f64; 6],
    /// The average of the points' values, which does not cancel in bending.
    pub von_mises: f64,
    pub martensite_fraction: f64,
    pub transformation_strain: [f64; 6],
    pub temperature: f64,
    /// Not an average, but the most of any point.
    pub principal_strain: f64,
}

/// The most of any integration point.
#[derive(Clone, Copy, Default)]
pub struct Peaks {
    pub principal_strain: f64,
    /// The element and the point that have it.
    pub place: (usize, usize),
    pub von_mises: f64,
    pub martensite_fraction: f64,
}

#[derive(Clone, Default)]
pub struct Snapshot {
    pub time: f64,
    pub displacement: Vec<f64>,
    pub temperature: Vec<f64>,
    pub cells: Vec<ElementAverage>,
    pub peaks: Peaks,
}

/// The volumes that averages are weighted by.
pub struct Volumes {
    pub elements: Vec<f64>,
    /// Each point's share of its element, element after element.
    shares: Vec<f64>,
}

impl Volumes {
    pub fn new(model: &Model) -> Self {
        let (mut elements, mut shares) = (Vec::new(), Vec::new());
        for element in &model.elements {
            let (kind, positions, first) = (element.kind, model.positions(element), shares.len());
            shares.extend(
                kind.points()
                    .iter()
                    .map(|point| kind.geometry(point, &positions).volume),
            );
            let volume: f64 = shares[first..].iter().sum();
            shares[first..]
                .iter_mut()
                .for_each(|share| *share /= volume);
            elements.push(volume * element.area);
        }
        Self { elements, shares }
    }
}

impl Snapshot {
    pub fn take(&mut self, model: &Model, volumes: &Volumes, increment: &Increment) {
        self.time = increment.total_time;
        increment.displacement.clone_into(&mut self.displacement);
        increment.temperature.clone_into(&mut self.temperature);
        self.cells.clear();
        let nlgeom = model.steps[increment.step].nlgeom;
        let peaks = &mut self.peaks;
        *peaks = Peaks {
            principal_strain: f64::NEG_INFINITY,
            ..Peaks::default()
        };
        let mut shares = volumes.shares.iter();
        for (index, element) in model.elements.iter().enumerate() {
            let mut cell = ElementAverage {
                principal_strain: f64::NEG_INFINITY,
                ..ElementAverage::default()
            };
            for ((number, point), share) in
                element.kind.points().iter().enumerate().zip(&mut shares)
            {
                let result = (increment.point)(index, number);
                let tensors = Tensors::new(model, element, &result);
                for i in 0..6 {
                    cell.stress[i] += share * tensors.stress[i];
                    cell.transformation_strain[i] += share * tensors.transformation_strain[i];
                }
                let (stress, strain) = (
                    von_mises(&tensors.stress),
                    principal_strain(&tensors.strain, nlgeom),
                );
                cell.von_mises += share * stress;
                cell.principal_strain = cell.principal_strain.max(strain);
                if strain > peaks.principal_strain {
                    (peaks.principal_strain, peaks.place) = (strain, (index, number));
                }
                peaks.von_mises = peaks.von_mises.max(stress);
                peaks.martensite_fraction = peaks.martensite_fraction.max(result.statev[0]);
                cell.martensite_fraction += share * result.statev[0];
                cell.temperature +=
                    share * point.temperature(&element.nodes, increment.temperature);
            }
            self.cells.push(cell);
        }
    }

    /// The largest displacement among the body's nodes. A tool may move much farther.
    pub fn largest_displacement(&self, model: &Model) -> f64 {
        let squared = |&node: &usize| {
            self.displacement[3 * node..][..3]
                .iter()
                .map(|u| u * u)
                .sum()
        };
        (model.elements.iter())
            .flat_map(|element| &element.nodes)
            .map(squared)
            .fold(0.0, f64::max)
            .sqrt()
    }
}
