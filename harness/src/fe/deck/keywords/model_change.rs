//! Takes elements or contact pairs out of the model, and puts them back.

use anyhow::{Context, Result, ensure};

use crate::fe::deck::draft::Reader;
use crate::fe::deck::syntax::{Card, Row, excerpt};

pub fn model_change(reader: &mut Reader, card: &Card) -> Result<()> {
    reader.open_step(card)?;
    let (add, remove) = (card.raw("ADD").is_some(), card.flag("REMOVE")?);
    // Alone, ACTIVATE only prepares a host for changes in a restart.
    if card.flag("ACTIVATE")? && !add && !remove {
        return card.check_max_rows(0);
    }
    ensure!(
        add != remove,
        "{}: *MODEL CHANGE needs either ADD or REMOVE",
        card.at
    );
    if card.raw("ADD").is_some_and(|how| !how.is_empty()) {
        card.choice("ADD", &["STRAIN FREE"])?;
    }
    let change = match card.choice("TYPE", &["ELEMENT", "CONTACT PAIR"])? {
        "ELEMENT" => elements,
        _ => pair,
    };
    card.rows().try_for_each(|row| change(reader, &row, add))
}

fn elements(reader: &mut Reader, row: &Row, add: bool) -> Result<()> {
    for field in (0..row.fields.len()).filter(|&field| row.get(field).is_some()) {
        let members = reader
            .elements
            .members("", row, field, &reader.size_limit)?;
        for element in reader.elements_among(members, row.at)? {
            if add {
                let last = reader.model.steps.last();
                ensure!(
                    last.is_some_and(|step| step.removed.contains(&element)),
                    "{}: element {} is added, but was not out of the model in the step before; remove it in a step of its own",
                    row.at,
                    reader.model.elements[element].label
                );
                reader.removed.remove(&element);
            } else {
                reader.removed.insert(element);
            }
        }
    }
    Ok(())
}

fn pair(reader: &mut Reader, row: &Row, add: bool) -> Result<()> {
    row.check_fields(&["slave surface", "master surface"])?;
    let name =
        |field, what| Ok::<_, anyhow::Error>(reader.surface(row.field(field, what)?, row.at)?.0);
    let surfaces = [
        name(0, "the slave surface")?,
        name(1, "the master surface")?,
    ];
    let pair = reader
        .contact
        .pairs
        .iter_mut()
        .find(|pair| pair.surfaces == surfaces);
    let pair = pair.with_context(|| {
        let [slave, master] = surfaces.each_ref().map(|name| excerpt(name));
        format!(
            "{}: no *CONTACT PAIR has slave {slave} and master {master}",
            row.at
        )
    })?;
    pair.active = add;
    Ok(())
}
