//! The properties of a contact, and changes of its friction.

use anyhow::{Context, Result, ensure};

use crate::fe::deck::draft::Reader;
use crate::fe::deck::draft::contact::{Friction, Interaction};
use crate::fe::deck::syntax::{Card, excerpt};
use crate::fe::model::ElasticSlip;

/// Its data line is a thickness for plane models.
pub fn interaction(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(1)?;
    let name = card.required("NAME")?;
    let earlier = (reader.contact.interactions).insert(name.clone(), Interaction::default());
    ensure!(
        earlier.is_none(),
        "{}: interaction {} is defined twice",
        card.at,
        excerpt(&name)
    );
    reader.contact.current = Some(name);
    Ok(())
}

fn current<'a>(reader: &'a mut Reader, card: &Card) -> Result<&'a mut Interaction> {
    let contact = &mut reader.contact;
    let found = (contact.current.as_ref()).and_then(|name| contact.interactions.get_mut(name));
    found.with_context(|| {
        format!(
            "{}: {} must follow a *SURFACE INTERACTION, or in a step a *CHANGE FRICTION",
            card.at, card.keyword
        )
    })
}

/// The data of a hard contact only tune a host's way of enforcing it.
pub fn behavior(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(1)?;
    let interaction = current(reader, card)?;
    if card.choice("PRESSURE-OVERCLOSURE", &["HARD", "LINEAR"])? == "LINEAR" {
        let slope = card
            .rows()
            .next()
            .map(|row| row.number(0, "the slope"))
            .transpose()?;
        interaction.stiffness = Some(slope.filter(|&slope| slope > 0.0).with_context(|| {
            format!("{}: a linear contact needs a positive slope of pressure over penetration on the line below", card.at)
        })?);
    }
    Ok(())
}

/// With one data line, the coefficient depends on none of the fields after it.
pub fn friction(reader: &mut Reader, card: &Card) -> Result<()> {
    let at = &card.at;
    let mut rows = card.rows();
    let row = rows
        .next()
        .with_context(|| format!("{at}: *FRICTION needs its coefficient on the line below"))?;
    ensure!(
        rows.next().is_none(),
        "{at}: a friction coefficient that depends on slip rate, pressure or temperature is not supported; give one line"
    );
    let coefficient = row.number(0, "the friction coefficient")?;
    ensure!(
        coefficient >= 0.0,
        "{}: the friction coefficient {coefficient} must not be negative",
        row.at
    );
    ensure!(
        coefficient > 0.0
            || row
                .get(1)
                .is_none_or(|next| !next.bytes().all(|c| c.is_ascii_digit())),
        "{}: the friction coefficient is 0, and the line may hold a decimal comma; write a point",
        row.at
    );
    let positive = |parameter: &str| {
        let value = card.number(parameter)?;
        ensure!(
            value.is_none_or(|value| value > 0.0),
            "{at}: the elastic slip of *FRICTION must be positive"
        );
        Ok(value)
    };
    let elastic_slip = (positive("ELASTICSLIP")?.map(ElasticSlip::Length))
        .or(positive("SLIPTOLERANCE")?.map(ElasticSlip::Fraction))
        .unwrap_or(Friction::default().elastic_slip);
    let in_step = reader.step.is_some();
    let interaction = current(reader, card)?;
    interaction.friction = Friction {
        coefficient,
        elastic_slip,
    };
    interaction.pending_change = None;
    if !in_step {
        (interaction.original, interaction.earlier) = (interaction.friction, coefficient);
    }
    Ok(())
}

pub fn change_friction(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(0)?;
    reader.open_step(card)?;
    let (name, interaction) = reader.contact.interaction(card)?;
    if card.flag("RESET")? {
        interaction.friction = interaction.original;
    } else {
        interaction.pending_change = Some(card.at.clone());
    }
    reader.contact.current = Some(name);
    Ok(())
}
