//! The state that every keyword reads into.

use std::collections::HashMap;

use anyhow::{Context, Result};
use nalgebra::Isometry3;

use super::{
    budget::Budget,
    carried::{Carried, Timing},
    catalog::Catalog,
    equations::Constraint,
    materials::Materials,
    requests::Prints,
};
use crate::fe::deck::host::Host;
use crate::fe::deck::syntax::{Card, Location, Row};
use crate::fe::model::{Controls, Face, Model};

/// The model so far, and the names that lead into it.
#[derive(Default)]
pub struct Reader {
    pub model: Model,
    pub host: Host,
    pub scope: Scope,
    pub nodes: Catalog,
    pub elements: Catalog,
    /// Where each element is defined.
    pub element_lines: Vec<Location>,
    pub materials: Materials,
    /// Indices into the model's, by prefixed name.
    pub orientations: HashMap<String, usize>,
    /// The factor on the hourglass stiffness, and the method if it is another.
    pub section_controls: HashMap<String, (f64, Option<String>)>,
    pub constraints: Vec<Constraint>,
    /// Where the equation of each dependent degree of freedom is.
    pub dependents: HashMap<usize, Location>,
    /// Whether an element or an equation holds each degree of freedom.
    pub connected: Vec<bool>,
    pub loads: Loads,
    pub prints: Prints,
    pub step: Option<OpenStep>,
    pub budget: Budget,
}

/// The instance that is being read; the default is the top level of the deck.
#[derive(Default)]
pub struct Scope {
    /// `NAME.`, which comes before its names and labels.
    pub prefix: String,
    pub placement: Option<Isometry3<f64>>,
}

#[derive(Default)]
pub struct Loads {
    pub boundaries: Carried<usize>,
    pub forces: Carried<usize>,
    /// Where each degree of freedom that an equation also determines was prescribed.
    pub overdetermined: HashMap<usize, Location>,
    /// Of `*DLOAD` and of `*DSLOAD`. Under CalculiX's rules the first holds both.
    pub pressures: [Carried<Face>; 2],
    pub pressure_cards: [PressureCards; 2],
    pub temperatures: Carried<usize>,
    pub initial_temperatures: HashMap<usize, f64>,
    pub amplitudes: HashMap<String, usize>,
    /// A surface of nodes has no faces.
    pub surfaces: HashMap<String, Vec<Face>>,
}

/// Whether earlier steps had a keyword, whether this one has, and whether with `OP=NEW`.
#[derive(Clone, Copy, Default)]
pub struct PressureCards {
    pub earlier: bool,
    pub given: bool,
    pub renewed: bool,
}

/// A step whose `*END STEP` is still to come.
pub struct OpenStep {
    pub name: Option<String>,
    pub at: Location,
    pub timing: Timing,
    pub large: bool,
    pub max_increments: Option<usize>,
    pub controls: Option<Controls>,
}

impl Reader {
    pub fn warn(&mut self, at: &Location, text: &str) {
        self.model.warnings.push(format!("{at}: {text}"));
    }

    pub fn node_members(&self, row: &Row, index: usize) -> Result<Vec<usize>> {
        self.nodes
            .members(&self.scope.prefix, row, index, &self.budget)
    }

    pub fn open_step(&mut self, card: &Card) -> Result<&mut OpenStep> {
        self.step.as_mut().with_context(|| {
            format!(
                "{}: {} must stand between *STEP and *END STEP",
                card.at, card.keyword
            )
        })
    }
}
