//! What the user can tell about the files.

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use crate::files::text;
use crate::files::units::{Named, StrainUnit, StressUnit, TemperatureUnit};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Quantity {
    Temperature,
    Strain,
    Stress,
    Displacement,
    Force,
    HeatFlow,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Measure {
    Engineering,
    True,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Phase {
    Austenite,
    Martensite,
}

#[derive(clap::Args, Clone, Copy)]
pub struct Units {
    /// [default: as the header says, or else fraction]
    #[arg(long, ignore_case = true, value_name = "UNIT")]
    pub strain_unit: Option<StrainUnit>,
    /// [default: as the header says, or else as the values show]
    #[arg(long, ignore_case = true, value_name = "UNIT")]
    pub temperature_unit: Option<TemperatureUnit>,
    /// [default: as the header says, or else MPa or Pa, as the values show]
    #[arg(long, ignore_case = true, value_name = "UNIT")]
    pub stress_unit: Option<StressUnit>,
}

/// A list has one value for all tests, one for each test, or one for each test that needs it.
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    pub units: Units,
    /// The sheet of a workbook, by name or number; repeat it for several sheets, or for each workbook
    #[arg(long, value_name = "NAME")]
    pub sheet: Vec<String>,
    /// Take a column, by heading or by number from 1, for temperature, strain, stress, displacement, force or heat-flow
    #[arg(long, value_name = "QUANTITY=COLUMN", value_parser = column)]
    pub column: Vec<(Quantity, String)>,
    /// The cross-section in mm², which turns a force into stress; one for all files, or a list
    #[arg(long, value_name = "MM2", value_delimiter = ',', value_parser = positive)]
    pub area: Vec<f64>,
    /// The length in mm that turns a displacement into strain; one for all files, or a list
    #[arg(long, alias = "gage-length", value_name = "MM", value_delimiter = ',', value_parser = positive)]
    pub gauge_length: Vec<f64>,
    /// The temperature of a test that did not log it; one for all files, or a list
    #[arg(long, value_name = "T", value_delimiter = ',', value_parser = number, allow_hyphen_values = true)]
    pub temperature: Vec<f64>,
    /// The stress of a test that did not log it; one for all files, or a list
    #[arg(long, value_name = "S", value_delimiter = ',', value_parser = number, allow_hyphen_values = true)]
    pub stress: Vec<f64>,
    /// What the specimen of a stress-strain test was before loading; one for all files, or a list
    #[arg(long, value_name = "PHASE", value_delimiter = ',', ignore_case = true)]
    pub start: Vec<Phase>,
    /// What the stress and strain columns hold, where their headings do not say
    #[arg(long, value_name = "MEASURE", ignore_case = true)]
    pub given: Option<Measure>,
    /// Convert stress and strain before the fit [default: true for the superelastic law, or else as given]
    #[arg(long, value_name = "MEASURE", ignore_case = true)]
    pub fit_in: Option<Measure>,
    /// Fit a strain offset for each file, for tests that each began with the strain zeroed
    #[arg(long)]
    pub offset_per_file: bool,
}

fn number(value: &str) -> Result<f64, &'static str> {
    text::number(value).ok_or("write a finite number, without a unit")
}

fn positive(value: &str) -> Result<f64, &'static str> {
    Some(number(value)?)
        .filter(|&value| value > 0.0)
        .ok_or("it must be positive")
}

fn column(choice: &str) -> Result<(Quantity, String), String> {
    let parsed = choice
        .split_once('=')
        .and_then(|(name, column)| Some((Quantity::parse(name)?, column.trim().into())));
    parsed.ok_or_else(|| format!("write QUANTITY=COLUMN, with one of {}", Quantity::choices()))
}

/// Distributes the values of `option` to the tests that need one.
pub fn distribute<T: Clone>(option: &str, values: &[T], needs: &[bool]) -> Result<Vec<Option<T>>> {
    let needy = needs.iter().filter(|&&need| need).count();
    let mut next = values.iter().cycle();
    let mut take = |need: bool| need.then(|| next.next().cloned()).flatten();
    match values.len() {
        count if count <= 1 || count == needy => Ok(needs.iter().map(|&need| take(need)).collect()),
        count if count == needs.len() => Ok(needs
            .iter()
            .map(|&need| take(true).filter(|_| need))
            .collect()),
        count => bail!(
            "{option} has {count} values, and {needy} of the {} tests need one: give one for all, or one for each, \
             with decimal points",
            needs.len()
        ),
    }
}

impl Options {
    /// The column that the user has chosen for `quantity`.
    pub fn chosen(&self, quantity: Quantity) -> Result<Option<&str>> {
        let mut choices = self.column.iter().filter(|choice| choice.0 == quantity);
        let first = choices.next();
        ensure!(
            choices.next().is_none(),
            "--column names the {} twice: keep one",
            quantity.name()
        );
        Ok(first.map(|choice| choice.1.as_str()))
    }
}
