//! What elements are made of.

use anyhow::{Context, Result, ensure};

use super::mesh::UNASSIGNED;
use crate::fe::deck::draft::Reader;
use crate::fe::deck::syntax::{Card, excerpt};
use crate::fe::element::ElementType;
use crate::fe::model::{Behaviour, Elastic, HourglassOptions, Stiffness};

/// Of all that it can set, only the hourglass control bears on these elements.
pub fn controls(reader: &mut Reader, card: &Card) -> Result<()> {
    let name = card.required("NAME")?;
    let mut factor = 1.0;
    if let Some(row) = card.rows().next().filter(|row| row.get(0).is_some()) {
        factor = row.number(0, "the hourglass factor")?;
        ensure!(
            factor > 0.0,
            "{}: the hourglass factor {factor} must be positive",
            row.at
        );
    }
    let method = card.value("HOURGLASS");
    let enhanced = method.as_deref() == Some("ENHANCED");
    let method = method.filter(|method| !enhanced && method != "STIFFNESS");
    ensure!(
        reader
            .section_controls
            .insert(
                name.clone(),
                (HourglassOptions { enhanced, factor }, method)
            )
            .is_none(),
        "{}: section controls {} are defined twice",
        card.at,
        excerpt(&name)
    );
    Ok(())
}

pub fn hourglass_stiffness(reader: &mut Reader, card: &Card) -> Result<()> {
    let text = "*HOURGLASS STIFFNESS is passed over: C3D8R takes that stiffness from its material";
    reader.warn(&card.at, text);
    Ok(())
}

pub fn section(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(1)?;
    let at = &card.at;
    let material = reader
        .materials
        .index(&card.required("MATERIAL")?, at, &mut reader.model)?;
    let members = reader.elements.set(
        &reader.scope.prefix,
        &card.required("ELSET")?,
        at,
        &reader.size_limit,
    )?;
    let members = reader.elements_among(members, at)?;
    let mut area = None;
    if let Some(row) = card.rows().next() {
        row.check_fields(&["area"])?;
        area = Some(row.number(0, "the cross-section")?);
    }
    let undefined =
        |what: &str, name: &str| format!("{at}: {what} {} is not defined", excerpt(name));
    let mut orientation = None;
    if let Some(name) = card.value("ORIENTATION") {
        let key = reader.scope.prefix.clone() + &name;
        let found = reader.orientations.get(&key);
        orientation = Some(*found.with_context(|| undefined("orientation", &name))?);
    }
    let (hourglass, method) = match card.value("CONTROLS") {
        Some(name) => (reader.section_controls.get(&name).cloned())
            .with_context(|| undefined("*SECTION CONTROLS", &name))?,
        None => Default::default(),
    };
    let reduced = |&member: &usize| reader.model.elements[member].kind == ElementType::C3d8r;
    if let Some(method) = method.filter(|_| members.iter().any(reduced)) {
        let text = format!(
            "HOURGLASS={} is taken as STIFFNESS; they differ where elements bend",
            excerpt(&method)
        );
        reader.warn(at, &text);
    }
    let anisotropic = matches!(
        &reader.model.materials[material].law,
        Behaviour::Elastic(Elastic {
            stiffness: Stiffness::Anisotropic(_),
            ..
        })
    );
    ensure!(
        !anisotropic
            || orientation.is_some()
            || reader
                .scope
                .placement
                .is_none_or(|placement| placement.rotation.angle() == 0.0),
        "{at}: an anisotropic material in a rotated instance needs an *ORIENTATION"
    );
    for member in members {
        let element = &mut reader.model.elements[member];
        let label = element.label;
        let hourglass = if element.kind == ElementType::C3d8r {
            hourglass
        } else {
            HourglassOptions::default()
        };
        let area = if element.kind.is_truss() {
            ensure!(
                !anisotropic,
                "{at}: truss {label} needs an isotropic material"
            );
            area.filter(|&area| area > 0.0).with_context(|| {
                format!("{at}: truss {label} needs a positive cross-section on the line below")
            })?
        } else {
            1.0
        };
        ensure!(
            element.material == UNASSIGNED
                || (
                    element.material,
                    element.area,
                    element.orientation,
                    element.hourglass
                ) == (material, area, orientation, hourglass),
            "{at}: element {label} already has another *SOLID SECTION"
        );
        (element.material, element.area) = (material, area);
        (element.orientation, element.hourglass) = (orientation, hourglass);
    }
    Ok(())
}

pub fn check_sections(reader: &Reader) -> Result<()> {
    for (element, at) in reader.model.elements.iter().zip(&reader.element_lines) {
        ensure!(
            element.material != UNASSIGNED,
            "{at}: element {} is in no *SOLID SECTION",
            element.label
        );
    }
    Ok(())
}
