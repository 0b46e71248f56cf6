//! The rows of one test, from its columns and from what was held constant.

use anyhow::{Result, bail};

use super::columns::{self, Columns};
use super::data::Row;
use super::fracture;
use super::options::{Measure, Quantity, Units};
use super::statistics::range;
use crate::files::table::Table;
use crate::files::units::{ForceUnit, LengthUnit, Named, StrainUnit, StressUnit, TemperatureUnit};

const MIN_ROWS: usize = 10;
/// No alloy recovers more.
const LARGEST_STRAIN: f64 = 0.25;
pub const ORDER: &str = "Or are the columns in another order than temperature, strain, stress? Then name them in a header";

/// What the command line adds to one table.
#[derive(Clone, Copy)]
pub struct Supplement {
    pub units: Units,
    pub area: Option<f64>,
    pub gauge_length: Option<f64>,
    pub temperature: Option<f64>,
    pub stress: Option<f64>,
}

/// One table as it was read, with the strain already a fraction.
pub struct TestTable {
    pub file: String,
    /// A calorimeter's have the heat flow in place of the strain, and no stress.
    pub rows: Vec<Row>,
    pub is_calorimetry: bool,
    pub units: Units,
    /// Whether the strain and the stress are true or engineering, as far as the table says.
    pub measures: [Option<Measure>; 2],
}

fn unit<U: Named + PartialEq>(
    table: &Table,
    column: usize,
    option: Option<U>,
) -> Result<Option<U>> {
    match (table.unit::<U>(column)?, option) {
        (Some(header), Some(option)) if header != option => bail!(
            "{}: {} is in {}, but the command line says {}. Which is right? Correct the other",
            table.file,
            table.column_name(column),
            header.name(),
            option.name()
        ),
        (header, option) => Ok(header.or(option)),
    }
}

pub fn largest(rows: &[Row], value: fn(&Row) -> f64) -> f64 {
    range(rows.iter().map(|row| value(row).abs())).1
}

/// Names everything that is missing at once.
fn check_complete(table: &Table, columns: Columns, supplement: &Supplement) -> Result<()> {
    let (mut lacking, mut remedies) = (Vec::new(), Vec::new());
    let mut need = |quantity: Quantity, met: bool, remedy: String| {
        if columns[quantity].is_none() && !met {
            lacking.push(quantity.name());
            remedies.push(remedy);
        }
    };
    if columns[Quantity::HeatFlow].is_none() {
        match columns[Quantity::Force] {
            Some(force) => need(
                Quantity::Stress,
                supplement.area.is_some(),
                format!(
                    "the cross-section in mm² with --area, to turn {} into stress",
                    table.column_name(force)
                ),
            ),
            None => need(
                Quantity::Stress,
                supplement.stress.is_some(),
                "the stress with --stress, if it was constant".into(),
            ),
        }
        match columns[Quantity::Displacement] {
            Some(displacement) => need(
                Quantity::Strain,
                supplement.gauge_length.is_some(),
                format!(
                    "the length in mm with --gauge-length, to turn {} into strain",
                    table.column_name(displacement)
                ),
            ),
            None => need(
                Quantity::Strain,
                false,
                "a column of strain or of displacement".into(),
            ),
        }
    }
    let remedy = "the temperature with --temperature, if it was constant";
    need(
        Quantity::Temperature,
        supplement.temperature.is_some(),
        remedy.into(),
    );
    if lacking.is_empty() {
        return Ok(());
    }
    let among = if table.headings.is_empty() {
        String::new()
    } else {
        format!(" among {}", columns::listed(table))
    };
    bail!(
        "{} has no column named {}{among}. Give {}. If a column has another name, choose it with --column \
         QUANTITY=COLUMN, by its heading or its number",
        table.file,
        lacking.join(" or "),
        remedies.join("; ")
    )
}

impl TestTable {
    pub fn new(
        mut table: Table,
        columns: Columns,
        supplement: Supplement,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        check_complete(&table, columns, &supplement)?;
        table.end_with(&columns.used());
        let (file, count, mut units) = (table.file.clone(), table.row_count(), supplement.units);
        let scaled = |column, factor: f64| -> Result<Vec<f64>> {
            Ok(table
                .column(column)?
                .into_iter()
                .map(|value| factor * value)
                .collect())
        };
        let heading = |column: usize| table.headings.get(column);
        let mut measures = [None; 2];

        let temperatures = match columns[Quantity::Temperature] {
            Some(column) => {
                units.temperature_unit = unit(&table, column, units.temperature_unit)?;
                table.column(column)?
            }
            None => vec![supplement.temperature.unwrap_or_default(); count],
        };
        let strains = if let Some(column) = columns[Quantity::Strain] {
            units.strain_unit = unit(&table, column, units.strain_unit)?;
            measures[0] = heading(column).and_then(columns::measure);
            let per_one = units.strain_unit.map_or(1.0, StrainUnit::per_one);
            table
                .column(column)?
                .into_iter()
                .map(|strain| strain / per_one)
                .collect()
        } else if let Some((column, length)) =
            columns[Quantity::Displacement].zip(supplement.gauge_length)
        {
            (units.strain_unit, measures[0]) = (None, Some(Measure::Engineering));
            let unit = assumed(&table, column, LengthUnit::Mm, notes)?;
            scaled(column, unit.millimetres() / length)?
        } else {
            table.column(columns[Quantity::HeatFlow].unwrap_or_default())?
        };
        let is_calorimetry = columns[Quantity::Strain]
            .or(columns[Quantity::Displacement])
            .is_none();
        let stresses = if is_calorimetry {
            vec![0.0; count]
        } else if let Some(column) = columns[Quantity::Stress] {
            units.stress_unit = unit(&table, column, units.stress_unit)?;
            measures[1] = heading(column).and_then(columns::measure);
            table.column(column)?
        } else if let Some((column, area)) = columns[Quantity::Force].zip(supplement.area) {
            let stress_unit = *units.stress_unit.get_or_insert(StressUnit::Megapascal);
            measures[1] = Some(Measure::Engineering);
            let unit = assumed(&table, column, ForceUnit::Newton, notes)?;
            scaled(
                column,
                unit.newtons() / area * (1e6 / stress_unit.pascals()),
            )?
        } else {
            vec![supplement.stress.unwrap_or_default(); count]
        };

        let moved = columns[Quantity::Strain].or(columns[Quantity::Displacement]);
        if let Some(heading) = moved
            .and_then(heading)
            .filter(|heading| columns::is_crosshead(heading))
        {
            notes.push(format!(
                "{file}: the strain is from `{}`. If that is the crosshead's travel, it includes the give of the \
                 machine and the grips, and the moduli come out too low.",
                heading.text
            ));
        }
        let row = |((temperature, strain), stress)| Row {
            temperature,
            strain,
            stress,
        };
        let mut rows: Vec<Row> = temperatures
            .into_iter()
            .zip(strains)
            .zip(stresses)
            .map(row)
            .collect();
        if let Some(first) = fracture::first_row_after_failure(&rows) {
            notes.push(format!(
                "{}: from here on the specimen necks or breaks, so the rest was left out: {} of {count} rows.",
                table.place(first),
                count - first
            ));
            rows.truncate(first);
        }
        let sheet = Self {
            file,
            rows,
            is_calorimetry,
            units,
            measures,
        };
        sheet.check(columns[Quantity::Displacement].is_some())?;
        Ok(sheet)
    }

    fn check(&self, from_displacement: bool) -> Result<()> {
        let Self {
            file, rows, units, ..
        } = self;
        let per_one = units.strain_unit.map_or(1.0, StrainUnit::per_one);
        if rows.len() < MIN_ROWS {
            bail!(
                "{file} has {} rows of data, and a curve needs at least {MIN_ROWS}",
                rows.len()
            );
        }
        let peak = largest(rows, |row| row.strain);
        if peak > LARGEST_STRAIN && !self.is_calorimetry {
            let question = if from_displacement {
                "Is --gauge-length in mm, and was the displacement zeroed? If not, correct that"
            } else if peak * per_one <= 100.0 * LARGEST_STRAIN {
                "Is it in percent? Then pass --strain-unit percent"
            } else {
                "Is it in microstrain? Then convert it to a fraction. If it is a displacement, choose it with --column \
             displacement=COLUMN"
            };
            bail!(
                "{file}: the strain reaches {}, which would be {:.0}%. {question}. {ORDER}",
                peak * per_one,
                100.0 * peak
            );
        }
        let (coldest, hottest) = range(rows.iter().map(|row| row.temperature));
        if coldest <= 0.0 && units.temperature_unit == Some(TemperatureUnit::Kelvin) {
            bail!(
                "{file}: the temperature falls to {coldest} K. Is it in °C? Then pass --temperature-unit C"
            );
        }
        if coldest < -273.15 || hottest > 1500.0 {
            bail!(
                "{file}: the temperature runs from {coldest} to {hottest}. Is it in °C or K? {ORDER}"
            );
        }
        Ok(())
    }
}

/// The column's own unit, or else the one that goes with mm and mm², with a note.
fn assumed<U: Named>(table: &Table, column: usize, usual: U, notes: &mut Vec<String>) -> Result<U> {
    Ok(table.unit(column)?.unwrap_or_else(|| {
        let (file, name) = (&table.file, table.column_name(column));
        notes.push(format!(
            "{file}: {name} has no unit, and was taken to be in {}.",
            usual.name()
        ));
        usual
    }))
}
