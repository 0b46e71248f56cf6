//! The sample decks, and ways to edit and read them.

use std::path::Path;

use anyhow::Result;

use crate::fe::model::Model;

pub const BAR: &str = include_str!("../../../../../examples/bar3d.inp");
pub const ROD: &str = include_str!("../../../../../examples/bar1d.inp");
pub const STEPS: &str = include_str!("../../../../tests/decks/steps.inp");
pub const TOOLS: &str = include_str!("../../../../tests/decks/tools.inp");
pub const CAE: &str = include_str!("../../../../tests/decks/cae.inp");

pub fn parse(text: &str) -> Result<Model> {
    crate::fe::deck::parse(text, Path::new("job.inp"))
}

/// `deck` with the first `old` replaced.
pub fn edit(deck: &str, old: &str, new: &str) -> String {
    assert!(deck.contains(old), "the deck has no {old}");
    deck.replacen(old, new, 1)
}

/// The model without what depends on line numbers or letter case.
pub fn normalised(mut model: Model) -> Model {
    model.title.clear();
    model.sources.clear();
    for warning in &mut model.warnings {
        warning.drain(..warning.find(": ").unwrap_or(0));
    }
    model
        .pairs
        .iter_mut()
        .for_each(|pair| pair.location.clear());
    model
        .driven_sets
        .iter_mut()
        .for_each(|driven_set| driven_set.name.clear());
    model
        .steps
        .iter_mut()
        .for_each(|step| (step.location, step.name) = Default::default());
    model
        .materials
        .iter_mut()
        .for_each(|material| material.location.clear());
    model
}
