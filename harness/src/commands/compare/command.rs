//! `sma compare`: the largest differences between two result files.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use anyhow::{Result, bail, ensure};

use super::{
    dat::{self, Results},
    differences::{Comparison, Difference},
};
use crate::files::text;

#[derive(clap::Args)]
pub struct Args {
    /// A result file of `sma run` or of CalculiX
    #[arg(value_name = "A.dat")]
    first: PathBuf,
    /// The file to compare it with
    #[arg(value_name = "B.dat")]
    second: PathBuf,
    /// The largest difference that passes, as a fraction of the quantity's peak
    #[arg(long, value_name = "FRACTION", default_value = "1e-3", value_parser = bound)]
    tolerance: f64,
    /// A difference that always passes, for quantities that are zero but for rounding
    #[arg(long, value_name = "VALUE", default_value = "0", value_parser = bound)]
    absolute: f64,
    /// Compare only this: displacements, forces, stresses, strains, SDV, ... (may be repeated)
    #[arg(long, value_name = "NAME")]
    quantity: Vec<String>,
    /// Also fail if one file has a table, row or column that the other lacks
    #[arg(long)]
    strict: bool,
}

fn bound(text: &str) -> Result<f64, &'static str> {
    text::number(text)
        .filter(|&value| value >= 0.0)
        .ok_or("expected a number, 0 or more")
}

pub fn run(args: Args) -> Result<()> {
    let mut files = [dat::read(&args.first)?, dat::read(&args.second)?];
    select(&mut files, &args.quantity)?;
    let comparison = Comparison::new(&files[0], &files[1]);
    let names = [&args.first, &args.second].map(|path| path.display());
    if comparison.values == 0 {
        let [first, second] = files.each_ref().map(contents);
        bail!(
            "nothing could be matched by quantity, set, time and number\n{} has:{first}\n{} has:{second}",
            names[0],
            names[1]
        );
    }
    let fails = |difference: &Difference| {
        difference.size > args.absolute.max(args.tolerance * difference.peak)
    };
    let mut out = io::stdout().lock();
    writeln!(
        out,
        "{:<20} {:<12} {:>10} {:>10}  {:<4}  where",
        "quantity", "set", "difference", "of peak", ""
    )?;
    let mut identical = Vec::new();
    for ((quantity, set), difference) in &comparison.differences {
        if difference.size == 0.0 {
            identical.push(format!("{quantity} of {set}"));
            continue;
        }
        let Difference { size, peak, .. } = *difference;
        let relative = size / peak;
        let verdict = if fails(difference) { "FAIL" } else { "ok" };
        writeln!(
            out,
            "{quantity:<20} {set:<12} {size:>10.2e} {relative:>10.2e}  {verdict:<4}  {}",
            place(difference)
        )?;
    }
    if !identical.is_empty() {
        writeln!(out, "Identical: {}.", identical.join(", "))?;
    }
    writeln!(
        out,
        "Compared {} values in {} tables.",
        comparison.values, comparison.tables
    )?;
    let mut complete = true;
    for (side, name) in names.iter().enumerate() {
        let lone_tables = files[side].values().map(Vec::len).sum::<usize>() - comparison.tables;
        let lone = [
            (lone_tables, "tables"),
            (comparison.lone_rows[side], "rows"),
            (comparison.lone_values[side], "values"),
        ];
        for (count, what) in lone.into_iter().filter(|lone| lone.0 > 0) {
            complete = false;
            writeln!(out, "Not compared: {count} {what} that only {name} has.")?;
        }
        let (own, other) = (end(&files[side]), end(&files[1 - side]));
        if own < other * (1.0 - 2e-6) {
            eprintln!(
                "warning: {name} ends at time {own}, the other file at {other}; did its run stop early?"
            );
        }
    }
    let failed = comparison
        .differences
        .values()
        .filter(|difference| fails(difference))
        .count();
    ensure!(
        failed == 0,
        "{failed} of {} differences exceed {:e} of the peak (--tolerance)",
        comparison.differences.len(),
        args.tolerance
    );
    ensure!(
        complete || !args.strict,
        "the files do not hold the same tables, rows and columns (--strict)"
    );
    Ok(())
}

/// Keeps the quantities that the user names, by their title or by their name in a deck.
fn select(files: &mut [Results; 2], names: &[String]) -> Result<()> {
    let title = |name: &String| match name.to_lowercase().as_str() {
        "u" => "displacements".to_owned(),
        "rf" => "forces".to_owned(),
        "nt" => "temperatures".to_owned(),
        "s" => "stresses".to_owned(),
        "e" => "strains".to_owned(),
        "me" => "mechanical strains".to_owned(),
        "sdv" => "internal state variables".to_owned(),
        title => title.to_owned(),
    };
    let titles: Vec<_> = names.iter().map(title).collect();
    let selects = |title: &str, quantity: &str| {
        title == quantity || (title, quantity) == ("forces", "total force")
    };
    for file in files.iter_mut().filter(|_| !titles.is_empty()) {
        for title in &titles {
            ensure!(
                file.keys().any(|key| selects(title, &key.0)),
                "--quantity {title} is not in both files; one has only:{}",
                contents(file)
            );
        }
        file.retain(|key, _| titles.iter().any(|title| selects(title, &key.0)));
    }
    Ok(())
}

fn end(results: &Results) -> f64 {
    results
        .values()
        .flatten()
        .map(|table| table.time)
        .fold(0.0, f64::max)
}

fn contents(results: &Results) -> String {
    let line = |((quantity, set), tables): (&(String, String), &Vec<dat::ResultTable>)| {
        format!(
            "\n  {quantity} for set {set}, times {} to {}",
            tables[0].time,
            tables[tables.len() - 1].time
        )
    };
    results.iter().map(line).collect()
}

fn place(difference: &Difference) -> String {
    let Difference {
        time,
        column,
        values: [a, b],
        ..
    } = difference;
    let place = match difference.place {
        [0, _] => String::new(),
        [label, 0] => format!(", number {label}"),
        [element, point] => format!(", element {element} point {point}"),
    };
    format!(
        "time {time}{place}, column {}: {a:e} against {b:e}",
        column + 1
    )
}
