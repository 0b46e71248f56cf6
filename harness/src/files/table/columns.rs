//! A table, and the numbers in its columns.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::cells::{DecimalMark, Line};
use super::heading::Heading;
use super::layout::{self, Layout, Source};
use super::limits::MAX_MEBIBYTES;
use super::workbook;
use crate::files::text;
use crate::files::units::{Named, StrainUnit};

pub struct Table {
    /// The file's name, with the sheet in brackets if it has one.
    pub file: String,
    /// One for each column, or none if the table has no header.
    pub headings: Vec<Heading>,
    rows: Vec<Line>,
    decimal_mark: DecimalMark,
}

impl Table {
    /// `is_known` says which headings the caller understands, which tells a header from a title.
    pub fn read(
        path: &Path,
        sheet: Option<&str>,
        is_known: &dyn Fn(&Heading) -> bool,
    ) -> Result<Self> {
        let file = path.display().to_string();
        if workbook::is_workbook(path) {
            let (name, text) = workbook::sheet(path, sheet)?;
            return Self::parse(&format!("{file}[{name}]"), &text, Source::Sheet, is_known);
        }
        let text = text::read_up_to(path, MAX_MEBIBYTES)?;
        ensure!(
            sheet.is_none(),
            "{file} is not a workbook: leave out --sheet"
        );
        Self::parse(&file, &text, Source::Text, is_known)
    }

    pub(super) fn parse(
        file: &str,
        text: &str,
        source: Source,
        is_known: &dyn Fn(&Heading) -> bool,
    ) -> Result<Self> {
        let Layout { headings, mut rows } = layout::find(file, text, source, is_known)?;
        if headings.is_empty() {
            // An indent or a spacer is not a column.
            let empty = |column| rows.iter().all(|row| row.cell(column).is_none());
            let spacers: Vec<bool> = (0..rows[0].width).map(empty).collect();
            if spacers.contains(&true) {
                for row in &mut rows {
                    let kept = row.cells().zip(&spacers).filter(|(_, spacer)| !**spacer);
                    *row = Line::new(row.number, &kept.map(|(cell, _)| cell).collect::<Vec<_>>());
                }
            }
        }
        let decimal_mark = DecimalMark::of(file, &rows)?;
        Ok(Self {
            file: file.into(),
            headings,
            rows,
            decimal_mark,
        })
    }

    /// Drops the last rows that have nothing in `columns`, as when another column is longer.
    pub fn end_with(&mut self, columns: &[usize]) {
        let filled = |row: &Line| columns.iter().any(|&column| row.cell(column).is_some());
        let last = self.rows.iter().rposition(filled).unwrap_or(0);
        self.rows.truncate(last + 1);
    }

    /// Takes a bare `t` for the time if the temperature is `given` or another column. Alone, it could be either.
    pub fn resolve_time_column(
        &mut self,
        given: bool,
        is_temperature: impl Fn(&Heading) -> bool,
    ) -> Result<()> {
        let is_time = given
            || self
                .headings
                .iter()
                .any(|heading| !heading.bare_t && is_temperature(heading));
        for heading in self.headings.iter_mut().filter(|heading| heading.bare_t) {
            if !is_time {
                bail!(
                    "{}: column `{}` could be the time or the temperature: name it `time` or `temperature`, or give \
                     its unit, as in `t (s)` or `t (C)`",
                    self.file,
                    heading.text
                );
            }
            heading.words = vec!["time".into()];
        }
        Ok(())
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self) -> usize {
        self.rows
            .iter()
            .map(|row| row.width)
            .fold(self.headings.len(), usize::max)
    }

    /// `file:line`, for messages.
    pub fn place(&self, row: usize) -> String {
        format!("{}:{}", self.file, self.rows[row].number)
    }

    pub fn column_name(&self, column: usize) -> String {
        match self.headings.get(column) {
            Some(heading) => format!("column `{}`", heading.text),
            None => format!("column {}", column + 1),
        }
    }

    /// The number in a cell, or `None` if the cell is empty.
    pub fn cell(&self, row: usize, column: usize) -> Result<Option<f64>> {
        let Some(cell) = self.rows[row].cell(column) else {
            return Ok(None);
        };
        self.decimal_mark.number(cell).map(Some).map_err(|cause| {
            anyhow!(
                "{}: `{cell}` in {} {cause}",
                self.place(row),
                self.column_name(column)
            )
        })
    }

    /// A column that must have a number in every row.
    pub fn column(&self, column: usize) -> Result<Vec<f64>> {
        let empty = |row| {
            format!(
                "{}: {} is empty: fill it in or delete the row",
                self.place(row),
                self.column_name(column)
            )
        };
        (0..self.rows.len())
            .map(|row| self.cell(row, column)?.with_context(|| empty(row)))
            .collect()
    }

    /// The one column whose heading is `requested`, if any.
    pub fn find(&self, what: &str, requested: impl Fn(&Heading) -> bool) -> Result<Option<usize>> {
        let mut found = self
            .headings
            .iter()
            .enumerate()
            .filter(|(_, heading)| requested(heading));
        match (found.next(), found.next()) {
            (Some((_, first)), Some((_, second))) => bail!(
                "{}: columns `{}` and `{}` could both be the {what}: rename or delete one",
                self.file,
                first.text,
                second.text
            ),
            (first, _) => Ok(first.map(|(column, _)| column)),
        }
    }

    /// The unit of a column as it is written: in its heading, or as `%` in its cells.
    pub fn written_unit(&self, column: usize) -> Result<Option<&str>> {
        let heading = self.headings.get(column);
        let unit = heading.and_then(|heading| heading.unit.as_deref());
        let cells = || {
            let cell = move |row: usize| Some((row, self.rows[row].cell(column)?));
            (0..self.rows.len()).filter_map(cell)
        };
        let Some((row, cell)) = cells().find(|(_, cell)| cell.ends_with('%')) else {
            return Ok(unit);
        };
        let (place, name) = (self.place(row), self.column_name(column));
        let bare = |(_, cell): &(usize, &str)| {
            !cell.ends_with('%')
                && self
                    .decimal_mark
                    .number(cell)
                    .is_ok_and(|value| value != 0.0)
        };
        match (unit, cells().find(bare)) {
            (Some(unit), _) if StrainUnit::parse(unit) != Some(StrainUnit::Percent) => {
                bail!("{place}: `{cell}` is in percent, but {name} is in `{unit}`: correct one")
            }
            (None, Some((row, bare))) => bail!(
                "{}: is `{bare}` in percent, like `{cell}` in the same {name}? Give all cells a % or none",
                self.place(row)
            ),
            _ => Ok(Some("%")),
        }
    }

    /// The unit that the table gives for a column, if any.
    pub fn unit<U: Named>(&self, column: usize) -> Result<Option<U>> {
        let unknown = |unit| {
            let (name, choices) = (self.column_name(column), U::choices());
            format!(
                "{}: {name} is in `{unit}`: convert it to one of {choices}",
                self.file
            )
        };
        let unit = self.written_unit(column)?;
        unit.map(|unit| U::parse(unit).with_context(|| unknown(unit)))
            .transpose()
    }
}
