//! The law's constants as a fit sees them.

use crate::commands::calibrate::fitting::{self, Constant, OrderConstraint, ParameterSpec};
use crate::commands::calibrate::measured::Data;
use crate::files::material_file::{Constants, Superelastic, rounded};
use crate::plugin::constants::Law;

pub type MaterialModel = fitting::MaterialModel<Form>;
pub type Fit = fitting::Fit<Form>;

// Up to the yield stresses, these are the places in PROPS.
pub const E_A: Constant = 0;
pub const NU_A: Constant = 1;
pub const E_M: Constant = 2;
pub const NU_M: Constant = 3;
pub const EPS_L: Constant = 4;
pub const C_L: Constant = 5;
pub const SIGMA_LS: Constant = 6;
pub const SIGMA_LE: Constant = 7;
pub const T0: Constant = 8;
pub const C_U: Constant = 9;
pub const SIGMA_US: Constant = 10;
pub const SIGMA_UE: Constant = 11;
pub const SIGMA_CL: Constant = 12;
pub const EPS_V: Constant = 13;
pub const YIELD: [Constant; 6] = [14, 15, 16, 17, 18, 19];
pub const OFFSET: Constant = 20;

const YIELD_NAMES: [&str; 6] = [
    "yield_1", "yield_2", "yield_3", "yield_4", "yield_5", "yield_6",
];
/// The plastic strain of each yield stress, as a share of the largest. They crowd where the curve bends most.
pub const KNOTS: [f64; 6] = [0.0, 0.04, 0.13, 0.3, 0.58, 1.0];
/// The usual slope of nitinol's phase diagram, in MPa per degree.
const USUAL_SLOPE: f64 = 6.5;
/// The least rise of a plateau, in MPa. A flatter one would cost a solver many iterations.
const LEAST_RISE: f64 = 2.0;

pub fn order(data: &Data) -> Vec<OrderConstraint> {
    let rise = LEAST_RISE * data.megapascal();
    let mut order: Vec<OrderConstraint> = YIELD
        .windows(2)
        .rev()
        .map(|pair| (pair[0], pair[1], 0.1 * rise))
        .collect();
    order.extend([
        (SIGMA_LE, YIELD[0], rise),
        (SIGMA_LS, SIGMA_LE, rise),
        (SIGMA_US, SIGMA_LE, rise),
        (SIGMA_UE, SIGMA_LS, rise),
        (SIGMA_UE, SIGMA_US, rise),
    ]);
    order
}

pub fn specs(data: &Data) -> Vec<ParameterSpec> {
    let (mpa, names) = (data.megapascal(), Law::Superelastic.names());
    let [e_a, e_m] = ParameterSpec::moduli([names[E_A], names[E_M]], mpa);
    let stress = |name| ParameterSpec::linear(name, None, 100.0 * mpa).within(0.1 * mpa, 1e4 * mpa);
    let spec = |constant: Constant| match (constant, names[constant]) {
        (E_A, _) => e_a,
        (E_M, _) => e_m,
        (NU_A | NU_M, name) => ParameterSpec::linear(name, Some(0.33), 0.05),
        (EPS_L, name) => ParameterSpec::max_strain(name),
        (C_L | C_U, name) => ParameterSpec::slope(name, USUAL_SLOPE * mpa, mpa),
        // Below no stress, the law leaves a residual strain.
        (SIGMA_US | SIGMA_UE, name) => stress(name).within(-1e3 * mpa, 1e4 * mpa),
        (T0, name) => ParameterSpec::linear(name, None, 30.0),
        (EPS_V, name) => ParameterSpec::linear(name, None, 0.02).within(0.0, 0.2),
        (_, name) => stress(name),
    };
    let mut specs: Vec<ParameterSpec> = (0..YIELD[0]).map(spec).collect();
    specs.extend(YIELD_NAMES.map(stress));
    specs.extend(vec![ParameterSpec::offset(); data.offset_count()]);
    specs
}

/// How long the plateau is in compression.
#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    /// As much shorter as it is higher.
    Associated,
    /// As long as in tension.
    ConstantVolume,
    /// As eps_V has it.
    Free,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Form {
    pub asymmetric: bool,
    pub flow: Flow,
    /// The plastic strain of the last yield stress, if the alloy yields.
    pub plastic: Option<f64>,
}

impl fitting::Form for Form {
    const OFFSET: Constant = OFFSET;

    fn fits(&self, constant: Constant) -> bool {
        match constant {
            NU_A | NU_M | T0 => false,
            SIGMA_CL => self.asymmetric,
            EPS_V => self.flow == Flow::Free,
            _ => !YIELD.contains(&constant) || self.plastic.is_some(),
        }
    }

    fn constants(model: &MaterialModel) -> Constants {
        Constants::Superelastic(model.law())
    }

    fn completed(mut model: MaterialModel) -> MaterialModel {
        if !model.form.asymmetric {
            model[SIGMA_CL] = model[SIGMA_LS];
        }
        match model.form.flow {
            Flow::Associated => model[EPS_V] = model[EPS_L],
            Flow::ConstantVolume => model[EPS_V] = 0.0,
            Flow::Free => {}
        }
        model
    }

    fn constrain(model: &mut MaterialModel, _: &[ParameterSpec]) {
        // Yield stresses that are not in use must not hold the plateau down.
        if model.form.plastic.is_none() {
            for (constant, times) in YIELD.into_iter().zip(2..) {
                model[constant] = f64::from(times) * model[SIGMA_LE];
            }
        }
    }
}

impl MaterialModel {
    pub fn law(&self) -> Superelastic {
        let mut law = Superelastic::from_props(&self.clone().completed().values[..YIELD[0]]);
        if let Some(last) = self.form.plastic {
            let pair = |(constant, knot): (Constant, f64)| {
                [
                    self[constant],
                    knot * last + law.eps_l + self[constant] / law.e_m,
                ]
            };
            law.plasticity = YIELD.into_iter().zip(KNOTS).map(pair).collect();
        }
        law
    }

    /// The law, with no more digits in the table's strains than in the other constants.
    pub fn rounded_law(&self) -> Superelastic {
        let mut law = self.law();
        law.plasticity
            .iter_mut()
            .for_each(|pair| pair[1] = rounded(pair[1], 6));
        law
    }
}
