//! Contact pairs, and the curved surfaces that their tools' facets stand for.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};
use nalgebra::{Point3, Unit, Vector3};

use crate::fe::deck::draft::{Reader, contact::PairDraft, surfaces::Surface};
use crate::fe::deck::syntax::{Card, Location, Row, canonical, excerpt};
use crate::fe::element::{ElementType, polygon_edges};
use crate::fe::model::{Axis, Face, Model, Pair, Smoothing, Tool, ToolShape};

/// Abaqus's default for `SMOOTH`.
const BLEND: f64 = 0.2;

/// Both types of pair hold the slave's nodes off the master, over any distance of sliding.
pub fn pair(reader: &mut Reader, card: &Card) -> Result<()> {
    let at = &card.at;
    let nodal =
        card.choice("TYPE", &["NODE TO SURFACE", "SURFACE TO SURFACE"])? == "NODE TO SURFACE";
    let (interaction, properties) = reader.contact.interaction(card)?;
    let stiffness = properties.stiffness;
    let correction = (card.value("GEOMETRICCORRECTION"))
        .map(|name| {
            let found = reader.contact.smoothings.get(&name).cloned();
            found.with_context(|| {
                format!("{at}: *SURFACE SMOOTHING {} is not defined", excerpt(&name))
            })
        })
        .transpose()?;
    // The normal of a curved surface turns all the way across a facet.
    let blend = card
        .number("SMOOTH")?
        .unwrap_or(if correction.is_some() { 0.5 } else { BLEND });
    ensure!(
        blend > 0.0 && blend <= 0.5,
        "{at}: SMOOTH={blend} must be above 0 and at most 0.5, so that the normal is continuous"
    );
    let correction = correction.unwrap_or_default();
    ensure!(
        card.rows().next().is_some(),
        "{at}: *CONTACT PAIR needs a slave and a master surface on the line below"
    );
    for row in card.rows() {
        row.check_fields(&["slave surface", "master surface"])?;
        let (slave, faces, nodes) = slave(reader, &row)?;
        let tool = tool(reader, &row, &correction)?;
        let surfaces = [slave, reader.model.tools[tool].name.clone()];
        ensure!(
            reader
                .contact
                .pairs
                .iter()
                .all(|other| other.surfaces != surfaces),
            "{}: these surfaces are a pair already",
            row.at
        );
        let smoothing = match &reader.model.tools[tool].shape {
            ToolShape::Facets(facets) => facets
                .iter()
                .map(|facet| correction.get(facet).copied())
                .collect(),
            ToolShape::Analytical(_) => Vec::new(),
        };
        let uneven = |face: &Face| match reader.model.elements[face.element].kind {
            ElementType::C3d20 | ElementType::C3d20r => true,
            kind => kind == ElementType::C3d10 && stiffness.is_some(),
        };
        if faces.iter().any(uneven) {
            ensure!(
                nodal,
                "{at}: TYPE=SURFACE TO SURFACE is not supported on these quadratic faces, where forces at \
                 the nodes would give another answer; use C3D8I, TYPE=NODE TO SURFACE, or a host"
            );
            let text = "nodal contact cannot put an even pressure on these quadratic faces. The stresses at the \
                        contact are uneven, and a flat one is too soft; C3D8I has no such error";
            reader.warn(row.at, text);
        }
        let location = row.at.to_string();
        reader.model.pairs.push(Pair {
            location,
            faces,
            nodes,
            tool,
            blend,
            smoothing,
            stiffness,
        });
        let interaction = interaction.clone();
        reader.contact.pairs.push(PairDraft {
            surfaces,
            interaction,
            active: true,
        });
    }
    Ok(())
}

/// The name, the faces and the nodes. A surface of nodes has the faces that lie wholly in it.
fn slave(reader: &Reader, row: &Row) -> Result<(String, Vec<Face>, Vec<usize>)> {
    let (name, surface) = reader.surface(row.field(0, "the slave surface")?, row.at)?;
    let elements = &reader.model.elements;
    let nodes_of = |face: &Face| elements[face.element].face_nodes(face.face);
    let (faces, nodes): (Vec<_>, BTreeSet<_>) = match surface {
        Surface::Faces(faces) => (faces.clone(), faces.iter().flat_map(nodes_of).collect()),
        Surface::Nodes(nodes) => {
            reader.size_limit.count_entries(elements.len(), row.at)?;
            let nodes: BTreeSet<_> = nodes.iter().copied().collect();
            let all = elements.iter().enumerate().flat_map(|(element, own)| {
                (0..own.kind.faces().len()).map(move |face| Face { element, face })
            });
            (
                all.filter(|face| nodes_of(face).all(|node| nodes.contains(&node)))
                    .collect(),
                nodes,
            )
        }
        _ => Default::default(),
    };
    ensure!(
        !faces.is_empty(),
        "{}: slave surface {} has no face of a solid element; the body comes first on this line, and the tool second",
        row.at,
        excerpt(&name)
    );
    Ok((name, faces, nodes.into_iter().collect()))
}

/// The index of the master surface among the model's tools, which gain it on first use.
fn tool(
    reader: &mut Reader,
    row: &Row,
    correction: &HashMap<Vec<usize>, Smoothing>,
) -> Result<usize> {
    let at = row.at;
    let master = row.get(1).with_context(|| {
        format!("{at}: self-contact is not supported; name a tool as the master surface, or run the deck in a host with the plugin")
    })?;
    let (name, surface) = reader.surface(master, at)?;
    if let Some(index) = reader.model.tools.iter().position(|tool| tool.name == name) {
        return Ok(index);
    }
    let (contact, shown) = (&reader.contact, excerpt(&name));
    let (shape, rigid_body, axis) = if let Surface::Analytical(shape) = surface {
        let body = (contact.surface_bodies.get(&name))
            .with_context(|| format!("{at}: analytical surface {shown} is in no *RIGID BODY"))?;
        // A punch reaches its axis, and has no diameter to speak of.
        let hollow = shape
            .profile
            .samples()
            .all(|(point, _)| point.x > 1e-6 * point.norm());
        let axis = (shape.revolved && hollow).then(|| Axis {
            origin: shape.placement * Point3::origin(),
            along: shape.placement * Vector3::y_axis(),
        });
        (ToolShape::Analytical(shape.clone()), Some(*body), axis)
    } else {
        let facets = facets(&reader.model, surface).with_context(|| {
            format!("{at}: master surface {shown} is one of nodes; it needs faces")
        })?;
        check_sides(&facets, &shown, at)?;
        let nodes = || facets.iter().flatten();
        let body = |node: &usize| {
            (contact.node_bodies.get(node).copied()).or(reader.model.body_of_reference(*node))
        };
        let rigid_body = common(nodes().map(body)).with_context(|| {
            format!("{at}: only a part of master surface {shown} is in one *RIGID BODY")
        })?;
        let transformed =
            common(nodes().map(|node| contact.node_axes.get(node).copied())).flatten();
        let smoothed = facets
            .iter()
            .find_map(|facet| match correction.get(facet)? {
                Smoothing::Circumferential(axis) => Some(*axis),
                _ => None,
            });
        (
            ToolShape::Facets(facets),
            rigid_body,
            transformed.or(smoothed),
        )
    };
    reader.model.tools.push(Tool {
        name,
        axis,
        shape,
        rigid_body,
    });
    Ok(reader.model.tools.len() - 1)
}

/// The value that all have.
fn common<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    values
        .next()
        .filter(|first| values.all(|value| value == *first))
}

/// The corners of a surface's facets or faces, anticlockwise as seen from outside.
fn facets(model: &Model, surface: &Surface) -> Option<Vec<Vec<usize>>> {
    let corners = |face: &Face| {
        let element = &model.elements[face.element];
        let locals = element.kind.faces()[face.face].iter().rev();
        locals.map(|&local| element.nodes[local]).collect()
    };
    match surface {
        Surface::Facets(facets) => Some(facets.clone()),
        Surface::Faces(faces) => Some(faces.iter().map(corners).collect()),
        _ => None,
    }
}

/// Two facets that face the same side run along their common edge in opposite directions.
fn check_sides(facets: &[Vec<usize>], name: &str, at: &Location) -> Result<()> {
    let mut seen = HashSet::new();
    let mut edges = facets.iter().flat_map(|facet| polygon_edges(facet));
    let corners: HashSet<_> = facets.iter().map(BTreeSet::from_iter).collect();
    ensure!(
        corners.len() == facets.len() && edges.all(|edge| seen.insert(edge)),
        "{at}: the facets of master surface {name} do not all face one side; check SPOS and SNEG"
    );
    Ok(())
}

/// A line names a slave or a master surface. Slave nodes lie on their curved surface already.
pub fn smoothing(reader: &mut Reader, card: &Card) -> Result<()> {
    let mut curved = HashMap::new();
    for row in card.rows() {
        let point = |first: usize| -> Result<Point3<f64>> {
            let [x, y, z] = [0, 1, 2].map(|i| row.number_or_zero(first + i, "the coordinate"));
            Ok(reader.scope.placement.unwrap_or_default() * Point3::new(x?, y?, z?))
        };
        let axis = || -> Result<Axis> {
            let along = Unit::try_new(point(6)? - point(3)?, 0.0)
                .with_context(|| format!("{}: the two points of the axis coincide", row.at))?;
            Ok(Axis {
                origin: point(3)?,
                along,
            })
        };
        let smoothing = match canonical(row.field(2, "the kind of smoothing")?).as_str() {
            "CIRCUMFERENTIAL" => Smoothing::Circumferential(axis()?),
            "SPHERICAL" => Smoothing::Spherical(point(3)?),
            "TOROIDAL" => Smoothing::Toroidal(axis()?, row.number(9, "the major radius")?),
            other => bail!(
                "{}: smoothing {} is not supported; use CIRCUMFERENTIAL, SPHERICAL or TOROIDAL",
                row.at,
                excerpt(other)
            ),
        };
        if let Some(master) = row.get(1) {
            let facets = facets(&reader.model, reader.surface(master, row.at)?.1);
            curved.extend(facets.into_iter().flatten().map(|facet| (facet, smoothing)));
        }
    }
    reader
        .contact
        .smoothings
        .entry(card.required("NAME")?)
        .or_default()
        .extend(curved);
    Ok(())
}
