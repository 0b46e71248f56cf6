//! The options of `sma calibrate`, and the way from its files to its results.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::fitting::FitOptions;
use super::{lagoudas, measured, output, superelastic};
use crate::files::cards::Interface;
use crate::files::output::prepare;
use crate::plugin::constants::Law;

#[derive(clap::Args)]
pub struct Args {
    /// One table or workbook for each test: a thermal cycle, a stress-strain curve or a calorimeter's scan
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where material.toml, the host cards, fit.json and report.html go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Whose constants to fit; superelastic gives Abaqus's
    #[arg(long, ignore_case = true, default_value = "lagoudas")]
    law: Law,
    #[command(flatten)]
    options: measured::Options,
    #[command(flatten)]
    fit_options: FitOptions,
    /// Name the CalculiX material @SMA_PP, which runs parallel projection, with or without NLGEOM
    #[arg(long, visible_alias = "pp")]
    parallel_projection: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut notes = Vec::new();
    let data = measured::read(
        &args.files,
        &args.options,
        args.law == Law::Superelastic,
        &mut notes,
    )?;
    prepare(&args.out.join(output::FILES[0]))?;
    let text = if data.curves.is_empty() {
        output::write_calorimetry(&args.out, &data, notes)?
    } else {
        let calibration = match args.law {
            Law::Lagoudas => lagoudas::calibrate(data, &args.fit_options, notes)?,
            Law::Superelastic => superelastic::calibrate(data, &args.fit_options, notes)?,
        };
        let calculix = if args.parallel_projection {
            Interface::CalculixProjection
        } else {
            Interface::Calculix
        };
        output::write(&args.out, &calibration, calculix)?
    };
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}
