//! Newton's method on one increment.

mod apex;
mod contact;
mod relaxation;
mod residual;
mod update;

use anyhow::{Result, bail, ensure};
use nalgebra::Vector3;
use sma_sparse::{add_scaled, largest_magnitude, norm};

use self::{apex::ApexMonitor, residual::Residual};
use super::body::Body;
use super::points::{PointCounts, UpdateMode};
use super::system::System;
use super::{Settings, Statistics, constraints};
use crate::fe::model::{Element, Loading, Model, Step};

/// The largest out-of-balance force, relative to the largest force of a load or an element on a node.
const TOLERANCE: f64 = 1e-9;
/// With no load there is no force to compare with. A residual below this fraction of stiffness
/// times displacement is rounding.
const ROUNDING: f64 = 2e-15;
/// A residual up to this many times larger counts as rounding too, but only after a solve has
/// failed to reduce it. The whole load on a very slender part may be that small.
const ROUNDING_MARGIN: f64 = 50.0;
const FAR_FROM_EQUILIBRIUM: f64 = 2e-2;
const MAX_SOLVES: usize = 40;
/// After this many solves without progress, the increment falls back to return mapping.
const STALL_SOLVES: usize = 6;
/// Stress following gets at most this many solves, which leaves some for return mapping.
const MAX_STRESS_FOLLOWING_SOLVES: usize = 20;
/// After this many solves, cutting plane gives way to the default scheme, unless each solve gains a
/// digit.
const CUTTING_PLANE_SOLVES: usize = 3;
/// The most material passes at a fixed displacement in which the local iterates must converge.
const MAX_LOCAL_PASSES: usize = 60;
/// An increment with contact is given up after this many steps that would change a strain by this much.
const MAX_DIVERGENT_STEPS: usize = 2;
const DIVERGENT_STRAIN_STEP: f64 = 2.0;
/// The finite-difference step, as a fraction of the change in prescribed displacement.
const DIFFERENCE_STEP: f64 = 1e-5;
const EXACT_LINEAR_TOLERANCE: f64 = 1e-12;
const MAX_LINEAR_TOLERANCE: f64 = 1e-3;

/// The displacement from which the iterations of an increment start.
#[derive(Clone, Copy, PartialEq)]
pub enum InitialGuess {
    LastConverged,
    Extrapolated,
    /// The last converged displacement, for a second attempt in sub-increments.
    Relaxation,
}

pub struct Newton<'a> {
    model: &'a Model,
    pub settings: &'a Settings,
    pub body: Body<'a>,
    pub system: System<'a>,
    pub statistics: &'a mut Statistics,
    /// The largest displacement that an increment has started from. Diverging iterates must not
    /// raise it.
    displacement_scale: f64,
    /// The median length of an element's first edge.
    element_size: f64,
    update_mode: UpdateMode,
    /// Whether the last increment was near equilibrium before its first solve.
    started_near_equilibrium: bool,
    /// The count of linear solves when the last attempt at an increment began.
    pub solves_before_attempt: usize,
    /// Whether the last attempt at an increment found a point with both transformations.
    pub saw_reorientation: bool,
}

impl<'a> Newton<'a> {
    pub fn new(
        model: &'a Model,
        settings: &'a Settings,
        body: Body<'a>,
        system: System<'a>,
        statistics: &'a mut Statistics,
    ) -> Self {
        let end =
            |element: &Element, end: usize| Vector3::from(model.nodes[element.nodes[end]].position);
        let mut edges: Vec<_> = model
            .elements
            .iter()
            .map(|e| (end(e, 1) - end(e, 0)).norm())
            .collect();
        let middle = edges.len() / 2;
        Self {
            model,
            settings,
            body,
            system,
            statistics,
            displacement_scale: 0.0,
            element_size: *edges.select_nth_unstable_by(middle, f64::total_cmp).1,
            update_mode: UpdateMode::Transforming,
            started_near_equilibrium: false,
            solves_before_attempt: 0,
            saw_reorientation: false,
        }
    }

    /// Applies a step's supports, and refuses them if they leave a rigid-body motion.
    pub fn apply_supports(&mut self, step: &Step, temperature: &[f64]) -> Result<()> {
        // Under large deformation, a stress could hide a free rotation or feign one.
        self.body.set_nlgeom(false);
        self.body.begin_increment(temperature);
        let at_rest = vec![0.0; self.body.force.len()];
        (self.body).evaluate(&at_rest, UpdateMode::Elastic, self.statistics)?;
        self.system
            .apply_supports(step, &mut self.body, self.statistics)
    }

    /// The force of the supports on each degree of freedom, in the last pass.
    pub fn reactions(&mut self, force: &[f64], u: &[f64]) -> Vec<f64> {
        let mut reactions = self.system.out_of_balance(force, &self.body.force, u);
        constraints::gather_dependents(self.model, &mut reactions);
        reactions.iter_mut().for_each(|force| *force = -*force);
        reactions
    }

    /// Brings `u` to equilibrium and commits the points. On failure they stay as they were.
    ///
    /// Returns the relative residual before the first solve and after each.
    pub fn solve(
        &mut self,
        step: &Step,
        loading: &Loading,
        guess: InitialGuess,
        u: &mut [f64],
    ) -> Result<Vec<f64>> {
        self.displacement_scale = largest_magnitude(u).max(self.displacement_scale);
        self.solves_before_attempt = self.statistics.global_iterations;
        let converged = step.nlgeom.then(|| u.to_vec());
        if step.nlgeom {
            // The strain comes from F, which is rounded as if the elements had moved by their size.
            self.displacement_scale = self.displacement_scale.max(self.element_size);
            self.system
                .follower
                .pressures
                .clone_from(&loading.pressures);
        } else {
            self.system.follower.pressures.clear();
        }
        for (&(dof, _), &value) in step.boundaries.iter().zip(&loading.prescribed) {
            u[dof] = value;
        }
        constraints::set_dependents(self.model, u);
        self.system.contact.begin(step, loading, u);
        self.body.begin_increment(&loading.temperature);
        (self.update_mode, self.saw_reorientation) = (UpdateMode::Transforming, false);
        if guess == InitialGuess::Extrapolated
            && self.started_near_equilibrium
            && self.body.is_stress_following()
        {
            // Such a short increment will hardly overshoot, and return mapping is cheaper.
            self.body.switch_to_return_mapping();
        }
        let force = &loading.force;
        let mut history = Vec::new();
        if guess != InitialGuess::Extrapolated && self.settings.safeguards {
            history.extend(self.elastic_predictor(force, converged, u)?);
        }
        self.displacement_scale = largest_magnitude(u).max(self.displacement_scale);

        if guess == InitialGuess::Relaxation {
            self.relax(force, u, &mut history)?;
        } else {
            if guess == InitialGuess::Extrapolated {
                self.body.linearise_extrapolation();
            }
            let mut residual = self.evaluate(force, u)?;
            if guess == InitialGuess::Extrapolated && residual.counts.iterating > 0 {
                // One local step errs by as much as the extrapolation does, which would cost a solve.
                residual = self.take_local_step(force, u)?;
            }
            self.iterate(residual, force, u, &mut history)?;
        }
        self.system.contact.verify()?;
        self.body.commit();
        self.commit_contact();
        self.started_near_equilibrium = history[0] < FAR_FROM_EQUILIBRIUM;
        Ok(history)
    }

    fn iterate(
        &mut self,
        mut residual: Residual,
        force: &[f64],
        u: &mut [f64],
        history: &mut Vec<f64>,
    ) -> Result<()> {
        let earlier = history.len();
        let mut apex = ApexMonitor::new(&residual, self.system.contact.is_active());
        let mut divergent_steps = 0;
        loop {
            residual = self.update_contact(residual, force, u)?;
            residual = self.converge_points(residual, force, u)?;
            history.push(residual.relative);
            let recent = &history[earlier..];
            let stalled = matches!(*recent, [.., before, now] if now > 0.5 * before);
            let only_rounding =
                stalled && residual.near_rounding && residual.counts.unconverged() == 0;
            if residual.relative <= TOLERANCE || only_rounding {
                return Ok(());
            }
            // A stall from reorientation is left to `relax`.
            let regularisation = (apex.observe(recent.len(), &residual))
                .filter(|_| self.settings.safeguards && !self.saw_reorientation);
            let most = regularisation.map_or(MAX_SOLVES, |_| apex::MAX_SOLVES);
            if recent.len() > most {
                bail!(
                    "no equilibrium after {} iterations: a force of {:.3e} is left on {}",
                    recent.len() - 1,
                    residual.vector[residual.worst_dof],
                    self.body.describe(residual.worst_dof)
                );
            }
            let slow = matches!(*recent, [.., before, now] if now > 0.1 * before);
            let replace =
                self.settings.replace_scheme && slow && recent.len() > CUTTING_PLANE_SOLVES;
            if replace && self.body.replace_scheme() {
                self.statistics.scheme_fallbacks += 1;
                residual = self.evaluate(force, u)?;
            }
            let needs_fallback = match self.body.is_stress_following() {
                // At the apex there is no stress to follow.
                true => stress_following_stalled(recent) || residual.counts.at_apex > 0,
                false => stalled && recent.len() >= STALL_SOLVES,
            };
            if self.settings.safeguards && needs_fallback && self.body.switch_to_return_mapping() {
                self.statistics.fallbacks += 1;
                residual = self.evaluate(force, u)?;
            }
            // Loose solves are enough far from the answer, and keep the convergence quadratic.
            let needed = (0.1 * residual.relative).max(0.1 * TOLERANCE / residual.relative);
            // A penalty can put far more into the residual than any true force.
            let loosest = MAX_LINEAR_TOLERANCE / residual.relative.max(1.0);
            let (mut tolerance, mut acceptable) = (needed.min(loosest), 0.0);
            if let Some(regularisation) = regularisation {
                self.statistics.apex_aids += 1;
                self.body.set_tangent_floor(regularisation.floor);
                (tolerance, acceptable) = (
                    tolerance.min(apex::MAX_LINEAR_TOLERANCE),
                    regularisation.acceptable,
                );
            }
            let mut direction = self.newton_direction(&residual, tolerance)?;
            while let Some(opened) = self.open_tensile_contacts(&residual, &direction, force, u)? {
                residual = opened;
                direction = self.newton_direction(&residual, tolerance)?;
            }
            // Contacts that close and open in a diverged iterate would use up every solve.
            if self.system.contact.is_active() && !apex.is_physical {
                divergent_steps += usize::from(
                    self.body.largest_strain(&direction, self.statistics) > DIVERGENT_STRAIN_STEP,
                );
                ensure!(
                    divergent_steps < MAX_DIVERGENT_STEPS,
                    "the iterations diverge, with the largest force on {}",
                    self.body.describe(residual.worst_dof)
                );
            }
            residual = self.update_displacement(&residual, acceptable, direction, force, u)?;
        }
    }

    /// Moves `u` as if no point transformed, and returns the residual that this removed.
    ///
    /// Without stress, self-accommodating martensite is in equilibrium at any small shear strain,
    /// and this predictor picks zero. The solve is exact because no later iteration would correct
    /// its error.
    ///
    /// Under large deformation it is linear about the `converged` displacement, because the moved
    /// supports alone might turn the elements beside them inside out.
    fn elastic_predictor(
        &mut self,
        force: &[f64],
        converged: Option<Vec<f64>>,
        u: &mut [f64],
    ) -> Result<Option<f64>> {
        self.update_mode = UpdateMode::Elastic;
        let residual = match converged.filter(|converged| converged != u) {
            None => self.evaluate(force, u)?,
            Some(mut near) => {
                let mut vector = self.evaluate(force, &near)?.vector;
                (near.iter_mut().zip(&*u))
                    .for_each(|(near, far)| *near += DIFFERENCE_STEP * (far - *near));
                let perturbed = self.evaluate(force, &near)?;
                for (vector, perturbed) in vector.iter_mut().zip(&perturbed.vector) {
                    *vector += (perturbed - *vector) / DIFFERENCE_STEP;
                }
                // There is no force yet to compare with.
                Residual {
                    vector,
                    relative: 1.0,
                    ..perturbed
                }
            }
        };
        self.update_mode = UpdateMode::Transforming;
        if residual.relative <= TOLERANCE {
            return Ok(None);
        }
        add_scaled(
            u,
            1.0,
            &self.newton_direction(&residual, EXACT_LINEAR_TOLERANCE)?,
        );
        self.system
            .check_hourglass_load(force, TOLERANCE, self.statistics)?;
        Ok(Some(residual.relative))
    }

    /// Once the force residual has converged, repeats the material pass until the local iterates
    /// have converged too. That needs no linear solve.
    fn converge_points(
        &mut self,
        mut residual: Residual,
        force: &[f64],
        u: &[f64],
    ) -> Result<Residual> {
        for _ in 0..MAX_LOCAL_PASSES {
            self.body.keep_iterates();
            if residual.relative > TOLERANCE || residual.counts.unconverged() == 0 {
                return Ok(residual);
            }
            self.body.linearise();
            residual = self.evaluate(force, u)?;
        }
        let count = residual.counts.unconverged();
        bail!("{count} points still iterate after {MAX_LOCAL_PASSES} local steps")
    }

    /// Takes one more local step at the same displacement.
    fn take_local_step(&mut self, force: &[f64], u: &[f64]) -> Result<Residual> {
        self.body.keep_iterates();
        self.evaluate(force, u)
    }

    fn newton_direction(&mut self, residual: &Residual, mut tolerance: f64) -> Result<Vec<f64>> {
        if self.settings.exact_solves {
            self.system.force_refactorisation();
            tolerance = EXACT_LINEAR_TOLERANCE;
        }
        self.system.assemble(&mut self.body, self.statistics);
        self.system.contact.linearise();
        self.body.linearise();
        let mut direction =
            (self.system).solve(&self.body, &residual.vector, tolerance, self.statistics)?;
        self.limit_free_motion(&mut direction);
        Ok(direction)
    }

    fn evaluate(&mut self, force: &[f64], u: &[f64]) -> Result<Residual> {
        let counts = self.body.evaluate(u, self.update_mode, self.statistics)?;
        self.saw_reorientation |= counts.reorienting > 0;
        self.system
            .contact
            .evaluate(u, self.update_mode == UpdateMode::Elastic);
        self.form_residual(force, u, counts)
    }

    /// Forms the residual from the forces of the last pass.
    fn form_residual(&mut self, force: &[f64], u: &[f64], counts: PointCounts) -> Result<Residual> {
        let out_of_balance = self.system.out_of_balance(force, &self.body.force, u);
        let vector = self.system.restrict_to_unknowns(out_of_balance);
        let rounding = ROUNDING / TOLERANCE * self.displacement_scale;
        let force_scale = largest_magnitude(force)
            .max(self.body.force_scale)
            .max(f64::MIN_POSITIVE);
        // The rounding error of each force, divided by the tolerance.
        let mut floors = Vec::from_iter(self.system.stiffness_scale.iter().map(|k| rounding * k));
        let mut contact_residuals = Vec::new();
        for contact in self.system.contact.residuals() {
            let floor = ROUNDING / TOLERANCE * contact.sensitivity;
            floors[3 * contact.node..][..3]
                .iter_mut()
                .for_each(|sum| *sum += floor);
            contact_residuals.push((3 * contact.node, contact.force));
        }
        let (mut relative, mut worst_dof, mut near_rounding) = (0.0, 0, true);
        for (dof, r) in vector
            .iter()
            .map(|r| r.abs())
            .enumerate()
            .chain(contact_residuals)
        {
            near_rounding &= r <= ROUNDING_MARGIN * TOLERANCE * floors[dof];
            let scale = force_scale + floors[dof];
            if r > relative * scale {
                (relative, worst_dof) = (r / scale, dof);
            }
        }
        ensure!(
            norm(&vector).is_finite() && force_scale.is_finite(),
            "the forces overflowed; check the units of the loads and constants"
        );
        Ok(Residual {
            vector,
            relative,
            worst_dof,
            near_rounding,
            counts,
        })
    }
}

/// Whether stress following has stalled. It has no line search, so the residual may rise. It need
/// only reach a new minimum every few solves.
fn stress_following_stalled(history: &[f64]) -> bool {
    let least = |history: &[f64]| history.iter().copied().fold(f64::INFINITY, f64::min);
    let (earlier, recent) = history.split_at(history.len().saturating_sub(STALL_SOLVES));
    history.len() > MAX_STRESS_FOLLOWING_SOLVES || least(recent) >= least(earlier)
}
