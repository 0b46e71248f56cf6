//! A loading path: for each row, the temperature and each component's stress or strain.

use std::path::Path;

use anyhow::{Result, bail};

use crate::files::material_file::{BasicConstants, Constants, MaterialFile, suggestion};
use crate::files::table::{Heading, Table};
use crate::files::units::{StrainUnit, StressUnit, TemperatureUnit};

pub const COMPONENTS: [&str; 6] = ["11", "22", "33", "12", "13", "23"];

/// Beyond this a strain was more likely meant in percent.
const LARGEST_STRAIN: f64 = 0.3;

#[derive(Clone, Copy)]
pub enum Prescribed {
    Stress(f64),
    Strain(f64),
}

#[derive(Clone, Copy)]
pub struct LoadTarget {
    pub controls: [Prescribed; 6],
    pub temperature: f64,
}

pub struct Row {
    /// `file:line`.
    pub place: String,
    pub target: LoadTarget,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Temperature,
    Stress(usize),
    Strain(usize),
}

fn column(heading: &Heading) -> Option<Column> {
    const SPELLINGS: [[&str; 5]; 6] = [
        ["11", "xx", "11", "xx", ""],
        ["22", "yy", "22", "yy", "22"],
        ["33", "zz", "33", "zz", "33"],
        ["12", "xy", "21", "yx", "12"],
        ["13", "xz", "31", "zx", "13"],
        ["23", "yz", "32", "zy", "23"],
    ];
    let key = heading.key();
    let component = |prefixes: &[&str]| {
        let mut suffixes = prefixes
            .iter()
            .filter_map(|prefix| key.strip_prefix(prefix));
        suffixes.find_map(|suffix| {
            SPELLINGS
                .iter()
                .position(|spellings| spellings.contains(&suffix))
        })
    };
    if ["t", "temp", "temperature"].contains(&key.as_str()) && !heading.has_time_unit() {
        return Some(Column::Temperature);
    }
    let strain = component(&["strain", "epsilon", "eps", "ε", "e"]);
    let shear = |prefixes| component(prefixes).filter(|&component| component >= 3);
    let stress = component(&["stress", "sigma", "sig", "σ", "s"]).or(shear(&["tau", "τ"]));
    strain
        .or(shear(&["gamma", "γ", "g"]))
        .map(Column::Strain)
        .or(stress.map(Column::Stress))
}

/// A misspelt column would silently leave its component free, so only a name unlike ours is passed over.
fn check_headings(table: &Table) -> Result<()> {
    if table.headings.is_empty() {
        bail!(
            "{} needs a header that names its columns, such as `temperature,e11` or `temperature,s11,e12`: \
             s11 to s23 are stresses, and e11 to e23 strains",
            table.file
        );
    }
    let components =
        ["s", "e"].map(|kind| COMPONENTS.map(|component| format!("{kind}{component}")));
    let mut names = vec!["temperature", "stress", "strain"];
    names.extend(components.iter().flatten().map(String::as_str));
    for heading in table
        .headings
        .iter()
        .filter(|heading| column(heading).is_none())
    {
        let key = heading.key();
        let near = |name: &&str| strsim::normalized_damerau_levenshtein(&key, name) > 0.6;
        if names.iter().any(near)
            || [
                "temp", "stress", "strain", "sig", "eps", "tau", "gamma", "shear",
            ]
            .iter()
            .any(|part| key.contains(part))
        {
            bail!(
                "{}: unknown column `{}`: {}",
                table.file,
                heading.text,
                suggestion(&key, &names)
            );
        }
        eprintln!(
            "note: {}: column `{}` is not used",
            table.file, heading.text
        );
    }
    Ok(())
}

/// The coldest and the hottest temperature among the constants, with their names.
fn reference_temperatures(material: &MaterialFile) -> [(&'static str, f64); 2] {
    match &material.constants {
        Constants::Lagoudas(law) => [("Mf", law.mf), ("Af", law.af)],
        Constants::Superelastic(law) => [("T0", law.t0); 2],
    }
}

/// A column in the material's units, with `None` for an empty cell; all `None` if there is no such column.
fn values(table: &Table, requested: Column, material: &MaterialFile) -> Result<Vec<Option<f64>>> {
    let what = match requested {
        Column::Temperature => "temperature".into(),
        Column::Stress(component) => format!("stress s{}", COMPONENTS[component]),
        Column::Strain(component) => format!("strain e{}", COMPONENTS[component]),
    };
    let Some(index) = table.find(&what, |heading| column(heading) == Some(requested))? else {
        return Ok(vec![None; table.row_count()]);
    };
    let (scale, shift) = match requested {
        Column::Temperature => {
            table.column(index)?;
            let [(name, cold), _] = reference_temperatures(material);
            match (
                table.unit::<TemperatureUnit>(index)?,
                material.temperature_unit,
            ) {
                (Some(from), Some(to)) => (1.0, to.absolute_zero() - from.absolute_zero()),
                (Some(TemperatureUnit::Celsius), None) if cold > 100.0 => bail!(
                    "{}: the temperatures are in °C, but is the material's {name} = {cold} too? Add \
                     `temperature_unit = \"K\"` or `\"C\"` to the material file",
                    table.file
                ),
                _ => (1.0, 0.0),
            }
        }
        Column::Stress(_) => {
            let units = table
                .unit::<StressUnit>(index)?
                .zip(material.likely_stress_unit());
            (
                units.map_or(1.0, |(from, to)| from.pascals() / to.pascals()),
                0.0,
            )
        }
        Column::Strain(_) => (
            1.0 / table.unit(index)?.map_or(1.0, StrainUnit::per_one),
            0.0,
        ),
    };
    (0..table.row_count())
        .map(|row| Ok(table.cell(row, index)?.map(|value| scale * value + shift)))
        .collect()
}

/// A path on another scale than its material would run, and show nothing but elasticity.
fn check_temperatures(rows: &[Row], material: &MaterialFile) -> Result<()> {
    let mut reference_temperatures = reference_temperatures(material).to_vec();
    let (cold, hot) = (reference_temperatures[0].1, reference_temperatures[1].1);
    let zero = material
        .temperature_unit
        .map(TemperatureUnit::absolute_zero);
    let zero = zero.unwrap_or(if cold > 150.0 { 0.0 } else { f64::NEG_INFINITY });
    if let Some(Row { place, target }) = rows.iter().find(|row| row.target.temperature < zero) {
        bail!(
            "{place}: the temperature {} is below absolute zero on the material's scale. Is it in °C? Then name the \
             column `temperature (C)`",
            target.temperature
        );
    }
    let far = |row: &Row| !(cold - 130.0..hot + 170.0).contains(&row.target.temperature);
    if rows.iter().all(far) {
        reference_temperatures.dedup();
        let reference_temperatures: Vec<_> = reference_temperatures
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        eprintln!(
            "warning: the whole path is far from {}. If it is on another scale, name that, as in `temperature (K)`",
            reference_temperatures.join(" and ")
        );
    }
    Ok(())
}

pub fn read(path: &Path, sheet: Option<&str>, material: &MaterialFile) -> Result<Vec<Row>> {
    let BasicConstants { e_a, t0, .. } = material.constants.basic_constants();
    let mut table = Table::read(path, sheet, &|heading| column(heading).is_some())?;
    table.resolve_time_column(false, |heading| {
        column(heading) == Some(Column::Temperature)
    })?;
    check_headings(&table)?;
    let row = |(row, temperature): (usize, Option<f64>)| {
        let temperature = temperature.unwrap_or(t0);
        Row {
            place: table.place(row),
            target: LoadTarget {
                controls: [Prescribed::Stress(0.0); 6],
                temperature,
            },
        }
    };
    let mut rows: Vec<Row> = values(&table, Column::Temperature, material)?
        .into_iter()
        .enumerate()
        .map(row)
        .collect();
    check_temperatures(&rows, material)?;
    for (component, name) in COMPONENTS.into_iter().enumerate() {
        let columns = [Column::Stress(component), Column::Strain(component)];
        let named = table
            .headings
            .iter()
            .filter_map(column)
            .any(|found| columns.contains(&found));
        let given = values(&table, columns[0], material)?
            .into_iter()
            .zip(values(&table, columns[1], material)?);
        for (Row { place, target }, given) in rows.iter_mut().zip(given) {
            target.controls[component] = match given {
                (Some(_), Some(_)) => {
                    bail!(
                        "{place}: s{name} and e{name} are both given, but one follows from the other: leave one empty"
                    )
                }
                (None, None) if named => {
                    bail!("{place}: the cell for s{name} or e{name} is empty: fill it in")
                }
                (None, Some(strain)) if strain.abs() > LARGEST_STRAIN => bail!(
                    "{place}: e{name} = {strain} is a strain of {:.0}%. Is it in percent? Then name the column \
                     `e{name} (%)`",
                    100.0 * strain
                ),
                (Some(stress), None) if stress.abs() > LARGEST_STRAIN * e_a => bail!(
                    "{place}: s{name} = {stress} is too large beside E_A = {}. Is it in another unit? Then name \
                     that, as in `s{name} (Pa)`",
                    e_a
                ),
                (None, Some(strain)) => Prescribed::Strain(strain),
                (stress, None) => Prescribed::Stress(stress.unwrap_or(0.0)),
            };
        }
    }
    Ok(rows)
}
