//! Which column holds what. A column that is not understood is never guessed.

use anyhow::{Context, Result, bail};
use clap::ValueEnum;

use super::options::{Measure, Options, Quantity};
use crate::files::table::{Heading, Table};
use crate::files::units::{LengthUnit, Named, StrainUnit, StressUnit};

/// The whole names, and the parts of a name, that tell a quantity. The first that matches counts.
const NAMES: [(Quantity, &[&str], &[&str]); 6] = [
    (Quantity::Temperature, &["t", "theta"], &["temp"]),
    (
        Quantity::Strain,
        &["e", "eps", "epsilon", "ε", "e11"],
        &["strain", "dehnung"],
    ),
    (
        Quantity::Stress,
        &["s", "sig", "sigma", "σ", "s11"],
        &["stress", "spannung"],
    ),
    (
        Quantity::Displacement,
        &["weg"],
        &[
            "extensi",
            "extenso",
            "disp",
            "elongation",
            "crosshead",
            "position",
            "stroke",
            "traverse",
        ],
    ),
    (Quantity::Force, &[], &["load", "force", "kraft"]),
    (
        Quantity::HeatFlow,
        &["hf"],
        &["heatflow", "dsc", "wärmestrom"],
    ),
];
/// Words of a column that is about a quantity, but is not it.
const OTHER: [&str; 6] = [
    "rate",
    "speed",
    "transverse",
    "lateral",
    "baseline",
    "deriv",
];
/// Words of a column that gives way to one measured on the specimen.
const INDIRECT: [&str; 13] = [
    "extensi",
    "disp",
    "crosshead",
    "position",
    "stroke",
    "traverse",
    "program",
    "set",
    "command",
    "chamber",
    "furnace",
    "ambient",
    "load",
];

fn quantity(heading: &Heading) -> Option<Quantity> {
    let key = heading.key();
    if heading.has_time_unit() || heading.mentions(&OTHER) {
        return None;
    }
    let named = NAMES.iter().find(|(_, symbols, parts)| {
        symbols.contains(&key.as_str()) || parts.iter().any(|part| key.contains(part))
    });
    let unit = heading.unit.as_deref().unwrap_or("");
    Some(match named?.0 {
        Quantity::Displacement if StrainUnit::parse(unit).is_some() => Quantity::Strain,
        Quantity::Strain if LengthUnit::parse(unit).is_some() => Quantity::Displacement,
        Quantity::Force if StressUnit::parse(unit).is_some() => Quantity::Stress,
        named => named,
    })
}

pub fn measure(heading: &Heading) -> Option<Measure> {
    let says = |words: &[&str]| {
        heading
            .words
            .iter()
            .any(|word| words.contains(&word.as_str()))
    };
    if says(&["log", "logarithmic"]) || heading.mentions(&["true", "hencky", "cauchy", "wahre"]) {
        Some(Measure::True)
    } else {
        (says(&["eng"]) || heading.mentions(&["engineering", "engstr", "nominal"]))
            .then_some(Measure::Engineering)
    }
}

/// How many steps a column is from the specimen.
fn indirectness(heading: &Heading) -> usize {
    INDIRECT
        .iter()
        .rposition(|word| heading.mentions(&[word]))
        .map_or(0, |index| 1 + usize::from(index > 1))
}

pub fn is_crosshead(heading: &Heading) -> bool {
    indirectness(heading) > 0 && !heading.mentions(&["extenso"])
}

fn is_called(heading: &Heading, name: &str) -> bool {
    heading.text.eq_ignore_ascii_case(name)
        || !heading.words.is_empty() && heading.key() == Heading::new(name, "").key()
}

/// Whether a heading shows its line to be the header.
pub fn is_known(heading: &Heading, options: &Options) -> bool {
    quantity(heading).is_some()
        || options
            .column
            .iter()
            .any(|(_, name)| is_called(heading, name))
}

pub fn listed(table: &Table) -> String {
    let names = table.headings.iter().map(|heading| heading.text.as_str());
    format!(
        "`{}`",
        names
            .filter(|name| !name.is_empty())
            .collect::<Vec<_>>()
            .join("`, `")
    )
}

/// The column of each [`Quantity`] that is used.
#[derive(Clone, Copy, Default)]
pub struct Columns([Option<usize>; 6]);

impl std::ops::Index<Quantity> for Columns {
    type Output = Option<usize>;

    fn index(&self, quantity: Quantity) -> &Option<usize> {
        &self.0[quantity as usize]
    }
}

impl Columns {
    /// Of true and engineering columns side by side, those in the `requested` measure are taken.
    pub fn find(table: &mut Table, options: &Options, requested: Measure) -> Result<Self> {
        let mut columns = Self::default();
        for &quantity in Quantity::value_variants() {
            columns.0[quantity as usize] = options
                .chosen(quantity)?
                .map(|name| chosen(table, name))
                .transpose()?;
        }
        let taken = columns.used();
        if let Some(twice) = (1..taken.len()).find(|&i| taken[..i].contains(&taken[i])) {
            bail!(
                "{}: --column gives {} two meanings",
                table.file,
                table.column_name(taken[twice])
            );
        }
        if table.headings.is_empty() {
            return if taken.is_empty() {
                Self::by_position(table)
            } else {
                Ok(columns)
            };
        }
        if columns[Quantity::Temperature].is_none() {
            // With the temperature given, a bare `t` can only be the time.
            let given = !options.temperature.is_empty();
            table.resolve_time_column(given, |heading| {
                quantity(heading) == Some(Quantity::Temperature)
            })?;
        }
        // The first of each group wins, unless the user has chosen another.
        let groups: [&[Quantity]; 3] = [
            &[Quantity::Temperature],
            &[Quantity::Strain, Quantity::Displacement, Quantity::HeatFlow],
            &[Quantity::Stress, Quantity::Force],
        ];
        for group in groups {
            for &member in group {
                if group.iter().all(|&other| columns[other].is_none()) {
                    columns.0[member as usize] = best(table, member, requested, &taken)?;
                }
            }
        }
        Ok(columns)
    }

    fn by_position(table: &Table) -> Result<Self> {
        if table.width() != 3 {
            bail!(
                "{} has {} columns and no header that names them: say which is which, as in --column strain=1 \
                 --column stress=2, or put their names above them",
                table.file,
                table.width()
            );
        }
        Ok(Self([Some(0), Some(1), Some(2), None, None, None]))
    }

    pub fn used(&self) -> Vec<usize> {
        self.0.into_iter().flatten().collect()
    }
}

fn chosen(table: &Table, name: &str) -> Result<usize> {
    if let Ok(number) = name.parse::<usize>() {
        let width = table.width();
        return ((1..=width).contains(&number).then(|| number - 1)).with_context(|| {
            format!(
                "{} has columns 1 to {width}, and no column {number}",
                table.file
            )
        });
    }
    let what = format!("column {name}");
    let exact = table.find(&what, |heading| heading.text.eq_ignore_ascii_case(name))?;
    let found = if exact.is_some() {
        exact
    } else {
        table.find(&what, |heading| is_called(heading, name))?
    };
    found.with_context(|| {
        format!(
            "{} has no column `{name}` among {}: give its number",
            table.file,
            listed(table)
        )
    })
}

fn best(
    table: &Table,
    requested: Quantity,
    requested_measure: Measure,
    taken: &[usize],
) -> Result<Option<usize>> {
    let rank = |heading: &Heading| {
        let other_measure = measure(heading).unwrap_or(Measure::Engineering) != requested_measure;
        (indirectness(heading), other_measure)
    };
    let mut found: Vec<_> = (table.headings.iter().enumerate())
        .filter(|(column, heading)| quantity(heading) == Some(requested) && !taken.contains(column))
        .collect();
    found.sort_by_key(|(_, heading)| rank(heading));
    match found[..] {
        [(column, first), (_, second), ..] if rank(first) == rank(second) => bail!(
            "{}: columns `{}` and `{}` could both be the {name}: choose one, as in --column {name}={}",
            table.file,
            first.text,
            second.text,
            column + 1,
            name = requested.name()
        ),
        _ => Ok(found.first().map(|found| found.0)),
    }
}
