//! The packed integration points that one call to a law updates.

mod floor;
mod linearised;

use std::time::Instant;

use nalgebra::Matrix3;
use sma::{
    SMA_FLAG_APEX, SMA_FLAG_FORWARD, SMA_FLAG_REVERSE, SMA_ITERATING, SMA_NITERATE, SmaReport,
};

use self::linearised::Linearisation;
use super::increment::PointResult;
use super::kinematics::{Deformation, logarithmic_strain};
use super::law::Law;
use crate::fe::model::mapped;
use crate::plugin::{self, Family};

const BOTH_SURFACES: i32 = SMA_FLAG_FORWARD | SMA_FLAG_REVERSE;

#[derive(Clone, Copy, PartialEq)]
pub enum Response {
    /// As if no point transformed.
    Elastic,
    Transforming,
    /// The same, but a point that has once run both transformations answers elastically.
    HoldingReorientation,
}

/// What a material pass met.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub local_steps: u64,
    /// Points whose local residual is not yet within tolerance.
    pub iterating: usize,
    /// Points that were evaluated at their linearised strain, since the step stretched them spuriously.
    pub stretched: usize,
    pub at_apex: usize,
    /// Points at which both transformations ran.
    pub reorienting: usize,
    /// Inside the law, summed over threads.
    pub seconds: f64,
}

impl Tally {
    pub fn unconverged(&self) -> usize {
        self.iterating + self.stretched
    }

    pub fn add(&mut self, other: &Self) {
        self.local_steps += other.local_steps;
        self.iterating += other.iterating;
        self.stretched += other.stretched;
        self.at_apex += other.at_apex;
        self.reorienting += other.reorienting;
        self.seconds += other.seconds;
    }
}

/// The point that failed, and why.
pub type Failure = (usize, String);

/// The points at one moment.
#[derive(Clone)]
pub struct Moment {
    /// Green strain under large deformation.
    pub strain: Vec<f64>,
    /// Empty under small strain.
    pub deformation: Vec<Deformation>,
    state: Vec<f64>,
    temperature: Vec<f64>,
}

impl Moment {
    fn copy_from(&mut self, other: &Self) {
        self.strain.clone_from(&other.strain);
        self.deformation.clone_from(&other.deformation);
        self.state.clone_from(&other.state);
        self.temperature.clone_from(&other.temperature);
    }
}

pub struct Points {
    family: Family,
    pub components: usize,
    state_size: usize,
    /// Of the last pass, like `stress` and `tangent`.
    pub now: Moment,
    /// The second Piola-Kirchhoff stress under large deformation.
    pub stress: Vec<f64>,
    tangent: Vec<f64>,
    /// The last converged increment.
    start: Moment,
    initial_temperature: Vec<f64>,
    /// Empty without an orientation.
    axes: Vec<Matrix3<f64>>,
    strain_change: Vec<f64>,
    temperature_change: Vec<f64>,
    /// Empty under return mapping, like `kept_iterate`.
    iterate: Vec<f64>,
    /// What every pass steps from, so that a rejected trial leaves no trace.
    kept_iterate: Vec<f64>,
    /// Whether this increment has kept any yet.
    has_iterates: bool,
    /// See [`Response::HoldingReorientation`].
    held: Vec<bool>,
    /// Of the last transforming pass.
    flags: Vec<i32>,
    /// The start of the increment, while [`Self::split`] has moved some points on from it.
    unsplit: Option<Moment>,
    linearisation: Linearisation,
}

impl Points {
    pub fn new(
        law: &Law,
        truss: bool,
        temperature: Vec<f64>,
        axes: Vec<Matrix3<f64>>,
        parallel_projection: bool,
    ) -> Self {
        let family = if truss { Family::TRUSS } else { Family::SOLID };
        let (components, count) = (family.ntens(), temperature.len());
        let zeros = |each: usize| vec![0.0; each * count];
        let iterate = zeros(if parallel_projection { SMA_NITERATE } else { 0 });
        let now = Moment {
            strain: zeros(components),
            deformation: Vec::new(),
            state: zeros(law.state_size()),
            temperature: temperature.clone(),
        };
        Self {
            family,
            components,
            state_size: law.state_size(),
            start: now.clone(),
            now,
            stress: zeros(components),
            tangent: zeros(components * components),
            initial_temperature: temperature,
            axes,
            strain_change: zeros(components),
            temperature_change: zeros(1),
            kept_iterate: iterate.clone(),
            iterate,
            has_iterates: false,
            held: vec![false; count],
            flags: vec![0; count],
            unsplit: None,
            linearisation: Linearisation::default(),
        }
    }

    /// Chooses the measure of strain for the passes to come.
    pub fn set_large(&mut self, large: bool) {
        let count = if large { self.held.len() } else { 0 };
        self.now.deformation.resize(count, Deformation::default());
    }

    /// Opens a step at the strains just set, which are the converged ones in the step's own measure.
    pub fn open_step(&mut self, law: &Law, number: usize) -> Result<(), Failure> {
        self.start.strain.clone_from(&self.now.strain);
        self.start.deformation.clone_from(&self.now.deformation);
        let Law::Sma(material) = law else {
            return Ok(());
        };
        let states = self.start.state.chunks_exact_mut(self.state_size);
        for (point, (state, strain)) in states
            .zip(self.now.strain.chunks(self.components))
            .enumerate()
        {
            let logarithmic = self.now.deformation.get(point).map(logarithmic_strain);
            let strain = logarithmic.as_ref().map_or(strain, |strain| strain);
            (material.begin_step(self.family, state, strain, number))
                .map_err(|error| (point, error.to_string()))?;
        }
        Ok(())
    }

    /// Starts an increment that ends at these temperatures.
    pub fn begin(&mut self, temperatures: impl Iterator<Item = f64>) {
        if let Some(start) = self.unsplit.take() {
            self.start = start;
        }
        for (point, temperature) in temperatures.enumerate() {
            self.now.temperature[point] = temperature;
            self.temperature_change[point] = temperature - self.start.temperature[point];
        }
        self.has_iterates = false;
        self.linearise_at_start(None);
        self.held.fill(false);
    }

    /// Computes stress and tangent at `strain`, in a single local step if `projecting`.
    ///
    /// `reports` is scratch, which batches share so that it stays in the cache.
    pub fn update(
        &mut self,
        law: &Law,
        response: Response,
        projecting: bool,
        with_stretch_stress: bool,
        reports: &mut Vec<SmaReport>,
    ) -> Result<Tally, Failure> {
        self.remove_stretch();
        let outcome = self.respond(law, response, projecting, reports);
        let stretched = self.restore_stretch(with_stretch_stress);
        outcome.map(|tally| Tally { stretched, ..tally })
    }

    fn respond(
        &mut self,
        law: &Law,
        response: Response,
        projecting: bool,
        reports: &mut Vec<SmaReport>,
    ) -> Result<Tally, Failure> {
        let material = match law {
            Law::Sma(material) if response != Response::Elastic => material,
            _ => return self.respond_elastically(law, false),
        };
        let mut tally = self.transform(material, projecting, reports)?;
        if response == Response::HoldingReorientation {
            for (held, report) in self.held.iter_mut().zip(reports) {
                *held |= report.flags & BOTH_SURFACES == BOTH_SURFACES;
            }
            tally.add(&self.respond_elastically(law, true)?);
        }
        Ok(tally)
    }

    fn respond_elastically(&mut self, law: &Law, only_held: bool) -> Result<Tally, Failure> {
        let (start, n) = (Instant::now(), self.components);
        for (point, &temperature) in self.now.temperature.iter().enumerate() {
            if only_held && !self.held[point] {
                continue;
            }
            let strain = &self.now.strain[n * point..][..n];
            let stress = &mut self.stress[n * point..][..n];
            let tangent = &mut self.tangent[n * n * point..][..n * n];
            let initial = self.initial_temperature[point];
            match (law, strain.first_chunk()) {
                (Law::Sma(material), _) => {
                    let state = &self.start.state[self.state_size * point..][..self.state_size];
                    match self.now.deformation.get(point) {
                        Some(f) => {
                            material.update_finite_elastic(stress, state, tangent, f, temperature)
                        }
                        None => material.update_elastic(
                            self.family,
                            stress,
                            state,
                            Some(tangent),
                            strain,
                            temperature,
                        ),
                    }
                    .map_err(|error| (point, error.to_string()))?;
                }
                (Law::Elastic(elastic), Some(strain)) => {
                    let deformation = self.now.deformation.get(point);
                    if deformation.is_some_and(|&f| Matrix3::from(f).determinant() <= 0.0) {
                        return Err((point, "the element is inverted".into()));
                    }
                    let (axes, large) = (self.axes.get(point), deformation.is_some());
                    let answer = elastic.solid(strain, [initial, temperature], axes, large);
                    stress.copy_from_slice(&answer.0);
                    tangent.copy_from_slice(answer.1.as_flattened());
                }
                (Law::Elastic(elastic), None) => {
                    (stress[0], tangent[0]) = elastic.uniaxial(strain[0], temperature, initial);
                }
            }
        }
        Ok(Tally {
            seconds: start.elapsed().as_secs_f64(),
            ..Tally::default()
        })
    }

    fn transform(
        &mut self,
        material: &plugin::Material,
        projecting: bool,
        reports: &mut Vec<SmaReport>,
    ) -> Result<Tally, Failure> {
        self.now.state.copy_from_slice(&self.start.state);
        match (projecting, self.has_iterates) {
            (true, true) => self.iterate.copy_from_slice(&self.kept_iterate),
            (true, false) => self.iterate.fill(0.0),
            (false, _) => {}
        }
        reports.resize(self.now.temperature.len(), SmaReport::default());
        let iterate = projecting.then_some(&mut self.iterate[..]);
        let start;
        if self.now.deformation.is_empty() {
            let strains = self.now.strain.iter().zip(&self.start.strain);
            for (change, (end, start)) in self.strain_change.iter_mut().zip(strains) {
                *change = end - start;
            }
            start = Instant::now();
            material.update(
                self.family,
                plugin::Batch {
                    stress: &mut self.stress,
                    statev: &mut self.now.state,
                    ddsdde: Some(&mut self.tangent),
                    strain: &self.start.strain,
                    dstrain: &self.strain_change,
                    temp: &self.start.temperature,
                    dtemp: &self.temperature_change,
                    iterate,
                    reports: Some(reports),
                },
            );
        } else {
            start = Instant::now();
            material.update_finite(plugin::FiniteBatch {
                stress: &mut self.stress,
                statev: &mut self.now.state,
                ddsdde: &mut self.tangent,
                deformations: [&self.start.deformation, &self.now.deformation],
                temp: &self.start.temperature,
                dtemp: &self.temperature_change,
                iterate,
                reports,
            });
        }
        let mut tally = Tally {
            seconds: start.elapsed().as_secs_f64(),
            ..Tally::default()
        };

        for (point, report) in reports.iter().enumerate() {
            if report.status < 0 {
                return Err((point, plugin::message(report)));
            }
            tally.local_steps += report.local_steps as u64;
            tally.iterating += usize::from(report.status == SMA_ITERATING);
            self.flags[point] = report.flags;
            tally.at_apex += usize::from(report.flags & SMA_FLAG_APEX != 0);
            tally.reorienting += usize::from(report.flags & BOTH_SURFACES == BOTH_SURFACES);
        }
        Ok(tally)
    }

    /// Whether the last pass left all the points of any group of `length` at the apex.
    pub fn any_run_at_apex(&self, length: usize) -> bool {
        let mut runs = self.flags.chunks_exact(length);
        runs.any(|run| run.iter().all(|flags| flags & SMA_FLAG_APEX != 0))
    }

    /// Column-major.
    #[inline(always)]
    pub fn tangent_of(&self, point: usize) -> &[f64] {
        let size = self.components * self.components;
        &self.tangent[size * point..][..size]
    }

    pub fn keep_iterates(&mut self) {
        std::mem::swap(&mut self.iterate, &mut self.kept_iterate);
        self.has_iterates = true;
    }

    /// Makes the last pass a sub-increment of the held points, and lets go of them.
    pub fn split(&mut self) {
        let (now, start) = (&self.now, &mut self.start);
        for point in (0..self.held.len()).filter(|&point| self.held[point]) {
            self.unsplit.get_or_insert_with(|| start.clone());
            let [strain, state] =
                [self.components, self.state_size].map(|n| n * point..n * (point + 1));
            start.strain[strain.clone()].copy_from_slice(&now.strain[strain]);
            start.state[state.clone()].copy_from_slice(&now.state[state]);
            if let Some(&deformation) = now.deformation.get(point) {
                start.deformation[point] = deformation;
            }
            start.temperature[point] = now.temperature[point];
            self.temperature_change[point] = 0.0;
        }
        self.held.fill(false);
    }

    pub fn commit(&mut self) {
        self.unsplit = None;
        self.start.copy_from(&self.now);
    }

    pub fn result(&self, point: usize) -> PointResult {
        let (mut result, n, m) = (PointResult::default(), self.components, self.state_size);
        result.stress[..n].copy_from_slice(&self.stress[n * point..][..n]);
        result.strain[..n].copy_from_slice(&self.now.strain[n * point..][..n]);
        result.statev[..m].copy_from_slice(&self.now.state[m * point..][..m]);
        if let Some(f) = self.now.deformation.get(point).map(|&f| Matrix3::from(f)) {
            let volume = f.determinant();
            result.deformation = Some(f);
            result.stress = mapped(&result.stress, &f).map(|stress| stress / volume);
        }
        result
    }
}
