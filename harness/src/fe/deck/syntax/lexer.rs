//! Turns the text of a deck and its includes into cards.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    rc::Rc,
};

use anyhow::{Context, Result, bail, ensure};

use super::card::{Card, Location, canonical, excerpt, split};
use crate::files::text;

const MAX_DEPTH: usize = 32;
const MAX_INCLUDES: usize = 10_000;
const MAX_LINES: usize = 20_000_000;
const MAX_BYTES: usize = 1 << 30;

/// Parameters without a value, which tell a continued keyword line from a first data line.
const FLAGS: [&str; 9] = [
    "GENERATE",
    "INTERNAL",
    "UNSORTED",
    "DIRECT",
    "NLGEOM",
    "PERTURBATION",
    "UNSYMM",
    "FIXED",
    "USER",
];

#[derive(Default)]
struct Lexer {
    cards: Vec<Card>,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    sources: BTreeSet<String>,
    includes: usize,
    lines: usize,
    bytes: usize,
}

/// The text of a deck.
pub fn read(path: &Path) -> Result<String> {
    read_within(path, MAX_BYTES)
}

/// A file that is too large is refused unread.
fn read_within(path: &Path, room: usize) -> Result<String> {
    let size = path.metadata().map_or(0, |metadata| metadata.len());
    ensure!(
        size <= room as u64,
        "{}: with its {size} bytes, the deck and its includes pass the limit of 1 GiB",
        path.display()
    );
    text::read(path)
}

/// The cards, and the files that they came from.
pub fn cards(text: &str, path: &Path) -> Result<(Vec<Card>, BTreeSet<String>)> {
    let mut lexer = Lexer::default();
    lexer.file(text, path)?;
    Ok((lexer.cards, lexer.sources))
}

impl Lexer {
    fn file(&mut self, text: &str, path: &Path) -> Result<()> {
        self.open.push(path.to_owned());
        let file: Rc<str> = path.display().to_string().into();
        self.sources.insert(file.to_string());
        self.lines += text.lines().count();
        self.bytes += text.len();
        ensure!(
            self.lines <= MAX_LINES && self.bytes <= MAX_BYTES,
            "{file}: the deck and its includes pass the limit of {MAX_LINES} lines or 1 GiB"
        );
        let mut lines = (text.lines().map(str::trim).zip(1..))
            .filter(|(line, _)| !line.is_empty() && !line.starts_with("**"))
            .peekable();
        while let Some((line, number)) = lines.next() {
            let at = Location {
                file: file.clone(),
                line: number,
            };
            if !line.starts_with('*') {
                let Some(card) = self.cards.last_mut() else {
                    bail!(
                        "{at}: \"{}\" comes before any keyword; a comment starts with **",
                        excerpt(line)
                    );
                };
                card.lines.push((at, line.to_owned()));
                continue;
            }
            let mut line = line.to_owned();
            while line.ends_with(',')
                && let Some((next, _)) = lines.next_if(|(next, _)| continues(next))
            {
                line.push_str(next);
            }
            self.keyword(keyword_line(&line, at)?)?;
        }
        self.open.pop();
        Ok(())
    }

    /// `INPUT=` names a file of further lines, on `*INCLUDE` and on any other keyword.
    fn keyword(&mut self, mut card: Card) -> Result<()> {
        let input = card
            .raw("INPUT")
            .map(|name| name.trim_matches(['"', '\'']).to_owned());
        let at = card.at.clone();
        if canonical(&card.keyword) == "*INCLUDE" {
            card.required("INPUT")?;
        } else {
            card.parameters.retain(|(name, _)| name != "INPUT");
            self.cards.push(card);
        }
        input.map_or(Ok(()), |name| self.include(&name, &at))
    }

    fn include(&mut self, name: &str, at: &Location) -> Result<()> {
        let path = self
            .find(name)
            .with_context(|| format!("{at}: included file {} is not found", excerpt(name)))?;
        let identity = path.canonicalize().ok();
        if self
            .open
            .iter()
            .any(|open| open.canonicalize().ok() == identity)
        {
            let chain: Vec<_> = self
                .open
                .iter()
                .chain([&path])
                .map(|p| p.display().to_string())
                .collect();
            bail!("{at}: the includes form a cycle: {}", chain.join(" → "));
        }
        self.includes += 1;
        ensure!(
            self.open.len() <= MAX_DEPTH && self.includes <= MAX_INCLUDES,
            "{at}: the limit is {MAX_INCLUDES} includes, nested {MAX_DEPTH} deep"
        );
        let text = read_within(&path, MAX_BYTES - self.bytes).with_context(|| at.to_string())?;
        self.file(&text, &path)
    }

    /// Looks beside the including file, then beside the deck, and forgives Windows its habits.
    fn find(&self, name: &str) -> Option<PathBuf> {
        let name = name.replace('\\', "/");
        let beside =
            [self.open.last()?, self.open.first()?].map(|file| file.with_file_name("").join(&name));
        let exact = beside.iter().find(|path| path.is_file()).cloned();
        exact.or_else(|| beside.iter().find_map(|path| in_any_case(path)))
    }
}

/// The one file whose name differs from that of `path` in letter case alone.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    let requested = path.file_name()?;
    let entries = Path::new(".").join(path.parent()?).read_dir().ok()?;
    let mut found = (entries.flatten()).filter(|entry| {
        entry.file_name().eq_ignore_ascii_case(requested) && entry.path().is_file()
    });
    let only = found.next().filter(|_| found.next().is_none())?;
    Some(path.with_file_name(only.file_name()))
}

fn continues(line: &str) -> bool {
    let first = line.split(',').next().unwrap_or_default();
    !line.starts_with('*') && (first.contains('=') || FLAGS.contains(&canonical(first).as_str()))
}

fn keyword_line(line: &str, at: Location) -> Result<Card> {
    // A tab in a keyword line is a blank, never a separator.
    let line = line.replace('\t', " ");
    let fields = split(&line);
    let keyword = excerpt(&fields[0].to_uppercase());
    let mut card = Card {
        at,
        keyword,
        parameters: Vec::new(),
        lines: Vec::new(),
    };
    ensure!(
        fields.len() <= 100,
        "{}: {} has too many parameters",
        card.at,
        card.keyword
    );
    for field in fields[1..].iter().filter(|field| !field.is_empty()) {
        let (name, value) = field.split_once('=').unwrap_or((field, ""));
        let name = canonical(name);
        ensure!(
            card.value(&name)
                .is_none_or(|first| first == canonical(value)),
            "{}: {} has two values for {}",
            card.at,
            card.keyword,
            excerpt(&name)
        );
        card.parameters.push((name, value.trim().to_owned()));
    }
    Ok(card)
}
