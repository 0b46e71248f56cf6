//! Steps and their increments.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

use crate::fe::deck::draft::{OpenStep, Reader, driven_sets, prescribed::Timing};
use crate::fe::deck::host::Host;
use crate::fe::deck::syntax::Card;
use crate::fe::deck::warnings::portability;
use crate::fe::model::{Amplitude, IncrementControls, LoadHistory, Step};

/// Its data lines are a description.
pub fn begin(reader: &mut Reader, card: &Card) -> Result<()> {
    if let Some(open) = &reader.step {
        bail!(
            "{}: *STEP has no *END STEP before the next, at {}",
            open.at,
            card.at
        );
    }
    if reader.model.steps.is_empty() {
        reader.loads.boundaries.carry_into_first_step();
        reader.loads.rotations.carry_into_first_step();
    }
    reader.contact.current = None;
    let ramp = card.choice("AMPLITUDE", &["RAMP", "STEP"])? == "RAMP";
    let max_increments = card.count("INC")?;
    ensure!(
        max_increments != Some(0),
        "{}: INC must be at least 1",
        card.at
    );
    // In both hosts it holds for the later steps too. Abaqus cannot turn it off again.
    let before = reader.model.steps.last().is_some_and(|last| last.nlgeom);
    let nlgeom = card.flag("NLGEOM")?
        || (before && (card.raw("NLGEOM").is_none() || reader.host == Host::Abaqus));
    if before && !nlgeom {
        reader.warn(
            &card.at,
            "NLGEOM=NO turns large deformation off, as in CalculiX; Abaqus keeps it on",
        );
    }
    let truss = reader
        .model
        .elements
        .iter()
        .find(|element| nlgeom && element.kind.is_truss());
    if let Some(truss) = truss {
        bail!(
            "{}: NLGEOM is not supported with trusses, such as element {}; use solids, or a host",
            card.at,
            truss.label
        );
    }
    let timing = if ramp { Timing::Ramp } else { Timing::AtOnce };
    reader.step = Some(OpenStep {
        name: (card.raw("NAME").map(|name| name.trim_matches(['"', ' '])))
            .filter(|name| !name.is_empty())
            .map(str::to_owned),
        at: card.at.clone(),
        timing,
        nlgeom,
        max_increments,
        controls: None,
    });
    Ok(())
}

/// A field that is empty or zero takes CalculiX's default.
pub fn procedure(reader: &mut Reader, card: &Card) -> Result<()> {
    const FIELDS: [&str; 4] = [
        "the initial increment",
        "the step period",
        "the minimum increment",
        "the maximum increment",
    ];
    card.check_max_rows(1)?;
    let mut given = [None; 4];
    let mut at = &card.at;
    if let Some(row) = card.rows().next() {
        at = row.at;
        row.check_fields(&FIELDS)?;
        for (index, what) in FIELDS.into_iter().enumerate() {
            let value = row.number_or_zero(index, what)?;
            ensure!(
                value >= 0.0,
                "{at}: {what} is {value}, but must be positive"
            );
            given[index] = (value > 0.0).then_some(value);
        }
    }
    let period = given[1].unwrap_or(1.0);
    let initial = given[0].unwrap_or(period);
    ensure!(
        (1e-30..1e30).contains(&period),
        "{at}: the step period {period:e} is outside the limits, 1e-30 to 1e30"
    );
    ensure!(
        initial <= period,
        "{at}: the initial increment {initial} is longer than the step period {period}"
    );
    let direct = card.flag("DIRECT")?;
    let maximum = if direct {
        initial
    } else {
        given[3].unwrap_or(period).min(period)
    };
    let initial = initial.min(maximum);
    ensure!(
        initial >= 1e-9 * period,
        "{at}: the increment {initial:e} is below the limit, 1e-9 of the step period"
    );
    let minimum = given[2]
        .unwrap_or(1e-6 * period)
        .max(1e-12 * period)
        .min(initial);
    let step = reader.open_step(card)?;
    let controls = IncrementControls {
        period,
        initial,
        minimum,
        maximum,
        direct,
        max_increments: step.max_increments,
    };
    ensure!(
        step.controls.replace(controls).is_none(),
        "{}: the step already has a *STATIC",
        card.at
    );
    Ok(())
}

/// No solve changes a rotation, so where each starts is known from the deck. `angles` follows them.
fn ramp_from_last_angles(
    step: &mut Step,
    angles: &mut HashMap<usize, f64>,
    amplitudes: &[Amplitude],
) {
    for (index, mut history) in std::mem::take(&mut step.rotations) {
        let from = angles.get(&index).copied().unwrap_or(0.0);
        let to = history.at(amplitudes, step, step.controls.period, from);
        if matches!(
            history,
            LoadHistory::RampFromCurrent { .. } | LoadHistory::Current
        ) {
            history = LoadHistory::Ramp { from, to };
        }
        angles.insert(index, to);
        step.rotations.push((index, history));
    }
}

pub fn end(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(0)?;
    let OpenStep {
        name,
        at,
        controls,
        nlgeom,
        timing,
        ..
    } = reader
        .step
        .take()
        .with_context(|| format!("{}: *END STEP has no *STEP", card.at))?;
    let Reader { model, loads, .. } = reader;
    let mut step = Step {
        name,
        location: at.to_string(),
        start_time: model
            .steps
            .last()
            .map_or(0.0, |last| last.start_time + last.controls.period),
        controls: controls.with_context(|| format!("{at}: the step has no *STATIC"))?,
        nlgeom,
        boundaries: Vec::new(),
        rotations: Vec::new(),
        released: Vec::new(),
        forces: Vec::new(),
        pressures: Vec::new(),
        temperatures: Vec::new(),
        prints: reader.prints.close(),
        pairs: reader.contact.close(),
        removed: reader.removed.clone(),
    };
    ensure!(
        step.controls.initial > 1e-12 * step.start_time,
        "{at}: the step's increments vanish beside the total time, {:e}; shorten the steps before it",
        step.start_time
    );
    let amplitudes = &model.amplitudes;
    step.boundaries = loads.boundaries.close(&step, amplitudes, |_| None);
    step.rotations = loads.rotations.close(&step, amplitudes, |_| None);
    ramp_from_last_angles(&mut step, &mut loads.angles, amplitudes);
    step.forces = loads.forces.close(&step, amplitudes, |_| Some(0.0));
    step.pressures = (loads.pressures.iter_mut())
        .flat_map(|list| list.close(&step, amplitudes, |_| Some(0.0)))
        .filter(|(face, _)| !reader.removed.contains(&face.element))
        .collect();
    step.temperatures = loads.temperatures.close(&step, amplitudes, |node| {
        Some(model.initial_temperature[node])
    });
    let entries = step.boundaries.len()
        + step.forces.len()
        + step.pressures.len()
        + step.temperatures.len()
        + step.prints.len()
        + step.pairs.len()
        + step.removed.len();
    // Abaqus/CAE holds such a node before the first step, and lets go of it there.
    for (dof, _) in &step.boundaries {
        if let Some(place) = loads.overdetermined.get(dof) {
            bail!(
                "{place}: {} is prescribed, and is also the first term of the equation at {}; put another term first",
                model.describe(*dof),
                reader.dependents[dof]
            );
        }
    }
    let held = |dof: &usize| {
        step.boundaries
            .binary_search_by_key(dof, |held| held.0)
            .is_ok()
    };
    let before = model
        .steps
        .last()
        .into_iter()
        .flat_map(|last| &last.boundaries);
    let removed: Vec<_> = before.map(|held| held.0).filter(|dof| !held(dof)).collect();
    let gradual = if timing == Timing::Ramp {
        removed
    } else {
        Vec::new()
    };
    portability::increments(model, &step);
    match reader.host {
        Host::Abaqus => step.released = gradual,
        Host::Calculix => {
            let [a, b] = loads.pressure_cards;
            let crossed = [(a, b), (b, a)]
                .iter()
                .any(|(a, b)| a.renewed && b.earlier && !b.renewed);
            portability::abaqus_differences(model, &step, gradual.first().copied(), crossed);
            portability::step(model, &step);
        }
    }
    for cards in &mut loads.pressure_cards {
        (cards.earlier, cards.renewed) = (cards.earlier || cards.given, false);
    }
    reader.contact.check(model, &step)?;
    driven_sets::deduplicate(&mut model.driven_sets);
    model.steps.push(step);
    reader.size_limit.count_entries(entries, &at)
}
