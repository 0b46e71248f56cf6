//! Reads a deck's cards in the order that their references need.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::{
    draft::{Member, Reader, Scope, catalog::Catalog, equations},
    host::Host,
    keywords::{self, Stage},
    structure::{DeckStructure, Entry},
    syntax, unused,
    warnings::{cold_start, portability, temperature},
};
use crate::fe::model::Model;
use crate::plugin::constants::Law::Lagoudas;

/// Reads the deck at `path`.
pub fn read(path: &Path) -> Result<Model> {
    parse(&syntax::read(path)?, path)
}

/// Reads a deck from its text. `path` names it in messages, and includes are found beside it.
pub fn parse(text: &str, path: &Path) -> Result<Model> {
    let (mut cards, sources) = syntax::cards(text, path)?;
    unused::drop_definitions(&mut cards);
    let structure = DeckStructure::new(&cards)?;
    let mut reader = Reader {
        host: Host::of(&cards),
        nodes: Catalog::new("node"),
        elements: Catalog::new("element"),
        ..Reader::default()
    };
    reader.model.sources = sources;
    if reader.host == Host::Calculix {
        reader
            .model
            .warnings
            .extend(portability::long_fields(&cards));
    }
    reader.read(structure.global)?;
    for (part, own) in &structure.instances {
        reader.read([&structure.parts[part][..], own].concat())?;
        reader.scope = Scope::default();
    }
    let (history, model_data) = structure
        .top
        .into_iter()
        .partition(|(keyword, _)| keyword.stage == Stage::History);
    reader.read(model_data)?;
    let path = path.display();
    ensure!(
        !reader.model.elements.is_empty(),
        "{path}: the deck has no *ELEMENT{}",
        if structure.parts.is_empty() {
            ""
        } else {
            " in an *INSTANCE"
        }
    );
    reader.complete_model_data()?;
    reader.read(history)?;
    if let Some(open) = reader.step {
        bail!(
            "{}: *STEP has no *END STEP; is the file cut short?",
            open.at
        );
    }
    ensure!(
        !reader.model.steps.is_empty(),
        "{path}: the deck has no *STEP"
    );
    let cold = cold_start::warnings(&reader.model);
    reader.model.warnings.extend(cold);
    let unheated = temperature::warnings(&reader.model, &reader.loads.initial_temperatures);
    reader.model.warnings.extend(unheated);
    Ok(reader.model)
}

impl Reader {
    fn read(&mut self, mut entries: Vec<Entry>) -> Result<()> {
        entries.sort_by_key(|(keyword, _)| keyword.stage);
        for (keyword, card) in entries {
            // Each instance reads its part's lines again, and a line costs about ten entries.
            self.size_limit
                .count_entries(10 * (1 + card.lines.len()), &card.at)?;
            (keyword.read)(self, card)?;
        }
        Ok(())
    }

    fn assign_labels(&mut self) -> Result<()> {
        let model = &mut self.model;
        let mut of_tool = vec![false; model.nodes.len()];
        for body in &model.rigid_bodies {
            of_tool[body.reference] = true;
        }
        for member in &self.members {
            if let Member::Facet(nodes) = member {
                nodes.iter().for_each(|&node| of_tool[node] = true);
            }
        }
        let labels = self
            .nodes
            .unique_labels(|node| of_tool[node], &mut model.warnings)?;
        for (node, label) in model.nodes.iter_mut().zip(labels) {
            node.label = label;
        }
        let is_facet = |member: usize| matches!(self.members[member], Member::Facet(_));
        let labels = self.elements.unique_labels(is_facet, &mut model.warnings)?;
        for (member, label) in self.members.iter().zip(labels) {
            if let Member::Element(index) = *member {
                model.elements[index].label = label;
            }
        }
        Ok(())
    }

    /// Completes the model data that the steps refer to.
    fn complete_model_data(&mut self) -> Result<()> {
        keywords::check_sections(self)?;
        self.assign_labels()?;
        let model = &mut self.model;
        let given = &self.loads.initial_temperatures;
        model.initial_temperature = (0..model.nodes.len())
            .map(|node| given.get(&node).copied().unwrap_or(0.0))
            .collect();
        self.connected = vec![false; 3 * model.nodes.len()];
        for element in &model.elements {
            let material = &model.materials[element.material];
            for &node in &element.nodes {
                self.connected[3 * node..][..3].fill(true);
                ensure!(
                    given.contains_key(&node) || material.law.props(Lagoudas).is_none(),
                    "{}: node {} of this material has no temperature, and a host would take 0; give it one with *INITIAL CONDITIONS, TYPE=TEMPERATURE",
                    material.location,
                    model.nodes[node].label
                );
            }
        }
        model.equations = equations::solve(&self.constraints, model, &self.size_limit)?;
        for constraint in &self.constraints {
            self.dependents
                .insert(constraint.terms[0].0, constraint.at.clone());
            for &(dof, _) in &constraint.terms {
                self.connected[dof] = true;
            }
        }
        Ok(())
    }
}
