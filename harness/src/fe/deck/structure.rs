//! The parts and instances that Abaqus/CAE wraps around a mesh.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};

use super::{
    keywords::{self, Keyword, Stage},
    syntax::{Card, excerpt},
};

pub type Entry<'a> = (&'static Keyword, &'a Card);

/// The cards of a deck by where they belong.
#[derive(Default)]
pub struct DeckStructure<'a> {
    pub global: Vec<Entry<'a>>,
    pub parts: HashMap<String, Vec<Entry<'a>>>,
    /// The part of each instance, and its own cards, `*INSTANCE` first.
    pub instances: Vec<(String, Vec<Entry<'a>>)>,
    pub top: Vec<Entry<'a>>,
}

impl<'a> DeckStructure<'a> {
    pub fn new(cards: &'a [Card]) -> Result<Self> {
        let mut structure = Self::default();
        // The blocks that are open, each with what it holds so far.
        let mut open: Vec<(Entry, Vec<Entry>)> = Vec::new();
        let mut steps_began = false;
        for card in cards {
            let Some(keyword) = keywords::find(card)? else {
                continue;
            };
            let keyword = if steps_began {
                keyword.within_steps()
            } else {
                keyword
            };
            let (at, name) = (&card.at, keyword.name);
            let inside = open.last().map(|((keyword, _), _)| keyword.name);
            steps_began |= name == "*STEP";
            ensure!(
                !steps_began
                    || matches!(keyword.stage, Stage::Sets | Stage::History)
                    || ["*AMPLITUDE", "*SURFACE", "*HEADING"].contains(&name),
                "{at}: {name} must come before the first *STEP"
            );
            match (name, inside) {
                _ if keyword.stage == Stage::Global => structure.global.push((keyword, card)),
                ("*PART" | "*ASSEMBLY", None) | ("*INSTANCE", None | Some("*ASSEMBLY")) => {
                    open.push(((keyword, card), Vec::new()));
                }
                ("*END PART", Some("*PART"))
                | ("*END ASSEMBLY", Some("*ASSEMBLY"))
                | ("*END INSTANCE", Some("*INSTANCE")) => {
                    card.check_max_rows(0)?;
                    if let Some((opening, entries)) = open.pop() {
                        structure.close(opening, entries)?;
                    }
                }
                (_, None) if keyword.stage == Stage::Wrapping => {
                    bail!("{at}: {name} has nothing to close")
                }
                (_, Some(block))
                    if keyword.stage == Stage::Wrapping
                        || name == "*STEP"
                        || (keyword.stage == Stage::History && block != "*ASSEMBLY") =>
                {
                    bail!(
                        "{at}: {name} cannot stand inside {block}; is *END {} missing?",
                        &block[1..]
                    )
                }
                _ => open
                    .last_mut()
                    .map_or(&mut structure.top, |(_, entries)| entries)
                    .push((keyword, card)),
            }
        }
        if let Some(((keyword, card), _)) = open.last() {
            bail!(
                "{}: {} has no *END {}",
                card.at,
                keyword.name,
                &keyword.name[1..]
            );
        }
        for (part, entries) in &structure.instances {
            ensure!(
                structure.parts.contains_key(part),
                "{}: part {} is not defined",
                entries[0].1.at,
                excerpt(part)
            );
        }
        Ok(structure)
    }

    fn close(&mut self, opening: Entry<'a>, mut entries: Vec<Entry<'a>>) -> Result<()> {
        let (keyword, card) = opening;
        entries.insert(0, opening);
        match keyword.name {
            "*PART" => {
                let name = card.required("NAME")?;
                let earlier = self.parts.insert(name.clone(), entries);
                ensure!(
                    earlier.is_none(),
                    "{}: part {} is defined twice",
                    card.at,
                    excerpt(&name)
                );
            }
            "*INSTANCE" => self.instances.push((card.required("PART")?, entries)),
            _ => self.top.extend(entries),
        }
        Ok(())
    }
}
