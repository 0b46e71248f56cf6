//! Solves a bar and keeps what the experiments look at.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use super::bar::Bar;
use crate::fe::deck;
use crate::fe::solver::{self, Settings, Statistics};

/// An increment at the far corner of the bar and the integration point nearest to it.
#[derive(Clone, Debug)]
pub struct TipResult {
    pub step: usize,
    pub temperature: f64,
    pub tip: [f64; 3],
    /// Axial components.
    pub stress: f64,
    pub strain: f64,
    pub transformation_strain: f64,
    pub martensite_fraction: f64,
    pub residuals: Vec<f64>,
    /// Over the whole bar, in this increment.
    pub local_steps: u64,
}

pub struct BarRun {
    pub samples: Vec<TipResult>,
    pub statistics: Statistics,
    pub seconds: f64,
}

impl BarRun {
    pub fn of(bar: &Bar, settings: &Settings) -> Result<Self> {
        let model = deck::parse(&bar.deck(), Path::new("bar.inp"))?;
        let (node, element) = (model.nodes.len() - 1, model.elements.len() - 1);
        let kind = model.elements[element].kind;
        let axial = usize::from(!kind.is_truss());
        let (mut samples, mut statistics) = (Vec::new(), Statistics::default());
        let (start, mut steps_before) = (Instant::now(), 0);
        solver::solve(
            &model,
            settings,
            &mut statistics,
            &mut |increment, totals| {
                let point = (increment.point)(element, kind.points().len() - 1);
                samples.push(TipResult {
                    step: increment.step,
                    temperature: increment.temperature[node],
                    tip: increment.displacement.as_chunks::<3>().0[node],
                    stress: point.stress[axial],
                    strain: point.strain[axial],
                    transformation_strain: point.statev[1 + axial],
                    martensite_fraction: point.statev[0],
                    residuals: increment.residuals.to_vec(),
                    local_steps: totals.local_steps - steps_before,
                });
                steps_before = totals.local_steps;
                Ok(())
            },
        )?;
        Ok(Self {
            samples,
            statistics,
            seconds: start.elapsed().as_secs_f64(),
        })
    }

    pub fn last(&self) -> &TipResult {
        self.samples.last().expect("a bar has a step")
    }
}
