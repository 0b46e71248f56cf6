//! Streams each converged increment to the result files.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::snapshot::{Snapshot, Volumes};
use super::{curves, dat, fatigue, report, vtu};
use crate::fe::model::Model;
use crate::fe::solver::Increment;
use crate::files::output::AppendFile;
use crate::report::html::Page;

/// The options of `sma run` that concern result files.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "output")]
pub struct Options {
    /// The most VTU frames to write, spread over the steps; 0 writes none
    #[arg(long, value_name = "N", default_value_t = 60)]
    frames: usize,
    #[command(flatten)]
    fatigue: fatigue::Options,
}

/// The result files of one run.
pub struct Writer<'a> {
    model: &'a Model,
    volumes: Volumes,
    /// The last increment, which a failed run still has to show.
    last: Option<Snapshot>,
    dat: AppendFile,
    curves: AppendFile,
    series: vtu::FrameSeries,
    fatigue: Option<fatigue::Recorder>,
    fatigue_files: fatigue::Files,
    history: report::RunHistory,
    report: PathBuf,
    stem: String,
}

impl<'a> Writer<'a> {
    /// Creates `directory` and starts `<stem>.dat` and the other files in it.
    pub fn create(
        model: &'a Model,
        directory: &Path,
        stem: &str,
        options: &Options,
    ) -> Result<Self> {
        let plan = fatigue::Plan::new(model, &options.fatigue)?;
        let dat = directory.join(format!("{stem}.dat"));
        // Meshes are often called .dat too. Moved aside, it would be missing from the next run.
        let is_dat = |source: &String| {
            dat.canonicalize().is_ok_and(|dat| {
                Path::new(source)
                    .canonicalize()
                    .is_ok_and(|source| source == dat)
            })
        };
        ensure!(
            !model.sources.iter().any(is_dat),
            "{} is part of the deck and is not a result file; choose another directory with --out",
            dat.display()
        );
        let mut curves = AppendFile::create(&directory.join(format!("{stem}_history.csv")))?;
        curves.append(b"", &curves::heading(model)?)?;
        let writer = Self {
            model,
            volumes: Volumes::new(model),
            last: None,
            dat: AppendFile::create(&dat)?,
            curves,
            series: vtu::FrameSeries::create(directory, stem, options.frames)?,
            fatigue: plan.map(fatigue::Recorder::new),
            fatigue_files: fatigue::Files::create(directory, stem)?,
            history: report::RunHistory::new(model),
            report: directory.join("report.html"),
            stem: stem.to_owned(),
        };
        // An earlier run's report must not outlive this run's being killed.
        let mut page = Page::new(stem);
        page.notice("The run is still going, or was interrupted.")
            .write(&writer.report)?;
        Ok(writer)
    }

    /// Records an increment. Its tables are on disk when this returns.
    pub fn write(&mut self, increment: &Increment) -> Result<()> {
        self.dat.append(b"", &dat::tables(self.model, increment)?)?;
        let snapshot = self.last.get_or_insert_default();
        snapshot.take(self.model, &self.volumes, increment);
        self.curves
            .append(b"", curves::row(increment, &snapshot.peaks).as_bytes())?;
        self.history
            .record(self.model, &self.volumes, increment, snapshot);
        if let Some(recorder) = &mut self.fatigue
            && let Some(assessment) = recorder.record(self.model, increment, snapshot)
        {
            self.fatigue_files.write(self.model, assessment)?;
        }
        self.series.offer(self.model, increment, snapshot)
    }

    /// The fatigue figures, if there is a cycle and the run has passed it.
    pub fn fatigue(&self) -> Option<fatigue::Summary> {
        let recorder = self.fatigue.as_ref()?;
        let assessment = recorder.assessment.as_ref()?;
        Some(fatigue::Summary::new(
            self.model,
            &recorder.plan,
            assessment,
        ))
    }

    /// Completes the files, after a failed run too: `failure` is then shown in the report.
    pub fn finish(mut self, failure: Option<&str>) -> Result<()> {
        let fatigue = self.fatigue.as_ref();
        report::page(self.model, &self.stem, &self.history, fatigue, failure)
            .write(&self.report)?;
        self.last
            .as_ref()
            .map_or(Ok(()), |last| self.series.write(self.model, last))
    }
}
