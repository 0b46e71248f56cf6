//! What the name of a `*SURFACE` stands for.

use anyhow::{Context, Result};

use super::Reader;
use crate::fe::deck::syntax::{Location, canonical, excerpt, suggestion};
use crate::fe::model::{Analytical, Face};

#[derive(Clone)]
pub enum Surface {
    Faces(Vec<Face>),
    Nodes(Vec<usize>),
    /// The corners of each, anticlockwise as seen from its active side.
    Facets(Vec<Vec<usize>>),
    Analytical(Analytical),
}

impl Surface {
    /// The union, with each member once. `None` unless all are of one kind that can be joined.
    pub fn join(parts: Vec<Self>) -> Option<Self> {
        fn deduplicate<T: Ord>(members: &mut Vec<T>) {
            members.sort_unstable();
            members.dedup();
        }
        let mut parts = parts.into_iter();
        let mut all = parts.next().unwrap_or(Self::Faces(Vec::new()));
        for part in parts {
            match (&mut all, part) {
                (Self::Faces(all), Self::Faces(more)) => all.extend(more),
                (Self::Nodes(all), Self::Nodes(more)) => all.extend(more),
                (Self::Facets(all), Self::Facets(more)) => all.extend(more),
                _ => return None,
            }
        }
        match &mut all {
            Self::Faces(faces) => deduplicate(faces),
            Self::Nodes(nodes) => deduplicate(nodes),
            Self::Facets(facets) => deduplicate(facets),
            Self::Analytical(_) => {}
        }
        Some(all)
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Faces(faces) => faces.len(),
            Self::Nodes(nodes) => nodes.len(),
            Self::Facets(facets) => facets.len(),
            Self::Analytical(_) => 1,
        }
    }
}

impl Reader {
    /// A surface that is not empty, with its prefixed name.
    pub fn surface(&self, name: &str, at: &Location) -> Result<(String, &Surface)> {
        let name = self.scope.prefix.clone() + &canonical(name);
        let surface = self.surfaces.get(&name).with_context(|| {
            let hint = suggestion(&name, self.surfaces.keys().map(String::as_str));
            format!("{at}: surface {} is not defined{hint}", excerpt(&name))
        })?;
        anyhow::ensure!(
            surface.size() > 0,
            "{at}: surface {} is empty",
            excerpt(&name)
        );
        self.size_limit.count_entries(surface.size(), at)?;
        Ok((name, surface))
    }
}
