//! The state that every keyword reads into.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result, bail};
use nalgebra::Isometry3;

use super::{
    catalog::Catalog,
    contact::ContactDraft,
    equations::Constraint,
    materials::Materials,
    prescribed::{Prescribed, Timing},
    requests::Prints,
    size_limit::SizeLimit,
    surfaces::Surface,
};
use crate::fe::deck::host::Host;
use crate::fe::deck::syntax::{Card, Location, Row};
use crate::fe::model::{Face, HourglassOptions, IncrementControls, Model};

/// The model so far, and the names that lead into it.
#[derive(Default)]
pub struct Reader {
    pub model: Model,
    pub host: Host,
    pub scope: Scope,
    pub nodes: Catalog,
    pub elements: Catalog,
    /// What each index of `elements` stands for.
    pub members: Vec<Member>,
    /// Where each element is defined.
    pub element_lines: Vec<Location>,
    pub materials: Materials,
    /// Indices into the model's, by prefixed name.
    pub orientations: HashMap<String, usize>,
    /// The hourglass control, and the method that it stands in for, if any.
    pub section_controls: HashMap<String, (HourglassOptions, Option<String>)>,
    /// The surfaces, by prefixed name.
    pub surfaces: HashMap<String, Surface>,
    pub contact: ContactDraft,
    /// The elements that `*MODEL CHANGE` has taken out.
    pub removed: BTreeSet<usize>,
    pub constraints: Vec<Constraint>,
    /// Where the equation of each dependent degree of freedom is.
    pub dependents: HashMap<usize, Location>,
    /// Whether an element or an equation holds each degree of freedom.
    pub connected: Vec<bool>,
    pub loads: Loads,
    pub prints: Prints,
    pub step: Option<OpenStep>,
    pub size_limit: SizeLimit,
}

/// An element of the deck.
pub enum Member {
    /// An index into the model's elements.
    Element(usize),
    /// The nodes of a surface element, which is only the shape of a tool.
    Facet(Vec<usize>),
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
    pub boundaries: Prescribed<usize>,
    /// The prescribed rotations, by `3 * rigid body + axis`.
    pub rotations: Prescribed<usize>,
    /// The angles that those rotations have reached in the steps so far.
    pub angles: HashMap<usize, f64>,
    pub forces: Prescribed<usize>,
    /// Where each degree of freedom that an equation also determines was prescribed.
    pub overdetermined: HashMap<usize, Location>,
    /// The pressures of `*DLOAD` and of `*DSLOAD`. Under CalculiX's rules the first list holds
    /// both.
    pub pressures: [Prescribed<Face>; 2],
    pub pressure_cards: [PressureCards; 2],
    pub temperatures: Prescribed<usize>,
    pub initial_temperatures: HashMap<usize, f64>,
    pub amplitudes: HashMap<String, usize>,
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
    pub nlgeom: bool,
    pub max_increments: Option<usize>,
    pub controls: Option<IncrementControls>,
}

impl Reader {
    pub fn warn(&mut self, at: &Location, text: &str) {
        self.model.warnings.push(format!("{at}: {text}"));
    }

    pub fn node_members(&self, row: &Row, index: usize) -> Result<Vec<usize>> {
        self.nodes
            .members(&self.scope.prefix, row, index, &self.size_limit)
    }

    /// The model's elements among `members` of the deck's. A surface element is refused.
    pub fn elements_among(&self, members: Vec<usize>, at: &Location) -> Result<Vec<usize>> {
        let element = |member: usize| match self.members[member] {
            Member::Element(index) => Ok(index),
            Member::Facet(_) => bail!(
                "{at}: a surface element of a tool is named where only solids and trusses can be"
            ),
        };
        members.into_iter().map(element).collect()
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
