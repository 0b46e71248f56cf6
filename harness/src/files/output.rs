//! Writes results so that nothing is lost.
//!
//! A folder's ledger has the checksum of each file that we wrote there. Any other file in our way is moved aside.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

const LEDGER: &str = ".sma-written";

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Writes a whole file or nothing, and its folder if need be.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    AtomicFile::with(path, contents)?.finish()
}

/// A file that takes its name only once it is whole. Dropped before that, it leaves nothing.
pub struct AtomicFile {
    path: PathBuf,
    file: BufWriter<NamedTempFile>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        prepare(path)?;
        let file = tempfile::Builder::new()
            .prefix(".sma-draft")
            .make_in(folder(path), |path| File::create_new(path))
            .with_context(|| cannot_write(path))?;
        Ok(Self {
            path: path.into(),
            file: BufWriter::new(file),
        })
    }

    /// All of `contents` is on disk when this returns, so several drafts can be finished together.
    pub fn with(path: &Path, contents: impl AsRef<[u8]>) -> Result<Self> {
        let mut draft = Self::create(path)?;
        (draft.write_all(contents.as_ref()))
            .and_then(|()| draft.flush())
            .with_context(|| cannot_write(path))?;
        Ok(draft)
    }

    pub fn finish(self) -> Result<()> {
        let Self { path, file } = self;
        let finish = || {
            let file = file.into_inner().map_err(|error| error.into_error())?;
            let entry = entry(file.path(), &path)?;
            if !self::entry(&path, &path).is_ok_and(|old| old == entry) {
                move_aside(&path)?;
            }
            file.persist(&path)?;
            record(&path, &entry)
        };
        finish().with_context(|| cannot_write(&path))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

/// Fails early if `path` could never be written.
pub fn prepare(path: &Path) -> Result<()> {
    let folder = folder(path);
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot create the directory {}", folder.display()))?;
    ensure!(!path.is_dir(), "{}: it is a directory", cannot_write(path));
    Ok(())
}

fn name(path: &Path) -> String {
    format!("{:?}", path.file_name().unwrap_or_default())
}

/// The ledger's line for the file `contents` under the name of `path`.
fn entry(contents: &Path, path: &Path) -> io::Result<String> {
    // A link or a pipe is never ours, and a pipe would not end.
    if !contents.symlink_metadata()?.is_file() {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    let mut file = BufReader::with_capacity(1 << 16, File::open(contents)?);
    let (mut checksum, mut length) = (crc32fast::Hasher::new(), 0);
    while let block @ [_, ..] = file.fill_buf()? {
        let size = block.len();
        checksum.update(block);
        length += size;
        file.consume(size);
    }
    Ok(format!(
        "{:08x} {length} {}",
        checksum.finalize(),
        name(path)
    ))
}

/// Whether we wrote `path`, and nobody has changed it since.
fn is_ours(path: &Path) -> bool {
    let ledger = fs::read_to_string(folder(path).join(LEDGER)).unwrap_or_default();
    entry(path, path).is_ok_and(|entry| ledger.lines().any(|line| line == entry))
}

fn move_aside(path: &Path) -> io::Result<()> {
    let exists = |path: &Path| path.symlink_metadata().is_ok();
    if !exists(path) || is_ours(path) {
        return Ok(());
    }
    let backup = |count: u64| {
        let mut name = path.as_os_str().to_owned();
        name.push(if count == 1 {
            ".bak".into()
        } else {
            format!(".bak{count}")
        });
        PathBuf::from(name)
    };
    let aside = backup(
        (1..)
            .find(|&count| !exists(&backup(count)))
            .unwrap_or_default(),
    );
    fs::rename(path, &aside)?;
    eprintln!(
        "note: moved {} aside to {}, because sma did not write it, or it was changed since",
        path.display(),
        aside.display()
    );
    Ok(())
}

fn record(path: &Path, entry: &str) -> io::Result<()> {
    let mut options = File::options();
    options.read(true).write(true).create(true);
    let mut ledger = options.open(folder(path).join(LEDGER))?;
    // Some network file systems have no locks. A lost line costs only a needless backup.
    ledger.lock().ok();
    let mut old = Vec::new();
    ledger.read_to_end(&mut old)?;
    let (old, ending) = (String::from_utf8_lossy(&old), format!(" {}", name(path)));
    let lines = old.lines().filter(|line| !line.ends_with(&ending));
    let text: String = lines.chain([entry]).flat_map(|line| [line, "\n"]).collect();
    ledger.rewind()?;
    ledger.write_all(text.as_bytes())?;
    ledger.set_len(text.len() as u64)
}

/// Deletes a result of an earlier run. A file that is not ours stays.
pub fn remove(path: &Path) -> Result<()> {
    if is_ours(path) {
        fs::remove_file(path).with_context(|| cannot_write(path))?;
    }
    Ok(())
}

/// A file that others read while it grows, a whole piece at a time.
pub struct AppendFile {
    path: PathBuf,
    file: File,
}

impl AppendFile {
    pub fn create(path: &Path) -> Result<Self> {
        write(path, "")?;
        let file = File::options().write(true).open(path);
        Ok(Self {
            file: file.with_context(|| cannot_write(path))?,
            path: path.into(),
        })
    }

    /// Puts `piece` in place of `ending`, with which the file ends now. After a failure the file is as it was.
    pub fn append(&mut self, ending: &[u8], piece: &[u8]) -> Result<()> {
        let mut append = || {
            let file = &mut self.file;
            let start = file.seek(io::SeekFrom::End(-(ending.len() as i64)))?;
            file.write_all(piece).or_else(|error| {
                file.set_len(start)?;
                file.seek(io::SeekFrom::End(0))?;
                file.write_all(ending).and(Err(error))
            })
        };
        append().with_context(|| cannot_write(&self.path))
    }
}

impl Drop for AppendFile {
    fn drop(&mut self) {
        // If this fails, the next run only takes the file for somebody else's, and keeps it.
        let _ = entry(&self.path, &self.path).and_then(|entry| record(&self.path, &entry));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listing(folder: &Path) -> Vec<(String, String)> {
        let paths = fs::read_dir(folder).unwrap().map(|e| e.unwrap().path());
        let mut files: Vec<_> = paths
            .filter(|path| !path.ends_with(LEDGER))
            .map(|path| {
                (
                    name(&path).replace('"', ""),
                    fs::read_to_string(path).unwrap(),
                )
            })
            .collect();
        files.sort();
        files
    }

    #[test]
    fn only_our_own_unchanged_file_is_replaced_or_removed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.inp");
        fs::write(&path, "theirs").unwrap();
        write(&path, "first").unwrap();
        write(&path, "second").unwrap();
        fs::write(&path, "edited").unwrap();
        remove(&path).unwrap();
        let mut growing = AppendFile::create(&path).unwrap();
        growing.append(b"", b"1 end").unwrap();
        growing.append(b"end", b"2 end").unwrap();
        drop(growing);
        assert_eq!(fs::read_to_string(&path).unwrap(), "1 2 end");
        remove(&path).unwrap();
        let kept = [("a.inp.bak", "theirs"), ("a.inp.bak2", "edited")];
        assert_eq!(
            listing(folder.path()),
            kept.map(|(a, b)| (a.into(), b.into()))
        );
    }

    #[test]
    fn an_unfinished_draft_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.csv");
        write(&path, "whole").unwrap();
        drop(AtomicFile::with(&path, "half").unwrap());
        assert_eq!(listing(folder.path()), [("a.csv".into(), "whole".into())]);
    }
}
