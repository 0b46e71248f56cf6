//! The `name = value` lines of a material file, read as people type them.

use anyhow::{Context, Result, anyhow, bail};
use toml::{Spanned, Value};

use crate::files::text;
use crate::files::units::Named;

/// The newest format that this release reads.
pub const FORMAT: f64 = 1.0;

/// Names match in any letter case, with or without their underscores.
fn folded(name: &str) -> String {
    let plain = name.to_lowercase().replace(['_', '-', ' '], "");
    [
        ("ν", "nu"),
        ("α", "alpha"),
        ("ρ", "rho"),
        ("δ", "d"),
        ("σ", "sigma"),
        ("ε", "eps"),
    ]
    .iter()
    .fold(plain, |name, (greek, latin)| name.replace(greek, latin))
}

pub fn same_name(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

/// What other programs and papers call the constants.
const SYNONYMS: [(&str, &str); 18] = [
    ("UPS", "upper_plateau"),
    ("LPS", "lower_plateau"),
    ("N_A", "annealing_steps"),
    ("N_P", "plasticity"),
    ("model", "law"),
    ("H_max", "H"),
    ("H_sat", "H"),
    ("poisson", "nu"),
    ("poissons_ratio", "nu"),
    ("v", "nu"),
    ("T_ref", "T0"),
    ("rho", "density"),
    ("c", "specific_heat"),
    ("cp", "specific_heat"),
    ("sigma_cal", "calibration_stress"),
    ("sigma_star", "calibration_stress"),
    ("absolute_zero", "temperature_unit"),
    ("version", "format"),
];

/// The rest of a message about an unknown `name`: the nearest of `names`, or else all of them.
pub fn suggestion(name: &str, names: &[&str]) -> String {
    let synonyms = SYNONYMS
        .into_iter()
        .filter(|(_, known)| names.contains(known));
    let likeness = |other: &str| {
        let (a, b) = (folded(name), folded(other));
        strsim::normalized_damerau_levenshtein(&a, &b) + 0.2 * strsim::jaro_winkler(&a, &b)
    };
    let candidates = synonyms.chain(names.iter().rev().map(|&known| (known, known)));
    match candidates
        .map(|(spelling, known)| (likeness(spelling), known))
        .max_by(|a, b| a.0.total_cmp(&b.0))
    {
        Some((likeness, known)) if likeness >= 0.5 => format!("did you mean `{known}`?"),
        _ => format!("choose from {}", names.join(", ")),
    }
}

fn uncommented(line: &str) -> &str {
    line.split('#').next().unwrap_or("")
}

/// The lines, with a value that stands alone, or the rest of a list, moved up behind its `=`.
fn joined(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = text.lines().map(Into::into).collect();
    for next in 1..lines.len() {
        let open = lines[next - 1].trim_end().ends_with('=') && !lines[next - 1].contains('#');
        if open && !uncommented(&lines[next]).contains('=') {
            let value = std::mem::take(&mut lines[next]);
            lines[next - 1] += &value;
        }
    }
    let depth =
        |line: &str| line.matches('[').count() as isize - line.matches(']').count() as isize;
    let (mut first, mut open) = (0, 0);
    for next in 0..lines.len() {
        let line = uncommented(&lines[next]).to_owned();
        match line.split_once('=') {
            Some((_, value)) if value.trim_start().starts_with('[') => {
                (first, open) = (next, depth(value));
                lines[first] = line;
            }
            Some(_) => open = 0,
            None if open > 0 => {
                open += depth(&line);
                lines[first] += &format!(" {line}");
                lines[next].clear();
            }
            None => {}
        }
    }
    lines
}

/// Rewrites what TOML would refuse but is clear: `1.D-3`, `.33`, a trailing comma, a word without quotes.
fn as_toml(line: &str) -> Result<String> {
    let Some((name, rest)) = line
        .split_once('=')
        .filter(|(name, _)| !name.contains(['#', '"', '\'']))
    else {
        return Ok(if line.starts_with("```") {
            String::new()
        } else {
            line.into()
        });
    };
    let (name, rest) = (name.trim(), rest.trim());
    let key = Value::from(name);
    if rest.starts_with(['"', '\'', '{']) {
        return Ok(format!("{key} = {}", rest.trim_end_matches([',', ';'])));
    }
    let value = uncommented(rest).trim().trim_end_matches([',', ';']);
    if value.is_empty() {
        bail!("{name} has no value");
    }
    Ok(format!(
        "{key} = {}",
        Value::from(value.trim_matches(['“', '”']))
    ))
}

pub struct Assignments {
    pub file: String,
    /// Name as written, line, value, and folded name.
    entries: Vec<(String, usize, Value, String)>,
}

impl Assignments {
    pub fn parse(file: &str, text: &str) -> Result<Self> {
        let lines = joined(text).into_iter().zip(1..);
        let lines =
            lines.map(|(line, number)| as_toml(&line).with_context(|| format!("{file}:{number}")));
        let source = lines.collect::<Result<Vec<_>>>()?.join("\n");
        let ends: Vec<usize> = source.match_indices('\n').map(|(at, _)| at).collect();
        let line_at = |offset: usize| ends.partition_point(|&end| end < offset) + 1;
        let table: std::collections::BTreeMap<Spanned<String>, Value> = toml::from_str(&source)
            .map_err(|error| {
                let line = line_at(error.span().map_or(0, |span| span.start));
                let written = text.lines().nth(line - 1).unwrap_or("").trim();
                anyhow!(
                    "{file}:{line}: {} in `{written}`: write each constant once, as `name = value`",
                    error.message()
                )
            })?;
        let entry = |(key, value): (Spanned<String>, Value)| {
            (
                key.get_ref().clone(),
                line_at(key.span().start),
                value,
                folded(key.get_ref()),
            )
        };
        let mut entries: Vec<_> = table.into_iter().map(entry).collect();
        entries.sort_by_key(|entry| entry.1);
        let assignments = Self {
            file: file.into(),
            entries,
        };
        // The format goes first: a later one explains anything unknown.
        if let Some(format) = assignments
            .number("format")?
            .filter(|&format| format != FORMAT)
        {
            bail!(
                "{}: this release reads format {FORMAT}, not {format}: install a later one",
                assignments.place("format")
            );
        }
        if let Some((key, line, ..)) = assignments.entries.iter().find(|entry| entry.2.is_table()) {
            bail!("{file}:{line}: a material file has no sections: delete the line `[{key}]`");
        }
        Ok(assignments)
    }

    /// Every line must give one of `names`, and none twice.
    pub fn check_names(&self, names: &[&str]) -> Result<()> {
        let file = &self.file;
        for (key, line, ..) in &self.entries {
            let Some(name) = names.iter().find(|name| same_name(name, key)) else {
                bail!(
                    "{file}:{line}: unknown name `{key}`: {}",
                    suggestion(key, names)
                );
            };
            if let Some((first, _)) = self.get(name).filter(|(first, _)| first < line) {
                bail!("{file}:{line}: {name} was already given on line {first}: keep one");
            }
        }
        Ok(())
    }

    pub fn require(&self, names: &[&str]) -> Result<()> {
        let missing: Vec<&str> = names
            .iter()
            .copied()
            .filter(|name| !self.has(name))
            .collect();
        if !missing.is_empty() {
            bail!(
                "{} lacks {}: add a line `name = value` for each",
                self.file,
                missing.join(", ")
            );
        }
        Ok(())
    }

    fn get(&self, name: &str) -> Option<(usize, &Value)> {
        let requested = folded(name);
        self.entries
            .iter()
            .find(|entry| entry.3 == requested)
            .map(|(_, line, value, _)| (*line, value))
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// `file:line` of a name, or the file alone.
    pub fn place(&self, name: &str) -> String {
        self.get(name).map_or_else(
            || self.file.clone(),
            |(line, _)| format!("{}:{line}", self.file),
        )
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.get(name)
            .map(|(_, value)| value.as_str().map_or_else(|| value.to_string(), Into::into))
    }

    fn parse_number(&self, name: &str, value: &str) -> Result<f64> {
        let remedy = if value.contains(',') {
            "use a decimal point and no thousands separators"
        } else {
            "write a finite number, without a unit"
        };
        text::number(&value.replace('_', "")).with_context(|| {
            format!(
                "{}: {name} = {value} is not a number: {remedy}",
                self.place(name)
            )
        })
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        self.text(name)
            .map(|value| self.parse_number(name, &value))
            .transpose()
    }

    pub fn positive(&self, name: &str) -> Result<Option<f64>> {
        match self.number(name)? {
            Some(value) if value <= 0.0 => {
                bail!("{}: {name} = {value} must be positive", self.place(name))
            }
            value => Ok(value),
        }
    }

    /// The innermost lists of `[[1, 2], [3, 4]]`, or the one of `[1, 2]` or `1, 2`.
    pub fn lists(&self, name: &str) -> Result<Vec<Vec<f64>>> {
        let text = self.text(name).unwrap_or_default();
        if text.matches('[').count() != text.matches(']').count() {
            bail!("{}: the brackets of {name} do not match", self.place(name));
        }
        let numbers = |list: &str| {
            let fields = list
                .split(',')
                .map(str::trim)
                .filter(|field| !field.is_empty());
            fields.map(|field| self.parse_number(name, field)).collect()
        };
        let lists = text
            .split(['[', ']'])
            .filter(|list| list.contains(|c: char| c != ',' && !c.is_whitespace()));
        lists.map(numbers).collect()
    }

    pub fn choice<T: Named>(&self, name: &str) -> Result<Option<T>> {
        let parse = |value: String| {
            let names: Vec<String> = T::value_variants().iter().map(T::name).collect();
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            let spelling = names
                .iter()
                .find(|known| same_name(known, &value))
                .map_or(value.as_str(), |known| known);
            T::parse(spelling).with_context(|| {
                format!(
                    "{}: unknown {name} `{value}`: {}",
                    self.place(name),
                    suggestion(&value, &names)
                )
            })
        };
        self.text(name).map(parse).transpose()
    }

    /// A choice that may also be given by its code in PROPS.
    pub fn coded_choice<T: Named>(&self, name: &str) -> Result<Option<T>> {
        let code = self.text(name).and_then(|value| text::number(&value));
        match T::value_variants()
            .iter()
            .zip(0..)
            .find(|&(_, index)| code == Some(f64::from(index)))
        {
            Some((choice, _)) => Ok(Some(choice.clone())),
            None => self.choice(name),
        }
    }
}
