//! Writes each increment to the table as it comes, and keeps enough of them for the plots.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::path::COMPONENTS;
use super::state::State;
use super::tangent::TangentCheck;
use crate::files::material_file::short_number;
use crate::files::output::{AtomicFile, cannot_write};
use crate::plugin::constants::Law;

/// The plots show at most this many increments, and as many again at which a row of the path ends.
const MAX_PLOTTED: usize = 10_000;
/// The index in the superelastic law's STATEV, from 0.
const EQUIVALENT_PLASTIC_STRAIN: usize = 14;

#[derive(Clone, Copy)]
pub struct PlotPoint {
    pub increment: usize,
    /// The row of the path, counted from 1, that this increment leads to.
    row: usize,
    pub state: State<6>,
}

pub struct PointHistory<'a> {
    path: PathBuf,
    table: AtomicFile,
    law: Law,
    check: Option<TangentCheck<'a>>,
    last: PlotPoint,
    heat: f64,
    /// The least and the most of ξ and of the temperature.
    ranges: [(f64, f64); 2],
    /// Every `stride`th increment.
    plotted: Vec<PlotPoint>,
    stride: usize,
    corners: Vec<PlotPoint>,
}

impl<'a> PointHistory<'a> {
    pub fn create(
        path: &Path,
        law: Law,
        start: State<6>,
        check: Option<TangentCheck<'a>>,
    ) -> Result<Self> {
        let components = |prefix: &str| {
            COMPONENTS
                .map(|component| format!("{prefix}{component}"))
                .join(",")
        };
        let header = format!(
            "increment,row,temperature,{},{},xi,{},dissipation,heat{}{}\n",
            components("e"),
            components("s"),
            components("et"),
            if law == Law::Superelastic {
                ",plastic_strain"
            } else {
                ""
            },
            if check.is_some() {
                ",tangent_error"
            } else {
                ""
            }
        );
        let mut history = Self {
            path: path.into(),
            table: AtomicFile::with(path, header)?,
            law,
            check,
            last: PlotPoint {
                increment: 0,
                row: 0,
                state: start,
            },
            heat: 0.0,
            ranges: [(f64::INFINITY, f64::NEG_INFINITY); 2],
            plotted: Vec::new(),
            stride: 1,
            corners: Vec::new(),
        };
        history.record(None)?;
        Ok(history)
    }

    pub fn last(&self) -> &State<6> {
        &self.last.state
    }

    pub fn increments(&self) -> usize {
        self.last.increment
    }

    pub fn push(&mut self, row: usize, state: State<6>) -> Result<()> {
        let check = self
            .check
            .as_mut()
            .map(|check| check.add(&self.last.state, &state));
        if row != self.last.row && self.corners.len() < MAX_PLOTTED {
            self.corners.push(self.last);
        }
        self.heat += state.report.heat;
        self.last = PlotPoint {
            increment: self.last.increment + 1,
            row,
            state,
        };
        self.record(check.transpose()?.flatten())
    }

    fn record(&mut self, tangent_error: Option<f64>) -> Result<()> {
        let PlotPoint {
            increment,
            row,
            state,
        } = &self.last;
        for ((low, high), value) in self
            .ranges
            .iter_mut()
            .zip([state.statev[0], state.temperature])
        {
            (*low, *high) = (low.min(value), high.max(value));
        }
        if increment.is_multiple_of(self.stride) {
            self.plotted.push(self.last);
        }
        if self.plotted.len() > MAX_PLOTTED {
            self.stride *= 2;
            self.plotted
                .retain(|record| record.increment.is_multiple_of(self.stride));
        }

        let values = [
            &[state.temperature],
            state.strain.as_slice(),
            state.stress.as_slice(),
            &state.statev[..8],
            &[self.heat],
        ];
        let plastic =
            (self.law == Law::Superelastic).then(|| &state.statev[EQUIVALENT_PLASTIC_STRAIN]);
        let mut line = format!("{increment},{row}");
        for &value in values.into_iter().flatten().chain(plastic) {
            line.push(',');
            line += &short_number(value, 14);
        }
        if self.check.is_some() {
            line.push(',');
            line.extend(tangent_error.map(|error| short_number(error, 3)));
        }
        writeln!(self.table, "{line}").with_context(|| cannot_write(&self.path))
    }

    pub fn overview(&self) -> String {
        let [fraction, temperature] = self.ranges;
        format!(
            "{} increments, ξ from {:.4} to {:.4}, temperature from {:.2} to {:.2}",
            self.increments(),
            fraction.0,
            fraction.1,
            temperature.0,
            temperature.1
        )
    }

    /// Completes the table. Returns the increments to plot.
    pub fn finish(self) -> Result<(Vec<PlotPoint>, Option<TangentCheck<'a>>)> {
        self.table.finish()?;
        let mut records = self.plotted;
        records.extend(self.corners.into_iter().chain([self.last]));
        records.sort_by_key(|record| record.increment);
        records.dedup_by_key(|record| record.increment);
        Ok((records, self.check))
    }
}
