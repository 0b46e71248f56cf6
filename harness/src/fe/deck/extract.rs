//! Takes the SMA materials out of a deck of which the rest may be beyond this solver.

use std::path::Path;

use anyhow::Result;

use super::draft::Reader;
use super::keywords;
use super::syntax::{self, Card};
use crate::fe::model::Behaviour;

/// A `*USER MATERIAL` or `*SUPERELASTIC` material. The plugin has yet to check its constants.
pub struct SmaMaterial {
    /// In capitals.
    pub name: String,
    /// `file:line` of its constants.
    pub location: String,
    pub props: Vec<f64>,
    /// Whether any step of the deck has large deformation.
    pub nlgeom: bool,
}

/// The materials in the deck's order, used or not. Cards of other materials are not looked at.
pub fn sma_materials(path: &Path) -> Result<Vec<SmaMaterial>> {
    let (cards, _) = syntax::cards(&syntax::read(path)?, path)?;
    let name = |card: &Card| keywords::named(card).map_or("", |keyword| keyword.name);
    let is_sma = |card: &Card| match name(card) {
        "*USER MATERIAL" => card.value("TYPE").is_none_or(|kind| kind == "MECHANICAL"),
        name => name.starts_with("*SUPERELASTIC"),
    };
    let mut nlgeom = false;
    for step in cards.iter().filter(|card| name(card) == "*STEP") {
        nlgeom |= step.flag("NLGEOM")?;
    }
    let mut found = Vec::new();
    for block in cards.chunk_by(|_, next| name(next) != "*MATERIAL") {
        if !block.iter().any(is_sma) {
            continue;
        }
        let mut reader = Reader::default();
        let requested =
            |card: &&Card| is_sma(card) || ["*MATERIAL", "*ELASTIC"].contains(&name(card));
        for card in block.iter().filter(requested) {
            if let Some(keyword) = keywords::find(card)? {
                (keyword.read)(&mut reader, card)?;
            }
        }
        for (name, draft) in reader.materials.drafts {
            if let Some((at, Behaviour::User(props))) = draft.law {
                let location = at.to_string();
                found.push(SmaMaterial {
                    name,
                    location,
                    props,
                    nlgeom,
                });
            }
        }
    }
    Ok(found)
}
