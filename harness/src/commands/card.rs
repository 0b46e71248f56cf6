//! `sma card`: a material file, or the materials of a deck, as input for a solver.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::fe::deck;
use crate::files::cards::{Interface, cards};
use crate::files::material_file::{Constants, MaterialFile};
use crate::plugin::Material;
use crate::plugin::constants::Law;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Host {
    Abaqus,
    #[value(alias = "ccx")]
    Calculix,
    Ansys,
}

#[derive(clap::Args)]
pub struct Args {
    /// The material file, or an Abaqus or CalculiX deck that ends in .inp
    material: PathBuf,
    /// The solver that will read the cards
    #[arg(long, ignore_case = true)]
    host: Host,
    /// For steps with NLGEOM, which CalculiX serves under another material name [default: as the deck's steps say]
    #[arg(long)]
    nlgeom: bool,
    /// Name the CalculiX material @SMA_PP, which runs parallel projection, with or without NLGEOM
    #[arg(long, visible_alias = "pp")]
    parallel_projection: bool,
    /// Take only this material of a deck
    #[arg(long, value_name = "NAME")]
    name: Option<String>,
}

impl Args {
    fn interface(&self, nlgeom: bool) -> Interface {
        match self.host {
            Host::Abaqus => Interface::Abaqus,
            Host::Ansys => Interface::Ansys,
            Host::Calculix if self.parallel_projection => Interface::CalculixProjection,
            Host::Calculix if self.nlgeom || nlgeom => Interface::CalculixNlgeom,
            Host::Calculix => Interface::Calculix,
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    ensure!(
        !args.parallel_projection || args.host == Host::Calculix,
        "--parallel-projection names a CalculiX material: leave it out for this host"
    );
    let extension = args.material.extension().unwrap_or_default();
    let text = if extension.eq_ignore_ascii_case("inp") {
        converted(&args.material, &args)?
    } else {
        ensure!(
            args.name.is_none(),
            "--name chooses among the materials of a deck, which ends in .inp"
        );
        cards(
            &MaterialFile::read(&args.material)?.0,
            args.interface(false),
            None,
        )?
    };
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}

fn converted(path: &Path, args: &Args) -> Result<String> {
    let mut found = deck::sma_materials(path)?;
    if let Some(requested) = &args.name {
        let names: Vec<_> = found.iter().map(|material| material.name.clone()).collect();
        found.retain(|material| material.name.eq_ignore_ascii_case(requested));
        ensure!(
            !found.is_empty(),
            "{} has no such material as {requested} among: {}",
            path.display(),
            names.join(", ")
        );
    } else if found.len() > 1 {
        found.retain(|material| {
            let foreign = material.props.len() < Law::of(&material.props).required()
                && !material.name.starts_with("ABQ_SUPER");
            if foreign {
                eprintln!(
                    "note: {}: {} is left out: it has too few constants for either law",
                    material.location, material.name
                );
            }
            !foreign
        });
    }
    if found.is_empty() {
        bail!(
            "{} has no shape memory alloy: no *SUPERELASTIC, and no *USER MATERIAL of either law",
            path.display()
        );
    }
    let mut text = String::new();
    for (material, number) in found.iter().zip(1..) {
        let place = format!("{}: material {}", material.location, material.name);
        let built = Material::new(&material.props).with_context(|| place.clone())?;
        let file = MaterialFile {
            name: Some(material.name.clone()),
            ..MaterialFile::new(Constants::from_props(&material.props))
        };
        for warning in [built.warning(), file.constants.warning().as_deref()]
            .into_iter()
            .flatten()
        {
            eprintln!("warning: {place}: {warning}");
        }
        if args.host != Host::Ansys {
            text += &format!(
                "** In place of {}: give its sections the name below.\n",
                material.name
            );
        }
        text += &cards(
            &file,
            args.interface(material.nlgeom),
            (found.len() > 1).then_some(number),
        )?;
    }
    Ok(text)
}
