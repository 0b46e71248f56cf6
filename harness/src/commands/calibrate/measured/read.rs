//! Reads all files into one set of data, and asks when they make no sense together.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::columns::{self, Columns};
use super::data::{Curve, Data, Row};
use super::options::{Measure, Options, Phase, Quantity, distribute};
use super::sheet::{ORDER, Supplement, TestTable};
use super::statistics::{mean, range, span};
use super::{measures, tangents, units};
use crate::files::table::{Table, is_workbook};
use crate::files::units::{StrainUnit, StressUnit};

/// No alloy that is worth a fit recovers less.
const MIN_STRAIN_RANGE: f64 = 0.002;

/// Each test's file and sheet. One workbook may hold several tests.
fn sources<'a>(
    paths: &'a [PathBuf],
    sheets: &'a [String],
) -> Result<Vec<(&'a Path, Option<&'a str>)>> {
    let books: Vec<bool> = paths.iter().map(|path| is_workbook(path)).collect();
    let mut sheets: Vec<&str> = sheets.iter().map(String::as_str).collect();
    let mut paths: Vec<(&Path, bool)> = paths.iter().map(PathBuf::as_path).zip(books).collect();
    match paths.iter().filter(|path| path.1).count() {
        // The table's reader says why the first file is no workbook.
        0 => return Ok(paths.iter().map(|path| (path.0, sheets.pop())).collect()),
        1 => {
            let copies =
                |path: (&'a Path, bool)| vec![path; if path.1 { sheets.len().max(1) } else { 1 }];
            paths = paths.into_iter().flat_map(copies).collect();
        }
        _ => {}
    }
    let (paths, books): (Vec<_>, Vec<_>) = paths.into_iter().unzip();
    Ok(paths
        .into_iter()
        .zip(distribute("--sheet", &sheets, &books)?)
        .collect())
}

fn sheets(
    paths: &[PathBuf],
    options: &Options,
    requested: Measure,
    notes: &mut Vec<String>,
) -> Result<Vec<TestTable>> {
    let mut tables = Vec::new();
    for (path, sheet) in sources(paths, &options.sheet)? {
        let mut table = Table::read(path, sheet, &|heading| columns::is_known(heading, options))?;
        let columns = Columns::find(&mut table, options, requested)?;
        tables.push((table, columns));
    }
    let by_position = |table: &Table| table.headings.is_empty() && options.column.is_empty();
    let unnamed = tables
        .iter()
        .map(|(table, _)| table)
        .find(|table| by_position(table));
    if let Some(table) = unnamed {
        notes.push(format!(
            "In a table without a header, such as {}, the columns were taken as temperature, strain and stress.",
            table.file
        ));
    }
    let mut distributed = |option: &str, values: &[f64], needs: fn(&Columns) -> bool| {
        let needs: Vec<bool> = tables
            .iter()
            .map(|(_, columns)| columns[Quantity::HeatFlow].is_none() && needs(columns))
            .collect();
        if !values.is_empty() && !needs.contains(&true) {
            if let Some(table) = unnamed {
                bail!(
                    "{} has no header, and {option} shows that its columns are not temperature, strain and stress: \
                     say which is which, as in --column strain=2",
                    table.file
                );
            }
            notes.push(format!(
                "{option} was not used: every file has a column that gives the quantity itself."
            ));
        }
        distribute(option, values, &needs)
    };
    let area = distributed("--area", &options.area, |columns| {
        columns[Quantity::Force].is_some()
    })?;
    let length = distributed("--gauge-length", &options.gauge_length, |columns| {
        columns[Quantity::Displacement].is_some()
    })?;
    let temperature = distributed("--temperature", &options.temperature, |columns| {
        columns[Quantity::Temperature].is_none()
    })?;
    let stress = distributed("--stress", &options.stress, |columns| {
        columns[Quantity::Stress]
            .or(columns[Quantity::Force])
            .is_none()
    })?;
    let sheet = |(index, (table, columns)): (usize, _)| {
        let supplement = Supplement {
            units: options.units,
            area: area[index],
            gauge_length: length[index],
            temperature: temperature[index],
            stress: stress[index],
        };
        TestTable::new(table, columns, supplement, notes)
    };
    tables.into_iter().enumerate().map(sheet).collect()
}

/// Strain must grow with the stress in a loop, and with cooling under load in a cycle.
fn check_direction(curve: &Curve, data: &Data) -> Result<()> {
    let rows = || curve.rows.iter();
    let load = mean(rows().map(|row| row.stress));
    let loading = |row: &Row| {
        if curve.isothermal {
            row.stress
        } else {
            -row.temperature * load.signum()
        }
    };
    let centre = (
        mean(rows().map(loading)),
        mean(rows().map(|row| row.strain)),
    );
    let moment = |f: fn(f64, f64) -> f64| {
        mean(rows().map(|row| f(loading(row) - centre.0, row.strain - centre.1)))
    };
    let correlation = moment(|x, y| x * y) / (moment(|x, _| x * x) * moment(|_, y| y * y)).sqrt();
    // Under a light load, thermal expansion can outweigh the transformation.
    let large = span(rows().map(|row| row.strain)) > (0.5 * data.strain_span()).max(0.005);
    if correlation < -0.3 && large && load != 0.0 {
        let finding = if curve.isothermal {
            "falls as the stress rises"
        } else {
            "moves against the load on cooling"
        };
        bail!(
            "{}: the strain {finding}. Do stress and strain have the same sign convention? Give both as negative in \
             compression. {ORDER}",
            curve.file
        );
    }
    Ok(())
}

fn check_strain_range(data: &Data, percent: bool) -> Result<()> {
    let strain_range = range(
        data.curves
            .iter()
            .map(|curve| span(curve.rows.iter().map(|row| row.strain))),
    )
    .1;
    if strain_range < MIN_STRAIN_RANGE {
        let question = if percent {
            "Is it a fraction rather than percent? Then say so with --strain-unit fraction, or in the header"
        } else {
            "Does any test reach the transformation under load?"
        };
        bail!(
            "the strain changes by only {:.4}% within a curve. {question}",
            100.0 * strain_range
        );
    }
    data.curves
        .iter()
        .try_for_each(|curve| check_direction(curve, data))
}

/// The data have no curves if all files are a calorimeter's. `large_strain` says that the law wants true measures.
pub fn read(
    paths: &[PathBuf],
    options: &Options,
    large_strain: bool,
    notes: &mut Vec<String>,
) -> Result<Data> {
    let preferred = large_strain.then_some(Measure::True);
    let requested = options.fit_in.or(preferred).unwrap_or(Measure::Engineering);
    let mut sheets = sheets(paths, options, requested, notes)?;
    let temperature_unit = units::unify_temperature(&mut sheets, notes)?;
    let kinds: Vec<bool> = sheets.iter().map(|sheet| sheet.is_calorimetry).collect();
    let (calorimetry, mut sheets): (Vec<_>, Vec<_>) =
        sheets.into_iter().partition(|sheet| sheet.is_calorimetry);
    let mut data = Data {
        curves: Vec::new(),
        calorimetry: Vec::new(),
        stress_unit: StressUnit::Megapascal,
        stress_unit_stated: sheets.iter().all(|sheet| sheet.units.stress_unit.is_some()),
        temperature_unit,
        measure: None,
    };
    for TestTable { file, rows, .. } in calorimetry {
        let points: Vec<_> = rows
            .iter()
            .map(|row| (row.temperature, row.strain))
            .collect();
        let reading = tangents::of_heat_flow(&file, &points, notes);
        ensure!(
            reading.temperatures.iter().any(Option::is_some),
            "{file} is a calorimeter's curve, but no peak in it rises from the baseline and returns to it. Does the \
             scan cover the whole transformation?"
        );
        data.calorimetry.push((reading, points));
    }
    if sheets.is_empty() {
        return Ok(data);
    }
    data.stress_unit = units::unify_stress(&mut sheets, notes)?;
    data.measure = measures::unify(&mut sheets, options, preferred, notes)?;
    let percent = sheets
        .iter()
        .any(|sheet| sheet.units.strain_unit == Some(StrainUnit::Percent));
    let megapascal = data.megapascal();
    data.curves = sheets
        .into_iter()
        .map(|sheet| Curve::new(sheet.file, sheet.rows, megapascal))
        .collect();
    check_strain_range(&data, percent)?;

    let mut loops = data.curves.iter().map(|curve| curve.isothermal);
    let needs: Vec<bool> = kinds
        .iter()
        .map(|&calorimetry| !calorimetry && loops.next() == Some(true))
        .collect();
    let starts = distribute("--start", &options.start, &needs)?
        .into_iter()
        .zip(kinds)
        .filter(|(_, calorimetry)| !calorimetry);
    for (index, (curve, (start, _))) in data.curves.iter_mut().zip(starts).enumerate() {
        curve.cold = start.map(|phase| phase == Phase::Martensite);
        curve.offset = if options.offset_per_file { index } else { 0 };
        if curve.mixed {
            notes.push(format!(
                "{}: stress and temperature both vary in this test. The model follows both, and the report plots the \
                 strain against each.",
                curve.file
            ));
        }
    }
    Ok(data)
}
