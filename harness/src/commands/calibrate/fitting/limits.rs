//! What the user has fixed or bounded, and the order that the constants must keep.

use anyhow::{Context, Result, bail, ensure};

use super::model::{Constant, Form, MaterialModel, OrderConstraint, ParameterSpec, Status};
use crate::files::material_file::{Hardening, rounded, same_name, suggestion};
use crate::files::text;

/// The significant digits of the fitted constants.
const DIGITS: usize = 6;

#[derive(clap::Args)]
pub struct FitOptions {
    /// Hold a constant at a value, in the data's units, as in --fix E_A=70000
    #[arg(long, value_name = "NAME=VALUE")]
    fix: Vec<String>,
    /// Keep a constant in a range, as in --bound H=0.03:0.05; either end may be left out
    #[arg(long, value_name = "NAME=LOW:HIGH")]
    bound: Vec<String>,
    /// [default: the simplest law that the data support]
    #[arg(long, ignore_case = true, value_name = "LAW")]
    pub hardening: Option<Hardening>,
}

#[derive(Clone)]
pub struct Limits {
    pub specs: Vec<ParameterSpec>,
    /// Upper constants come before those that they push down.
    order: Vec<OrderConstraint>,
    /// The bounds before anything was fixed, bounded or held.
    defaults: Vec<(f64, f64)>,
    /// Which constants the user has named.
    named: Vec<bool>,
    /// Why we hold a constant still, if we do.
    held: Vec<Option<Status>>,
}

impl Limits {
    pub fn new(
        fit_options: &FitOptions,
        specs: Vec<ParameterSpec>,
        order: Vec<OrderConstraint>,
    ) -> Result<Self> {
        let mut limits = Self {
            named: vec![false; specs.len()],
            held: vec![None; specs.len()],
            defaults: specs.iter().map(|spec| spec.bounds).collect(),
            specs,
            order,
        };
        for (option, list) in [("--fix", &fit_options.fix), ("--bound", &fit_options.bound)] {
            for constraint in list {
                limits
                    .add_constraint(constraint, option == "--fix")
                    .with_context(|| format!("{option} {constraint}"))?;
            }
        }
        limits.keep_order()?;
        Ok(limits)
    }

    fn add_constraint(&mut self, constraint: &str, fix: bool) -> Result<()> {
        let layout = if fix {
            "write NAME=VALUE"
        } else {
            "write NAME=LOW:HIGH"
        };
        let (name, value) = constraint.split_once('=').context(layout)?;
        let mut names: Vec<&str> = self.specs.iter().map(|spec| spec.name).collect();
        names.dedup();
        ensure!(
            !same_name(name, "hardening"),
            "choose the law with --hardening"
        );
        let constant = names.iter().position(|known| same_name(known, name));
        let constant = constant
            .with_context(|| format!("unknown constant `{name}`: {}", suggestion(name, &names)))?;
        ensure!(
            !self.named[constant],
            "{} is fixed or bounded twice",
            names[constant]
        );

        let number = |text: &str| {
            text::number(text).with_context(|| format!("`{text}` is not a number: {layout}"))
        };
        let spec = self.specs[constant];
        let (low, high) = if fix {
            (number(value)?, number(value)?)
        } else {
            let (low, high) = value
                .split_once(':')
                .or_else(|| value.split_once(".."))
                .context(layout)?;
            let end = |text: &str| (!text.trim().is_empty()).then(|| number(text)).transpose();
            let (low, high) = (end(low)?, end(high)?);
            // A logarithm cannot reach zero.
            let low = low.filter(|&low| !spec.log || low != 0.0);
            let lowest = spec.bounds.0.min(high.unwrap_or(f64::INFINITY));
            (
                low.unwrap_or(lowest),
                high.unwrap_or(spec.bounds.1.max(low.unwrap_or(lowest))),
            )
        };
        ensure!(
            low <= high,
            "the lower bound {low} is above the upper bound {high}"
        );
        let turned_off = spec.name == "k" && high == 0.0;
        ensure!(
            !spec.log || low > 0.0 || turned_off,
            "{} must be positive",
            spec.name
        );
        if spec.log && !turned_off && (high < 0.1 * spec.bounds.0 || low > 10.0 * spec.bounds.1) {
            let (from, to) = spec.bounds;
            bail!(
                "{} lies between {from} and {to} in the data's units. Is this value in another unit?",
                spec.name
            );
        }
        for (other, named) in self
            .specs
            .iter_mut()
            .zip(&mut self.named)
            .filter(|(other, _)| other.name == spec.name)
        {
            (other.bounds, *named) = ((low, high), true);
        }
        Ok(())
    }

    /// Narrows the bounds so that [`Self::apply`] can always keep both them and the order.
    pub fn keep_order(&mut self) -> Result<()> {
        for (lower, upper, gap) in self.order.repeat(self.order.len()) {
            let (floor, ceiling) = (self.specs[lower].bounds.0, self.specs[upper].bounds.1);
            ensure!(
                floor + gap <= ceiling,
                "{} must lie below {}, but --fix, --bound or the tests keep the first at {floor} or more and the \
                 second at {ceiling} or less",
                self.specs[lower].name,
                self.specs[upper].name
            );
            self.specs[lower].bounds.1 = self.specs[lower].bounds.1.min(ceiling - gap).max(floor);
            self.specs[upper].bounds.0 = self.specs[upper].bounds.0.max(floor + gap);
        }
        Ok(())
    }

    /// Holds `constant` at `value`, unless the user has named it.
    pub fn hold(&mut self, constant: Constant, value: f64, reason: Status) {
        if !self.named[constant] {
            self.specs[constant].bounds = (value, value);
            self.held[constant] = Some(reason);
        }
    }

    /// Narrows the bounds of `constant`, unless the user has named it or it is held.
    pub fn narrow(&mut self, constant: Constant, low: f64, high: f64) {
        if !self.named[constant] && self.held[constant].is_none() {
            let bounds = &mut self.specs[constant].bounds;
            *bounds = (
                bounds.0.max(low).min(bounds.1),
                bounds.1.min(high).max(bounds.0),
            );
        }
    }

    /// The status of a constant that does not move.
    pub fn held_status(&self, constant: Constant) -> Option<Status> {
        self.held[constant].or(self.is_fixed(constant).then_some(Status::Fixed))
    }

    /// Whether the user or a calorimeter has given the value of any of `constants`.
    pub fn any_known(&self, constants: &[Constant]) -> bool {
        let known = |&constant: &Constant| {
            matches!(
                self.held_status(constant),
                Some(Status::Fixed | Status::Calorimeter)
            )
        };
        constants.iter().any(known)
    }

    fn released(&self, release: impl Fn(Constant) -> bool) -> Self {
        let mut limits = self.clone();
        for constant in (0..self.specs.len()).filter(|&constant| release(constant)) {
            limits.specs[constant].bounds = self.defaults[constant];
        }
        limits
    }

    /// These limits with the undetermined constants set free, because their uncertainty adds to
    /// that of the others.
    pub fn with_undetermined_free(&self) -> Self {
        self.released(|constant| self.held[constant] == Some(Status::Undetermined))
    }

    /// These limits without what the user and the calorimeter have set, or `None` if they have set
    /// nothing.
    pub fn without_user_constraints(&self) -> Option<Self> {
        let set = |constant: Constant| {
            self.named[constant] || self.held[constant] == Some(Status::Calorimeter)
        };
        let partner = |constant| {
            self.order
                .iter()
                .any(|order| [order.0, order.1].contains(&constant))
        };
        (0..self.specs.len())
            .any(set)
            .then(|| self.released(|constant| set(constant) || partner(constant)))
    }

    pub fn user_named_any(&self, constants: &[Constant]) -> bool {
        constants.iter().any(|&constant| self.named[constant])
    }

    pub fn is_fixed(&self, constant: Constant) -> bool {
        let (low, high) = self.specs[constant].bounds;
        low == high
    }

    /// The constants that a fit of this form moves.
    pub fn free(&self, form: impl Form) -> Vec<Constant> {
        (0..self.specs.len())
            .filter(|&constant| form.fits(constant) && !self.is_fixed(constant))
            .collect()
    }

    /// `model` brought within the bounds and into order.
    pub fn apply<F: Form>(&self, mut model: MaterialModel<F>) -> MaterialModel<F> {
        for (value, spec) in model.values.iter_mut().zip(&self.specs) {
            *value = value.max(spec.bounds.0).min(spec.bounds.1);
        }
        F::constrain(&mut model, &self.specs);
        // Two constants out of order meet half way, so that either can push the other.
        for &(lower, upper, gap) in self.order.iter().rev() {
            let overlap = (model[lower] + gap - model[upper]).max(0.0);
            model[upper] = (model[upper] + 0.5 * overlap).min(self.specs[upper].bounds.1);
        }
        for &(lower, upper, gap) in &self.order {
            model[lower] = model[lower]
                .min(model[upper] - gap)
                .max(self.specs[lower].bounds.0);
        }
        model
    }

    /// `model` as it is handed over.
    pub fn rounded<F: Form>(&self, model: &MaterialModel<F>) -> MaterialModel<F> {
        let values = model
            .clone()
            .completed()
            .values
            .into_iter()
            .map(|value| rounded(value, DIGITS));
        self.apply(MaterialModel {
            form: model.form,
            values: values.collect(),
        })
    }

    /// `model` with one constant moved by `steps` spreads, as far as the limits let it.
    pub fn perturbed<F: Form>(
        &self,
        model: &MaterialModel<F>,
        constant: Constant,
        steps: f64,
    ) -> MaterialModel<F> {
        let mut model = model.clone();
        model[constant] = self.specs[constant].moved(model[constant], steps);
        self.apply(model)
    }
}
