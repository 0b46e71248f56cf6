//! The integration points of a batch, packed for one call to their law.

mod linearised;
mod tangent_floor;

use std::time::Instant;

use nalgebra::Matrix3;
use sma::{
    SMA_FLAG_APEX, SMA_FLAG_FORWARD, SMA_FLAG_REVERSE, SMA_ITERATING, SMA_NITERATE, SmaReport,
};

use self::linearised::Linearisation;
use super::increment::PointResult;
use super::kinematics::{DeformationGradient, logarithmic_strain};
use super::law::ConstitutiveLaw;
use crate::fe::model::transform_tensor;
use crate::plugin::{self, Family};

const BOTH_TRANSFORMATIONS: i32 = SMA_FLAG_FORWARD | SMA_FLAG_REVERSE;

#[derive(Clone, Copy, PartialEq)]
pub enum UpdateMode {
    /// No point transforms.
    Elastic,
    Transforming,
    /// Points transform, except that one which has run both transformations stays elastic from then
    /// on.
    HoldingReorientation,
}

/// The counts of one material pass.
#[derive(Clone, Copy, Default)]
pub struct PointCounts {
    pub local_steps: u64,
    /// Points whose local residual is not yet within tolerance.
    pub iterating: usize,
    /// Points that were evaluated at their linearised strain, because the Newton step strained them
    /// spuriously.
    pub linearised: usize,
    pub at_apex: usize,
    /// Points at which both transformations ran.
    pub reorienting: usize,
    /// The time inside the law, summed over threads.
    pub seconds: f64,
}

impl PointCounts {
    pub fn unconverged(&self) -> usize {
        self.iterating + self.linearised
    }

    pub fn add(&mut self, other: &Self) {
        self.local_steps += other.local_steps;
        self.iterating += other.iterating;
        self.linearised += other.linearised;
        self.at_apex += other.at_apex;
        self.reorienting += other.reorienting;
        self.seconds += other.seconds;
    }
}

/// The point that failed, and why.
pub type PointFailure = (usize, String);

/// The strain, state and temperature of the points at one time.
#[derive(Clone)]
pub struct PointStates {
    /// Green strain under large deformation.
    pub strain: Vec<f64>,
    /// The deformation gradients. There are none under small strain.
    pub deformation: Vec<DeformationGradient>,
    state: Vec<f64>,
    temperature: Vec<f64>,
}

impl PointStates {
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
    /// The values of the last pass. `stress` and `tangent` are of that pass too.
    pub current: PointStates,
    /// The second Piola-Kirchhoff stress under large deformation.
    pub stress: Vec<f64>,
    tangent: Vec<f64>,
    /// The last converged increment.
    start: PointStates,
    initial_temperature: Vec<f64>,
    /// The material axes of each point. The list is empty without an orientation.
    axes: Vec<Matrix3<f64>>,
    strain_change: Vec<f64>,
    temperature_change: Vec<f64>,
    /// The local iterates of the last pass. Return mapping has none.
    iterate: Vec<f64>,
    /// The iterates that every pass starts from, so that a rejected line search trial changes
    /// nothing.
    kept_iterate: Vec<f64>,
    /// Whether this increment has kept any iterates yet.
    has_iterates: bool,
    /// See [`UpdateMode::HoldingReorientation`].
    held: Vec<bool>,
    /// The plugin's flags from the last pass in which points could transform.
    flags: Vec<i32>,
    /// The start of the increment, saved while sub-increments have advanced `start`.
    increment_start: Option<PointStates>,
    linearisation: Linearisation,
}

impl Points {
    pub fn new(
        law: &ConstitutiveLaw,
        truss: bool,
        temperature: Vec<f64>,
        axes: Vec<Matrix3<f64>>,
        needs_iterates: bool,
    ) -> Self {
        let family = if truss { Family::TRUSS } else { Family::SOLID };
        let (components, count) = (family.ntens(), temperature.len());
        let zeros = |each: usize| vec![0.0; each * count];
        let iterate = zeros(if needs_iterates { SMA_NITERATE } else { 0 });
        let current = PointStates {
            strain: zeros(components),
            deformation: Vec::new(),
            state: zeros(law.state_size()),
            temperature: temperature.clone(),
        };
        Self {
            family,
            components,
            state_size: law.state_size(),
            start: current.clone(),
            current,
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
            increment_start: None,
            linearisation: Linearisation::default(),
        }
    }

    /// Chooses the measure of strain for the passes to come.
    pub fn set_nlgeom(&mut self, nlgeom: bool) {
        let count = if nlgeom { self.held.len() } else { 0 };
        self.current
            .deformation
            .resize(count, DeformationGradient::default());
    }

    /// Opens a step at the strains just set, which are the converged ones in the step's own measure.
    pub fn open_step(&mut self, law: &ConstitutiveLaw, number: usize) -> Result<(), PointFailure> {
        self.start.strain.clone_from(&self.current.strain);
        self.start.deformation.clone_from(&self.current.deformation);
        let ConstitutiveLaw::Sma(material) = law else {
            return Ok(());
        };
        let states = self.start.state.chunks_exact_mut(self.state_size);
        for (point, (state, strain)) in states
            .zip(self.current.strain.chunks(self.components))
            .enumerate()
        {
            let logarithmic = self.current.deformation.get(point).map(logarithmic_strain);
            let strain = logarithmic.as_ref().map_or(strain, |strain| strain);
            (material.begin_step(self.family, state, strain, number))
                .map_err(|error| (point, error.to_string()))?;
        }
        Ok(())
    }

    /// Starts an increment that ends at these temperatures.
    pub fn begin_increment(&mut self, temperatures: impl Iterator<Item = f64>) {
        if let Some(start) = self.increment_start.take() {
            self.start = start;
        }
        for (point, temperature) in temperatures.enumerate() {
            self.current.temperature[point] = temperature;
            self.temperature_change[point] = temperature - self.start.temperature[point];
        }
        self.has_iterates = false;
        self.linearise_at_start(None);
        self.held.fill(false);
    }

    /// Computes stress and tangent at the current strain. It is return mapping unless
    /// `uses_iterates`.
    ///
    /// `reports` is scratch, which batches share so that it stays in the cache.
    pub fn update(
        &mut self,
        law: &ConstitutiveLaw,
        update_mode: UpdateMode,
        uses_iterates: bool,
        with_spurious_stress: bool,
        reports: &mut Vec<SmaReport>,
    ) -> Result<PointCounts, PointFailure> {
        self.remove_spurious_strain();
        let outcome = self.update_stress(law, update_mode, uses_iterates, reports);
        let linearised = self.restore_spurious_strain(with_spurious_stress);
        outcome.map(|counts| PointCounts {
            linearised,
            ..counts
        })
    }

    fn update_stress(
        &mut self,
        law: &ConstitutiveLaw,
        update_mode: UpdateMode,
        uses_iterates: bool,
        reports: &mut Vec<SmaReport>,
    ) -> Result<PointCounts, PointFailure> {
        let material = match law {
            ConstitutiveLaw::Sma(material) if update_mode != UpdateMode::Elastic => material,
            _ => return self.update_elastic(law, false),
        };
        let mut counts = self.update_transforming(material, uses_iterates, reports)?;
        if update_mode == UpdateMode::HoldingReorientation {
            for (held, report) in self.held.iter_mut().zip(reports) {
                *held |= report.flags & BOTH_TRANSFORMATIONS == BOTH_TRANSFORMATIONS;
            }
            counts.add(&self.update_elastic(law, true)?);
        }
        Ok(counts)
    }

    fn update_elastic(
        &mut self,
        law: &ConstitutiveLaw,
        only_held: bool,
    ) -> Result<PointCounts, PointFailure> {
        let (start, n) = (Instant::now(), self.components);
        for (point, &temperature) in self.current.temperature.iter().enumerate() {
            if only_held && !self.held[point] {
                continue;
            }
            let strain = &self.current.strain[n * point..][..n];
            let stress = &mut self.stress[n * point..][..n];
            let tangent = &mut self.tangent[n * n * point..][..n * n];
            let initial = self.initial_temperature[point];
            match (law, strain.first_chunk()) {
                (ConstitutiveLaw::Sma(material), _) => {
                    let state = &self.start.state[self.state_size * point..][..self.state_size];
                    match self.current.deformation.get(point) {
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
                (ConstitutiveLaw::Elastic(elastic), Some(strain)) => {
                    let deformation = self.current.deformation.get(point);
                    if deformation.is_some_and(|&f| Matrix3::from(f).determinant() <= 0.0) {
                        return Err((point, "the element is inverted".into()));
                    }
                    let (axes, nlgeom) = (self.axes.get(point), deformation.is_some());
                    let outcome = elastic.solid(strain, [initial, temperature], axes, nlgeom);
                    stress.copy_from_slice(&outcome.0);
                    tangent.copy_from_slice(outcome.1.as_flattened());
                }
                (ConstitutiveLaw::Elastic(elastic), None) => {
                    (stress[0], tangent[0]) = elastic.uniaxial(strain[0], temperature, initial);
                }
            }
        }
        Ok(PointCounts {
            seconds: start.elapsed().as_secs_f64(),
            ..PointCounts::default()
        })
    }

    fn update_transforming(
        &mut self,
        material: &plugin::Material,
        uses_iterates: bool,
        reports: &mut Vec<SmaReport>,
    ) -> Result<PointCounts, PointFailure> {
        self.current.state.copy_from_slice(&self.start.state);
        match (uses_iterates, self.has_iterates) {
            (true, true) => self.iterate.copy_from_slice(&self.kept_iterate),
            (true, false) => self.iterate.fill(0.0),
            (false, _) => {}
        }
        reports.resize(self.current.temperature.len(), SmaReport::default());
        let iterate = uses_iterates.then_some(&mut self.iterate[..]);
        let start;
        if self.current.deformation.is_empty() {
            let strains = self.current.strain.iter().zip(&self.start.strain);
            for (change, (end, start)) in self.strain_change.iter_mut().zip(strains) {
                *change = end - start;
            }
            start = Instant::now();
            material.update(
                self.family,
                plugin::Batch {
                    stress: &mut self.stress,
                    statev: &mut self.current.state,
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
                statev: &mut self.current.state,
                ddsdde: &mut self.tangent,
                deformations: [&self.start.deformation, &self.current.deformation],
                temp: &self.start.temperature,
                dtemp: &self.temperature_change,
                iterate,
                reports,
            });
        }
        let mut counts = PointCounts {
            seconds: start.elapsed().as_secs_f64(),
            ..PointCounts::default()
        };

        for (point, report) in reports.iter().enumerate() {
            if report.status < 0 {
                return Err((point, plugin::message(report)));
            }
            counts.local_steps += report.local_steps as u64;
            counts.iterating += usize::from(report.status == SMA_ITERATING);
            self.flags[point] = report.flags;
            counts.at_apex += usize::from(report.flags & SMA_FLAG_APEX != 0);
            counts.reorienting +=
                usize::from(report.flags & BOTH_TRANSFORMATIONS == BOTH_TRANSFORMATIONS);
        }
        Ok(counts)
    }

    /// Whether the last pass left all the points of any group of `length` at the apex.
    pub fn any_group_at_apex(&self, length: usize) -> bool {
        let mut runs = self.flags.chunks_exact(length);
        runs.any(|run| run.iter().all(|flags| flags & SMA_FLAG_APEX != 0))
    }

    /// The tangent of one point, column-major.
    #[inline(always)]
    pub fn tangent_of(&self, point: usize) -> &[f64] {
        let size = self.components * self.components;
        &self.tangent[size * point..][..size]
    }

    pub fn keep_iterates(&mut self) {
        std::mem::swap(&mut self.iterate, &mut self.kept_iterate);
        self.has_iterates = true;
    }

    /// Commits the last pass as a sub-increment of the held points, and releases them.
    pub fn commit_sub_increment(&mut self) {
        let (now, start) = (&self.current, &mut self.start);
        for point in (0..self.held.len()).filter(|&point| self.held[point]) {
            self.increment_start.get_or_insert_with(|| start.clone());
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
        self.increment_start = None;
        self.start.copy_from(&self.current);
    }

    pub fn result(&self, point: usize) -> PointResult {
        let (mut result, n, m) = (PointResult::default(), self.components, self.state_size);
        result.stress[..n].copy_from_slice(&self.stress[n * point..][..n]);
        result.strain[..n].copy_from_slice(&self.current.strain[n * point..][..n]);
        result.statev[..m].copy_from_slice(&self.current.state[m * point..][..m]);
        if let Some(f) = self
            .current
            .deformation
            .get(point)
            .map(|&f| Matrix3::from(f))
        {
            let volume = f.determinant();
            result.deformation = Some(f);
            result.stress = transform_tensor(&result.stress, &f).map(|stress| stress / volume);
        }
        result
    }
}
