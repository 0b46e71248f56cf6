//! One local fit, by Levenberg-Marquardt.

use anyhow::Result;
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, storage::Owned};
use rayon::prelude::*;

use super::limits::Limits;
use super::model::{Constant, Form, MaterialModel};
use super::simulate::{self, Control};
use crate::commands::calibrate::measured::{Data, rms, scatter};

/// The resolution of the data, as a fraction of the strain span. No instrument resolves less, so
/// the rounding of computed data cannot justify a further constant.
const RESOLUTION: f64 = 1e-4;
/// The finite-difference step, in units of a constant's spread among alloys.
const STEP: f64 = 2e-5;
/// The solver knows no bounds, so it is restarted from within them after this many evaluations for each constant.
const EVALUATIONS_PER_ROUND: usize = 1;
const MAX_ROUNDS: usize = 8;

/// What is fitted, and how closely.
#[derive(Clone, Copy)]
pub struct FitProblem<'a> {
    pub data: &'a Data,
    pub limits: &'a Limits,
    pub control: Control,
    /// The fit ends when the sum of squares falls by less than this share.
    pub tolerance: f64,
}

#[derive(Clone)]
pub struct Fit<F> {
    pub model: MaterialModel<F>,
    pub misfits: Vec<f64>,
}

impl<F> Fit<F> {
    pub fn rms(&self) -> f64 {
        rms(&self.misfits)
    }

    /// The data's own noise: the part of the misfit that changes from row to row, which no constants could remove.
    pub fn scatter(&self) -> f64 {
        scatter(&self.misfits)
    }

    /// The noise in one row. Misfits that run in streaks are errors of the model, and count as fewer, larger ones.
    pub fn noise(&self) -> f64 {
        let squares: f64 = self.misfits.iter().map(|misfit| misfit * misfit).sum();
        let lagged: f64 = self.misfits.windows(2).map(|pair| pair[0] * pair[1]).sum();
        let correlation = (lagged / squares.max(f64::MIN_POSITIVE)).clamp(0.0, 0.99);
        self.rms() * ((1.0 + correlation) / (1.0 - correlation)).sqrt()
    }
}

impl<'a> FitProblem<'a> {
    pub fn new(data: &'a Data, limits: &'a Limits, tolerance: f64) -> Self {
        Self {
            data,
            limits,
            control: Control::Spring,
            tolerance,
        }
    }

    pub fn evaluate<F: Form>(
        &self,
        model: MaterialModel<F>,
        nearby: Option<&[f64]>,
    ) -> Result<Fit<F>> {
        let misfits = simulate::misfits(
            &model.constants(),
            model.offsets(),
            self.data,
            self.control,
            nearby,
        )?;
        Ok(Fit { model, misfits })
    }

    /// `fit` with one constant moved, or `None` if the limits or the plugin forbid that.
    pub fn perturbed_fit<F: Form>(
        &self,
        fit: &Fit<F>,
        constant: Constant,
        steps: f64,
    ) -> Option<Fit<F>> {
        let model = self.limits.perturbed(&fit.model, constant, steps);
        self.can_move(&fit.model, constant, steps)
            .then(|| self.evaluate(model, Some(&fit.misfits)).ok())?
    }

    fn can_move<F: Form>(&self, model: &MaterialModel<F>, constant: Constant, steps: f64) -> bool {
        self.feasible_fraction(model, constant, steps) > 0.1
    }

    /// The share of a move that the limits let happen.
    pub fn feasible_fraction<F: Form>(
        &self,
        model: &MaterialModel<F>,
        constant: Constant,
        steps: f64,
    ) -> f64 {
        let moved = self.limits.perturbed(model, constant, steps)[constant];
        self.limits.specs[constant].steps(model[constant], moved) / steps
    }

    /// The RMS misfit, which counts as no less than the data can resolve.
    pub fn misfit_with_floor<F>(&self, fit: &Fit<F>) -> f64 {
        fit.rms().hypot(RESOLUTION * self.data.strain_span())
    }

    /// The misfit over the data's own noise.
    pub fn misfit_to_noise<F>(&self, fit: &Fit<F>) -> f64 {
        self.misfit_with_floor(fit) / fit.scatter().hypot(RESOLUTION * self.data.strain_span())
    }

    /// The Bayesian information criterion: a constant must earn its place by the misfit that it removes.
    pub fn information_criterion<F: Form>(&self, fit: &Fit<F>) -> f64 {
        let rows = fit.misfits.len() as f64;
        2.0 * rows * self.misfit_with_floor(fit).ln()
            + self.limits.free(fit.model.form).len() as f64 * rows.ln()
    }

    /// The better of two by [`Self::information_criterion`].
    pub fn better<F: Form>(&self, fit: Fit<F>, other: Option<Fit<F>>) -> Fit<F> {
        other
            .filter(|other| self.information_criterion(other) < self.information_criterion(&fit))
            .unwrap_or(fit)
    }

    pub fn solve<F: Form>(&self, start: &MaterialModel<F>) -> Result<Fit<F>> {
        self.solve_with_noise(start, f64::INFINITY)
    }

    /// Fits from a start that may be far off. Its misfit says nothing about the noise, so the
    /// scatter is used for that.
    pub fn solve_from_afar<F: Form>(&self, start: &MaterialModel<F>) -> Result<Fit<F>> {
        let first = self.evaluate(self.limits.apply(start.clone()), None)?;
        self.solve_with_noise(start, first.scatter())
    }

    /// Fits with a known bound on the `noise`. A far start is then not mistaken for noisy data and
    /// drawn to typical values.
    pub fn solve_with_noise<F: Form>(
        &self,
        start: &MaterialModel<F>,
        mut noise: f64,
    ) -> Result<Fit<F>> {
        let start = self.limits.apply(start.clone());
        let free = self.limits.free(start.form);
        let mut fit = self.evaluate(start.clone(), None)?;
        let solver = LevenbergMarquardt::new()
            .with_ftol(0.3 * self.tolerance)
            .with_xtol(1e-8)
            .with_scale_diag(false)
            .with_stepbound(0.5)
            .with_patience(EVALUATIONS_PER_ROUND);
        for _ in 0..MAX_ROUNDS {
            let before = fit.rms();
            // The priors add misfit of their own, which must not raise their weight.
            noise = noise.min(fit.noise());
            let steps = DVector::zeros(free.len());
            let local = LocalProblem {
                problem: self,
                free: &free,
                anchor: &start,
                noise,
                origin: fit.model.clone(),
                steps,
                current: Some(fit.clone()),
                nearby: fit.misfits.clone(),
            };
            fit = solver.minimize(local).0.current.unwrap_or(fit);
            if (fit.rms() / before).powi(2) > 1.0 - self.tolerance
                || fit.rms() < 1e-7 * self.data.strain_span()
            {
                break;
            }
        }
        Ok(fit)
    }
}

/// The least-squares problem of one round. Its unknowns are steps from `origin`, in spreads.
///
/// Each free constant adds a prior: a residual from its typical value, with the weight of one row
/// of data. So the priors decide only what the data leave open. A prior weakens beyond one spread,
/// since some alloys are far from typical.
struct LocalProblem<'a, F> {
    problem: &'a FitProblem<'a>,
    free: &'a [Constant],
    /// The centre of the prior for constants that have no typical value.
    anchor: &'a MaterialModel<F>,
    noise: f64,
    origin: MaterialModel<F>,
    steps: DVector<f64>,
    /// `None` where the plugin refuses the constants.
    current: Option<Fit<F>>,
    nearby: Vec<f64>,
}

impl<F: Form> LocalProblem<'_, F> {
    fn residuals_with_priors(&self, fit: &Fit<F>) -> DVector<f64> {
        let priors = self.free.iter().map(|&constant| {
            let spec = &self.problem.limits.specs[constant];
            self.noise
                * spec
                    .steps(
                        spec.typical.unwrap_or(self.anchor[constant]),
                        fit.model[constant],
                    )
                    .asinh()
        });
        DVector::from_iterator(
            fit.misfits.len() + self.free.len(),
            fit.misfits.iter().copied().chain(priors),
        )
    }
}

impl<F: Form> LeastSquaresProblem<f64, Dyn, Dyn> for LocalProblem<'_, F> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, steps: &DVector<f64>) {
        let mut model = self.origin.clone();
        for (&constant, &step) in self.free.iter().zip(steps) {
            model[constant] = self.problem.limits.specs[constant].moved(model[constant], step);
        }
        self.steps.clone_from(steps);
        self.current = self
            .problem
            .evaluate(self.problem.limits.apply(model), Some(&self.nearby))
            .ok();
        if let Some(fit) = &self.current {
            self.nearby.clone_from(&fit.misfits);
        }
    }

    fn params(&self) -> DVector<f64> {
        self.steps.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        // A huge misfit makes the solver step back, where `None` would end the fit.
        let refused = || DVector::repeat(self.nearby.len() + self.free.len(), 1.0);
        Some(
            self.current
                .as_ref()
                .map_or_else(refused, |fit| self.residuals_with_priors(fit)),
        )
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let fit = self.current.as_ref()?;
        let residuals = self.residuals_with_priors(fit);
        let column = |&constant: &Constant| {
            let quotient = |step| {
                Some(
                    (self.residuals_with_priors(&self.problem.perturbed_fit(fit, constant, step)?)
                        - &residuals)
                        / step,
                )
            };
            // A constant that presses against its bound sits this step out.
            let can_descend = |column: &DVector<f64>| {
                self.problem
                    .can_move(&fit.model, constant, -STEP.copysign(column.dot(&residuals)))
            };
            quotient(STEP)
                .or_else(|| quotient(-STEP))
                .filter(can_descend)
                .unwrap_or_else(|| DVector::zeros(residuals.len()))
        };
        Some(DMatrix::from_columns(
            &self.free.par_iter().map(column).collect::<Vec<_>>(),
        ))
    }
}
