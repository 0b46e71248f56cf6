//! All the contact pairs of a model, as the solver sees them.

use std::ops::RangeInclusive;

use anyhow::Result;
use nalgebra::{Matrix3, Vector3};
use sma_sparse::Matrix;

use super::configuration::Configuration;
use super::pair::PairState;
use super::results::{self, ContactDiagnostics, ToolResult};
use super::slave::Slave;
use crate::fe::model::{Loading, Model, Step};

/// How far a node is from obeying the contact law.
pub struct ContactResidual {
    pub node: usize,
    /// The law's force, less the one that the last pass gave the node.
    pub force: f64,
    /// The force that a relative error of 1 in the node's position would make.
    pub sensitivity: f64,
}

pub struct Contact<'a> {
    model: &'a Model,
    /// One for each of the model's pairs, while it acts.
    pairs: Vec<Option<PairState<'a>>>,
    /// Whether each has carried a force, from the first increment in which it acts.
    touched: Vec<Option<bool>>,
    converged: Configuration,
    /// The configuration of the last pass.
    current: Configuration,
    shortest_edge: f64,
}

impl<'a> Contact<'a> {
    pub fn new(model: &'a Model) -> Self {
        let edges = model
            .elements
            .iter()
            .flat_map(|element| model.edge_lengths(element));
        Self {
            model,
            pairs: model.pairs.iter().map(|_| None).collect(),
            touched: vec![None; model.pairs.len()],
            converged: Configuration::at_rest(model),
            current: Configuration::at_rest(model),
            shortest_edge: edges
                .filter(|&length| length > 0.0)
                .fold(f64::INFINITY, f64::min),
        }
    }

    fn active(&self) -> impl Iterator<Item = &PairState<'a>> + Clone {
        self.pairs.iter().flatten()
    }

    pub fn is_active(&self) -> bool {
        self.active().next().is_some()
    }

    /// Ends the pairs that `step` lacks, and adds the forces that they had on the body to `released`.
    pub fn release(&mut self, step: &Step, released: &mut [f64]) {
        for (index, state) in self.pairs.iter_mut().enumerate() {
            let ended = state.take_if(|_| step.pairs.iter().all(|active| active.pair != index));
            for (node, closed) in ended.iter().flat_map(PairState::closed) {
                add(released, node, closed.response.force);
            }
        }
    }

    /// Starts the pairs that are new in `step`. `stiffness` is elastic, by degree of freedom.
    pub fn open_step(
        &mut self,
        step: &Step,
        stiffness: &[f64],
        diagnostics: &mut ContactDiagnostics,
    ) {
        for active in &step.pairs {
            let pair = &self.model.pairs[active.pair];
            let state = (self.pairs[active.pair])
                .get_or_insert_with(|| PairState::new(self.model, pair, &self.converged));
            state.open_step(stiffness);
            if state
                .slaves
                .iter()
                .any(|slave| slave.overclosure > state.face_size)
            {
                diagnostics.overclosed.get_or_insert(active.pair);
            }
        }
    }

    /// Starts an increment. `u` has the prescribed values, and gains the motion of the rigid bodies.
    pub fn begin(&mut self, step: &Step, loading: &Loading, u: &mut [f64]) {
        if self.model.pairs.is_empty() && self.model.rigid_bodies.is_empty() {
            return;
        }
        self.current.clone_from(&self.converged);
        self.current.advance(self.model, step, loading, u);
        for active in &step.pairs {
            let state = self.pairs[active.pair].as_mut().expect("the step is open");
            state.begin(step, active, loading.time, [&self.converged, &self.current]);
        }
    }

    /// One pass at the displacement `u`.
    pub fn evaluate(&mut self, u: &[f64], hold_stick: bool) {
        if self.model.pairs.is_empty() {
            return;
        }
        self.current.set_displacement(self.model, u);
        for state in self.pairs.iter_mut().flatten() {
            state.evaluate(&self.current, hold_stick);
        }
    }

    /// Adds the last pass's forces on the body and on the tools, in the nodes' own axes.
    pub fn add_forces(&self, force: &mut [f64]) {
        let mut add_local = |node: usize, global: Vector3<f64>| {
            add(force, node, self.model.axes_of(node).tr_mul(&global));
        };
        for state in self.active() {
            let rigid_body = self.model.tools[state.pair.tool].rigid_body;
            let reference = rigid_body.map(|body| self.model.rigid_bodies[body].reference);
            for (node, closed) in state.closed() {
                add_local(node, closed.response.force);
                for (node, share) in closed.projection.weights {
                    add_local(reference.unwrap_or(node), -share * closed.response.force);
                }
            }
        }
    }

    /// K ← K − ∂f/∂u, in the global axes. `rows` gives each node's block row.
    pub fn add_stiffness(&self, matrix: &mut Matrix, rows: &[usize]) {
        for (node, closed) in self.active().flat_map(PairState::closed) {
            // nalgebra reads a block as its transpose.
            let block = matrix.block_mut(rows[node], rows[node]);
            *block = (Matrix3::from(*block) + closed.response.stiffness.transpose()).into();
        }
    }

    /// The residual of each node that touches a tool in the last pass.
    pub fn residuals(&self) -> impl Iterator<Item = ContactResidual> {
        self.active().flat_map(|state| {
            let touching = state
                .slaves
                .iter()
                .filter(|slave| slave.closed.is_some() || slave.penetration > 0.0);
            touching.map(|slave| {
                let penalty = state.penalty(slave);
                let (force, stiffness) = match &slave.closed {
                    Some(closed) => (closed.response.residual, closed.response.stiffness.norm()),
                    None => (penalty * slave.penetration, penalty),
                };
                let distance = self.current.position(self.model, slave.node).coords.norm();
                ContactResidual {
                    node: slave.node,
                    force,
                    sensitivity: stiffness * distance.max(state.face_size),
                }
            })
        })
    }

    /// Opens and closes contacts after the last pass.
    pub fn update_active_set(&mut self) {
        self.pairs
            .iter_mut()
            .flatten()
            .for_each(|state| state.update_active_set(&self.current));
    }

    /// Opens the contacts that a step from the last pass to `u` leaves in tension, and returns how many.
    pub fn open_tensile(&mut self, u: &[f64]) -> usize {
        let mut trial = self.current.clone();
        trial.set_displacement(self.model, u);
        self.pairs
            .iter_mut()
            .flatten()
            .map(|state| state.open_tensile(&trial))
            .sum()
    }

    /// Makes later passes step from the last one, as a solve does.
    pub fn linearise(&mut self) {
        self.pairs
            .iter_mut()
            .flatten()
            .for_each(PairState::linearise);
    }

    /// Rescales the penalty of each pair whose utilisation of its limits is not `accepted`. Returns
    /// whether any changed.
    pub fn adapt_penalties(&mut self, accepted: RangeInclusive<f64>, strain_energy: f64) -> bool {
        let pairs = self.pairs.iter_mut().flatten();
        pairs.fold(false, |any, state| {
            state.adapt_penalty(&accepted, self.shortest_edge, strain_energy) | any
        })
    }

    /// At the start of the increment, the least gap of any pair that had no contact closed.
    pub fn least_gap(&self) -> f64 {
        let open = |state: &&PairState| {
            state
                .slaves
                .iter()
                .all(|slave| slave.converged.multipliers.is_none())
        };
        let slaves = self.active().filter(open).flat_map(|state| &state.slaves);
        slaves
            .filter_map(|slave| slave.converged.gap)
            .filter(|&gap| gap > 0.0)
            .reduce(f64::min)
            .unwrap_or(0.0)
    }

    /// Refuses the last pass if a tool has gone through the body, or is still too deep in it.
    pub fn verify(&self) -> Result<()> {
        self.active()
            .try_for_each(|state| state.verify(&self.current, self.shortest_edge))
    }

    /// Makes the last pass the start of the next increment.
    pub fn commit(&mut self, diagnostics: &mut ContactDiagnostics) {
        self.converged.clone_from(&self.current);
        for (index, state) in self.pairs.iter_mut().enumerate() {
            let Some(state) = state else { continue };
            state.commit(&self.current);
            diagnostics.penetration = diagnostics
                .penetration
                .max(state.penetration() / self.shortest_edge);
            let overlaps = |slave: &Slave| {
                slave.stiffness > 0.0 && slave.converged.behind && slave.converged.gap.is_some()
            };
            if state.slaves.iter().any(overlaps) {
                diagnostics.behind.get_or_insert(index);
            }
            let rounding = -1e-12 * state.face_size;
            *self.touched[index].get_or_insert(false) |= state
                .closed()
                .any(|(_, closed)| closed.projection.gap < rounding);
        }
        diagnostics.untouched = self
            .touched
            .iter()
            .position(|&touched| touched == Some(false));
    }

    /// Each tool at the last converged increment.
    pub fn results(&self) -> Vec<ToolResult> {
        let result = |tool: usize| {
            let pairs = self.active().filter(|state| state.pair.tool == tool);
            let closed = pairs.flat_map(PairState::closed).map(|(_, closed)| closed);
            results::of_tool(self.model, &self.model.tools[tool], &self.converged, closed)
        };
        (0..self.model.tools.len()).map(result).collect()
    }
}

fn add(force: &mut [f64], node: usize, share: Vector3<f64>) {
    sma_sparse::add_scaled(&mut force[3 * node..][..3], 1.0, share.as_slice());
}
