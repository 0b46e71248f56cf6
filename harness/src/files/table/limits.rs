//! The largest table that is read.

pub const MAX_MEBIBYTES: u64 = 256;
pub const MAX_LINES: usize = 2_000_000;
pub const MAX_COLUMNS: usize = 1000;
pub const MAX_LINE_BYTES: usize = 1 << 16;
/// The limit for a workbook as it is saved. Unpacked, it may be as large as a table.
pub const MAX_WORKBOOK_MEBIBYTES: u64 = 64;
