//! Supports, loads, temperatures and their amplitudes.

use std::hash::Hash;

use anyhow::{Context, Result, bail, ensure};

use super::surface::faces;
use crate::fe::deck::draft::{
    Reader, catalog::distinct, driven_sets, prescribed::Timing, surfaces::Surface,
};
use crate::fe::deck::host::Host;
use crate::fe::deck::syntax::{Card, Row, canonical, excerpt, suggestion};
use crate::fe::model::{Amplitude, Face, PiecewiseLinear};

pub fn amplitude(reader: &mut Reader, card: &Card) -> Result<()> {
    let smooth = card.choice("DEFINITION", &["TABULAR", "SMOOTH STEP"])? == "SMOOTH STEP";
    card.choice("VALUE", &["RELATIVE"])?;
    let total_time = card.choice("TIME", &["STEP TIME", "TOTAL TIME"])? == "TOTAL TIME";
    let (shift_time, shift_factor) = (
        card.number("SHIFTX")?.unwrap_or(0.0),
        card.number("SHIFTY")?.unwrap_or(0.0),
    );
    let mut points: Vec<(f64, [f64; 1])> = Vec::new();
    for row in card.rows() {
        for first in (0..row.fields.len()).step_by(2) {
            let time = row.number_or_zero(first, "the time")? + shift_time;
            ensure!(
                points.last().is_none_or(|last| last.0 <= time),
                "{}: the amplitude goes back in time to {time}",
                row.at
            );
            points.push((
                time,
                [row.number(first + 1, "the amplitude")? + shift_factor],
            ));
        }
    }
    ensure!(
        !points.is_empty(),
        "{}: *AMPLITUDE needs pairs of time and value below it",
        card.at
    );
    let name = card.required("NAME")?;
    let earlier = reader
        .loads
        .amplitudes
        .insert(name.clone(), reader.model.amplitudes.len());
    ensure!(
        earlier.is_none(),
        "{}: amplitude {} is defined twice",
        card.at,
        excerpt(&name)
    );
    reader.model.amplitudes.push(Amplitude {
        factor: PiecewiseLinear(points),
        total_time,
        smooth,
    });
    Ok(())
}

fn named_amplitude(reader: &Reader, card: &Card) -> Result<Option<Timing>> {
    let Some(name) = card.value("AMPLITUDE") else {
        return Ok(None);
    };
    let amplitudes = &reader.loads.amplitudes;
    let index = amplitudes.get(&name).with_context(|| {
        let hint = suggestion(&name, amplitudes.keys().map(String::as_str));
        format!(
            "{}: amplitude {} is not defined{hint}",
            card.at,
            excerpt(&name)
        )
    })?;
    Ok(Some(Timing::Amplitude(*index)))
}

fn timing(reader: &mut Reader, card: &Card) -> Result<Timing> {
    let default = reader.open_step(card)?.timing;
    Ok(named_amplitude(reader, card)?.unwrap_or(default))
}

pub fn boundary(reader: &mut Reader, card: &Card) -> Result<()> {
    card.choice("TYPE", &["DISPLACEMENT"])?;
    let timing = if reader.step.is_none() && reader.model.steps.is_empty() {
        named_amplitude(reader, card)?.unwrap_or(Timing::Ramp)
    } else {
        timing(reader, card)?
    };
    let timing = if card.flag("FIXED")? {
        Timing::Fixed
    } else {
        timing
    };
    reader.loads.boundaries.open(card)?;
    reader.loads.rotations.open(card)?;
    for row in card.rows() {
        row.check_fields(&["node or set", "first degree of freedom", "last", "value"])?;
        let value = row.number_or_zero(3, "the displacement")?;
        let (axes, rotations): (Vec<_>, Vec<_>) =
            held_axes(&row)?.into_iter().partition(|&axis| axis < 3);
        let nodes = reader.node_members(&row, 0)?;
        if value != 0.0 {
            for &axis in &axes {
                driven_sets::record(reader, card, &row, axis, &nodes);
            }
        }
        for node in nodes {
            let body = reader.model.body_of_reference(node);
            for axis in &rotations {
                match body {
                    Some(body) => reader
                        .loads
                        .rotations
                        .set(3 * body + axis - 3, value, timing),
                    None => ensure!(
                        value == 0.0,
                        "{}: degree of freedom {} cannot be prescribed; only the reference node of a *RIGID BODY turns",
                        row.at,
                        axis + 1
                    ),
                }
            }
            for axis in axes.clone() {
                let dof = 3 * node + axis;
                if reader.dependents.contains_key(&dof) {
                    reader.loads.overdetermined.insert(dof, row.at.clone());
                }
                reader.loads.boundaries.set(dof, value, timing);
            }
        }
    }
    Ok(())
}

/// Counted from 0, so that 3 to 5 are the rotations.
fn held_axes(row: &Row) -> Result<Vec<usize>> {
    let what = "the degree of freedom";
    Ok(match canonical(row.field(1, what)?).as_str() {
        "ENCASTRE" => vec![0, 1, 2, 3, 4, 5],
        "PINNED" => vec![0, 1, 2],
        "XSYMM" => vec![0, 4, 5],
        "YSYMM" => vec![1, 3, 5],
        "ZSYMM" => vec![2, 3, 4],
        "XASYMM" => vec![1, 2, 3],
        "YASYMM" => vec![0, 2, 4],
        "ZASYMM" => vec![0, 1, 5],
        _ => {
            let first = row.count(1, what)?;
            let last = row
                .get(2)
                .map_or(Ok(first), |_| row.count(2, "the last degree of freedom"))?;
            for dof in [first, last] {
                let hint = if dof == 0 || dof == 11 {
                    ", and give temperatures with *TEMPERATURE"
                } else {
                    ""
                };
                ensure!(
                    (1..=6).contains(&dof),
                    "{}: degree of freedom {dof} cannot be prescribed; use 1 to 3{hint}",
                    row.at
                );
            }
            ensure!(
                first <= last,
                "{}: the last degree of freedom, {last}, is below the first, {first}",
                row.at
            );
            (first - 1..last).collect()
        }
    })
}

/// CalculiX loads a member once for each time that its set lists it.
fn loaded<T: Copy + Eq + Hash>(reader: &mut Reader, members: Vec<T>, row: &Row) -> Vec<T> {
    let once = distinct(members.clone());
    if reader.host == Host::Abaqus {
        return once;
    }
    if once.len() < members.len() {
        reader.warn(row.at, &format!(
            "set {} lists some members more than once; they are loaded that many times, as in CalculiX, but once in Abaqus",
            excerpt(row.fields[0])
        ));
    }
    members
}

pub fn force(reader: &mut Reader, card: &Card) -> Result<()> {
    let timing = timing(reader, card)?;
    reader.loads.forces.open(card)?;
    for row in card.rows() {
        row.check_fields(&["node or set", "degree of freedom", "force"])?;
        let nodes = reader.node_members(&row, 0)?;
        let (axis, value) = (row.axis(1)?, row.number(2, "the force")?);
        if value != 0.0 {
            driven_sets::record(reader, card, &row, axis, &nodes);
        }
        for node in loaded(reader, nodes, &row) {
            let dof = 3 * node + axis;
            ensure!(
                reader.connected[dof] || value == 0.0,
                "{}: the force on {} acts on nothing: no element or equation holds it",
                row.at,
                reader.model.describe(dof)
            );
            reader.loads.forces.add(dof, value, timing, row.at)?;
        }
    }
    Ok(())
}

/// `*DLOAD` and `*DSLOAD`, which CalculiX does not tell apart.
pub fn pressure(reader: &mut Reader, card: &Card) -> Result<()> {
    let timing = timing(reader, card)?;
    let kind = usize::from(canonical(&card.keyword) == "*DSLOAD");
    let list = if reader.host == Host::Abaqus { kind } else { 0 };
    reader.loads.pressures[list].open(card)?;
    let cards = &mut reader.loads.pressure_cards[kind];
    cards.given = true;
    cards.renewed |= card.value("OP").is_some_and(|op| op == "NEW");
    for row in card.rows() {
        let kind = canonical(row.field(1, "the load type")?);
        let faces = match kind.strip_prefix('P') {
            Some("") => surface_faces(reader, &row)?,
            Some(face) if face.parse::<usize>().is_ok() => faces(reader, &row, 'P')?,
            _ => bail!(
                "{}: load type {} is not supported; use P1 to P6 on elements, or P on a surface",
                row.at,
                excerpt(&kind)
            ),
        };
        row.check_fields(&["element, set or surface", "load type", "pressure"])?;
        let value = row.number(2, "the pressure")?;
        for face in loaded(reader, faces, &row) {
            reader.loads.pressures[list].add(face, value, timing, row.at)?;
        }
    }
    Ok(())
}

fn surface_faces(reader: &Reader, row: &Row) -> Result<Vec<Face>> {
    let name = canonical(row.field(0, "the surface")?);
    match reader.surfaces.get(&name) {
        Some(Surface::Faces(faces)) if !faces.is_empty() => {
            reader.size_limit.count_entries(faces.len(), row.at)?;
            Ok(faces.clone())
        }
        _ => bail!(
            "{}: {} is not a *SURFACE of element faces",
            row.at,
            excerpt(&name)
        ),
    }
}

fn nodal_temperatures(reader: &Reader, card: &Card) -> Result<Vec<(usize, f64)>> {
    let mut temperatures = Vec::new();
    for mut row in card.rows() {
        // Gradients through a shell's thickness may follow, if they are zero.
        while row.fields.len() > 2
            && row.number_or_zero(row.fields.len() - 1, "the gradient")? == 0.0
        {
            row.fields.pop();
        }
        row.check_fields(&["node or set", "temperature"])?;
        let nodes = reader.node_members(&row, 0)?;
        let value = row.number(1, "the temperature")?;
        temperatures.extend(nodes.into_iter().map(|node| (node, value)));
    }
    Ok(temperatures)
}

pub fn initial_conditions(reader: &mut Reader, card: &Card) -> Result<()> {
    card.required("TYPE")?;
    card.choice("TYPE", &["TEMPERATURE"])?;
    let temperatures = nodal_temperatures(reader, card)?;
    reader.loads.initial_temperatures.extend(temperatures);
    Ok(())
}

pub fn temperature(reader: &mut Reader, card: &Card) -> Result<()> {
    let timing = timing(reader, card)?;
    reader.loads.temperatures.open(card)?;
    if reader.loads.initial_temperatures.is_empty() && reader.host == Host::Calculix {
        reader.warn(&card.at, "temperatures start from 0, as in Abaqus; CalculiX needs *INITIAL CONDITIONS, TYPE=TEMPERATURE");
    }
    for (node, value) in nodal_temperatures(reader, card)? {
        reader.loads.temperatures.set(node, value, timing);
    }
    Ok(())
}
