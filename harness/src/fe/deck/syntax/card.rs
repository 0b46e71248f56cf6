//! A keyword line with its data lines, and typed access to their fields.

use std::{fmt, rc::Rc};

use anyhow::{Context, Result, bail, ensure};

use crate::files::text;

/// The largest node or element number, as in Abaqus.
pub const MAX_LABEL: u32 = 999_999_999;

#[derive(Clone, Debug)]
pub struct Location {
    pub file: Rc<str>,
    pub line: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

pub struct Card {
    pub at: Location,
    /// In capitals, with its star and its blanks, for messages.
    pub keyword: String,
    /// The name in its [`canonical`] form, and the value as written.
    pub parameters: Vec<(String, String)>,
    pub lines: Vec<(Location, String)>,
}

/// The fields of a data line, less the empty ones at its end.
pub struct Row<'a> {
    pub at: &'a Location,
    pub fields: Vec<&'a str>,
}

/// Case, blanks and quotes do not tell names apart.
pub fn canonical(name: &str) -> String {
    name.chars()
        .filter(|&c| !c.is_whitespace() && c != '"')
        .flat_map(char::to_uppercase)
        .collect()
}

/// Splits at commas outside quotes. A line without commas may use tabs in their place.
pub fn split(line: &str) -> Vec<&str> {
    let mut fields: Vec<_> = if line.trim_end_matches([',', ' ', '\t']).contains(',') {
        let mut quoted = false;
        let separator = |c| {
            quoted ^= c == '"';
            c == ',' && !quoted
        };
        line.split(separator).map(str::trim).collect()
    } else {
        line.split(['\t', ','])
            .map(str::trim)
            .filter(|field| !field.is_empty())
            .collect()
    };
    while fields.last() == Some(&"") {
        fields.pop();
    }
    fields
}

/// The user's text, made short and printable enough for a message.
pub fn excerpt(text: &str) -> String {
    let mut shown: String = text
        .chars()
        .take(60)
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if text.chars().nth(60).is_some() {
        shown.push('…');
    }
    shown
}

/// `; did you mean …?` if one of the `known` names is close.
pub fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let name = canonical(&excerpt(name));
    known
        .map(|known| {
            (
                strsim::osa_distance(&name, &canonical(&excerpt(known))),
                known,
            )
        })
        .min()
        .filter(|&(distance, _)| distance <= 2 && 4 * distance <= name.len())
        .map_or_else(String::new, |(_, known)| format!("; did you mean {known}?"))
}

impl Card {
    pub fn raw(&self, parameter: &str) -> Option<&str> {
        self.parameters
            .iter()
            .find(|(name, _)| name == parameter)
            .map(|(_, value)| value.as_str())
    }

    /// A parameter's value in canonical form; empty for a flag.
    pub fn value(&self, parameter: &str) -> Option<String> {
        self.raw(parameter).map(canonical)
    }

    pub fn required(&self, parameter: &str) -> Result<String> {
        (self.value(parameter).filter(|value| !value.is_empty()))
            .with_context(|| format!("{}: {} needs {parameter}=", self.at, self.keyword))
    }

    /// Which of the supported `values` a parameter has. The first is the default.
    pub fn choice(&self, parameter: &str, values: &[&'static str]) -> Result<&'static str> {
        let Some(given) = self.value(parameter) else {
            return Ok(values[0]);
        };
        values
            .iter()
            .copied()
            .find(|value| canonical(value) == given)
            .with_context(|| {
                let (given, values) = (excerpt(&given), values.join(", "));
                format!(
                    "{}: {}, {parameter}={given} is not supported; use {values}",
                    self.at, self.keyword
                )
            })
    }

    /// A parameter that is on when it stands alone.
    pub fn flag(&self, parameter: &str) -> Result<bool> {
        Ok(self.value(parameter).is_some_and(|value| value.is_empty())
            || self.choice(parameter, &["NO", "YES"])? == "YES")
    }

    pub fn number(&self, parameter: &str) -> Result<Option<f64>> {
        self.raw(parameter)
            .map(|value| {
                Row {
                    at: &self.at,
                    fields: vec![value],
                }
                .number(0, parameter)
            })
            .transpose()
    }

    pub fn count(&self, parameter: &str) -> Result<Option<usize>> {
        self.raw(parameter)
            .map(|value| {
                Row {
                    at: &self.at,
                    fields: vec![value],
                }
                .count(0, parameter)
            })
            .transpose()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let rows = self.lines.iter().map(|(at, line)| Row {
            at,
            fields: split(line),
        });
        rows.filter(|row| !row.fields.is_empty())
    }

    /// Refuses data lines beyond the first `count`, which a lost keyword line would leave there.
    pub fn check_max_rows(&self, count: usize) -> Result<()> {
        match self.rows().nth(count) {
            Some(row) => bail!(
                "{}: {} takes no data line here; is a keyword line missing?",
                row.at,
                self.keyword
            ),
            None => Ok(()),
        }
    }
}

impl Row<'_> {
    pub fn get(&self, index: usize) -> Option<&str> {
        self.fields
            .get(index)
            .copied()
            .filter(|field| !field.is_empty())
    }

    pub fn field(&self, index: usize, what: &str) -> Result<&str> {
        self.get(index)
            .with_context(|| format!("{}: {what} is missing (field {})", self.at, index + 1))
    }

    pub fn number(&self, index: usize, what: &str) -> Result<f64> {
        let field = self.field(index, what)?;
        let value =
            text::number(field).with_context(|| self.misread(field, what, "a finite number"))?;
        // Products of a load, its amplitude and an area then stay finite.
        ensure!(
            value.abs() <= 1e100,
            "{}: {what} {value:e} is beyond the limit of 1e100",
            self.at
        );
        Ok(value)
    }

    /// An empty field is zero, as in the hosts.
    pub fn number_or_zero(&self, index: usize, what: &str) -> Result<f64> {
        self.get(index)
            .map_or(Ok(0.0), |_| self.number(index, what))
    }

    pub fn numbers(&self, what: &str) -> Result<Vec<f64>> {
        (0..self.fields.len())
            .map(|index| self.number_or_zero(index, what))
            .collect()
    }

    pub fn count(&self, index: usize, what: &str) -> Result<usize> {
        let field = self.field(index, what)?;
        let whole = text::number(field).filter(|x| *x >= 0.0 && x.fract() == 0.0);
        whole
            .map(|x| x as usize)
            .with_context(|| self.misread(field, what, "a whole number, 0 or more"))
    }

    pub fn label(&self, index: usize, what: &str) -> Result<u32> {
        let label = self.count(index, what)?;
        ensure!(
            (1..=MAX_LABEL as usize).contains(&label),
            "{}: {what} {} is outside the limits, 1 to {MAX_LABEL}",
            self.at,
            excerpt(self.fields[index])
        );
        Ok(label as u32)
    }

    /// A degree of freedom 1 to 3, counted from 0.
    pub fn axis(&self, index: usize) -> Result<usize> {
        let dof = self.count(index, "the degree of freedom")?;
        ensure!(
            (1..=3).contains(&dof),
            "{}: degree of freedom {dof} is not supported; these elements have 1 to 3",
            self.at
        );
        Ok(dof - 1)
    }

    /// Refuses more fields than `layout` lists.
    pub fn check_fields(&self, layout: &[&str]) -> Result<()> {
        ensure!(
            self.fields.len() <= layout.len(),
            "{}: expected {}, but the line has {} fields; a decimal comma must be a point",
            self.at,
            layout.join(", "),
            self.fields.len()
        );
        Ok(())
    }

    fn misread(&self, field: &str, what: &str, expected: &str) -> String {
        let hint = if field.contains([' ', '\t', ';']) {
            "; separate fields with commas"
        } else {
            ""
        };
        format!(
            "{}: {what} \"{}\" is not {expected}{hint}",
            self.at,
            excerpt(field)
        )
    }
}
