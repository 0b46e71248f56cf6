//! Reads text files as people save them, and the numbers in them.

use std::{fs::File, io::Read, path::Path};

use anyhow::{Context, Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads a user's file of up to 1 GiB. See [`decode`] for what comes back.
pub fn read(path: &Path) -> Result<String> {
    read_up_to(path, 1 << 10)
}

pub fn read_up_to(path: &Path, mebibytes: u64) -> Result<String> {
    decode(&bytes(path, mebibytes)?).with_context(|| cannot_read(path))
}

pub fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

/// A whole file. One that is too large is refused before it is read, unless it is a pipe.
pub fn bytes(path: &Path, mebibytes: u64) -> Result<Vec<u8>> {
    let (limit, mut bytes) = (mebibytes << 20, Vec::new());
    let length = File::open(path).and_then(|file| match file.metadata()?.len() {
        length if length > limit => Ok(length),
        _ => Ok(file.take(limit + 1).read_to_end(&mut bytes)? as u64),
    });
    if length.with_context(|| cannot_read(path))? > limit {
        let limit = match mebibytes {
            ..1024 => format!("{mebibytes} MiB"),
            _ => format!("{} GiB", mebibytes >> 10),
        };
        bail!("{} is larger than the limit of {limit}", path.display());
    }
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 or Latin-1, with or without a byte-order mark.
///
/// Lines end in `\n`, and no-break spaces and typographic minus signs become their ASCII twins.
pub fn decode(bytes: &[u8]) -> Result<String> {
    for (magic, what) in [
        (&b"\x1f\x8b"[..], "is compressed with gzip: unpack it first"),
        (
            b"PK\x03\x04",
            "is a workbook or zip archive: save it as text or CSV",
        ),
        (
            b"\xd0\xcf\x11\xe0",
            "is an Office file: save it as text or CSV",
        ),
        (b"{\\rtf", "is rich text: save it as plain text"),
    ] {
        if bytes.starts_with(magic) {
            bail!("it {what}");
        }
    }
    let text = match utf16(bytes) {
        Some(encoding) => encoding.decode_with_bom_removal(bytes).0.into_owned(),
        None => utf8_or_latin1(bytes),
    };
    if text.contains('\0') {
        bail!("it holds NUL bytes, so it is not text: save it as UTF-8");
    }
    let text = if text.contains('\r') {
        // CR CR LF is what a second conversion to Windows line ends leaves.
        text.replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
    } else {
        text
    };
    Ok(text.chars().filter_map(plain).collect())
}

fn plain(c: char) -> Option<char> {
    match c {
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        '\u{a0}' | '\u{202f}' => Some(' '),
        '\u{2212}' => Some('-'),
        _ => Some(c),
    }
}

/// Without a mark, UTF-16 shows as a zero in every other byte.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(512)];
    let mostly_zero = |first| {
        4 * head
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
            > head.len()
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly_zero(1) => Some(UTF_16LE),
        _ if mostly_zero(0) => Some(UTF_16BE),
        _ => None,
    }
}

/// Falls back byte by byte, because a file that several editors touched can hold both.
fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Parses a finite number, Fortran's `1.D-3` and `1.0-100` included. Blanks around it are ignored.
pub fn number(field: &str) -> Option<f64> {
    let field = field.trim();
    let fortran = || {
        let at = field.rfind(['d', 'D']).map(|at| (at, at + 1)).or_else(|| {
            // Fortran drops the letter only from a three-digit exponent, so `1-3` is a typing
            // error.
            let at = field.rfind(['+', '-'])?;
            (field.len() - at == 4 && field[..at].contains('.')).then_some((at, at))
        })?;
        format!("{}e{}", &field[..at.0], &field[at.1..])
            .parse()
            .ok()
    };
    field
        .parse()
        .ok()
        .or_else(fortran)
        .filter(|x: &f64| x.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_fortran_forms() {
        for (field, value) in [
            ("1.D-3", 1e-3),
            (" +.5d2\t", 50.0),
            ("-2.", -2.0),
            ("1.5-100", 1.5e-100),
        ] {
            assert_eq!(number(field), Some(value), "{field}");
        }
        for field in [
            "", "nan", "inf", "1e999", "1,5", "1 5", "1-3", "d", "1.d", "é-100",
        ] {
            assert_eq!(number(field), None, "{field}");
        }
    }

    #[test]
    fn encodings_read_alike() {
        let saved = "20 °C\r\n1, 2\r\n";
        let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            [b"\xef\xbb\xbf", saved.as_bytes()].concat(),
            [&b"\xff\xfe"[..], &little].concat(),
            [&b"\xfe\xff"[..], &big].concat(),
            little,
            big,
            b"20 \xb0C\r1,\xa02\r".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), "20 °C\n1, 2\n");
        }
    }

    #[test]
    fn binary_files_are_named() {
        assert!(
            decode(b"PK\x03\x04abc")
                .unwrap_err()
                .to_string()
                .contains("workbook")
        );
        assert!(decode(&[0; 64]).unwrap_err().to_string().contains("NUL"));
    }
}
