//! Reads the tables of a `.dat` file, ours or CalculiX's.

use std::{collections::BTreeMap, path::Path};

use anyhow::{Context, Result, ensure};

use crate::files::text;

/// A node, an element and its point, or nothing for a total; zero where there is no number.
pub type Place = [u64; 2];

pub struct ResultTable {
    pub time: f64,
    pub rows: BTreeMap<Place, Vec<f64>>,
}

/// The tables of each quantity and set, in the order of time.
pub type Results = BTreeMap<(String, String), Vec<ResultTable>>;

pub fn read(path: &Path) -> Result<Results> {
    let mut results = Results::new();
    let mut open: Option<&mut ResultTable> = None;
    for (line, number) in text::read(path)?.lines().map(str::trim).zip(1..) {
        let at = || format!("{}:{number}", path.display());
        if let Some((key, time)) = heading(line) {
            let time = text::number(time)
                .with_context(|| format!("{}: the table's time is not a number", at()))?;
            let tables = results.entry(key).or_default();
            tables.push(ResultTable {
                time,
                rows: BTreeMap::new(),
            });
            open = tables.last_mut();
        } else if line.starts_with(char::is_alphabetic)
            && value(line.split(' ').next().unwrap_or(line)).is_none()
        {
            open = None;
        } else if let Some(table) = open.as_mut().filter(|_| !line.is_empty()) {
            let (place, values) = row(line).with_context(|| {
                format!(
                    "{}: this is not a row of numbers; is the file cut short?",
                    at()
                )
            })?;
            let width = table.rows.values().next().map_or(values.len(), Vec::len);
            ensure!(
                values.len() == width,
                "{}: the row has {} values, not {width}; is the file cut short?",
                at(),
                values.len()
            );
            table.rows.insert(place, values);
        }
    }
    for tables in results.values_mut() {
        tables.retain(|table| !table.rows.is_empty());
        tables.sort_by(|a, b| a.time.total_cmp(&b.time));
    }
    results.retain(|_, tables| !tables.is_empty());
    ensure!(
        !results.is_empty(),
        "{} holds no result tables; does the deck have *NODE PRINT or *EL PRINT?",
        path.display()
    );
    Ok(results)
}

/// `quantity (columns) for set NAME and time T`
fn heading(line: &str) -> Option<((String, String), &str)> {
    if !line.starts_with(char::is_alphabetic) {
        return None;
    }
    let lower = line.to_ascii_lowercase();
    let (quantity, rest) = lower.split_once("for set")?;
    let (set, time) = rest.rsplit_once("and time")?;
    let quantity = quantity.split('(').next()?.trim();
    Some((
        (quantity.to_owned(), set.trim().to_uppercase()),
        &line[line.len() - time.len()..],
    ))
}

fn row(line: &str) -> Option<(Place, Vec<f64>)> {
    let mut fields = line.split_whitespace().peekable();
    let mut label = || {
        fields
            .next_if(|field| field.bytes().all(|b| b.is_ascii_digit()))
            .map_or(Some(0), |field| field.parse().ok())
    };
    let place = [label()?, label()?];
    let mut values = Vec::new();
    while let Some(field) = fields.next() {
        match value(field) {
            Some(value) => values.push(value),
            // CalculiX ends a row with the name of a local system.
            None if fields.peek().is_none()
                && field.starts_with(|c: char| c.is_alphabetic() || c == '_') => {}
            None => return None,
        }
    }
    (!values.is_empty()).then_some((place, values))
}

/// What Fortran prints for a value that is not finite, or too wide, becomes NaN.
fn value(field: &str) -> Option<f64> {
    let broken =
        || field.parse::<f64>().is_ok() || field.starts_with('*') || field.starts_with("NaN");
    text::number(field).or_else(|| broken().then_some(f64::NAN))
}
