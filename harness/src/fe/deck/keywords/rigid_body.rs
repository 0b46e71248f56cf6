//! Tools that move with a reference node.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};

use crate::fe::deck::draft::{Member, Reader, catalog::distinct, surfaces::Surface};
use crate::fe::deck::syntax::{Card, Row, excerpt};
use crate::fe::model::RigidBody;

pub fn rigid_body(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(0)?;
    let (at, index) = (&card.at, reader.model.rigid_bodies.len());
    let name = card.required("REFNODE")?;
    let named = reader.node_members(
        &Row {
            at,
            fields: vec![&name],
        },
        0,
    )?;
    let [reference] = distinct(named)[..] else {
        bail!("{at}: REF NODE={} must be one node", excerpt(&name));
    };
    if let Some(name) = card.value("ANALYTICALSURFACE") {
        let (name, surface) = reader.surface(&name, at)?;
        let shown = excerpt(&name);
        ensure!(
            matches!(surface, Surface::Analytical(_)),
            "{at}: surface {shown} is not analytical"
        );
        let earlier = reader.contact.surface_bodies.insert(name, index);
        ensure!(
            earlier.is_none(),
            "{at}: surface {shown} is in another *RIGID BODY already"
        );
    }
    let mut nodes = BTreeSet::new();
    if let Some(name) = card.value("ELSET") {
        for member in (reader.elements).set(&reader.scope.prefix, &name, at, &reader.size_limit)? {
            let Member::Facet(corners) = &reader.members[member] else {
                bail!(
                    "{at}: a *RIGID BODY of solid elements is not supported; make the tool of R3D4 elements, or prescribe its nodes"
                );
            };
            nodes.extend(corners);
        }
    }
    let model = &mut reader.model;
    reader.size_limit.count_entries(model.elements.len(), at)?;
    let mut of_solids = model.elements.iter().flat_map(|element| &element.nodes);
    if let Some(&node) = of_solids.find(|node| nodes.contains(*node)) {
        bail!(
            "{at}: node {} belongs to the *RIGID BODY and to a deforming element",
            model.nodes[node].label
        );
    }
    nodes.remove(&reference);
    let taken = |node: &usize| {
        reader.contact.node_bodies.contains_key(node) || model.body_of_reference(*node).is_some()
    };
    if let Some(&node) = nodes.iter().chain([&reference]).find(|node| taken(node)) {
        bail!(
            "{at}: node {} is in another *RIGID BODY already",
            model.nodes[node].label
        );
    }
    (reader.contact.node_bodies).extend(nodes.iter().map(|&node| (node, index)));
    let nodes = nodes.into_iter().collect();
    model.rigid_bodies.push(RigidBody { reference, nodes });
    Ok(())
}
