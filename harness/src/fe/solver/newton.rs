//! Newton's method on one increment.

mod advance;
mod apex;
mod balance;
mod contact;
mod relaxation;

use anyhow::{Result, bail, ensure};
use nalgebra::Vector3;
use sma_sparse::{add_scaled, largest_magnitude, norm};

use self::{apex::Apex, balance::Balance};
use super::body::Body;
use super::points::{Response, Tally};
use super::system::System;
use super::{Settings, Statistics, constraints};
use crate::fe::model::{Element, Loading, Model, Step};

/// The largest out-of-balance force, relative to the largest force of a load or an element on a node.
const TOLERANCE: f64 = 1e-9;
/// With no load there is no force to compare with. A residual below this fraction of stiffness
/// times displacement is rounding.
const ROUNDING: f64 = 2e-15;
/// Up to this many times more is rounding too, once a solve has failed to reduce it. It cannot be
/// accepted unseen: the whole load of a very slender part may be that small.
const ROUNDING_MARGIN: f64 = 50.0;
const FAR_FROM_BALANCE: f64 = 2e-2;
const MAX_SOLVES: usize = 40;
/// Solves after which parallel projection, if it stalls, gives way to return mapping.
const PATIENCE: usize = 6;
/// The most solves in which the projection follows the stress, so that some are left to recover in.
const MAX_FOLLOWING: usize = 20;
/// Solves after which cutting plane gives way to the default scheme, unless each gains a digit.
const CONTINUUM_PATIENCE: usize = 3;
/// Passes at a fixed displacement that parallel projection may take to finish its points.
const MAX_SETTLING_PASSES: usize = 60;
/// An increment with contact is given up after this many steps that would change a strain by this much.
const MAX_ABSURD_STEPS: usize = 2;
const ABSURD_STRAIN_STEP: f64 = 2.0;
/// The share of a move that shows its first-order effect.
const PROBE: f64 = 1e-5;
const EXACT_SOLVE: f64 = 1e-12;
const LOOSEST_SOLVE: f64 = 1e-3;

/// Where the displacement that an increment starts from came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Converged,
    Extrapolated,
    /// The converged one, for a second attempt in sub-increments.
    Relaxing,
}

pub struct Newton<'a> {
    model: &'a Model,
    pub settings: &'a Settings,
    pub body: Body<'a>,
    pub system: System<'a>,
    pub statistics: &'a mut Statistics,
    /// The largest displacement that an iteration has started from. Iterates that stray must not raise it.
    displacement_scale: f64,
    /// The median length of an element's first edge.
    element_size: f64,
    response: Response,
    /// Whether the last increment was near balance before its first solve.
    started_near: bool,
    /// The count of linear solves when the last attempt at an increment began.
    pub earlier_solves: usize,
    /// Whether the last attempt at an increment found a point with both transformations.
    pub met_reorientation: bool,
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
            response: Response::Transforming,
            started_near: false,
            earlier_solves: 0,
            met_reorientation: false,
        }
    }

    /// Takes up a step's supports, and refuses them if the body can still move freely.
    pub fn support(&mut self, step: &Step, temperature: &[f64]) -> Result<()> {
        // Under large deformation, a stress could hide a free rotation or feign one.
        self.body.set_large(false);
        self.body.begin(temperature);
        let at_rest = vec![0.0; self.body.force.len()];
        (self.body).evaluate(&at_rest, Response::Elastic, self.statistics)?;
        self.system.support(step, &mut self.body, self.statistics)
    }

    /// The force of the supports on each degree of freedom, in the last pass.
    pub fn reactions(&mut self, force: &[f64], u: &[f64]) -> Vec<f64> {
        let mut reactions = self.system.imbalance(force, &self.body.force, u);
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
        start: Start,
        u: &mut [f64],
    ) -> Result<Vec<f64>> {
        self.displacement_scale = largest_magnitude(u).max(self.displacement_scale);
        self.earlier_solves = self.statistics.global_iterations;
        let converged = step.large.then(|| u.to_vec());
        if step.large {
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
        self.body.begin(&loading.temperature);
        (self.response, self.met_reorientation) = (Response::Transforming, false);
        if start == Start::Extrapolated && self.started_near && self.body.follows_stress() {
            // So short an increment will hardly overshoot, and the iterates would only cost time.
            self.body.nest();
        }
        let force = &loading.force;
        let mut residuals = Vec::new();
        if start != Start::Extrapolated && self.settings.safeguards {
            residuals.extend(self.predict_elastically(force, converged, u)?);
        }
        self.displacement_scale = largest_magnitude(u).max(self.displacement_scale);

        if start == Start::Relaxing {
            self.relax(force, u, &mut residuals)?;
        } else {
            if start == Start::Extrapolated {
                self.body.linearise_extrapolation();
            }
            let mut balance = self.evaluate(force, u)?;
            if start == Start::Extrapolated && balance.tally.iterating > 0 {
                // One local step errs by as much as the extrapolation does, which would cost a solve.
                balance = self.step_points(force, u)?;
            }
            self.iterate(balance, force, u, &mut residuals)?;
        }
        self.system.contact.verify()?;
        self.body.commit();
        self.commit_contact();
        self.started_near = residuals[0] < FAR_FROM_BALANCE;
        Ok(residuals)
    }

    fn iterate(
        &mut self,
        mut balance: Balance,
        force: &[f64],
        u: &mut [f64],
        residuals: &mut Vec<f64>,
    ) -> Result<()> {
        let earlier = residuals.len();
        let mut apex = Apex::new(&balance, self.system.contact.is_active());
        let mut absurd = 0;
        loop {
            balance = self.update_contact(balance, force, u)?;
            balance = self.settle(balance, force, u)?;
            residuals.push(balance.relative);
            let own = &residuals[earlier..];
            let stalled = matches!(*own, [.., before, now] if now > 0.5 * before);
            let only_rounding =
                stalled && balance.near_rounding && balance.tally.unconverged() == 0;
            if balance.relative <= TOLERANCE || only_rounding {
                return Ok(());
            }
            // Reorientation has a remedy of its own.
            let aid = (apex.aid(own.len(), &balance))
                .filter(|_| self.settings.safeguards && !self.met_reorientation);
            let most = aid.map_or(MAX_SOLVES, |_| apex::MAX_SOLVES);
            if own.len() > most {
                bail!(
                    "no equilibrium after {} iterations: a force of {:.3e} is left on {}",
                    own.len() - 1,
                    balance.residual[balance.worst],
                    self.body.describe(balance.worst)
                );
            }
            let slow = matches!(*own, [.., before, now] if now > 0.1 * before);
            let replace = self.settings.replace_scheme && slow && own.len() > CONTINUUM_PATIENCE;
            if replace && self.body.replace_scheme() {
                self.statistics.scheme_fallbacks += 1;
                balance = self.evaluate(force, u)?;
            }
            let lost = match self.body.follows_stress() {
                // At the apex there is no stress to follow.
                true => is_lost(own) || balance.tally.at_apex > 0,
                false => stalled && own.len() >= PATIENCE,
            };
            if self.settings.safeguards && lost && self.body.nest() {
                self.statistics.fallbacks += 1;
                balance = self.evaluate(force, u)?;
            }
            // Loose solves are enough far from the answer, and keep the convergence quadratic.
            let needed = (0.1 * balance.relative).max(0.1 * TOLERANCE / balance.relative);
            // A penalty can put far more into the residual than any true force.
            let loosest = LOOSEST_SOLVE / balance.relative.max(1.0);
            let (mut tolerance, mut acceptable) = (needed.min(loosest), 0.0);
            if let Some(aid) = aid {
                self.statistics.apex_aids += 1;
                self.body.move_floor(aid.floor);
                (tolerance, acceptable) = (tolerance.min(apex::LOOSEST_SOLVE), aid.acceptable);
            }
            let mut direction = self.direction(&balance, tolerance)?;
            while let Some(opened) = self.without_tension(&balance, &direction, force, u)? {
                balance = opened;
                direction = self.direction(&balance, tolerance)?;
            }
            // Contacts that close and open in a diverged iterate would use up every solve.
            if self.system.contact.is_active() && !apex.expected {
                absurd += usize::from(
                    self.body.largest_strain(&direction, self.statistics) > ABSURD_STRAIN_STEP,
                );
                ensure!(
                    absurd < MAX_ABSURD_STEPS,
                    "the iterations diverge, with the largest force on {}",
                    self.body.describe(balance.worst)
                );
            }
            balance = self.advance(&balance, acceptable, direction, force, u)?;
        }
    }

    /// Moves `u` as if no point transformed, and returns the residual that this removed.
    ///
    /// Without stress, any shear suits self-accommodating martensite; this picks none. The solve is
    /// exact because nothing would later correct its error.
    ///
    /// Under large deformation it is linear about the `converged` displacement, because the moved
    /// supports alone might turn the elements beside them inside out.
    fn predict_elastically(
        &mut self,
        force: &[f64],
        converged: Option<Vec<f64>>,
        u: &mut [f64],
    ) -> Result<Option<f64>> {
        self.response = Response::Elastic;
        let balance = match converged.filter(|converged| converged != u) {
            None => self.evaluate(force, u)?,
            Some(mut near) => {
                let mut residual = self.evaluate(force, &near)?.residual;
                (near.iter_mut().zip(&*u)).for_each(|(near, far)| *near += PROBE * (far - *near));
                let probed = self.evaluate(force, &near)?;
                for (residual, probed) in residual.iter_mut().zip(&probed.residual) {
                    *residual += (probed - *residual) / PROBE;
                }
                // There is no force yet to compare with.
                Balance {
                    residual,
                    relative: 1.0,
                    ..probed
                }
            }
        };
        self.response = Response::Transforming;
        if balance.relative <= TOLERANCE {
            return Ok(None);
        }
        add_scaled(u, 1.0, &self.direction(&balance, EXACT_SOLVE)?);
        self.system
            .check_hourglass_load(force, TOLERANCE, self.statistics)?;
        Ok(Some(balance.relative))
    }

    /// Under a small residual, points that still iterate need more passes and no solve.
    fn settle(&mut self, mut balance: Balance, force: &[f64], u: &[f64]) -> Result<Balance> {
        for _ in 0..MAX_SETTLING_PASSES {
            self.body.keep_iterates();
            if balance.relative > TOLERANCE || balance.tally.unconverged() == 0 {
                return Ok(balance);
            }
            self.body.linearise();
            balance = self.evaluate(force, u)?;
        }
        let count = balance.tally.unconverged();
        bail!("{count} points still iterate after {MAX_SETTLING_PASSES} local steps")
    }

    /// One more local step at the same displacement.
    fn step_points(&mut self, force: &[f64], u: &[f64]) -> Result<Balance> {
        self.body.keep_iterates();
        self.evaluate(force, u)
    }

    fn direction(&mut self, balance: &Balance, mut tolerance: f64) -> Result<Vec<f64>> {
        if self.settings.exact_solves {
            self.system.retire_factor();
            tolerance = EXACT_SOLVE;
        }
        self.system.assemble(&mut self.body, self.statistics);
        self.system.contact.linearise();
        self.body.linearise();
        let mut direction =
            (self.system).solve(&self.body, &balance.residual, tolerance, self.statistics)?;
        self.limit_free_motion(&mut direction);
        Ok(direction)
    }

    fn evaluate(&mut self, force: &[f64], u: &[f64]) -> Result<Balance> {
        let tally = self.body.evaluate(u, self.response, self.statistics)?;
        self.met_reorientation |= tally.reorienting > 0;
        self.system
            .contact
            .evaluate(u, self.response == Response::Elastic);
        self.balance(force, u, tally)
    }

    /// How far the forces of the last pass are from equilibrium.
    fn balance(&mut self, force: &[f64], u: &[f64], tally: Tally) -> Result<Balance> {
        let imbalance = self.system.imbalance(force, &self.body.force, u);
        let residual = self.system.on_unknowns(imbalance);
        let rounding = ROUNDING / TOLERANCE * self.displacement_scale;
        let force_scale = largest_magnitude(force)
            .max(self.body.force_scale)
            .max(f64::MIN_POSITIVE);
        // What rounding leaves of each force, over the tolerance.
        let mut floors = Vec::from_iter(self.system.stiffness_scale.iter().map(|k| rounding * k));
        let mut misfits = Vec::new();
        for misfit in self.system.contact.misfits() {
            let floor = ROUNDING / TOLERANCE * misfit.sensitivity;
            floors[3 * misfit.node..][..3]
                .iter_mut()
                .for_each(|sum| *sum += floor);
            misfits.push((3 * misfit.node, misfit.force));
        }
        let (mut relative, mut worst, mut near_rounding) = (0.0, 0, true);
        for (dof, r) in residual.iter().map(|r| r.abs()).enumerate().chain(misfits) {
            near_rounding &= r <= ROUNDING_MARGIN * TOLERANCE * floors[dof];
            let scale = force_scale + floors[dof];
            if r > relative * scale {
                (relative, worst) = (r / scale, dof);
            }
        }
        ensure!(
            norm(&residual).is_finite() && force_scale.is_finite(),
            "the forces overflowed; check the units of the loads and constants"
        );
        Ok(Balance {
            residual,
            relative,
            worst,
            near_rounding,
            tally,
        })
    }
}

/// Without a search the residual may rise, so this asks only for a new least one now and then.
fn is_lost(residuals: &[f64]) -> bool {
    let least = |residuals: &[f64]| residuals.iter().copied().fold(f64::INFINITY, f64::min);
    let (earlier, recent) = residuals.split_at(residuals.len().saturating_sub(PATIENCE));
    residuals.len() > MAX_FOLLOWING || least(recent) >= least(earlier)
}
