//! All elements, evaluated side by side.

use std::borrow::Cow;
use std::time::Instant;

use anyhow::{Result, bail};
use rayon::prelude::*;

use super::batch::{Batch, Reference};
use super::condensation::Condensed;
use super::increment::PointResult;
use super::law::Law;
use super::points::{Response, Tally};
use super::{Algorithm, Scheme, Settings, Statistics};
use crate::fe::model::{Model, Step};

/// Enough to fill the plugin's vectors many times, few enough to stay in the first-level cache.
const POINTS_A_BATCH: usize = 64;

pub struct Body<'a> {
    model: &'a Model,
    laws: Vec<Law<'a>>,
    /// What stands in for each law that lacks a consistent tangent, while `replacing`.
    replacements: Vec<Option<Law<'a>>>,
    replacing: bool,
    pub batches: Vec<Batch>,
    algorithm: Algorithm,
    /// Whether a pass takes a single local step.
    projecting: bool,
    /// Whether the forces include the stress of a step's spurious stretch. A line search leaves it out.
    pub with_stretch_stress: bool,
    /// Whether every SMA has the parallel projection that follows the stress, and not the paper's.
    follows_stress: bool,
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
        let laws = laws.map(|material| Law::new(material, settings.scheme));
        let laws: Vec<_> = laws.collect::<Result<_>>()?;
        let replacements = model.materials.iter();
        let replacements = replacements.map(|material| Law::consistent(material, settings.scheme));
        let mut changing = Vec::from_iter(model.steps.iter().map(|step| &step.removed));
        changing.retain(|removed| !removed.is_empty());
        changing.dedup();
        let family = |index: usize| {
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
        order.sort_by_cached_key(|&index| (family(index), first_row(index)));
        let groups: Vec<&[usize]> = (order.chunk_by(|&a, &b| family(a) == family(b)))
            .flat_map(|alike| {
                alike.chunks(POINTS_A_BATCH.div_ceil(family(alike[0]).0.points().len()))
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
        let projection = settings.algorithm == Algorithm::ParallelProjection;
        let reference = Reference {
            displacement: None,
            large: false,
            temperature: model.initial_temperature[..].into(),
        };
        let batches = groups
            .par_iter()
            .zip(first_modes)
            .map(|(group, first_mode)| {
                Batch::new(
                    model,
                    group,
                    &laws[family(group[0]).1],
                    first_mode,
                    &reference,
                    projection,
                )
            });
        let batches = batches.collect();
        let mut schemes = (model.materials.iter())
            .filter_map(|material| Scheme::in_use(material, settings.scheme));
        Ok(Self {
            model,
            laws,
            replacements: replacements.collect::<Result<_>>()?,
            replacing: false,
            batches,
            algorithm: settings.algorithm,
            projecting: projection,
            with_stretch_stress: true,
            follows_stress: schemes.all(|scheme| scheme == Scheme::Scalar),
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
        let reference = Reference {
            displacement: Some(self.in_global_axes(displacement).into()),
            large: step.large,
            temperature: temperature.into(),
        };
        let mut internal = vec![0.0; displacement.len()];
        for batch in &mut self.batches {
            let removed = step.removed.contains(&batch.elements[0]);
            if removed == batch.removed {
                continue;
            }
            batch.scatter_forces(&mut internal);
            let (law, projection) = (
                &self.laws[batch.material],
                self.algorithm == Algorithm::ParallelProjection,
            );
            *batch = Batch::new(
                self.model,
                &batch.elements,
                law,
                batch.first_mode,
                &reference,
                projection,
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
    pub fn set_large(&mut self, large: bool) {
        (self.batches.iter_mut()).for_each(|batch| batch.points.set_large(large && !batch.removed));
    }

    /// Opens a step at the converged displacement.
    pub fn open_step(&mut self, step: usize, displacement: &[f64]) -> Result<()> {
        self.set_large(self.model.steps[step].large);
        let displacement = self.in_global_axes(displacement);
        let open = |batch: &mut Batch| {
            batch.set_strains(&displacement);
            let outcome = batch.points.open_step(&self.laws[batch.material], step + 1);
            outcome.map_err(|failure| batch.explain(self.model, failure))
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
    pub fn begin(&mut self, temperature: &[f64]) {
        self.projecting = self.algorithm == Algorithm::ParallelProjection;
        self.replacing = false;
        (self.batches.par_iter_mut()).for_each(|batch| batch.begin(temperature));
    }

    /// One material pass: stresses, tangents and forces at this displacement.
    pub fn evaluate(
        &mut self,
        displacement: &[f64],
        response: Response,
        statistics: &mut Statistics,
    ) -> Result<Tally> {
        let start = Instant::now();
        let (model, projecting) = (self.model, self.projecting);
        let displacement = &*self.in_global_axes(displacement);
        let law = |material: usize| match &self.replacements[material] {
            Some(replacement) if self.replacing => replacement,
            _ => &self.laws[material],
        };
        let pass = |reports: &mut Vec<_>, batch: &mut Batch| {
            let start = Instant::now();
            batch.set_strains(displacement);
            let outcome = batch.points.update(
                law(batch.material),
                response,
                projecting,
                self.with_stretch_stress,
                reports,
            );
            let largest = batch.set_forces(displacement);
            let tally = outcome.map_err(|failure| batch.explain(model, failure))?;
            Ok((tally, largest, start.elapsed().as_secs_f64()))
        };
        let outcomes: Vec<Result<_>> = self
            .batches
            .par_iter_mut()
            .filter(|batch| !batch.removed)
            .map_init(Vec::new, pass)
            .collect();
        let (mut total, mut busy) = (Tally::default(), f64::MIN_POSITIVE);
        self.force_scale = 0.0;
        for outcome in outcomes {
            let (tally, largest, seconds) = outcome?;
            self.force_scale = self.force_scale.max(largest);
            total.add(&tally);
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
        self.batches.iter().map(Batch::strain_energy).sum()
    }

    /// Each element with modes: its stiffness, and its places in the vector of unknowns.
    pub fn condensed(&self) -> impl Iterator<Item = (&Condensed, &[usize])> {
        self.batches.iter().flat_map(Batch::condensed)
    }

    /// Whether the points' own iterates catch a step that overshoots, so that it needs no search.
    pub fn follows_stress(&self) -> bool {
        self.projecting
            && self.follows_stress
            && self.laws.iter().any(|law| matches!(law, Law::Sma(_)))
    }

    /// Turns to return mapping for the rest of the increment. False if that changes nothing.
    pub fn nest(&mut self) -> bool {
        std::mem::replace(&mut self.projecting, false)
    }

    /// Turns from cutting plane to the default scheme for the rest of the increment, under return
    /// mapping because one scheme cannot take up another's iterates. False if that changes nothing.
    pub fn replace_scheme(&mut self) -> bool {
        let changes = !self.replacing && self.replacements.iter().any(Option::is_some);
        if changes {
            (self.replacing, self.projecting) = (true, false);
        }
        changes
    }

    /// Whether the last pass left shear that equilibrium does not fix. Under a load that takes a whole
    /// element at the apex, since stressed neighbours hold single points.
    pub fn shears_freely(&self, loaded: bool) -> bool {
        let length = |batch: &Batch| if loaded { batch.points_each } else { 1 };
        (self.batches.iter()).any(|batch| batch.points.any_run_at_apex(length(batch)))
    }

    /// An element's shear modulus, after an elastic pass.
    pub fn shear_modulus(&self, element: usize) -> f64 {
        let (batch, place) = self.places[element];
        let batch = &self.batches[batch];
        let tangent = batch.points.tangent_of(place * batch.points_each);
        tangent[tangent.len() - 1]
    }

    /// Gives the last pass's tangents this floor, as a share of the elastic shear stiffness.
    pub fn move_floor(&mut self, floor: f64) {
        let laws = &self.laws;
        (self.batches.par_iter_mut())
            .for_each(|batch| batch.points.move_floor(&laws[batch.material], floor));
    }

    /// Under parallel projection, makes later passes follow the strain as linearised at the last one.
    pub fn linearise(&mut self) {
        if self.algorithm == Algorithm::ParallelProjection {
            (self.batches.iter_mut()).for_each(|batch| batch.points.linearise());
        }
    }

    /// The same for an increment that was extrapolated, where the whole of ΔFᵀ ΔF is spurious.
    pub fn linearise_extrapolation(&mut self) {
        let share = (self.algorithm == Algorithm::ParallelProjection).then_some(1.0);
        (self.batches.iter_mut()).for_each(|batch| batch.points.linearise_at_start(share));
    }

    /// Makes later passes step from the local iterates that the last pass left.
    pub fn keep_iterates(&mut self) {
        (self.batches.iter_mut()).for_each(|batch| batch.points.keep_iterates());
    }

    /// Makes the last pass a sub-increment of the points that were held.
    pub fn split(&mut self) {
        (self.batches.iter_mut()).for_each(|batch| batch.points.split());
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
            .map(Law::state_size)
            .fold(sma::SMA_NSTATV, usize::max)
    }

    /// A point as the last pass left it.
    pub fn point(&self, element: usize, point: usize) -> PointResult {
        let (batch, place) = self.places[element];
        self.batches[batch].result(place, point)
    }
}
