//! `<job>_fatigue.csv` by integration point, and `<job>_fatigue.vtu` by element.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::{recorder::Assessment, strains::FatigueStrains};
use crate::fe::model::Model;
use crate::fe::results::vtu;
use crate::files::output::{self, AtomicFile};

pub struct Files {
    table: PathBuf,
    grid: PathBuf,
}

impl Files {
    /// Removes those of an earlier run, which would pass for this one's if it writes none.
    pub fn create(directory: &Path, stem: &str) -> Result<Self> {
        let [table, grid] =
            ["csv", "vtu"].map(|end| directory.join(format!("{stem}_fatigue.{end}")));
        output::remove(&table)?;
        output::remove(&grid)?;
        Ok(Self { table, grid })
    }

    pub fn write(&self, model: &Model, assessment: &Assessment) -> Result<()> {
        let mut draft = AtomicFile::create(&self.table)?;
        table(&mut draft, model, assessment).with_context(|| output::cannot_write(&self.table))?;
        draft.finish()?;
        output::write(&self.grid, grid(model, assessment))
    }
}

fn table(out: &mut impl Write, model: &Model, assessment: &Assessment) -> std::io::Result<()> {
    writeln!(out, "element,point,{}", FatigueStrains::NAMES.join(","))?;
    for point in &assessment.points {
        let label = model.elements[point.element].label;
        write!(out, "{label},{}", point.number + 1)?;
        for value in point.values() {
            write!(out, ",{value:.8e}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn grid(model: &Model, assessment: &Assessment) -> String {
    let volume = |points: &[FatigueStrains]| points.iter().map(|point| point.volume).sum();
    let mut cells = vtu::field(
        FatigueStrains::NAMES[0],
        1,
        assessment.elements().map(volume),
    );
    for (column, name) in FatigueStrains::NAMES.iter().enumerate().skip(1) {
        let peaks = assessment.element_peaks(|point| point.values()[column]);
        cells += &vtu::field(name, 1, peaks);
    }
    vtu::grid(
        model,
        &assessment.displacement,
        "",
        &cells,
        "strain_amplitude",
    )
}
