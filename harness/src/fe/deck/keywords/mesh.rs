//! Nodes and elements.

use anyhow::{Context, Result, bail, ensure};
use nalgebra::{Point3, Vector3};

use crate::fe::deck::draft::{Member, Reader};
use crate::fe::deck::syntax::{Card, Location, Row, excerpt};
use crate::fe::element::ElementType;
use crate::fe::model::{Element, HourglassOptions, Model, Node};

/// The material of an element that has no section yet.
pub const UNASSIGNED: usize = usize::MAX;

/// The surface elements that tools are made of, with their numbers of nodes.
const FACETS: [(&str, usize); 5] = [
    ("SFM3D4R", 4),
    ("SFM3D4", 4),
    ("SFM3D3", 3),
    ("R3D4", 4),
    ("R3D3", 3),
];

/// Abaqus/CAE writes a bare `*SYSTEM`, which selects the global axes.
pub fn system(_: &mut Reader, card: &Card) -> Result<()> {
    ensure!(
        card.rows().next().is_none(),
        "{}: a local *SYSTEM is not supported; give global coordinates",
        card.at
    );
    Ok(())
}

pub fn nodes(reader: &mut Reader, card: &Card) -> Result<()> {
    card.choice("SYSTEM", &["R"])?;
    let prefix = &reader.scope.prefix;
    let mut members = Vec::new();
    for row in card.rows() {
        row.check_fields(&["node", "x", "y", "z"])?;
        let label = row.label(0, "node number")?;
        let mut position = Point3::origin();
        for axis in 0..3 {
            position[axis] = row.number_or_zero(axis + 1, "the coordinate")?;
        }
        let position = reader
            .scope
            .placement
            .map_or(position, |placement| placement * position)
            .into();
        members.push(reader.nodes.find(prefix, label).unwrap_or_else(|| {
            reader.model.nodes.push(Node { label, position });
            reader.nodes.add(prefix, label)
        }));
        ensure!(
            reader.model.nodes[members[members.len() - 1]].position == position,
            "{}: node {label} is defined twice, at different places",
            row.at
        );
    }
    if let Some(name) = card.value("NSET") {
        reader.nodes.extend_set(prefix, &name, members);
    }
    Ok(())
}

pub fn elements(reader: &mut Reader, card: &Card) -> Result<()> {
    let name = card.required("TYPE")?;
    let solids = ElementType::ALL.map(|kind| (kind.name(), kind.node_count(), Some(kind)));
    let types = || {
        solids
            .into_iter()
            .chain(FACETS.map(|(name, count)| (name, count, None)))
    };
    let (_, count, kind) = types().find(|known| known.0 == name).with_context(|| {
        let known = Vec::from_iter(types().map(|known| known.0)).join(", ");
        format!(
            "{}: element type {} is not supported; use {known}, or a host",
            card.at,
            excerpt(&name)
        )
    })?;
    let mut members = Vec::new();
    let mut rows = card.rows();
    while let Some(mut row) = rows.next() {
        while row.fields.len() <= count
            && let Some(next) = rows.next()
        {
            let listed = row.fields.len();
            row.fields.extend(next.fields);
            if row.fields.len() > count + 1 {
                // The next line is another element, so this one is short.
                row.fields.truncate(listed);
                break;
            }
        }
        members.push(element(reader, (&name, count), kind, &row)?);
    }
    if let Some(name) = card.value("ELSET") {
        reader
            .elements
            .extend_set(&reader.scope.prefix, &name, members);
    }
    Ok(())
}

/// A facet has no `kind`.
fn element(
    reader: &mut Reader,
    (name, count): (&str, usize),
    kind: Option<ElementType>,
    row: &Row,
) -> Result<usize> {
    let (at, prefix) = (row.at, &reader.scope.prefix);
    let label = row.label(0, "element number")?;
    ensure!(
        row.fields.len() == count + 1,
        "{at}: element {label} lists {} nodes, but a {name} has {count}",
        row.fields.len() - 1
    );
    ensure!(
        reader.elements.find(prefix, label).is_none(),
        "{at}: element {label} is defined twice"
    );
    let nodes: Vec<_> = (1..row.fields.len())
        .map(|index| {
            reader
                .nodes
                .index(prefix, row.label(index, "node number")?, at)
        })
        .collect::<Result<_>>()?;
    let Some(kind) = kind else {
        check_facet(&reader.model, &nodes, label, at)?;
        reader.members.push(Member::Facet(nodes));
        return Ok(reader.elements.add(prefix, label));
    };
    let element = Element {
        label,
        kind,
        nodes,
        material: UNASSIGNED,
        area: 1.0,
        orientation: None,
        hourglass: HourglassOptions::default(),
    };
    check_shape(&reader.model, &element, at)?;
    reader
        .members
        .push(Member::Element(reader.model.elements.len()));
    reader.model.elements.push(element);
    reader.element_lines.push(at.clone());
    Ok(reader.elements.add(prefix, label))
}

/// The sides turn the same way at every corner.
fn check_facet(model: &Model, nodes: &[usize], label: u32, at: &Location) -> Result<()> {
    let corner = |i: usize| Vector3::from(model.nodes[nodes[i % nodes.len()]].position);
    let turn = |i: usize| (corner(i + 1) - corner(i)).cross(&(corner(i + 2) - corner(i + 1)));
    let normal: Vector3<f64> = (0..nodes.len()).map(turn).sum();
    ensure!(
        (0..nodes.len()).all(|i| turn(i).dot(&normal) > 0.0),
        "{at}: surface element {label} is folded, or has a corner without area; check its node order, and use R3D3 or SFM3D3 for a triangle"
    );
    Ok(())
}

fn check_shape(model: &Model, element: &Element, at: &Location) -> Result<()> {
    let Element { label, kind, .. } = element;
    let positions = model.positions(element);
    let reach =
        |position: &[f64; 3]| (Vector3::from(*position) - Vector3::from(positions[0])).amax();
    let size = positions[..kind.node_count()]
        .iter()
        .map(reach)
        .fold(0.0, f64::max);
    ensure!(
        size > 0.0,
        "{at}: element {label} has no size: its nodes coincide"
    );
    ensure!(
        (1e-30..1e30).contains(&size),
        "{at}: element {label} has the size {size:e}; the limits are 1e-30 and 1e30"
    );
    let rounding = if kind.is_truss() {
        0.0
    } else {
        1e-14 * size.powi(3)
    };
    for (point, number) in kind.points().iter().zip(1..) {
        let volume = kind.geometry(point, &positions).volume;
        if volume <= rounding {
            let fault = if volume < -rounding {
                "inverted"
            } else {
                "flat"
            };
            bail!(
                "{at}: element {label} is {fault}: its Jacobian is not positive at point {number}; check its node order and coordinates"
            );
        }
    }
    Ok(())
}
