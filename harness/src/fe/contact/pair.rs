//! One contact pair, through the passes and increments of the steps in which it acts.

mod active_set;
mod checks;

use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use super::configuration::Configuration;
use super::law::{ContactLaw, Multipliers};
use super::penalty;
use super::slave::{ClosedContact, ContactIterate, ConvergedSlave, Slave};
use super::surface::{MasterSurface, Projection};
use crate::fe::model::{ActivePair, ElasticSlip, Model, Pair, Step};

// These three lengths are fractions of the size of a slave face.
/// A smaller gap counts as closed when the pair comes to act.
const CLOSED_GAP: f64 = 1e-4;
/// A node that is deeper than this and has no force is behind the tool.
const BACK_SIDE_DEPTH: f64 = 0.5;
/// How far an analytical surface acts past its ends.
const PROFILE_EXTENSION: f64 = 0.1;
const SLAVES_PER_TASK: usize = 256;

pub struct PairState<'a> {
    model: &'a Model,
    pub pair: &'a Pair,
    pub slaves: Vec<Slave>,
    surface: MasterSurface<'a>,
    /// The mean size of the slave faces.
    pub face_size: f64,
    /// The factor on the stiffness of every slave node.
    pub penalty_factor: f64,
    /// The penalty factor of the last converged increment, which a cutback returns to.
    converged_factor: f64,
    friction: f64,
    elastic_slip: f64,
    /// The share of the overclosure that this increment leaves.
    overclosure_left: f64,
}

/// The nodes of a pair, with their areas and neighbours.
fn slaves(model: &Model, pair: &Pair) -> Vec<Slave> {
    let mut slaves = Vec::from_iter(pair.nodes.iter().map(|&node| Slave {
        node,
        ..Slave::default()
    }));
    for face in &pair.faces {
        let element = &model.elements[face.element];
        let forces = element
            .kind
            .pressure_forces(face.face, &model.positions(element));
        let area = forces
            .map(Vector3::from)
            .iter()
            .sum::<Vector3<f64>>()
            .norm();
        let nodes = element.face_nodes(face.face);
        let members = Vec::from_iter(nodes.filter_map(|node| pair.nodes.binary_search(&node).ok()));
        for &member in &members {
            // Equal shares, since the consistent ones are not positive at a quadratic face's corners.
            slaves[member].area += area / members.len() as f64;
            slaves[member].neighbours.extend(&members);
        }
    }
    slaves
}

impl<'a> PairState<'a> {
    /// Starts a pair at the converged `configuration`.
    pub fn new(model: &'a Model, pair: &'a Pair, configuration: &Configuration) -> Self {
        let slaves = slaves(model, pair);
        let area: f64 = slaves.iter().map(|slave| slave.area).sum();
        let face_size = (area / pair.faces.len() as f64).sqrt();
        let mut state = Self {
            model,
            pair,
            slaves,
            surface: MasterSurface::new(model, pair, PROFILE_EXTENSION * face_size),
            face_size,
            penalty_factor: pair.stiffness.map_or(penalty::MIN_PENALTY_FACTOR, |_| 1.0),
            converged_factor: 0.0,
            friction: 0.0,
            elastic_slip: face_size,
            overclosure_left: 1.0,
        };
        state.surface.update_position(model, [configuration; 2]);
        state.commit(configuration);
        state
    }

    /// Deactivates the nodes whose elements the step removes, and activates those that are new in
    /// it.
    ///
    /// `node_stiffness` is elastic, by degree of freedom.
    pub fn open_step(&mut self, node_stiffness: &[f64]) {
        for slave in &mut self.slaves {
            slave.overclosure = 0.0;
            let own = node_stiffness[3 * slave.node];
            // A surface of nodes may have some that lie on none of its faces.
            let area = if slave.area > 0.0 {
                slave.area
            } else {
                self.face_size.powi(2)
            };
            if own == 0.0 {
                (slave.stiffness, slave.converged.multipliers) = (0.0, None);
            } else if slave.stiffness == 0.0 {
                slave.stiffness = self.pair.stiffness.map_or(own, |slope| slope * area);
                if let Some(gap) = slave
                    .converged
                    .gap
                    .filter(|&gap| gap < CLOSED_GAP * self.face_size)
                {
                    slave.overclosure = (-gap).max(0.0);
                    slave.converged.behind = false;
                    slave.converged.multipliers = Some(Multipliers::default());
                }
            }
        }
    }

    /// Starts an increment that ends at `time` in the step, with the converged contacts closed.
    pub fn begin(
        &mut self,
        step: &Step,
        active: &ActivePair,
        time: f64,
        configurations: [&Configuration; 2],
    ) {
        self.surface.update_position(self.model, configurations);
        self.penalty_factor = self.converged_factor;
        self.friction = active.friction.at(&self.model.amplitudes, step, time, 0.0);
        self.elastic_slip = match active.elastic_slip {
            ElasticSlip::Fraction(share) => share * self.face_size,
            ElasticSlip::Length(length) => length,
        };
        self.overclosure_left = 1.0 - time / step.controls.period;
        for slave in &mut self.slaves {
            slave.iterate = slave.converged.multipliers.map(ContactIterate::constant);
            slave.penetration = 0.0;
        }
    }

    fn for_each_slave(
        &mut self,
        configuration: &Configuration,
        change: impl Fn(&Self, &mut Slave, Point3<f64>) + Sync,
    ) {
        let mut slaves = std::mem::take(&mut self.slaves);
        (slaves.par_iter_mut().with_min_len(SLAVES_PER_TASK))
            .for_each(|slave| change(self, slave, configuration.position(self.model, slave.node)));
        self.slaves = slaves;
    }

    /// One pass over the active set, whose contacts stay closed even in tension.
    ///
    /// With `hold_stick`, those that stuck at the start of the increment go on sticking.
    pub fn evaluate(&mut self, configuration: &Configuration, hold_stick: bool) {
        self.for_each_slave(configuration, |state, slave, position| {
            slave.closed = slave.iterate.map(|iterate| {
                let predicted = iterate.at(position);
                state.closed_contact(slave, position, predicted, hold_stick && predicted.sticks())
            });
        });
    }

    /// Whether the tool acts on the node, and the two have moved far enough in this increment to meet.
    fn may_touch(&self, slave: &Slave, position: Point3<f64>) -> bool {
        let travel = (position - slave.converged.position).norm() + self.surface.travel();
        slave.stiffness > 0.0 && !slave.converged.behind && travel >= slave.converged.clearance
    }

    fn project(&self, slave: &Slave, position: Point3<f64>) -> Projection {
        let mut projection = self.surface.project(position);
        projection.gap += self.overclosure_left * slave.overclosure;
        projection
    }

    fn closed_contact(
        &self,
        slave: &Slave,
        position: Point3<f64>,
        predicted: Multipliers,
        hold_stick: bool,
    ) -> Box<ClosedContact> {
        let law = ContactLaw {
            penalty: self.penalty(slave),
            friction: self.friction,
            elastic_slip: self.elastic_slip,
        };
        let stuck = slave.converged.multipliers.unwrap_or_default().tangential;
        let moved = law.elastic_slip * stuck + (position - slave.converged.position);
        let projection = self.project(slave, position);
        let response = law.evaluate(&projection, moved, predicted, hold_stick);
        Box::new(ClosedContact {
            position,
            projection,
            response,
            penalty: law.penalty,
        })
    }

    pub fn penalty(&self, slave: &Slave) -> f64 {
        self.penalty_factor * slave.stiffness
    }

    /// Makes later passes take N from the linearisation at the last one, as a solve does.
    pub fn linearise(&mut self) {
        for slave in &mut self.slaves {
            slave.iterate = slave.closed.as_deref().map(ContactIterate::linearised);
        }
    }

    /// Makes the last pass, which was at `configuration`, the start of the next increment.
    pub fn commit(&mut self, configuration: &Configuration) {
        self.converged_factor = self.penalty_factor;
        self.for_each_slave(configuration, |state, slave, position| {
            let Projection {
                gap,
                normal,
                off_edge,
                ..
            } = state.project(slave, position);
            slave.converged = ConvergedSlave {
                position,
                multipliers: slave.closed.as_deref().map(ClosedContact::multipliers),
                clearance: state.surface.clearance(position),
                normal,
                gap: (!off_edge).then_some(gap),
                behind: slave.closed.is_none() && gap < -BACK_SIDE_DEPTH * state.face_size,
            };
        });
    }

    /// The closed contacts of the last pass, with their nodes.
    pub fn closed(&self) -> impl Iterator<Item = (usize, &ClosedContact)> + Clone {
        self.slaves
            .iter()
            .filter_map(|slave| Some((slave.node, slave.closed.as_deref()?)))
    }
}
