//! Writes a calibration's files, and what the command prints.

use std::path::Path;

use anyhow::Result;
use serde_json::{Map, Value, json};

use super::fitting::Status;
use super::measured::{Data, TransformationTemperatures, rms, tangents::NAMES};
use super::report;
use super::result::{Calibration, Entry};
use crate::files::cards::{Interface, cards};
use crate::files::material_file::{Constants, short_number};
use crate::files::output::AtomicFile;
use crate::files::units::Named;

pub const FILES: [&str; 5] = [
    "material.toml",
    "abaqus.inp",
    "calculix.inp",
    "fit.json",
    "report.html",
];

/// The files belong together, so none replaces an earlier one until all are written. Returns a line that names them.
fn write_all(directory: &Path, names: &[&str], contents: &[String]) -> Result<String> {
    let draft = |(name, text)| AtomicFile::with(&directory.join(name), text);
    let drafts: Result<Vec<_>> = names.iter().zip(contents).map(draft).collect();
    drafts?.into_iter().try_for_each(AtomicFile::finish)?;
    Ok(format!(
        "wrote {} in {}\n",
        names.join(", "),
        directory.display()
    ))
}

/// Returns what the command prints.
pub fn write(directory: &Path, calibration: &Calibration, calculix: Interface) -> Result<String> {
    let material = &calibration.material;
    let remark = |name: &str| {
        calibration
            .entries
            .iter()
            .find(|entry| entry.name == name)
            .map(Entry::remark)
    };
    let contents = [
        format!(
            "# Fitted by sma calibrate: {}.\n{}",
            calibration.headline(),
            material.to_toml(remark)
        ),
        cards(material, Interface::Abaqus, None)?,
        cards(material, calculix, None)?,
        format!("{:#}\n", summary(calibration)),
        report::of_fit(calibration).html(),
    ];
    let written = write_all(directory, &FILES, &contents)?;

    let mut lines = vec![calibration.headline(), String::new()];
    lines.push(match &material.constants {
        Constants::Lagoudas(law) => format!("  {:<20}{}", "hardening", law.hardening.name()),
        other => format!("  {:<20}{}", "law", other.law().name()),
    });
    let line = |entry: &Entry| {
        format!(
            "  {:<20}{:<14}{}",
            entry.name,
            short_number(entry.value, 6),
            entry.remark()
        )
    };
    lines.extend(calibration.used().map(line));
    lines.push(String::new());
    lines.extend(tangent_lines(&calibration.tangents, &calibration.data));
    lines.extend(calibration.caveats());
    lines.push(written);
    Ok(lines.join("\n"))
}

/// Writes the results for a calorimeter's curves alone. Returns what the command prints.
pub fn write_calorimetry(directory: &Path, data: &Data, mut notes: Vec<String>) -> Result<String> {
    notes.push(
        "A calorimeter's curve gives the transformation temperatures alone, so no card was written. Fit it together \
         with a stress-strain loop or a thermal cycle under load."
            .into(),
    );
    let readings: Vec<TransformationTemperatures> = data
        .calorimetry
        .iter()
        .map(|(reading, _)| reading.clone())
        .collect();
    let summary = json!({
        "temperature_unit": data.temperature_unit.map(|unit| unit.name()),
        "constants": temperatures(data.calorimeter_temperatures()),
        "tangent_temperatures": tangents(&readings),
        "notes": notes,
    });
    let contents = [
        format!("{summary:#}\n"),
        report::of_calorimetry(data, &readings, &notes).html(),
    ];
    let written = write_all(directory, &FILES[3..], &contents)?;
    Ok([tangent_lines(&readings, data), notes, vec![written]]
        .concat()
        .join("\n"))
}

fn tangent_lines(readings: &[TransformationTemperatures], data: &Data) -> Vec<String> {
    if readings.is_empty() {
        return Vec::new();
    }
    let line = |[source, stress, ms, mf, r#as, af]: [String; 6]| {
        format!("  {ms:>7} {mf:>7} {as:>7} {af:>7} {stress:>13}  {source}")
    };
    let mut lines = vec!["Temperatures by the tangent method:".into()];
    lines.extend(report::tangent_table(readings, data).into_iter().map(line));
    lines.push(String::new());
    lines
}

fn temperatures(values: [Option<f64>; 4]) -> Map<String, Value> {
    let entry = |(name, value): (&str, Option<f64>)| Some((name.into(), value?.into()));
    NAMES.into_iter().zip(values).filter_map(entry).collect()
}

/// The best reading without stress, and all readings.
fn tangents(readings: &[TransformationTemperatures]) -> Value {
    let object = |reading: &TransformationTemperatures| {
        let mut object = temperatures(reading.temperatures);
        object.insert("source".into(), reading.source.as_str().into());
        object.insert("stress".into(), reading.stress.into());
        object
    };
    let Some(mut best) = readings
        .iter()
        .find(|reading| reading.stress == 0.0)
        .map(object)
    else {
        return Value::Null;
    };
    best.insert("readings".into(), readings.iter().map(object).collect());
    best.into()
}

fn summary(calibration: &Calibration) -> Value {
    let Calibration { data, entries, .. } = calibration;
    let by_name = |value: fn(&Entry) -> Option<f64>| -> Map<String, Value> {
        entries
            .iter()
            .filter_map(|entry| Some((entry.name.into(), value(entry)?.into())))
            .collect()
    };
    let curves = data
        .curves
        .iter()
        .zip(&calibration.misfits)
        .enumerate()
        .map(|(index, (curve, misfits))| {
            json!({
                "file": curve.file,
                "kind": curve.kind(),
                "starts_as_martensite": curve.is_cold(),
                "rows": misfits.len(),
                "rms_strain": rms(misfits),
                "rms_stress": calibration.stress_misfits.as_ref().map(|misfits| rms(&misfits[index])),
                "strain_offset": calibration.offsets[curve.offset],
            })
        });
    json!({
        "rms_strain": calibration.rms_strain(),
        "rms_stress": calibration.rms_stress(),
        "law": calibration.material.constants.law().name(),
        "measures": data.measure.map(|measure| measure.name()),
        "tangent_temperatures": tangents(&calibration.tangents),
        "from_calorimeter": calibration.names(Status::Calorimeter),
        "strain_span": data.strain_span(),
        "rows": data.rows().count(),
        "stress_unit": data.stress_unit.name(),
        "temperature_unit": data.temperature_unit.map(|unit| unit.name()),
        "hardening": calibration.material.constants.lagoudas().map(|law| law.hardening.name()),
        "constants": by_name(|entry| Some(entry.value)),
        "standard_errors": by_name(|entry| if let Status::Determined(error) = entry.status { Some(error) } else { None }),
        "undetermined": calibration.names(Status::Undetermined),
        "at_bound": calibration.names(Status::AtBound),
        "fixed": calibration.names(Status::Fixed),
        "props": calibration.material.constants.props(),
        "curves": curves.collect::<Vec<_>>(),
        "notes": calibration.notes,
    })
}
