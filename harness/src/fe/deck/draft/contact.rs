//! What is known of the contact pairs while a deck is read, and how they carry from step to step.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail};

use crate::fe::deck::syntax::{Card, Location, excerpt, suggestion};
use crate::fe::model::{ActivePair, Axis, ElasticSlip, LoadHistory, Model, Smoothing, Step};

#[derive(Clone, Copy)]
pub struct Friction {
    pub coefficient: f64,
    pub elastic_slip: ElasticSlip,
}

impl Default for Friction {
    /// The elastic slip is Abaqus's.
    fn default() -> Self {
        Self {
            coefficient: 0.0,
            elastic_slip: ElasticSlip::Fraction(0.005),
        }
    }
}

/// A `*SURFACE INTERACTION`.
#[derive(Default)]
pub struct Interaction {
    pub stiffness: Option<f64>,
    /// As the model data give it.
    pub original: Friction,
    /// As the steps so far have changed it.
    pub friction: Friction,
    /// The coefficient at the start of the open step.
    pub earlier: f64,
    /// The `*CHANGE FRICTION` whose `*FRICTION` is still to come.
    pub pending_change: Option<Location>,
}

/// One for each of the model's pairs.
pub struct PairDraft {
    /// The prefixed names of the slave and the master surface.
    pub surfaces: [String; 2],
    pub interaction: String,
    pub active: bool,
}

#[derive(Default)]
pub struct ContactDraft {
    pub interactions: HashMap<String, Interaction>,
    /// The interaction that a `*FRICTION` or `*SURFACE BEHAVIOR` would belong to.
    pub current: Option<String>,
    /// The curved surface of each facet, by the name of its `*SURFACE SMOOTHING`.
    pub smoothings: HashMap<String, HashMap<Vec<usize>, Smoothing>>,
    /// The rigid body of each analytical surface, and of each node that one carries.
    pub surface_bodies: HashMap<String, usize>,
    pub node_bodies: HashMap<usize, usize>,
    /// The axis of each node's cylindrical `*TRANSFORM`.
    pub node_axes: HashMap<usize, Axis>,
    pub pairs: Vec<PairDraft>,
    /// The rigid bodies whose free rotations have had their warning.
    warned: HashSet<usize>,
}

impl ContactDraft {
    /// The interaction that a card names, with that name.
    pub fn interaction(&mut self, card: &Card) -> Result<(String, &mut Interaction)> {
        let name = card.required("INTERACTION")?;
        let hint = suggestion(&name, self.interactions.keys().map(String::as_str));
        let interaction = (self.interactions.get_mut(&name)).with_context(|| {
            format!(
                "{}: *SURFACE INTERACTION {} is not defined{hint}",
                card.at,
                excerpt(&name)
            )
        })?;
        Ok((name, interaction))
    }

    /// The pairs that act in the step that ends here. A change of friction ramps over the step.
    pub fn close(&mut self) -> Vec<ActivePair> {
        let active = self
            .pairs
            .iter()
            .enumerate()
            .filter(|(_, pair)| pair.active);
        let pairs = Vec::from_iter(active.map(|(pair, draft)| {
            let Interaction {
                friction, earlier, ..
            } = self.interactions[&draft.interaction];
            ActivePair {
                pair,
                friction: LoadHistory::Ramp {
                    from: earlier,
                    to: friction.coefficient,
                },
                elastic_slip: friction.elastic_slip,
            }
        }));
        for interaction in self.interactions.values_mut() {
            interaction.earlier = interaction.friction.coefficient;
        }
        pairs
    }

    /// Refuses a step that leaves the motion of a tool in use to the solver, or gives it twice.
    pub fn check(&mut self, model: &mut Model, step: &Step) -> Result<()> {
        if let Some(at) = self
            .interactions
            .values()
            .find_map(|own| own.pending_change.as_ref())
        {
            bail!("{at}: *CHANGE FRICTION needs RESET, or a *FRICTION after it");
        }
        let at = &step.location;
        let mut prescribed: HashSet<usize> = step.boundaries.iter().map(|held| held.0).collect();
        let dependents = model.equations.iter().map(|equation| equation.dependent);
        let mut given = step.boundaries.iter().map(|held| held.0).chain(dependents);
        if let Some(dof) = given.find(|dof| self.node_bodies.contains_key(&(dof / 3))) {
            bail!(
                "{at}: {} is prescribed, but a *RIGID BODY carries it; prescribe the reference node",
                model.describe(dof)
            );
        }
        for equation in &model.equations {
            if equation
                .terms
                .iter()
                .all(|term| prescribed.contains(&term.0))
            {
                prescribed.insert(equation.dependent);
            }
        }
        for active in &step.pairs {
            let pair = &model.pairs[active.pair];
            let tool = &model.tools[pair.tool];
            let (name, nodes) = (excerpt(&tool.name), model.driving_nodes(tool));
            let mut dofs = nodes.iter().flat_map(|node| 3 * node..3 * node + 3);
            if let Some(dof) = dofs.find(|dof| !prescribed.contains(dof)) {
                let deforms = model
                    .elements
                    .iter()
                    .any(|element| element.nodes.contains(&(dof / 3)));
                let what = match deforms {
                    true => "contact between two deforming bodies",
                    false => "a tool that the solver would have to move",
                };
                bail!(
                    "{}: {what} is not supported: {}, of master surface {name}, is free in the step at {at}. \
                     Prescribe it with *BOUNDARY, or run the deck in a host with the plugin",
                    pair.location,
                    model.describe(dof)
                );
            }
            if let Some(body) = tool.rigid_body
                && step
                    .rotations
                    .iter()
                    .filter(|held| held.0 / 3 == body)
                    .count()
                    < 3
                && self.warned.insert(body)
            {
                model.warnings.push(format!(
                    "{at}: the rigid body of surface {name} has rotations that no *BOUNDARY prescribes; they are held"
                ));
            }
        }
        Ok(())
    }
}
