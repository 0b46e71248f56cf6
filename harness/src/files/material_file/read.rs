//! From a file's settings to a checked material.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;

use super::assignments::Assignments;
use super::lagoudas::Lagoudas;
use super::material::{Constants, MaterialFile};
use super::superelastic::Superelastic;
use crate::files::text;
use crate::files::units::{Named, TemperatureUnit};
use crate::plugin::Material;
use crate::plugin::constants::Law;

const MAX_MEBIBYTES: u64 = 1;
const SHARED_NAMES: [&str; 7] = [
    "format",
    "law",
    "name",
    "stress_unit",
    "temperature_unit",
    "density",
    "specific_heat",
];

fn names(law: Law) -> Vec<&'static str> {
    let own = match law {
        Law::Lagoudas => Lagoudas::names(),
        Law::Superelastic => Superelastic::names(),
    };
    [&own[..], &SHARED_NAMES].concat()
}

impl MaterialFile {
    /// The file, and the plugin's material for it.
    pub fn read(path: &Path) -> Result<(Self, Material)> {
        let file = path.display().to_string();
        let assignments = Assignments::parse(&file, &text::read_up_to(path, MAX_MEBIBYTES)?)?;
        let law = assignments.choice("law")?.unwrap_or_default();
        let own = names(law);
        for other in Law::value_variants() {
            let foreign = |name: &&str| !own.contains(name) && assignments.has(name);
            if let Some(name) = names(*other).into_iter().find(foreign) {
                bail!(
                    "{}: {name} is no constant of the {} law: delete it, or write `law = \"{}\"`",
                    assignments.place(name),
                    law.name(),
                    other.name()
                );
            }
        }
        assignments.check_names(&own)?;

        let temperature_unit = assignments.choice("temperature_unit")?;
        let zero = temperature_unit.map_or(0.0, TemperatureUnit::absolute_zero);
        let material = Self {
            name: assignments.text("name"),
            stress_unit: assignments.choice("stress_unit")?,
            temperature_unit,
            constants: match law {
                Law::Lagoudas => Constants::Lagoudas(Lagoudas::read(&assignments, zero)?),
                Law::Superelastic => Constants::Superelastic(Superelastic::read(&assignments)?),
            },
            density: in_si(
                &assignments,
                "density",
                100.0..1e5,
                "kg/m³, in which NiTi has 6500",
            )?,
            specific_heat: in_si(
                &assignments,
                "specific_heat",
                10.0..1e4,
                "J/(kg K), in which NiTi has 400",
            )?,
        };
        let props = material.constants.props();
        // Constants that look like the other law's are a slip of the pen, unless the units make E_A small too.
        if Law::of(&material.constants.without_blocks()) != law && props[0] >= 1.0 {
            let names = law.names();
            bail!(
                "{file}: {} = {} and {} = {} cannot both be right: a modulus is far above 1, and a Poisson's ratio \
                 lies above -1 and below 0.5",
                names[1],
                props[1],
                names[2],
                props[2]
            );
        }
        let built = Material::new(&props).with_context(|| file.clone())?;
        if let Some(warning) = material.constants.warning() {
            eprintln!("warning: {file}: {warning}");
        }
        Ok((material, built))
    }
}

fn in_si(
    assignments: &Assignments,
    name: &str,
    likely: Range<f64>,
    unit: &str,
) -> Result<Option<f64>> {
    match assignments.positive(name)? {
        Some(value) if !likely.contains(&value) => {
            bail!(
                "{}: {name} = {value} is not in {unit}",
                assignments.place(name)
            )
        }
        value => Ok(value),
    }
}
