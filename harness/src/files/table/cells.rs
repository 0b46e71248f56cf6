//! Splits lines into cells, and reads the numbers in them.

use std::borrow::Cow;

use anyhow::{Result, bail};

use crate::files::text;

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Byte(u8),
    Blanks,
}

/// In order of preference: a comma may be a decimal mark, and a blank may be inside a cell.
pub const SEPARATORS: [Separator; 4] = [
    Separator::Byte(b';'),
    Separator::Byte(b'\t'),
    Separator::Byte(b','),
    Separator::Blanks,
];

impl Separator {
    /// The trimmed cells of a line, without the empty ones at its end.
    pub fn split(self, line: &str) -> Vec<String> {
        let mut cells: Vec<String> = match self {
            Self::Blanks => blank_separated(line),
            Self::Byte(byte) if line.contains('"') => quoted(line, byte),
            Self::Byte(byte) => line
                .split(char::from(byte))
                .map(|cell| cell.trim().into())
                .collect(),
        };
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        cells
    }

    /// The one under which most lines of the `sample` become numbers.
    pub fn detect(sample: &[Cow<str>]) -> Self {
        let score = |separator: &Self| {
            let rows = sample.iter().map(|line| separator.split(line));
            let counts: Vec<_> = rows
                .map(|cells| {
                    (
                        count_numbers(&cells),
                        cells.iter().filter(|cell| !cell.is_empty()).count(),
                    )
                })
                .collect();
            let wide = counts.iter().filter(|(numbers, _)| *numbers >= 2);
            // A path may fill one cell a row. Then the cut that leaves those as numbers decides.
            let lone = counts.iter().filter(|&&count| count == (1, 1)).count();
            (
                wide.clone()
                    .filter(|(numbers, width)| numbers == width)
                    .count(),
                wide.clone().count(),
                if wide.count() == 0 { lone } else { 0 },
            )
        };
        let scores = SEPARATORS.map(|separator| score(&separator));
        let best = scores.into_iter().max().unwrap_or_default();
        // A few notes among the rows must not tip the choice to blanks, which cut names apart.
        let is_good = |score: &(usize, usize, usize)| {
            *score == best || best.0 > 20 && 5 * score.0 >= 4 * best.0
        };
        SEPARATORS[scores.iter().position(is_good).unwrap_or_default()]
    }
}

/// What is inside a line that is one quoted cell, as a spreadsheet saves a row that it failed to split.
pub fn unwrapped(line: &str) -> Cow<'_, str> {
    let whole = line.trim_end_matches([',', ';', '\t', ' ']).trim_start();
    let inside = whole
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    match inside.filter(|inside| !inside.replace("\"\"", "").contains('"')) {
        Some(inside) => inside.replace("\"\"", "\"").into(),
        None => line.into(),
    }
}

fn quoted(line: &str, separator: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .from_reader(line.as_bytes());
    let record = reader
        .records()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    record
        .iter()
        .map(|cell| cell.trim().trim_matches('"').trim().into())
        .collect()
}

/// A unit stays with the name before it: `Stress (MPa)` is one cell.
fn blank_separated(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in line.split_whitespace().map(|word| word.trim_matches('"')) {
        match cells.last_mut() {
            Some(last)
                if word.starts_with(['(', '['])
                    && last.ends_with(char::is_alphanumeric)
                    && !is_number(last) =>
            {
                *last += &format!(" {word}");
            }
            Some(last) if word == "%" && last.ends_with(|c: char| c.is_ascii_digit()) => {
                last.push('%')
            }
            _ => cells.push(word.into()),
        }
    }
    cells
}

fn without_percent(cell: &str) -> &str {
    cell.strip_suffix('%').map_or(cell, str::trim_end)
}

/// Whether a cell is a number under either decimal mark.
pub fn is_number(cell: &str) -> bool {
    let cell = without_percent(cell);
    text::number(cell).is_some() || text::number(&cell.replace(',', ".")).is_some()
}

pub fn count_numbers(cells: &[String]) -> usize {
    cells.iter().filter(|cell| is_number(cell)).count()
}

pub struct Line {
    /// Counted from 1.
    pub number: usize,
    pub width: usize,
    /// The cells with a NUL between them, which no text holds. A string for each would take ten
    /// times the file's size.
    cells: Box<str>,
}

impl Line {
    pub fn new(number: usize, cells: &[impl std::borrow::Borrow<str>]) -> Self {
        Self {
            number,
            width: cells.len(),
            cells: cells.join("\0").into(),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.split('\0')
    }

    /// `None` if it is empty.
    pub fn cell(&self, column: usize) -> Option<&str> {
        self.cells().nth(column).filter(|cell| !cell.is_empty())
    }
}

#[derive(Clone, Copy)]
pub enum DecimalMark {
    Point,
    Comma,
    /// Every comma in the table could separate thousands.
    Unclear,
}

/// Whether `mark` could separate thousands in `cell`, as in `1,200`.
fn could_group(cell: &str, mark: char) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    without_percent(cell)
        .trim_start_matches(['-', '+'])
        .split_once(mark)
        .is_some_and(|(lead, rest)| {
            (1..=3).contains(&lead.len())
                && !lead.starts_with('0')
                && rest.len() == 3
                && digits(lead)
                && digits(rest)
        })
}

impl DecimalMark {
    pub fn of(file: &str, rows: &[Line]) -> Result<Self> {
        let proof = |mark: char| {
            let mut cells = rows
                .iter()
                .flat_map(|row| row.cells().map(|cell| (row.number, cell)));
            cells.find(|(_, cell)| {
                cell.contains(mark) && is_number(cell) && !could_group(cell, mark)
            })
        };
        Ok(match (proof('.'), proof(',')) {
            (Some((point_line, point)), Some((line, comma))) => bail!(
                "{file}:{line}: `{comma}` has a decimal comma, but `{point}` on line {point_line} has a decimal \
                 point: use one of the two throughout"
            ),
            (Some(_), None) => Self::Point,
            (None, Some(_)) => Self::Comma,
            (None, None) => Self::Unclear,
        })
    }

    /// The error completes a sentence about the cell.
    pub fn number(self, cell: &str) -> Result<f64, &'static str> {
        let cell = without_percent(cell);
        let value = match self {
            Self::Comma if cell.contains('.') => None,
            Self::Comma => text::number(&cell.replace(',', ".")),
            Self::Unclear if could_group(cell, ',') => {
                return Err(
                    "is ambiguous: its comma could be a decimal mark or separate thousands; \
                            save the table with decimal points and no thousands separators",
                );
            }
            Self::Point | Self::Unclear => text::number(cell),
        };
        value.ok_or_else(
            || match text::number(&cell.replace([',', '.', ' ', '\''], "")) {
                Some(_) => "seems to have a thousands separator: save the table without them",
                None => "is not a finite number: correct it or delete the row",
            },
        )
    }
}
