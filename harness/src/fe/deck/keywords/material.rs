//! Material cards.

use anyhow::{Context, Result, bail, ensure};

use crate::fe::deck::draft::{Reader, materials::MaterialDraft};
use crate::fe::deck::syntax::{Card, Location, Row, excerpt};
use crate::fe::model::{Behaviour, Elastic, PiecewiseLinear, Stiffness};

pub fn material(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(0)?;
    let name = card.required("NAME")?;
    let draft = MaterialDraft {
        at: card.at.clone(),
        law: None,
        expansion: None,
        state_variables: 0,
        built_in: false,
        index: None,
    };
    if let Some(first) = reader.materials.drafts.insert(name.clone(), draft) {
        bail!(
            "{}: material {} is already defined at {}",
            card.at,
            excerpt(&name),
            first.at
        );
    }
    reader.materials.current = name;
    Ok(())
}

/// Further lines name the variables, for Abaqus.
pub fn depvar(reader: &mut Reader, card: &Card) -> Result<()> {
    let row = card
        .rows()
        .next()
        .with_context(|| format!("{}: *DEPVAR needs a number on the next line", card.at))?;
    reader.materials.current(card)?.state_variables =
        row.count(0, "the number of state variables")?;
    Ok(())
}

/// Both hosts read eight constants a line, and CalculiX a temperature after the last.
pub fn user(reader: &mut Reader, card: &Card) -> Result<()> {
    card.choice("TYPE", &["MECHANICAL"])?;
    let at = &card.at;
    if let Some(other) = card
        .value("HYBRIDFORMULATION")
        .filter(|name| name != "INCREMENTAL")
    {
        bail!(
            "{at}: HYBRID FORMULATION={} is not supported: the plugin computes its own pressure; leave the parameter out",
            excerpt(&other)
        );
    }
    let count = card
        .count("CONSTANTS")?
        .with_context(|| format!("{at}: *USER MATERIAL needs CONSTANTS="))?;
    let lines = card
        .rows()
        .map(|row| row.numbers("the constant"))
        .collect::<Result<Vec<_>>>()?;
    let listed = lines.concat();
    let padded = eight_a_line(&lines)
        .filter(|padded| (count..=count.saturating_add(1)).contains(&padded.len()));
    if let Some((at, line)) = card
        .lines
        .last()
        .filter(|(_, line)| listed.len() > count && line.contains(", "))
    {
        refuse_decimal_comma(at, line)?;
    }
    let mut warn = |text: &str| reader.model.warnings.push(format!("{at}: {text}"));
    let mut props = match padded {
        Some(padded) if padded == listed => {
            if count % 8 == 0 && listed.len() == count && reader.materials.current.starts_with('@')
            {
                warn("CalculiX needs one more line after these constants, with a temperature");
            }
            listed
        }
        Some(_) if listed.len() == count => {
            bail!(
                "{at}: a host would fill the short line with a zero and shift the constants; write eight a line"
            )
        }
        Some(padded) => {
            warn("a line with fewer than eight constants is filled with zeros, as in the hosts");
            padded
        }
        None if listed.len() == count => {
            warn("the constants are read in order, but a host needs exactly eight a line");
            listed
        }
        None => bail!(
            "{at}: CONSTANTS={count}, but {} values follow; write one set, eight a line, with decimal points",
            listed.len()
        ),
    };
    props.truncate(count);
    reader.materials.set_law(card, Behaviour::User(props))
}

/// A decimal comma adds a field, which would pass for the optional temperature.
fn refuse_decimal_comma(at: &Location, line: &str) -> Result<()> {
    let fields: Vec<_> = line.split(',').collect();
    for pair in fields.windows(2) {
        let (whole, fraction) = (
            pair[0].trim_start().trim_start_matches('-'),
            pair[1].trim_end(),
        );
        let digits =
            |text: &str| text.starts_with(|c: char| c.is_ascii_digit()) && !text.contains('.');
        // Two whole numbers in a row are common enough; `0,3` and `1,2E-5` are not.
        let suspicious =
            (whole == "0" && !fraction.trim_matches('0').is_empty()) || fraction.contains('-');
        ensure!(
            !(digits(whole) && digits(fraction) && suspicious),
            "{at}: \"{}\" may hold a decimal comma; write a point, or a blank after the comma if these are two values",
            excerpt(pair.join(",").trim())
        );
    }
    Ok(())
}

/// The values as a host reads them, unless a line is too long for that.
fn eight_a_line(lines: &[Vec<f64>]) -> Option<Vec<f64>> {
    let mut values = Vec::new();
    for line in lines {
        values.resize(values.len().next_multiple_of(8), 0.0);
        values.extend(line);
    }
    lines.iter().all(|line| line.len() <= 8).then_some(values)
}

pub fn elastic(reader: &mut Reader, card: &Card) -> Result<()> {
    let kinds = [
        "ISO",
        "ISOTROPIC",
        "ORTHO",
        "ORTHOTROPIC",
        "ANISO",
        "ANISOTROPIC",
    ];
    let stiffness = match card.choice("TYPE", &kinds)? {
        "ISO" | "ISOTROPIC" => Stiffness::Isotropic(table(card)?),
        "ORTHO" | "ORTHOTROPIC" => Stiffness::orthotropic(table(card)?),
        _ => Stiffness::Anisotropic(table(card)?),
    };
    if let Stiffness::Isotropic(table) = &stiffness {
        for &(_, [young, poisson]) in &table.0 {
            ensure!(
                young > 0.0,
                "{}: Young's modulus {young} must be positive",
                card.at
            );
            ensure!(
                -1.0 < poisson && poisson < 0.5,
                "{}: Poisson's ratio {poisson} must lie between -1 and 0.5",
                card.at
            );
        }
    }
    ensure!(
        stiffness.is_stable(),
        "{}: the elastic constants are not positive definite",
        card.at
    );
    let elastic = Elastic {
        stiffness,
        expansion: PiecewiseLinear(Vec::new()),
        expansion_zero: 0.0,
    };
    reader.materials.set_law(card, Behaviour::Elastic(elastic))
}

pub fn expansion(reader: &mut Reader, card: &Card) -> Result<()> {
    card.choice("TYPE", &["ISO", "ISOTROPIC"])?;
    let expansion = (
        card.at.clone(),
        table(card)?,
        card.number("ZERO")?.unwrap_or(0.0),
    );
    let earlier = reader.materials.current(card)?.expansion.replace(expansion);
    ensure!(
        earlier.is_none(),
        "{}: the material already has an *EXPANSION",
        card.at
    );
    Ok(())
}

/// Records of N constants and a temperature, eight fields a line.
fn table<const N: usize>(card: &Card) -> Result<PiecewiseLinear<N>> {
    let rows: Vec<Row> = card.rows().collect();
    let lines = N / 8 + 1;
    ensure!(
        !rows.is_empty() && rows.len().is_multiple_of(lines),
        "{}: {} needs {N} constant(s) on {lines} line(s) below it",
        card.at,
        card.keyword
    );
    if let [(at, line)] = &card.lines[..]
        && rows[0].fields.len() == N + 1
    {
        refuse_decimal_comma(at, line)?;
    }
    let mut table: Vec<(f64, [f64; N])> = Vec::new();
    for record in rows.chunks(lines) {
        let at = record[0].at;
        let numbers = record
            .iter()
            .map(|row| row.numbers("the constant"))
            .collect::<Result<Vec<_>>>()?;
        let mut values = eight_a_line(&numbers).filter(|values| values.len() <= N + 1).with_context(|| {
            format!("{at}: expected {N} constant(s) and a temperature, eight a line; a decimal comma must be a point")
        })?;
        values.resize(N + 1, 0.0);
        ensure!(
            table.last().is_none_or(|last| last.0 < values[N]),
            "{at}: the temperature {} must be above that of the line before",
            values[N]
        );
        table.push((values[N], std::array::from_fn(|i| values[i])));
    }
    Ok(PiecewiseLinear(table))
}
