//! One sheet of an Excel workbook, as text with tabs between its cells.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use calamine::{Data, Reader, Xls, Xlsx};

use super::limits::{MAX_COLUMNS, MAX_LINES, MAX_MEBIBYTES, MAX_WORKBOOK_MEBIBYTES};
use crate::files::text;

const ZIP: [u8; 4] = *b"PK\x03\x04";
const OFFICE: [u8; 4] = *b"\xd0\xcf\x11\xe0";

/// Whether the file is a workbook, judged by its first bytes, since instruments give the name
/// `.xls` to text too.
pub fn is_workbook(path: &Path) -> bool {
    let mut magic = [0; 4];
    path.is_file()
        && (File::open(path).and_then(|mut file| file.read_exact(&mut magic)))
            .is_ok_and(|()| [ZIP, OFFICE].contains(&magic))
}

/// The sheet's name and its text, in which a line's number is its row's.
pub fn sheet(path: &Path, requested: Option<&str>) -> Result<(String, String)> {
    let bytes = text::bytes(path, MAX_WORKBOOK_MEBIBYTES)?;
    let unreadable = "it is damaged, encrypted, or neither .xlsx nor .xls: save it as .xlsx or CSV";
    let read = || {
        let mut grid = Grid::default();
        if bytes.starts_with(&OFFICE) {
            let mut book = Xls::new(Cursor::new(&bytes)).context(unreadable)?;
            let name = choose(&book.sheet_names(), requested, |name| {
                book.worksheet_range(name)
                    .is_ok_and(|cells| !cells.is_empty())
            })?;
            let cells = book.worksheet_range(&name)?;
            let (top, left) = cells.start().unwrap_or_default();
            for (row, column, value) in cells.used_cells() {
                grid.put(top as usize + row, left as usize + column, value)?;
            }
            return Ok((name, grid.text));
        }
        let size = unpacked_size(&bytes).context(unreadable)?;
        ensure!(
            size <= MAX_MEBIBYTES << 20,
            "unpacked, it is larger than the limit of {MAX_MEBIBYTES} MiB: save the sheet alone"
        );
        let mut book = Xlsx::new(Cursor::new(&bytes)).context(unreadable)?;
        let name = choose(&book.sheet_names(), requested, |name| {
            (book.worksheet_cells_reader(name))
                .is_ok_and(|mut cells| matches!(cells.next_cell(), Ok(Some(_))))
        })?;
        // Cell by cell: a whole range would take memory for every empty cell up to the farthest one.
        let mut cells = book.worksheet_cells_reader(&name)?;
        while let Some(cell) = cells.next_cell().context(unreadable)? {
            let (row, column) = cell.get_position();
            grid.put(
                row as usize,
                column as usize,
                &cell.get_value().clone().into(),
            )?;
        }
        Ok((name, grid.text))
    };
    let (name, text) = read().with_context(|| text::cannot_read(path))?;
    Ok((name, text::decode(text.as_bytes())?))
}

/// Counted up to just past the limit, because the sizes that an archive states can be wrong.
fn unpacked_size(bytes: &[u8]) -> Result<u64> {
    let (mut archive, mut size) = (zip::ZipArchive::new(Cursor::new(bytes))?, 0);
    for index in 0..archive.len() {
        let room = (MAX_MEBIBYTES << 20) + 1 - size;
        size += io::copy(&mut archive.by_index(index)?.take(room), &mut io::sink())?;
    }
    Ok(size)
}

fn choose(
    names: &[String],
    requested: Option<&str>,
    mut has_cells: impl FnMut(&str) -> bool,
) -> Result<String> {
    let list = || format!("`{}`", names.join("`, `"));
    let Some(requested) = requested else {
        let filled: Vec<_> = names.iter().filter(|name| has_cells(name)).collect();
        return match filled[..] {
            [only] => Ok(only.clone()),
            [] => bail!("its sheets are empty"),
            _ => bail!(
                "it has several sheets: choose among {} with --sheet",
                list()
            ),
        };
    };
    let fold = |name: &str| name.trim().to_lowercase();
    let by_name = names.iter().find(|name| fold(name) == fold(requested));
    let by_number = || names.get(requested.parse::<usize>().ok()?.checked_sub(1)?);
    (by_name.or_else(by_number).cloned())
        .with_context(|| format!("it has no sheet `{requested}`, only {}", list()))
}

#[derive(Default)]
struct Grid {
    text: String,
    /// Where the text ends.
    row: usize,
    column: usize,
}

impl Grid {
    fn put(&mut self, row: usize, column: usize, value: &Data) -> Result<()> {
        if *value == Data::Empty {
            return Ok(());
        }
        ensure!(
            row < MAX_LINES
                && column < MAX_COLUMNS
                && self.text.len() as u64 <= MAX_MEBIBYTES << 20,
            "the cell in row {} and column {} is beyond the limit of {MAX_LINES} rows, {MAX_COLUMNS} columns and \
             {MAX_MEBIBYTES} MiB",
            row + 1,
            column + 1
        );
        ensure!(
            self.text.is_empty() || (row, column) > (self.row, self.column),
            "its cells are out of order: save it again"
        );
        if row > self.row {
            self.text += &"\n".repeat(row - self.row);
            (self.row, self.column) = (row, 0);
        }
        self.text += &"\t".repeat(column - self.column);
        self.column = column;
        self.text += &(value.to_string()).replace(|c: char| c.is_control() || c == '"', " ");
        Ok(())
    }
}
