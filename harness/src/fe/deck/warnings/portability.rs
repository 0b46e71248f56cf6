//! Warnings for what runs as meant here, but silently otherwise in a host.

use crate::fe::deck::syntax::{Card, excerpt};
use crate::fe::model::{Behaviour, Face, LoadHistory, Model, Step};
use crate::files::text;

/// CalculiX cuts a field at 20 characters, and so can lose an exponent.
pub fn long_fields(cards: &[Card]) -> Option<String> {
    let is_misread = |field: &str| {
        let differs = |whole: f64| {
            field
                .get(..20)
                .and_then(text::number)
                .is_none_or(|cut| (cut - whole).abs() > 1e-9 * whole.abs())
        };
        field.len() > 20 && text::number(field).is_some_and(differs)
    };
    let mut misread = (cards.iter().flat_map(|card| &card.lines))
        .flat_map(|(at, line)| line.split(',').map(move |field| (at, field.trim())))
        .filter(|(_, field)| is_misread(field));
    let (at, field) = misread.next()?;
    let (field, count) = (excerpt(field), 1 + misread.count());
    Some(format!(
        "{at}: {field} is read whole here, but CalculiX cuts it at 20 characters and misreads it ({count} such in the deck)"
    ))
}

pub fn increments(model: &mut Model, step: &Step) {
    let (at, controls) = (&step.location, step.controls);
    let increments = (controls.period / controls.maximum).round();
    if controls.max_increments.is_none() && increments > 100.0 {
        model.warnings.push(format!(
            "{at}: the step takes {increments} increments or more, and a host stops at 100 unless *STEP has INC="
        ));
    }
}

/// Where Abaqus would read the step otherwise: a `removed` support, or `OP=NEW` on one kind of
/// pressure that has `crossed` over to the other.
pub fn abaqus_differences(model: &mut Model, step: &Step, removed: Option<usize>, crossed: bool) {
    let at = &step.location;
    if let Some(dof) = removed {
        model.warnings.push(format!(
            "{at}: the step removes supports, such as {}. They go at once, as in CalculiX; Abaqus ramps their reactions to zero",
            model.describe(dof)
        ));
    }
    if crossed {
        model.warnings.push(format!(
            "{at}: OP=NEW removes the pressures of both *DLOAD and *DSLOAD, as in CalculiX; Abaqus keeps those of the other keyword"
        ));
    }
}

/// Checks how `step` follows on from the model's last in CalculiX.
pub fn step(model: &mut Model, step: &Step) {
    let at = &step.location;
    let Some(before) = model.steps.last() else {
        return;
    };

    let place = |face: &Face| (model.elements[face.element].label, face.face);
    let loaded = |(face, history): &(Face, LoadHistory)| {
        (history.at(&model.amplitudes, before, before.controls.period, 0.0) != 0.0)
            .then(|| place(face))
    };
    let last_loaded = before.pressures.iter().filter_map(loaded).max();
    let is_new = |face: &Face| {
        before
            .pressures
            .binary_search_by_key(face, |old| old.0)
            .is_err()
    };
    // A linear step has no ramp in CalculiX.
    let nonlinear = model
        .materials
        .iter()
        .any(|material| matches!(material.law, Behaviour::User(_)));
    if nonlinear
        && step
            .pressures
            .iter()
            .any(|(face, _)| Some(place(face)) < last_loaded && is_new(face))
    {
        model.warnings.push(format!(
            "{at}: this step presses on new faces, and CalculiX then ramps pressures from the wrong values; list those faces in the first step, with pressure 0"
        ));
    }

    let held = |&(node, old): &(usize, LoadHistory)| {
        let LoadHistory::Scaled { amplitude, .. } = old else {
            return false;
        };
        let end = old.at(&model.amplitudes, before, before.controls.period, 0.0);
        let now = step.temperatures.binary_search_by_key(&node, |new| new.0);
        !model.amplitudes[amplitude].total_time
            && now.is_ok_and(|index| {
                step.temperatures[index].1 == LoadHistory::Ramp { from: end, to: end }
            })
    };
    if before.temperatures.iter().any(held) {
        model.warnings.push(format!(
            "{at}: temperatures stay where the last step's amplitude left them; CalculiX runs through that amplitude again unless this step gives *TEMPERATURE"
        ));
    }
}
