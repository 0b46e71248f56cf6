//! Requests for tables in the `.dat` file.

use std::sync::Arc;

use anyhow::Result;

use crate::fe::deck::draft::{Reader, catalog::distinct};
use crate::fe::deck::syntax::{Card, canonical, excerpt};
use crate::fe::model::{Print, Quantity};

pub fn frequency(reader: &mut Reader, card: &Card) -> Result<()> {
    reader.open_step(card)?;
    if let Some(frequency @ 1..) = card.count("FREQUENCY")? {
        reader.prints.frequency = frequency;
    }
    Ok(())
}

pub fn nodes(reader: &mut Reader, card: &Card) -> Result<()> {
    use Quantity::*;
    let forces: &[_] = match card.choice("TOTALS", &["NO", "YES", "ONLY"])? {
        "NO" => &[Force],
        "YES" => &[Force, TotalForce],
        _ => &[TotalForce],
    };
    request(
        reader,
        card,
        true,
        &[
            ("U", &[Displacement]),
            ("RF", forces),
            ("NT", &[Temperature]),
        ],
    )
}

pub fn elements(reader: &mut Reader, card: &Card) -> Result<()> {
    use Quantity::*;
    request(
        reader,
        card,
        false,
        &[
            ("S", &[Stress]),
            ("E", &[Strain]),
            ("ME", &[MechanicalStrain]),
            ("SDV", &[State]),
        ],
    )
}

fn request(
    reader: &mut Reader,
    card: &Card,
    nodal: bool,
    known: &[(&str, &[Quantity])],
) -> Result<()> {
    frequency(reader, card)?;
    if !std::mem::replace(&mut reader.prints.renewed[usize::from(nodal)], true) {
        reader
            .prints
            .requests
            .retain(|print| print.quantity.is_nodal() != nodal);
    }
    if card.count("FREQUENCY")? == Some(0) {
        return Ok(());
    }
    for parameter in ["TIMEPOINTS", "POSITION"]
        .into_iter()
        .filter(|name| card.raw(name).is_some())
    {
        reader.warn(
            &card.at,
            &format!("{parameter} is ignored: tables come at increments and integration points"),
        );
    }
    let (catalog, parameter, all, count) = if nodal {
        (&reader.nodes, "NSET", "NALL", reader.model.nodes.len())
    } else {
        (
            &reader.elements,
            "ELSET",
            "EALL",
            reader.model.elements.len(),
        )
    };
    let (set, members): (_, Arc<[usize]>) = match card.value(parameter) {
        Some(set) => {
            let mut members = distinct(catalog.set("", &set, &card.at, &reader.size_limit)?);
            if !nodal {
                members = reader.elements_among(members, &card.at)?;
            }
            (set, members.into())
        }
        None => {
            reader.size_limit.count_entries(count, &card.at)?;
            (all.to_owned(), (0..count).collect())
        }
    };
    let global = card.flag("GLOBAL")?;
    for row in card.rows() {
        for name in row
            .fields
            .iter()
            .flat_map(|field| field.split_whitespace())
            .map(canonical)
        {
            let Some((_, quantities)) = known.iter().find(|(known, _)| *known == name) else {
                let known: Vec<_> = known.iter().map(|(name, _)| *name).collect();
                reader.warn(
                    row.at,
                    &format!(
                        "{} is not printed; {} knows {}",
                        excerpt(&name),
                        card.keyword,
                        known.join(", ")
                    ),
                );
                continue;
            };
            let print = |&quantity| Print {
                quantity,
                set: set.clone(),
                members: members.clone(),
                frequency: 1,
                global,
            };
            reader.prints.requests.extend(quantities.iter().map(print));
        }
    }
    Ok(())
}
