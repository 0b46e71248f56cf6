//! The options of `sma point`, and its walk along the path.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::driver::Driver;
use super::history::PointHistory;
use super::path::{self, Row};
use super::plots;
use super::tangent::TangentCheck;
use crate::files::material_file::{Constants, MaterialFile};
use crate::files::units::Named;

/// The paper's NiTi50, in kg/m³ and J/(kg K).
const DENSITY: f64 = 6500.0;
const SPECIFIC_HEAT: f64 = 400.0;
/// A path of few rows is cut into at least this many increments.
const DEFAULT_INCREMENTS: usize = 400;
const MAX_INCREMENTS: usize = 2_000_000;

#[derive(clap::Args)]
pub struct Args {
    /// The material file
    material: PathBuf,
    /// A table with columns from temperature, s11 … s23 and e11 … e23; other components are free of stress
    path: PathBuf,
    /// The sheet of the path, if that is a workbook with several
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Where point.csv, the plots and report.html go [default: <path>-point]
    #[allow(
        rustdoc::invalid_html_tags,
        reason = "clap prints this comment as help"
    )]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Increments from each row to the next [default: enough for 400 in all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    steps: Option<u32>,
    /// Compare the tangent with central differences in every increment
    #[arg(long)]
    check_tangent: bool,
    /// Let the point keep its heat; the path gives only the starting temperature
    #[arg(long)]
    adiabatic: bool,
}

pub fn run(args: Args) -> Result<()> {
    let (file, material) = MaterialFile::read(&args.material)?;
    let rows = path::read(&args.path, args.sheet.as_deref(), &file)?;
    let legs = (rows.len() - 1).max(1);
    let steps = args
        .steps
        .map_or(DEFAULT_INCREMENTS.div_ceil(legs), |steps| steps as usize);
    ensure!(
        steps * legs <= MAX_INCREMENTS,
        "{} increments exceed the limit of {MAX_INCREMENTS}: lower --steps",
        steps * legs
    );
    let mut summary = Vec::new();
    let heat_capacity = args
        .adiabatic
        .then(|| heat_capacity(&file, &rows, &mut summary))
        .transpose()?;
    let driver = Driver {
        constants: file.constants.basic_constants(),
        material: &material,
        heat_capacity,
    };

    let start = driver
        .start(rows[0].target.temperature)
        .with_context(|| rows[0].place.clone())?;
    print_path_notes(&file.constants, &rows, start.statev[0]);

    let stem = args.path.file_stem().unwrap_or_default().to_string_lossy();
    let directory = args.out.unwrap_or_else(|| format!("{stem}-point").into());
    let table = directory.join("point.csv");
    if table
        .canonicalize()
        .is_ok_and(|table| args.path.canonicalize().is_ok_and(|path| path == table))
    {
        bail!(
            "the results would overwrite the path {}: choose another --out",
            args.path.display()
        );
    }
    let check = args.check_tangent.then(|| TangentCheck::new(&material));
    let mut history = PointHistory::create(&table, file.constants.law(), start, check)?;
    // Whatever converged is written, even if the rest did not.
    let mut outcome = follow(&driver, &rows, steps, &mut history)?;
    summary.insert(0, history.overview());
    let (records, check) = history.finish()?;
    if let Some(check) = check {
        outcome = outcome.and(
            check
                .verdict(&file.constants)
                .map(|finding| summary.push(finding)),
        );
    }
    plots::write(
        &directory,
        &format!("One point along {stem}"),
        &summary,
        &records,
        &file,
    )?;
    writeln!(
        std::io::stdout(),
        "{}\nwrote {} and {}",
        summary.join("\n"),
        table.display(),
        directory.join("report.html").display()
    )?;
    outcome
}

/// Notes on what the constants cannot show along this path.
fn print_path_notes(constants: &Constants, rows: &[Row], martensite_at_start: f64) {
    match constants {
        Constants::Lagoudas(law) if martensite_at_start > 0.0 && law.detwinning[0] == 0.0 => {
            eprintln!(
                "note: the path starts at {}, below Ms = {}. Martensite that forms without stress stays elastic under \
             load: add detwinning_start and detwinning_finish to the material, or start hotter",
                rows[0].target.temperature, law.ms
            )
        }
        Constants::Lagoudas(_) => {}
        Constants::Superelastic(law) => {
            if law.c_l == 0.0
                && law.c_u == 0.0
                && rows.iter().any(|row| row.target.temperature != law.t0)
            {
                eprintln!(
                    "note: the path leaves T0 = {}, but without C_L and C_U the plateaus stay where they are",
                    law.t0
                );
            }
            if !law.annealing_steps.is_empty() {
                eprintln!("note: a path has no steps, so the point is never annealed");
            }
        }
    }
}

/// The inner error is the point's failure to follow the path, after which the history is still whole.
fn follow(
    driver: &Driver,
    rows: &[Row],
    steps: usize,
    history: &mut PointHistory,
) -> Result<Result<()>> {
    let mut states = Vec::new();
    for (Row { place, target }, row) in rows.iter().zip(1..) {
        let (origin, mut snapped) = (*history.last(), false);
        // The way from rest to the first row is one increment, unless it is all there is.
        let steps = if row == 1 && rows.len() > 1 { 1 } else { steps };
        for step in 1..=steps {
            states.push(*history.last());
            let outcome = driver.advance(
                &mut states,
                &target.interpolate(&origin, step as f64 / steps as f64),
            );
            states
                .drain(..)
                .skip(1)
                .try_for_each(|state| history.push(row, state))?;
            match outcome {
                Ok(now) => snapped |= now,
                Err(error) => {
                    let count = history.increments();
                    let place =
                        format!("{place}: stopped after increment {count} on the way to this row");
                    return Ok(Err(error.context(place)));
                }
            }
        }
        if snapped {
            eprintln!(
                "note: {place}: the point snapped through an unstable range on the way to this row, so some \
                 increments lie off the path"
            );
        }
    }
    Ok(Ok(()))
}

/// ρc in the material's units.
fn heat_capacity(constants: &MaterialFile, rows: &[Row], summary: &mut Vec<String>) -> Result<f64> {
    let law = constants.constants.lagoudas().context(
        "--adiabatic needs the latent heat, and the superelastic law releases none, because its constants hold no \
         absolute temperature: leave it out, or use the Lagoudas law",
    )?;
    if let Some(row) = rows
        .iter()
        .find(|row| row.target.temperature != rows[0].target.temperature)
    {
        bail!(
            "{}: the temperature changes, but --adiabatic computes it: keep the first row's in all rows",
            row.place
        );
    }
    let unit = constants
        .likely_stress_unit()
        .context("--adiabatic needs the unit of stress: add a line such as `stress_unit = \"MPa\"` to the material file")?;
    if constants.temperature_unit.is_none() && law.af < 150.0 {
        bail!(
            "--adiabatic needs the absolute temperature. Is Af = {} in °C? Add `temperature_unit = \"C\"` or \
             `\"K\"` to the material file",
            law.af
        );
    }
    let density = constants.density.unwrap_or(DENSITY);
    let specific_heat = constants.specific_heat.unwrap_or(SPECIFIC_HEAT);
    summary.push(format!(
        "adiabatic, with density {density} kg/m³, specific heat {specific_heat} J/(kg K), stress in {} and temperature in {}",
        unit.name(),
        constants.temperature_unit.map_or("K", |unit| unit.symbol())
    ));
    Ok(density * specific_heat / unit.pascals())
}
