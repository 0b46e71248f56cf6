//! How well the data determine each constant.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::least_squares::{Fit, FitProblem};
use super::model::{Constant, Form, MaterialModel, ParameterSpec, Status};

/// The step of the central differences, in spreads.
const STEP: f64 = 2e-4;
/// What the data leave open gets an error of this many spreads, instead of an infinite one.
const UNDETERMINED_ERROR: f64 = 5.0;
/// The least noise, as a fraction of the strain span. Below it, the error of the differences would
/// pass for information.
const LEAST_NOISE: f64 = 1e-3;

/// The fit, linearised in its free constants.
struct Sensitivity {
    /// The derivatives of the misfits, divided by the noise. Columns beyond those of `values` are
    /// errors of the model.
    misfits: DMatrix<f64>,
    /// The derivatives of every constant, derived ones too.
    values: DMatrix<f64>,
}

impl Sensitivity {
    /// `None` if no constant is free.
    fn new<F: Form>(
        problem: &FitProblem,
        fit: &Fit<F>,
        model_errors: &[DVector<f64>],
    ) -> Option<Self> {
        let derivatives = |&constant: &Constant| {
            let [below, above] =
                [-STEP, STEP].map(|step| problem.perturbed_fit(fit, constant, step));
            let length = STEP * (below.iter().count() + above.iter().count()).max(1) as f64;
            let [below, above] = [below, above].map(|side| side.unwrap_or_else(|| fit.clone()));
            let quotient = |above: Vec<f64>, below: Vec<f64>| {
                (DVector::from(above) - DVector::from(below)) / length
            };
            let values = quotient(
                above.model.completed().values,
                below.model.completed().values,
            );
            (quotient(above.misfits, below.misfits), values)
        };
        let (mut misfits, values): (Vec<_>, Vec<_>) = problem
            .limits
            .free(fit.model.form)
            .par_iter()
            .map(derivatives)
            .unzip();
        misfits.extend_from_slice(model_errors);
        let noise = fit.noise().max(LEAST_NOISE * problem.data.strain_span());
        (!values.is_empty()).then(|| Self {
            misfits: DMatrix::from_columns(&misfits) / noise,
            values: DMatrix::from_columns(&values),
        })
    }

    /// The standard error of each constant, had each been known to `open` spreads beforehand.
    fn errors(&self, open: f64) -> Vec<f64> {
        let free = self.values.ncols();
        let prior = DVector::from_fn(self.misfits.ncols(), |i, _| {
            if i < free { open.powi(-2) } else { 1.0 }
        });
        let information =
            (self.misfits.tr_mul(&self.misfits) + DMatrix::from_diagonal(&prior)).symmetric_eigen();
        let deviations = information
            .eigenvalues
            .map(|value| value.max(UNDETERMINED_ERROR.powi(-2)).sqrt().recip());
        let spread = &self.values
            * information.eigenvectors.rows(0, free)
            * DMatrix::from_diagonal(&deviations);
        spread.row_iter().map(|row| row.norm()).collect()
    }
}

/// The standard error of each constant, or infinity if the data do not determine it: if the error exceeds the
/// constant's spread among alloys, or is sizeable and is held down by that spread rather than by the data.
///
/// Each of `model_errors` is a pattern of misfit that the law itself may be wrong by.
pub fn standard_errors<F: Form>(
    problem: &FitProblem,
    fit: &Fit<F>,
    model_errors: &[DVector<f64>],
) -> Vec<f64> {
    let limits = &problem.limits.with_undetermined_free();
    let Some(sensitivity) = Sensitivity::new(&FitProblem { limits, ..*problem }, fit, model_errors)
    else {
        return vec![0.0; fit.model.values.len()];
    };
    let (errors, informed) = (
        sensitivity.errors(UNDETERMINED_ERROR),
        sensitivity.errors(1.0),
    );
    let judge = |(constant, spec): (Constant, &ParameterSpec)| {
        let error = errors[constant];
        let spreads = error / spec.spread / if spec.log { fit.model[constant] } else { 1.0 };
        let open = spreads > 1.0
            || spreads > 0.25 && error > 0.5 * UNDETERMINED_ERROR * informed[constant];
        if open { f64::INFINITY } else { error }
    };
    problem.limits.specs.iter().enumerate().map(judge).collect()
}

/// The status of a constant with this standard error, where its law has no more to say.
pub fn status<F: Form>(
    problem: &FitProblem,
    model: &MaterialModel<F>,
    constant: Constant,
    error: f64,
) -> Status {
    let stuck = |step| {
        model.form.fits(constant) && problem.feasible_fraction(model, constant, step) < 0.999
    };
    match problem.limits.held_status(constant) {
        Some(status) => status,
        None if !error.is_finite() => Status::Undetermined,
        None if stuck(STEP) || stuck(-STEP) => Status::AtBound,
        None => Status::Determined(error),
    }
}
