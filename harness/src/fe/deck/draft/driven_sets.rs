//! Finds the driven nodes, whose force and displacement the results follow.

use super::catalog::distinct;
use super::reader::Reader;
use crate::fe::deck::syntax::{Card, Row, canonical};
use crate::fe::model::DrivenSet;

/// A deck that drives more sets than this prescribes a field, and not a test.
const MAX_DRIVEN_SETS: usize = 32;

/// Records driven nodes. Each named set is one driven set, and so are the nodes that one card lists
/// by number.
pub fn record(reader: &mut Reader, card: &Card, row: &Row, axis: usize, nodes: &[usize]) {
    let name = canonical(row.fields[0]);
    let numbered = name
        .rsplit('.')
        .next()
        .is_some_and(|last| last.parse::<u32>().is_ok());
    let name = if numbered {
        format!("nodes below line {}", card.at.line)
    } else {
        name
    };
    let driven_sets = &mut reader.model.driven_sets;
    match driven_sets
        .iter()
        .position(|driven_set| driven_set.name == name && driven_set.axis == axis)
    {
        Some(index) if numbered => driven_sets[index].nodes.extend(nodes),
        None if driven_sets.len() < MAX_DRIVEN_SETS => driven_sets.push(DrivenSet {
            name,
            axis,
            nodes: nodes.to_vec(),
        }),
        _ => {}
    }
}

/// Removes repeated nodes from each driven set, and repeated sets.
pub fn deduplicate(driven_sets: &mut Vec<DrivenSet>) {
    for mut driven_set in std::mem::take(driven_sets) {
        driven_set.nodes = distinct(driven_set.nodes);
        driven_set.nodes.sort_unstable();
        let same =
            |other: &DrivenSet| other.axis == driven_set.axis && other.nodes == driven_set.nodes;
        if !driven_set.nodes.is_empty() && !driven_sets.iter().any(same) {
            driven_sets.push(driven_set);
        }
    }
}
