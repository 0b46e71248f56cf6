//! Abaqus's keywords for the superelastic law, which become the constants of its user material.

use anyhow::{Context, Result, bail, ensure};

use crate::fe::deck::draft::Reader;
use crate::fe::deck::syntax::Card;
use crate::fe::model::{Behaviour, Elastic, Stiffness};

const FIRST_LINE: [&str; 8] = [
    "E_M", "nu_M", "eps_L", "sigma_LS", "sigma_LE", "sigma_US", "sigma_UE", "sigma_CL",
];
const SECOND_LINE: [&str; 3] = ["T0", "C_L", "C_U"];
/// The constants up to the number of annealing steps, of which the keywords have none.
const BEFORE_HARDENING: usize = 15;

/// Austenite's moduli come from the `*ELASTIC` before it.
pub fn superelastic(reader: &mut Reader, card: &Card) -> Result<()> {
    let at = &card.at;
    card.check_max_rows(2)?;
    let mut rows = card.rows();
    let first = (rows.next()).with_context(|| {
        format!(
            "{at}: *SUPERELASTIC needs {} below it",
            FIRST_LINE.join(", ")
        )
    })?;
    first.check_fields(&FIRST_LINE)?;
    let mut values = [0.0; 11];
    for (index, name) in FIRST_LINE.into_iter().enumerate() {
        values[index] = match name {
            "sigma_CL" => first.number_or_zero(index, name)?,
            _ => first.number(index, name)?,
        };
    }
    if let Some(second) = rows.next() {
        second.check_fields(&SECOND_LINE)?;
        for (index, name) in SECOND_LINE.into_iter().enumerate() {
            values[8 + index] = second.number_or_zero(index, name)?;
        }
    }
    let [e_m, nu_m, eps_l, ls, le, us, ue, cl, t0, c_l, c_u] = values;
    // Equal strains are the user material's flag for associated flow.
    let eps_v = card.number("NONASSOCIATED")?.unwrap_or(eps_l);

    let draft = reader.materials.current(card)?;
    let Some((
        _,
        Behaviour::Elastic(Elastic {
            stiffness: Stiffness::Isotropic(table),
            ..
        }),
    )) = &draft.law
    else {
        bail!("{at}: *SUPERELASTIC must follow an isotropic *ELASTIC, which gives E_A and nu_A");
    };
    let [(_, [e_a, nu_a])] = table.0[..] else {
        bail!("{at}: the *ELASTIC of a superelastic material cannot depend on temperature");
    };
    let props = vec![
        e_a, nu_a, e_m, nu_m, eps_l, c_l, ls, le, t0, c_u, us, ue, cl, eps_v, 0.0,
    ];
    draft.law = Some((at.clone(), Behaviour::User(props)));
    draft.built_in = true;
    Ok(())
}

/// Pairs of yield stress and total strain.
pub fn hardening(reader: &mut Reader, card: &Card) -> Result<()> {
    let at = &card.at;
    let draft = reader.materials.current(card)?;
    let (Some((_, Behaviour::User(props))), true) = (&mut draft.law, draft.built_in) else {
        bail!("{at}: *SUPERELASTIC HARDENING must follow *SUPERELASTIC");
    };
    ensure!(
        props.len() == BEFORE_HARDENING,
        "{at}: the material already has a *SUPERELASTIC HARDENING"
    );
    let count = card.rows().count();
    ensure!(
        count > 0,
        "{at}: *SUPERELASTIC HARDENING needs lines of yield stress and total strain below it"
    );
    props.push(count as f64);
    for row in card.rows() {
        row.check_fields(&["yield stress", "total strain"])?;
        props.extend([
            row.number(0, "the yield stress")?,
            row.number(1, "the total strain")?,
        ]);
    }
    Ok(())
}

pub fn modifications(_: &mut Reader, card: &Card) -> Result<()> {
    bail!(
        "{}: *SUPERELASTIC HARDENING MODIFICATIONS is not supported: in this law plastic strain does not move the plateaus",
        card.at
    )
}
