//! Walks through the steps and their increments.

use std::time::Instant;

use anyhow::{Context, Result, anyhow};

use super::body::Body;
use super::hourglass_modes::LoadedHourglass;
use super::increment::Increment;
use super::incrementation::Incrementation;
use super::newton::{InitialGuess, Newton};
use super::system::{Numbering, System};
use super::{Settings, Statistics};
use crate::fe::model::{DrivenSet, Loading, Model, Step};

/// Is called after each converged increment, with the totals so far. An error stops the run.
pub type Observer<'a> = dyn FnMut(&Increment, &Statistics) -> Result<()> + 'a;

/// Solves every step on the current thread pool. `statistics` is filled on failure too.
pub fn solve(
    model: &Model,
    settings: &Settings,
    statistics: &mut Statistics,
    observer: &mut Observer,
) -> Result<()> {
    let start = Instant::now();
    let numbering = Numbering::new(model);
    let ordered = Instant::now();
    let body = Body::new(model, settings, &numbering.rows)?;
    let geometry = ordered.elapsed();
    let system = System::new(model, numbering, &body)?;
    statistics.assembly_seconds += geometry.as_secs_f64();
    statistics.solve_seconds += (start.elapsed() - geometry).as_secs_f64();

    let displacement = vec![0.0; body.force.len()];
    let mut analysis = Analysis {
        model,
        newton: Newton::new(model, settings, body, system, statistics),
        reactions: displacement.clone(),
        displacement,
        peak_energies: [0.0; 2],
        loading: Loading {
            temperature: model.initial_temperature.clone(),
            ..Loading::default()
        },
        observer,
    };
    for (index, step) in model.steps.iter().enumerate() {
        (analysis.run_step(index, step))
            .with_context(|| format!("{}: step {}", step.location, index + 1))?;
    }
    Ok(())
}

struct Analysis<'a, 'b> {
    model: &'a Model,
    newton: Newton<'a>,
    /// The displacement of the last converged increment. `loading` and `reactions` are of that
    /// increment too.
    displacement: Vec<f64>,
    loading: Loading,
    reactions: Vec<f64>,
    /// The most hourglass energy and strain energy so far.
    peak_energies: [f64; 2],
    observer: &'a mut Observer<'b>,
}

/// The change over an increment, by unit of time.
struct Rates {
    displacement: Vec<f64>,
    loading: [Vec<f64>; 4],
}

impl Analysis<'_, '_> {
    fn run_step(&mut self, index: usize, step: &Step) -> Result<()> {
        let prescribed_dofs = |step: &Step| step.boundaries.iter().map(|b| b.0).collect::<Vec<_>>();
        let pairs = |step: &Step| {
            step.pairs
                .iter()
                .map(|active| active.pair)
                .collect::<Vec<_>>()
        };
        let released = self.apply_model_change(step)?;
        let same_supports = |last: &Step| {
            prescribed_dofs(last) == prescribed_dofs(step)
                && pairs(last) == pairs(step)
                && last.removed == step.removed
        };
        if !self.model.steps[..index].last().is_some_and(same_supports) {
            (self.newton).apply_supports(step, &self.loading.temperature)?;
        }
        let system = &mut self.newton.system;
        system.contact.open_step(
            step,
            &system.stiffness_scale,
            &mut self.newton.statistics.contact,
        );
        self.newton.body.open_step(index, &self.displacement)?;
        let step_start = self.displacement.clone();
        self.loading.prescribed = prescribed_dofs(step)
            .iter()
            .map(|&dof| step_start[dof])
            .collect();
        let start = self.model.loading(step, 0.0, &step_start);
        self.loading.rotations = start.rotations;
        let mut incrementation = Incrementation::new(step.controls);
        let mut last: Option<Rates> = None;
        while !incrementation.finished() {
            incrementation.check_count()?;
            let duration = incrementation.increment_end() - incrementation.time;
            let mut loading = self
                .model
                .loading(step, incrementation.increment_end(), &step_start);
            let remaining = 1.0 - incrementation.increment_end() / step.controls.period;
            sma_sparse::add_scaled(&mut loading.force, remaining, &released);
            (self.newton.system.supports).check_load(self.model, &loading.force)?;
            let loading_rates = [
                rate(&self.loading.prescribed, &loading.prescribed, duration),
                rate(&self.loading.rotations, &loading.rotations, duration),
                rate(&self.loading.force, &loading.force, duration),
                rate(&self.loading.temperature, &loading.temperature, duration),
            ];
            let mut displacement = self.displacement.clone();
            let guess = match last.take() {
                Some(last)
                    if self.newton.settings.extrapolate && last.match_loading(&loading_rates) =>
                {
                    sma_sparse::add_scaled(&mut displacement, duration, &last.displacement);
                    InitialGuess::Extrapolated
                }
                _ => InitialGuess::LastConverged,
            };
            let mut outcome = self.newton.solve(step, &loading, guess, &mut displacement);
            if outcome.is_err() && self.newton.saw_reorientation && self.newton.settings.safeguards
            {
                displacement.clone_from(&self.displacement);
                if let Ok(residuals) =
                    self.newton
                        .solve(step, &loading, InitialGuess::Relaxation, &mut displacement)
                {
                    self.newton.statistics.relaxations += 1;
                    outcome = Ok(residuals);
                }
            }
            match outcome {
                Ok(residuals) => {
                    incrementation.accept(&residuals);
                    let loaded = loading.force.iter().any(|&force| force != 0.0);
                    // Nothing would correct an extrapolated shear at the apex, so it would add up.
                    last = (!self.newton.body.has_undetermined_shear(loaded)).then(|| Rates {
                        displacement: rate(&self.displacement, &displacement, duration),
                        loading: loading_rates,
                    });
                    (self.displacement, self.loading) = (displacement, loading);
                    self.report(index, &incrementation, &residuals)?;
                }
                Err(cause) if cause.is::<LoadedHourglass>() => return Err(cause),
                Err(cause) => {
                    let place = format!(
                        "increment {}, from total time {:.6e} by {duration:.3e}",
                        incrementation.count + 1,
                        step.start_time + incrementation.time
                    );
                    (incrementation.cut_back())
                        .map_err(|limit| anyhow!("{place}: {cause:#}; {limit}"))?;
                    self.newton.statistics.cutbacks += 1;
                }
            }
        }
        Ok(())
    }

    /// Removes the elements, contact pairs and supports that `step` drops, and returns the forces
    /// that they had on the rest of the body. Those forces ramp to zero over the step.
    fn apply_model_change(&mut self, step: &Step) -> Result<Vec<f64>> {
        let mut forces = vec![0.0; 3 * self.model.nodes.len()];
        let Newton { body, system, .. } = &mut self.newton;
        body.change_model(
            step,
            &self.displacement,
            &self.loading.temperature,
            &mut forces,
        )?;
        system.contact.release(step, &mut forces);
        self.model.to_local(&mut forces);
        let mut released = vec![0.0; forces.len()];
        for (_, element) in self.model.elements_in(step) {
            for dof in element.nodes.iter().flat_map(|node| 3 * node..3 * node + 3) {
                released[dof] = forces[dof];
            }
        }
        for &dof in &step.released {
            released[dof] += self.reactions[dof];
        }
        Ok(released)
    }

    fn report(
        &mut self,
        step: usize,
        incrementation: &Incrementation,
        residuals: &[f64],
    ) -> Result<()> {
        self.reactions = self
            .newton
            .reactions(&self.loading.force, &self.displacement);
        let driven_set = |driven_set: &DrivenSet| {
            let dofs = driven_set
                .nodes
                .iter()
                .map(|node| 3 * node + driven_set.axis);
            let motion: f64 = dofs.clone().map(|dof| self.displacement[dof]).sum();
            let force = dofs
                .map(|dof| self.loading.force[dof] + self.reactions[dof])
                .sum();
            [motion / driven_set.nodes.len() as f64, force]
        };
        let driven_sets: Vec<_> = self.model.driven_sets.iter().map(driven_set).collect();
        let statistics = &mut *self.newton.statistics;
        if let Some(energies) = self.newton.body.energies() {
            self.peak_energies = [0, 1].map(|i| self.peak_energies[i].max(energies[i]));
            let [hourglass, strain] = self.peak_energies;
            statistics.hourglass_energy = hourglass / strain.max(1e-6 * hourglass);
        }
        statistics.increments += 1;
        let solves = statistics.global_iterations - self.newton.solves_before_attempt;
        statistics.max_increment_iterations = statistics.max_increment_iterations.max(solves);
        let body = &self.newton.body;
        let contact = &self.newton.system.contact;
        let mut force: Vec<_> = body.force.iter().map(|force| -force).collect();
        contact.add_forces(&mut force);
        force.iter_mut().for_each(|force| *force = -*force);
        let nodal = ..3 * self.model.nodes.len();
        let increment = Increment {
            step,
            number: incrementation.count,
            total_time: self.model.steps[step].start_time + incrementation.time,
            ends_step: incrementation.finished(),
            displacement: &body.in_global_axes(&self.displacement[nodal]),
            force: &body.in_global_axes(&force[nodal]),
            driven_sets: &driven_sets,
            tools: &contact.results(),
            temperature: &self.loading.temperature,
            point: &|element, point| body.point(element, point),
            state_size: body.state_size(),
            solves,
            residuals,
        };
        (self.observer)(&increment, statistics)
    }
}

impl Rates {
    /// Whether the loads keep their rates, so that the displacement is likely to keep its own.
    fn match_loading(&self, loading: &[Vec<f64>; 4]) -> bool {
        self.loading.iter().zip(loading).all(|(old, new)| {
            let tolerance = 1e-4 * sma_sparse::largest_magnitude(new);
            old.len() == new.len() && old.iter().zip(new).all(|(a, b)| (a - b).abs() <= tolerance)
        })
    }
}

/// The result is empty in the first increment, which has no `from` and may hold a jump.
fn rate(from: &[f64], to: &[f64], duration: f64) -> Vec<f64> {
    let pairs = from.iter().zip(to);
    pairs.map(|(from, to)| (to - from) / duration).collect()
}
