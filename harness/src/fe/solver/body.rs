//! All elements of the model, evaluated in parallel.

use std::borrow::Cow;
use std::time::Instant;

use anyhow::{Result, bail};
use rayon::prelude::*;

use super::batch::{ElementBatch, ReferenceState};
use super::condensation::Condensed;
use super::increment::PointResult;
use super::law::ConstitutiveLaw;
use super::points::{PointCounts, UpdateMode};
use super::{Algorithm, Scheme, Settings, Statistics};
use crate::fe::model::{Model, Step};

/// Enough to fill the plugin's vectors many times, few enough to stay in the first-level cache.
const POINTS_PER_BATCH: usize = 64;

pub struct Body<'a> {
    model: &'a Model,
    laws: Vec<ConstitutiveLaw<'a>>,
    /// The fallback for each law that lacks a consistent tangent.
    consistent_laws: Vec<Option<ConstitutiveLaw<'a>>>,
    uses_consistent_laws: bool,
    pub batches: Vec<ElementBatch>,
    algorithm: Algorithm,
    /// Whether the points carry local iterates from pass to pass, as they do under parallel
    /// projection and stress following.
    uses_iterates: bool,
    /// Whether the forces include the stress of a Newton step's spurious strain. A line search
    /// leaves it out.
    pub with_spurious_stress: bool,
    /// Whether every SMA uses its iterates for stress following, and none for the paper's parallel
    /// projection.
    all_laws_follow_stress: bool,
    /// Each element's batch, and its place there.
    places: Vec<(usize, usize)>,
    /// For each mode, a node of its element. Vectors of unknowns list the modes after the nodes.
    pub mode_owners: Vec<usize>,
    /// ∫ Bᵀσ dV by unknown, from the last pass.
    pub force: Vec<f64>,
    /// The largest force of one element on one node, in the last pass.
    pub force_scale: f64,
}

impl<'a> Body<'a> {
    /// `rows` gives each node's block row; elements are stored in that order to share the cache.
    pub fn new(model: &'a Model, settings: &Settings, rows: &[usize]) -> Result<Self> {
        let laws = model.materials.iter();
        let laws = laws.map(|material| ConstitutiveLaw::new(material, settings.scheme));
        let laws: Vec<_> = laws.collect::<Result<_>>()?;
        let consistent_laws = model.materials.iter();
        let consistent_laws =
            consistent_laws.map(|material| ConstitutiveLaw::consistent(material, settings.scheme));
        let mut changing = Vec::from_iter(model.steps.iter().map(|step| &step.removed));
        changing.retain(|removed| !removed.is_empty());
        changing.dedup();
        let batch_key = |index: usize| {
            let element = &model.elements[index];
            (
                element.kind,
                element.material,
                element.orientation.is_some(),
                // The elements of a batch leave the model together.
                Vec::from_iter(changing.iter().map(|removed| removed.contains(&index))),
            )
        };
        let first_row = |index: usize| model.elements[index].nodes.iter().map(|&n| rows[n]).min();
        let mut order: Vec<usize> = (0..model.elements.len()).collect();
        order.sort_by_cached_key(|&index| (batch_key(index), first_row(index)));
        let groups: Vec<&[usize]> = (order.chunk_by(|&a, &b| batch_key(a) == batch_key(b)))
            .flat_map(|alike| {
                alike.chunks(POINTS_PER_BATCH.div_ceil(batch_key(alike[0]).0.points().len()))
            })
            .collect();
        let mut places = vec![(0, 0); order.len()];
        let (mut first_modes, mut mode_owners) = (Vec::new(), Vec::new());
        for (batch, group) in groups.iter().enumerate() {
            first_modes.push(model.nodes.len() + mode_owners.len());
            for (place, &index) in group.iter().enumerate() {
                places[index] = (batch, place);
                let element = &model.elements[index];
                mode_owners.extend(&element.nodes[..element.kind.mode_count()]);
            }
        }
        let needs_iterates = settings.algorithm == Algorithm::ParallelProjection;
        let reference = ReferenceState {
            displacement: None,
            nlgeom: false,
            temperature: model.initial_temperature[..].into(),
        };
        let batches = groups
            .par_iter()
            .zip(first_modes)
            .map(|(group, first_mode)| {
                ElementBatch::new(
                    model,
                    group,
                    &laws[batch_key(group[0]).1],
                    first_mode,
                    &reference,
                    needs_iterates,
                )
            });
        let batches = batches.collect();
        let mut schemes = (model.materials.iter())
            .filter_map(|material| Scheme::in_use(material, settings.scheme));
        Ok(Self {
            model,
            laws,
            consistent_laws: consistent_laws.collect::<Result<_>>()?,
            uses_consistent_laws: false,
            batches,
            algorithm: settings.algorithm,
            uses_iterates: needs_iterates,
            with_spurious_stress: true,
            all_laws_follow_stress: schemes.all(|scheme| scheme == Scheme::Scalar),
            places,
            force: vec![0.0; 3 * (model.nodes.len() + mode_owners.len())],
            mode_owners,
            force_scale: 0.0,
        })
    }

    /// Takes out the elements that `step` removes, and puts back the others free of strain and state.
    ///
    /// `released` gains the forces that the former had on the nodes, in the global axes.
    pub fn change_model(
        &mut self,
        step: &Step,
        displacement: &[f64],
        temperature: &[f64],
        released: &mut [f64],
    ) -> Result<()> {
        let reference = ReferenceState {
            displacement: Some(self.in_global_axes(displacement).into()),
            nlgeom: step.nlgeom,
            temperature: temperature.into(),
        };
        let mut internal = vec![0.0; displacement.len()];
        for batch in &mut self.batches {
            let removed = step.removed.contains(&batch.elements[0]);
            if removed == batch.removed {
                continue;
            }
            batch.scatter_forces(&mut internal);
            let (law, needs_iterates) = (
                &self.laws[batch.material],
                self.algorithm == Algorithm::ParallelProjection,
            );
            *batch = ElementBatch::new(
                self.model,
                &batch.elements,
                law,
                batch.first_mode,
                &reference,
                needs_iterates,
            );
            batch.removed = removed;
            if let Some(element) = batch.inverted().filter(|_| !removed) {
                bail!(
                    "element {} cannot be added: its nodes have moved so that it is inverted",
                    self.model.elements[element].label
                );
            }
        }
        sma_sparse::add_scaled(released, -1.0, &internal[..released.len()]);
        Ok(())
    }

    /// Chooses the measure of strain for the passes to come.
    pub fn set_nlgeom(&mut self, nlgeom: bool) {
        (self.batches.iter_mut())
            .for_each(|batch| batch.points.set_nlgeom(nlgeom && !batch.removed));
    }

    /// Opens a step at the converged displacement.
    pub fn open_step(&mut self, step: usize, displacement: &[f64]) -> Result<()> {
        self.set_nlgeom(self.model.steps[step].nlgeom);
        let displacement = self.in_global_axes(displacement);
        let open = |batch: &mut ElementBatch| {
            batch.set_strains(&displacement);
            let outcome = batch.points.open_step(&self.laws[batch.material], step + 1);
            outcome.map_err(|failure| batch.failure_error(self.model, failure))
        };
        (self.batches.par_iter_mut().filter(|batch| !batch.removed)).try_for_each(open)
    }

    pub fn in_global_axes<'v>(&self, vector: &'v [f64]) -> Cow<'v, [f64]> {
        let mut vector = Cow::from(vector);
        if !self.model.frames.is_empty() {
            self.model.to_global(vector.to_mut());
        }
        vector
    }

    /// Starts an increment that ends at these nodal temperatures.
    pub fn begin_increment(&mut self, temperature: &[f64]) {
        self.uses_iterates = self.algorithm == Algorithm::ParallelProjection;
        self.uses_consistent_laws = false;
        (self.batches.par_iter_mut()).for_each(|batch| batch.begin_increment(temperature));
    }

    /// One material pass: stresses, tangents and forces at this displacement.
    pub fn evaluate(
        &mut self,
        displacement: &[f64],
        update_mode: UpdateMode,
        statistics: &mut Statistics,
    ) -> Result<PointCounts> {
        let start = Instant::now();
        let (model, uses_iterates) = (self.model, self.uses_iterates);
        let displacement = &*self.in_global_axes(displacement);
        let law = |material: usize| match &self.consistent_laws[material] {
            Some(consistent) if self.uses_consistent_laws => consistent,
            _ => &self.laws[material],
        };
        let pass = |reports: &mut Vec<_>, batch: &mut ElementBatch| {
            let start = Instant::now();
            batch.set_strains(displacement);
            let outcome = batch.points.update(
                law(batch.material),
                update_mode,
                uses_iterates,
                self.with_spurious_stress,
                reports,
            );
            let largest = batch.set_forces(displacement);
            let counts = outcome.map_err(|failure| batch.failure_error(model, failure))?;
            Ok((counts, largest, start.elapsed().as_secs_f64()))
        };
        let outcomes: Vec<Result<_>> = self
            .batches
            .par_iter_mut()
            .filter(|batch| !batch.removed)
            .map_init(Vec::new, pass)
            .collect();
        let (mut total, mut busy) = (PointCounts::default(), f64::MIN_POSITIVE);
        self.force_scale = 0.0;
        for outcome in outcomes {
            let (counts, largest, seconds) = outcome?;
            self.force_scale = self.force_scale.max(largest);
            total.add(&counts);
            busy += seconds;
        }
        // Threads overlap, so the material gets its share of the time on the wall clock.
        let material = start.elapsed().as_secs_f64() * total.seconds / busy;

        self.force.fill(0.0);
        for batch in &self.batches {
            batch.scatter_forces(&mut self.force);
        }
        model.to_local(&mut self.force);

        statistics.material_passes += 1;
        statistics.local_steps += total.local_steps;
        statistics.material_seconds += material;
        statistics.assembly_seconds += start.elapsed().as_secs_f64() - material;
        Ok(total)
    }

    /// The largest strain component that a change of displacement causes.
    pub fn largest_strain(&self, change: &[f64], statistics: &mut Statistics) -> f64 {
        let start = Instant::now();
        let change = &*self.in_global_axes(change);
        let strains = self
            .batches
            .par_iter()
            .filter(|batch| !batch.removed)
            .map(|batch| batch.largest_strain(change));
        let largest = strains.reduce(|| 0.0, f64::max);
        statistics.assembly_seconds += start.elapsed().as_secs_f64();
        largest
    }

    /// The energy in the hourglass springs and the strain energy, if there are such springs.
    pub fn energies(&self) -> Option<[f64; 2]> {
        let hourglass: f64 = self
            .batches
            .iter()
            .map(|batch| batch.hourglass_energy)
            .sum();
        (hourglass > 0.0).then(|| [hourglass, self.strain_energy()])
    }

    pub fn strain_energy(&self) -> f64 {
        self.batches.iter().map(ElementBatch::strain_energy).sum()
    }

    /// Each element with modes: its stiffness, and its places in the vector of unknowns.
    pub fn condensed(&self) -> impl Iterator<Item = (&Condensed, &[usize])> {
        self.batches.iter().flat_map(ElementBatch::condensed)
    }

    /// Whether the passes use stress following. It corrects an overshoot at each point, so no line
    /// search is needed.
    pub fn is_stress_following(&self) -> bool {
        self.uses_iterates
            && self.all_laws_follow_stress
            && self
                .laws
                .iter()
                .any(|law| matches!(law, ConstitutiveLaw::Sma(_)))
    }

    /// Switches to return mapping for the rest of the increment. Returns false if it was in use
    /// already.
    pub fn switch_to_return_mapping(&mut self) -> bool {
        std::mem::replace(&mut self.uses_iterates, false)
    }

    /// Replaces cutting plane by the default scheme for the rest of the increment. Returns false if
    /// that changes nothing.
    ///
    /// It also switches to return mapping, because one scheme cannot use another's iterates.
    pub fn replace_scheme(&mut self) -> bool {
        let changes =
            !self.uses_consistent_laws && self.consistent_laws.iter().any(Option::is_some);
        if changes {
            (self.uses_consistent_laws, self.uses_iterates) = (true, false);
        }
        changes
    }

    /// Whether the last pass left shear strain that equilibrium does not determine.
    ///
    /// Without load, one point at the apex is enough. Under load it takes a whole element, because
    /// stressed neighbours constrain a single point.
    pub fn has_undetermined_shear(&self, loaded: bool) -> bool {
        let length = |batch: &ElementBatch| if loaded { batch.points_per_element } else { 1 };
        (self.batches.iter()).any(|batch| batch.points.any_group_at_apex(length(batch)))
    }

    /// An element's shear modulus, after an elastic pass.
    pub fn shear_modulus(&self, element: usize) -> f64 {
        let (batch, place) = self.places[element];
        let batch = &self.batches[batch];
        let tangent = batch.points.tangent_of(place * batch.points_per_element);
        tangent[tangent.len() - 1]
    }

    /// Sets the least shear stiffness of the last pass's tangents, as a fraction of the elastic
    /// one.
    pub fn set_tangent_floor(&mut self, floor: f64) {
        let laws = &self.laws;
        (self.batches.par_iter_mut())
            .for_each(|batch| batch.points.set_tangent_floor(&laws[batch.material], floor));
    }

    /// Makes later passes use the strain linearised about the last pass. It does nothing under
    /// return mapping.
    pub fn linearise(&mut self) {
        if self.algorithm == Algorithm::ParallelProjection {
            (self.batches.iter_mut()).for_each(|batch| batch.points.linearise());
        }
    }

    /// Linearises the strain of an extrapolated increment, in which the whole of ΔFᵀ ΔF is
    /// spurious.
    pub fn linearise_extrapolation(&mut self) {
        let factor = (self.algorithm == Algorithm::ParallelProjection).then_some(1.0);
        (self.batches.iter_mut()).for_each(|batch| batch.points.linearise_at_start(factor));
    }

    /// Makes later passes step from the local iterates that the last pass left.
    pub fn keep_iterates(&mut self) {
        (self.batches.iter_mut()).for_each(|batch| batch.points.keep_iterates());
    }

    /// Commits the last pass as a sub-increment of the points that were held.
    pub fn commit_sub_increment(&mut self) {
        (self.batches.iter_mut()).for_each(|batch| batch.points.commit_sub_increment());
    }

    /// Makes the last pass the start of the next increment.
    pub fn commit(&mut self) {
        (self.batches.par_iter_mut()).for_each(|batch| batch.points.commit());
    }

    /// An unknown as a message names it.
    pub fn describe(&self, unknown: usize) -> String {
        let Some(mode) = (unknown / 3).checked_sub(self.model.nodes.len()) else {
            return self.model.describe(unknown);
        };
        let node = self.model.nodes[self.mode_owners[mode]].label;
        format!("an incompatible mode of an element at node {node}")
    }

    pub fn state_size(&self) -> usize {
        self.laws
            .iter()
            .map(ConstitutiveLaw::state_size)
            .fold(sma::SMA_NSTATV, usize::max)
    }

    /// A point as the last pass left it.
    pub fn point(&self, element: usize, point: usize) -> PointResult {
        let (batch, place) = self.places[element];
        self.batches[batch].result(place, point)
    }
}
