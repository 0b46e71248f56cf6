//! Sets of nodes and elements.

use anyhow::Result;

use crate::fe::deck::draft::Reader;
use crate::fe::deck::syntax::Card;

pub fn node_set(reader: &mut Reader, card: &Card) -> Result<()> {
    reader
        .nodes
        .read_set(card, "NSET", &reader.scope.prefix, &reader.size_limit)
}

pub fn element_set(reader: &mut Reader, card: &Card) -> Result<()> {
    reader
        .elements
        .read_set(card, "ELSET", &reader.scope.prefix, &reader.size_limit)
}
