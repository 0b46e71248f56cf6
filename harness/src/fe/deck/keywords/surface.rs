//! Surfaces: faces of the body, nodes, facets of a tool, or an analytical shape.

use anyhow::{Context, Result, bail, ensure};

use super::analytical;
use crate::fe::deck::draft::{Member, Reader, surfaces::Surface};
use crate::fe::deck::syntax::{Card, Row, canonical, excerpt};
use crate::fe::model::Face;

/// A second card of the same name adds to the first.
pub fn surface(reader: &mut Reader, card: &Card) -> Result<()> {
    let name = reader.scope.prefix.clone() + &card.required("NAME")?;
    let mut parts = Vec::from_iter(reader.surfaces.remove(&name));
    match card.choice("TYPE", &["ELEMENT", "NODE", "REVOLUTION", "CYLINDER"])? {
        "ELEMENT" => {
            for row in card.rows() {
                row.check_fields(&["element or set", "face"])?;
                parts.push(
                    match canonical(row.field(1, "the face, S1 to S6, or the side, SPOS or SNEG,")?)
                        .as_str()
                    {
                        side @ ("SPOS" | "SNEG") => {
                            Surface::Facets(facets(reader, &row, side == "SNEG")?)
                        }
                        _ => Surface::Faces(faces(reader, &row, 'S')?),
                    },
                );
            }
        }
        "NODE" => {
            for row in card.rows() {
                parts.push(Surface::Nodes(reader.node_members(&row, 0)?));
            }
        }
        kind => parts.push(Surface::Analytical(analytical::shape(
            reader,
            card,
            kind == "REVOLUTION",
        )?)),
    }
    let surface = Surface::join(parts).with_context(|| {
        format!(
            "{}: surface {} mixes faces of solids, nodes, surface elements or analytical shapes; give each kind a surface of its own",
            card.at,
            excerpt(&name)
        )
    })?;
    reader.size_limit.count_entries(surface.size(), &card.at)?;
    reader.surfaces.insert(name, surface);
    Ok(())
}

/// Surface elements have no stiffness, so their section holds nothing that matters.
pub fn section(reader: &mut Reader, card: &Card) -> Result<()> {
    let (prefix, name) = (&reader.scope.prefix, card.required("ELSET")?);
    reader
        .elements
        .set(prefix, &name, &card.at, &reader.size_limit)?;
    card.check_max_rows(0)
}

/// The corners of each, anticlockwise as seen from the side that is named.
fn facets(reader: &Reader, row: &Row, negative: bool) -> Result<Vec<Vec<usize>>> {
    let members = (reader.elements).members(&reader.scope.prefix, row, 0, &reader.size_limit)?;
    let facet = |member: usize| match &reader.members[member] {
        Member::Facet(nodes) if negative => Ok(nodes.iter().rev().copied().collect()),
        Member::Facet(nodes) => Ok(nodes.clone()),
        Member::Element(index) => bail!(
            "{}: element {} is no surface element, and has no side SPOS or SNEG; name a face, S1 to S6",
            row.at,
            reader.model.elements[*index].label
        ),
    };
    members.into_iter().map(facet).collect()
}

/// The faces of a line `element or set, <letter><face>`.
pub fn faces(reader: &Reader, row: &Row, letter: char) -> Result<Vec<Face>> {
    let label = canonical(row.field(1, "the face")?);
    let number = label
        .strip_prefix(letter)
        .and_then(|number| number.parse::<usize>().ok())
        .with_context(|| {
            format!(
                "{}: {} is not supported here; name a face, {letter}1 to {letter}6",
                row.at,
                excerpt(&label)
            )
        })?;
    let face = |index: usize| {
        let element = &reader.model.elements[index];
        ensure!(
            (1..=element.kind.faces().len()).contains(&number),
            "{}: element {}, a {}, has no face {number}",
            row.at,
            element.label,
            element.kind.name()
        );
        Ok(Face {
            element: index,
            face: number - 1,
        })
    };
    let members = (reader.elements).members(&reader.scope.prefix, row, 0, &reader.size_limit)?;
    reader
        .elements_among(members, row.at)?
        .into_iter()
        .map(face)
        .collect()
}
