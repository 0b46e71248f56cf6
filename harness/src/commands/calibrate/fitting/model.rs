//! The constants that a fit can move, and what is known about them before any data.

use std::ops::{Index, IndexMut};

use crate::files::material_file::Constants;

/// An index into a [`MaterialModel`] and into its table of [`ParameterSpec`]s.
pub type Constant = usize;

/// The first must lie below the second by at least the gap.
pub type OrderConstraint = (Constant, Constant, f64);

const ANY: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Fixed,
    /// It is held where a calorimeter found it.
    Calorimeter,
    /// It sets a reference, such as T0, and is not measured.
    Chosen,
    /// The simplest model that fits does without it.
    Unused,
    Undetermined,
    /// The data determine it, with this standard error.
    Determined(f64),
    AtBound,
}

#[derive(Clone, Copy)]
pub struct ParameterSpec {
    pub name: &'static str,
    /// It is fitted as a logarithm, and `spread` is then relative.
    pub log: bool,
    /// Where it stays if the data say nothing. `None` leaves it at the starting point.
    pub typical: Option<f64>,
    /// How much it differs between alloys.
    pub spread: f64,
    pub bounds: (f64, f64),
    /// Real alloys lie within this.
    pub plausible_range: (f64, f64),
}

impl ParameterSpec {
    pub fn linear(name: &'static str, typical: Option<f64>, spread: f64) -> Self {
        Self {
            name,
            log: false,
            typical,
            spread,
            bounds: ANY,
            plausible_range: ANY,
        }
    }

    pub fn log(name: &'static str, typical: Option<f64>, spread: f64) -> Self {
        Self {
            log: true,
            ..Self::linear(name, typical, spread)
        }
    }

    pub fn within(self, low: f64, high: f64) -> Self {
        Self {
            bounds: (low, high),
            ..self
        }
    }

    pub fn plausible(self, low: f64, high: f64) -> Self {
        Self {
            plausible_range: (low, high),
            ..self
        }
    }

    /// The moduli of austenite and of martensite. `mpa` is 1 MPa in the data's unit.
    pub fn moduli(names: [&'static str; 2], mpa: f64) -> [Self; 2] {
        [(names[0], 55e3, 15e3), (names[1], 35e3, 7e3)].map(|(name, typical, least)| {
            Self::log(name, Some(typical * mpa), 0.6)
                .within(1e3 * mpa, 3e5 * mpa)
                .plausible(least * mpa, 2e5 * mpa)
        })
    }

    /// The largest transformation strain.
    pub fn max_strain(name: &'static str) -> Self {
        Self::log(name, None, 0.6)
            .within(5e-4, 0.2)
            .plausible(2e-3, 0.1)
    }

    /// A slope of the phase diagram.
    pub fn slope(name: &'static str, typical: f64, mpa: f64) -> Self {
        Self::log(name, Some(typical), 0.5)
            .within(0.2 * mpa, 60.0 * mpa)
            .plausible(0.7 * mpa, 25.0 * mpa)
    }

    pub fn offset() -> Self {
        Self::linear("strain_offset", None, 0.01)
    }

    /// `value` moved by `steps` times the spread.
    pub fn moved(&self, value: f64, steps: f64) -> f64 {
        if self.log {
            value * (steps * self.spread).exp()
        } else {
            value + steps * self.spread
        }
    }

    /// The inverse of [`Self::moved`].
    pub fn steps(&self, from: f64, to: f64) -> f64 {
        (if self.log {
            (to / from).ln()
        } else {
            to - from
        }) / self.spread
    }
}

/// A law, and which of its parts are in use.
pub trait Form: Copy + PartialEq + Send + Sync {
    /// The first of the strain offsets, which end the list of constants.
    const OFFSET: Constant;

    /// Whether a uniaxial test can tell anything about `constant`.
    fn fits(&self, constant: Constant) -> bool;

    fn constants(model: &MaterialModel<Self>) -> Constants;

    /// `model` with the constants that follow from the others.
    fn completed(model: MaterialModel<Self>) -> MaterialModel<Self>;

    /// Keeps the rules that are more than a bound or an [`OrderConstraint`]. It goes before those.
    fn constrain(_: &mut MaterialModel<Self>, _: &[ParameterSpec]) {}
}

#[derive(Clone)]
pub struct MaterialModel<F> {
    pub form: F,
    pub values: Vec<f64>,
}

impl<F> Index<Constant> for MaterialModel<F> {
    type Output = f64;

    fn index(&self, constant: Constant) -> &f64 {
        &self.values[constant]
    }
}

impl<F> IndexMut<Constant> for MaterialModel<F> {
    fn index_mut(&mut self, constant: Constant) -> &mut f64 {
        &mut self.values[constant]
    }
}

impl<F: Form> MaterialModel<F> {
    /// A model with the typical values, and zero where there is none.
    pub fn typical(form: F, specs: &[ParameterSpec]) -> Self {
        Self {
            form,
            values: specs
                .iter()
                .map(|spec| spec.typical.unwrap_or(0.0))
                .collect(),
        }
    }

    pub fn constants(&self) -> Constants {
        F::constants(self)
    }

    pub fn completed(self) -> Self {
        F::completed(self)
    }

    pub fn offsets(&self) -> &[f64] {
        &self.values[F::OFFSET..]
    }
}
