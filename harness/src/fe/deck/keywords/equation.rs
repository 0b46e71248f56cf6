//! Linear constraints between degrees of freedom.

use anyhow::{Context, Result, ensure};

use crate::fe::deck::draft::{Reader, catalog::distinct, equations::Constraint};
use crate::fe::deck::syntax::{Card, Row};

pub fn equation(reader: &mut Reader, card: &Card) -> Result<()> {
    let mut rows = card.rows();
    while let Some(head) = rows.next() {
        let at = head.at;
        head.check_fields(&["the number of terms"])?;
        let count = head.count(0, "the number of terms")?;
        ensure!(count > 0, "{at}: an equation needs at least one term");
        let mut terms = Vec::new();
        while terms.len() < count {
            let row = rows.next().with_context(|| {
                format!(
                    "{at}: the equation has {} of its {count} terms",
                    terms.len()
                )
            })?;
            for first in (0..row.fields.len()).step_by(3) {
                terms.push(term(reader, &row, first)?);
            }
        }
        ensure!(
            terms.len() == count,
            "{at}: the equation has {} terms, not {count}",
            terms.len()
        );
        // As in Abaqus, sets give one equation for each member of the first.
        let size = terms[0].0.len();
        ensure!(
            terms
                .iter()
                .all(|(nodes, ..)| nodes.len() == 1 || nodes.len() == size),
            "{at}: each set of an equation needs one node, or {size} like the first"
        );
        reader.size_limit.count_entries(size * count, at)?;
        for member in 0..size {
            let terms = terms
                .iter()
                .map(|(nodes, axis, factor)| (3 * nodes[member % nodes.len()] + axis, *factor));
            reader.constraints.push(Constraint {
                at: at.clone(),
                terms: terms.collect(),
            });
        }
    }
    Ok(())
}

fn term(reader: &Reader, row: &Row, first: usize) -> Result<(Vec<usize>, usize, f64)> {
    let mut nodes = distinct(reader.node_members(row, first)?);
    if !reader
        .nodes
        .is_unsorted(&reader.scope.prefix, row.fields[first])
    {
        nodes.sort_by_key(|&node| reader.model.nodes[node].label);
    }
    Ok((
        nodes,
        row.axis(first + 1)?,
        row.number(first + 2, "the coefficient")?,
    ))
}
