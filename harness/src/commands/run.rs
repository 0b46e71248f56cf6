//! `sma run`: solves a deck and writes its results.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::fe::deck;
use crate::fe::model::Model;
use crate::fe::results::{self, Writer, fatigue, steps};
use crate::fe::solver::{self, Algorithm, Scheme, Settings, Statistics};
use crate::files::output;
use crate::plugin;

const PROGRESS_TICKS: u64 = 1000;
/// More hourglass energy than this fraction of the strain energy gets a warning.
const MAX_HOURGLASS_ENERGY: f64 = 0.03;

#[derive(clap::Args)]
pub struct Args {
    /// An Abaqus or CalculiX input deck
    #[arg(value_name = "DECK.inp")]
    deck: PathBuf,
    /// The folder for the results
    #[arg(long, value_name = "DIR", default_value = "sma-out")]
    out: PathBuf,
    /// How the local and the global iterations are joined
    #[arg(long, value_enum, default_value_t)]
    algorithm: Algorithm,
    /// The local scheme of the Boyd-Lagoudas law [default: the deck's PROPS(17), or scalar]
    #[arg(long, value_enum, value_name = "NAME")]
    scheme: Option<Scheme>,
    /// The number of threads [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    output: results::Options,
}

/// The contents of `summary.json`.
#[derive(Serialize)]
struct Summary {
    deck: String,
    completed: bool,
    error: Option<String>,
    algorithm: Algorithm,
    scheme: Option<Scheme>,
    threads: usize,
    vector_path: String,
    /// The total time of the last converged increment.
    total_time: f64,
    #[serde(flatten)]
    statistics: Statistics,
    output_seconds: f64,
    seconds: f64,
    fatigue: Option<fatigue::Summary>,
}

pub fn run(args: Args) -> Result<()> {
    let start = Instant::now();
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let mut summary = Summary {
        deck: args.deck.display().to_string(),
        completed: false,
        error: None,
        algorithm: args.algorithm,
        scheme: args.scheme,
        threads: args.threads.map_or(cores, usize::from),
        vector_path: plugin::vector_path(),
        total_time: 0.0,
        statistics: Statistics::default(),
        output_seconds: 0.0,
        seconds: 0.0,
        fatigue: None,
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(summary.threads);
    let pool = pool.build().context("cannot start the threads")?;
    let outcome = pool.install(|| analyse(&args, &mut summary));
    summary.completed = outcome.is_ok();
    summary.error = outcome.as_ref().err().map(|error| format!("{error:#}"));
    summary.seconds = start.elapsed().as_secs_f64();
    let written = summary.write(&args.out);
    let (statistics, folder) = (summary.statistics, args.out.display());
    if outcome.is_err() && statistics.increments > 0 {
        let (count, time) = (statistics.increments, summary.total_time);
        eprintln!("Converged increments: {count}, up to total time {time}. They are in {folder}");
    }
    if statistics.relaxations > 0 {
        eprintln!(
            "warning: martensite reoriented unstably under the load, and was relaxed in jumps \
         (increments: {}). Its strain there may be too large by up to the elastic strain",
            statistics.relaxations
        );
    }
    if statistics.free_hourglass_mode && outcome.is_ok() {
        eprintln!(
            "warning: the C3D20R elements have an hourglass mode that the supports leave free. No \
             load drives it, so the stresses hold, and the displacements are the smoothest of many. \
             C3D20, or two elements through the thickness, has no such mode"
        );
    }
    if statistics.hourglass_energy > MAX_HOURGLASS_ENERGY {
        eprintln!(
            "warning: hourglass control of the C3D8R elements holds {:.1}% of the strain energy, and \
             that stiffness is not the material's. Use more elements across what bends, or C3D8I",
            100.0 * statistics.hourglass_energy
        );
    }
    outcome.and(written)?;
    println!(
        "Solved in {:.2} s. Increments: {}, linear solves: {}, cutbacks: {}. Results are in {folder}",
        summary.seconds, statistics.increments, statistics.global_iterations, statistics.cutbacks
    );
    Ok(())
}

fn analyse(args: &Args, summary: &mut Summary) -> Result<()> {
    let model = deck::read(&args.deck)?;
    for warning in &model.warnings {
        eprintln!("warning: {warning}");
    }
    summary.scheme = scheme(&model, args.scheme);
    if args.scheme.is_some() && summary.scheme.is_none() {
        eprintln!("warning: --scheme is for the Boyd-Lagoudas law, which this deck does not use");
    }
    let stem = args.deck.file_stem().unwrap_or_default().to_string_lossy();
    let mut writer = Writer::create(&model, &args.out, &stem, &args.output)?;
    // Should the run be killed, no summary of an earlier one must vouch for these files.
    summary.write(&args.out)?;

    let style =
        ProgressStyle::with_template("{bar:20} {percent:>3}% {elapsed_precise} {wide_msg}")?;
    let progress = ProgressBar::new(PROGRESS_TICKS).with_style(style);
    progress.tick();
    let outcome = solver::solve(
        &model,
        &Settings::new(args.algorithm, args.scheme),
        &mut summary.statistics,
        &mut |increment, statistics| {
            let start = Instant::now();
            writer.write(increment)?;
            summary.output_seconds += start.elapsed().as_secs_f64();
            summary.total_time = increment.total_time;
            // A step's period says little about its cost, so each counts the same.
            let done = steps::done(&model, increment) / model.steps.len() as f64;
            progress.set_position((done * PROGRESS_TICKS as f64) as u64);
            progress.set_message(format!(
                "{:#} left, {}, increment {}, solves {}, cutbacks {}",
                HumanDuration(progress.eta()),
                steps::label(&model, increment.step),
                increment.number,
                statistics.global_iterations,
                statistics.cutbacks
            ));
            Ok(())
        },
    );
    progress.finish_and_clear();
    for warning in summary.statistics.contact.warnings(&model) {
        eprintln!("warning: {warning}");
    }
    summary.fatigue = writer.fatigue();
    if let Some(fatigue) = &summary.fatigue {
        println!("{}", fatigue.steps(&model));
        for [name, value, place] in fatigue.rows() {
            println!("  {name:<27}{value:>8}  in {place}");
        }
    }
    let start = Instant::now();
    let failure = outcome.as_ref().err().map(|error| format!("{error:#}"));
    let finished = writer.finish(failure.as_deref());
    summary.output_seconds += start.elapsed().as_secs_f64();
    outcome.and(finished)
}

/// The scheme of the deck's Boyd-Lagoudas materials, if it has any and they agree.
fn scheme(model: &Model, chosen: Option<Scheme>) -> Option<Scheme> {
    let mut schemes =
        (model.materials.iter()).filter_map(|material| Scheme::in_use(material, chosen));
    (schemes.next()).filter(|&first| schemes.all(|scheme| scheme == first))
}

impl Summary {
    fn write(&self, folder: &Path) -> Result<()> {
        output::write(
            &folder.join("summary.json"),
            serde_json::to_string_pretty(self)? + "\n",
        )
    }
}
