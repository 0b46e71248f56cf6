//! What the report remembers of a run, in memory that does not grow with its length.

use crate::fe::contact::ToolResult;
use crate::fe::model::{Behaviour, Model};
use crate::fe::results::{
    snapshot::{Snapshot, Volumes},
    tensors::{Tensors, von_mises},
};
use crate::fe::solver::Increment;

const MAX_SAMPLES: usize = 512;
const PROBES: usize = 16;
const RESIDUAL_HISTORIES: usize = 5;

/// A followed integration point at one increment.
#[derive(Clone, Copy, Default)]
pub struct ProbeReading {
    pub stress: [f32; 6],
    pub strain: [f32; 6],
    pub martensite_fraction: f32,
    pub temperature: f32,
}

#[derive(Default)]
pub struct Sample {
    pub time: f64,
    /// Volume averages over the SMA, or over the whole body if it has none.
    pub martensite_fraction: f64,
    pub temperature: f64,
    pub largest_displacement: f64,
    pub principal_strain: f64,
    /// Displacement and force.
    pub driven_sets: Vec<[f64; 2]>,
    pub tools: Vec<ToolResult>,
    /// The most of any increment since the sample before.
    pub solves: usize,
    pub readings: Vec<ProbeReading>,
    ends_step: bool,
}

pub struct Residuals {
    pub step: usize,
    pub number: usize,
    pub values: Vec<f64>,
}

/// The snapshot with the best score so far. The second number breaks a tie.
#[derive(Default)]
pub struct BestSnapshot(pub Option<([f64; 2], Snapshot)>);

#[derive(Default)]
pub struct RunHistory {
    pub has_sma: bool,
    /// The elements that averages and probes are taken from.
    followed: Vec<usize>,
    /// Element and point. The report shows the one that turns out to strain most.
    pub probes: Vec<(usize, usize)>,
    pub samples: Vec<Sample>,
    /// Whether each tool has touched the body, which the thinned samples may not show.
    pub touched: Vec<bool>,
    /// A sample is kept every 2ⁿ increments, and at the end of a step.
    thinnings: u32,
    /// Whether the last sample is only there because it is the latest.
    provisional: bool,
    pub increments: usize,
    pub solves: usize,
    /// The increments that took the most solves.
    pub hardest: Vec<Residuals>,
    pub most_transformed: BestSnapshot,
    /// Where ξ differs most from place to place.
    pub most_uneven: BestSnapshot,
    pub most_displaced: BestSnapshot,
    /// The snapshot with the highest principal strain.
    pub most_strained: BestSnapshot,
}

impl BestSnapshot {
    fn offer(&mut self, score: [f64; 2], snapshot: &Snapshot) {
        if self.0.as_ref().is_none_or(|(best, _)| score > *best) {
            self.0 = Some((score, snapshot.clone()));
        }
    }
}

pub fn is_sma(model: &Model, element: usize) -> bool {
    matches!(
        model.materials[model.elements[element].material].law,
        Behaviour::User(_)
    )
}

impl RunHistory {
    pub fn new(model: &Model) -> Self {
        let all = 0..model.elements.len();
        let has_sma = all.clone().any(|element| is_sma(model, element));
        let followed = all
            .filter(|&element| is_sma(model, element) == has_sma)
            .collect();
        Self {
            has_sma,
            followed,
            touched: vec![false; model.tools.len()],
            ..Self::default()
        }
    }

    pub fn record(
        &mut self,
        model: &Model,
        volumes: &Volumes,
        increment: &Increment,
        snapshot: &Snapshot,
    ) {
        if self.increments == 0 {
            self.place_probes(model, increment);
            self.samples.push(self.at_rest(model, volumes));
        }
        let solves = increment.solves;
        self.increments += 1;
        self.solves += solves;
        self.rank_residuals(increment);
        for (touched, tool) in self.touched.iter_mut().zip(increment.tools) {
            *touched |= tool.normal_force != 0.0;
        }

        let [mut volume, mut fraction, mut squared, mut temperature] = [0.0; 4];
        for &element in &self.followed {
            let (weight, cell) = (volumes.elements[element], &snapshot.cells[element]);
            volume += weight;
            fraction += weight * cell.martensite_fraction;
            squared += weight * cell.martensite_fraction.powi(2);
            temperature += weight * cell.temperature;
        }
        let martensite_fraction = fraction / volume;
        let largest_displacement = snapshot.largest_displacement(model);
        self.most_displaced
            .offer([largest_displacement, 0.0], snapshot);
        self.most_strained
            .offer([snapshot.peaks.principal_strain, 0.0], snapshot);
        self.most_transformed
            .offer([martensite_fraction, largest_displacement], snapshot);
        self.most_uneven.offer(
            [squared / volume - martensite_fraction.powi(2), 0.0],
            snapshot,
        );

        let replaced = self.samples.pop_if(|_| self.provisional);
        self.samples.push(Sample {
            time: increment.total_time,
            martensite_fraction,
            temperature: temperature / volume,
            largest_displacement,
            principal_strain: snapshot.peaks.principal_strain,
            driven_sets: increment.driven_sets.to_vec(),
            tools: increment.tools.to_vec(),
            solves: replaced.map_or(solves, |sample| sample.solves.max(solves)),
            readings: self
                .probes
                .iter()
                .map(|&probe| reading(model, increment, probe))
                .collect(),
            ends_step: increment.ends_step,
        });
        self.provisional =
            !increment.ends_step && !self.increments.is_multiple_of(1 << self.thinnings);
        if self.samples.len() > MAX_SAMPLES + model.steps.len() {
            self.thin();
        }
    }

    /// The state at time 0, where the curves begin.
    fn at_rest(&self, model: &Model, volumes: &Volumes) -> Sample {
        let temperature = |element: usize, point: usize| {
            let element = &model.elements[element];
            element.kind.points()[point].temperature(&element.nodes, &model.initial_temperature)
        };
        let reading = |&(element, point): &(usize, usize)| ProbeReading {
            temperature: temperature(element, point) as f32,
            ..ProbeReading::default()
        };
        let mean = |element: usize| {
            let points = model.elements[element].kind.points().len();
            (0..points)
                .map(|point| temperature(element, point))
                .sum::<f64>()
                / points as f64
        };
        let volume: f64 = self
            .followed
            .iter()
            .map(|&element| volumes.elements[element])
            .sum();
        Sample {
            temperature: self
                .followed
                .iter()
                .map(|&element| volumes.elements[element] / volume * mean(element))
                .sum(),
            readings: self.probes.iter().map(reading).collect(),
            driven_sets: vec![[0.0; 2]; model.driven_sets.len()],
            tools: vec![ToolResult::default(); model.tools.len()],
            ends_step: true,
            ..Sample::default()
        }
    }

    /// Spreads the probes over the first increment's stresses, from the highest down.
    fn place_probes(&mut self, model: &Model, increment: &Increment) {
        let points = |&element: &usize| {
            (0..model.elements[element].kind.points().len()).map(move |point| (element, point))
        };
        let stressed = |(element, point)| {
            (
                von_mises(&(increment.point)(element, point).stress),
                (element, point),
            )
        };
        let mut ranked: Vec<_> = self
            .followed
            .iter()
            .flat_map(points)
            .map(stressed)
            .collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.probes = ranked
            .iter()
            .step_by(ranked.len().div_ceil(PROBES))
            .map(|&(_, probe)| probe)
            .collect();
    }

    fn rank_residuals(&mut self, increment: &Increment) {
        let place = self
            .hardest
            .partition_point(|kept| kept.values.len() >= increment.residuals.len());
        if place < RESIDUAL_HISTORIES {
            let Increment {
                step,
                number,
                residuals,
                ..
            } = *increment;
            self.hardest.insert(
                place,
                Residuals {
                    step,
                    number,
                    values: residuals.to_vec(),
                },
            );
            self.hardest.truncate(RESIDUAL_HISTORIES);
        }
    }

    /// Drops every other sample. The ends of steps stay, because they are the corners of the loops.
    fn thin(&mut self) {
        self.thinnings += 1;
        let (mut later, mut solves) = (self.samples.len(), 0);
        self.samples.retain_mut(|sample| {
            later -= 1;
            sample.solves = sample.solves.max(solves);
            let keep = sample.ends_step || later.is_multiple_of(2);
            solves = if keep { 0 } else { sample.solves };
            keep
        });
    }
}

fn reading(model: &Model, increment: &Increment, (index, point): (usize, usize)) -> ProbeReading {
    let element = &model.elements[index];
    let result = (increment.point)(index, point);
    // A truss is read along its own axis.
    let (stress, strain) = if element.kind.is_truss() {
        (result.stress, result.strain)
    } else {
        let tensors = Tensors::new(model, element, &result);
        (tensors.stress, tensors.strain)
    };
    ProbeReading {
        stress: stress.map(|value| value as f32),
        strain: strain.map(|value| value as f32),
        martensite_fraction: result.statev[0] as f32,
        temperature: element.kind.points()[point].temperature(&element.nodes, increment.temperature)
            as f32,
    }
}
