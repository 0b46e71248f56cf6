//! The law's constants as a fit sees them.

use crate::commands::calibrate::fitting::{
    self, Constant, Form as _, OrderConstraint, ParameterSpec,
};
use crate::commands::calibrate::measured::Data;
use crate::files::material_file::{Constants, Hardening, Lagoudas, PhaseDiagram, Scheme};
use crate::files::units::TemperatureUnit;
use crate::plugin::constants::Law;

pub type MaterialModel = fitting::MaterialModel<Form>;
pub type Fit = fitting::Fit<Form>;

pub const E_A: Constant = 0;
pub const E_M: Constant = 1;
pub const NU: Constant = 2;
pub const ALPHA: Constant = 3;
pub const T0: Constant = 4;
pub const MS: Constant = 5;
pub const MF: Constant = 6;
pub const AS: Constant = 7;
pub const AF: Constant = 8;
pub const H: Constant = 9;
pub const H_MIN: Constant = 10;
pub const K: Constant = 11;
pub const SIGMA_CRIT: Constant = 12;
pub const C_M: Constant = 13;
pub const C_A: Constant = 14;
pub const CALIBRATION_STRESS: Constant = 15;
pub const RHO_DS0: Constant = 16;
pub const D: Constant = 17;
pub const EXPONENTS: [Constant; 4] = [18, 19, 20, 21];
pub const DETWINNING_START: Constant = 22;
pub const DETWINNING_FINISH: Constant = 23;
pub const ORIENTATION_STRESS: Constant = 24;
pub const OFFSET: Constant = 25;

pub const TEMPERATURES: [Constant; 4] = [MS, MF, AS, AF];
pub const VARYING_H: [Constant; 3] = [H_MIN, K, SIGMA_CRIT];
pub const DETWINNING: [Constant; 3] = [DETWINNING_START, DETWINNING_FINISH, ORIENTATION_STRESS];

pub fn order(data: &Data) -> Vec<OrderConstraint> {
    vec![
        (AS, AF, 0.05),
        (MS, AF, 0.0),
        (MF, MS, 0.05),
        (MF, AS, 0.0),
        (H_MIN, H, 0.0),
        (DETWINNING_START, DETWINNING_FINISH, 0.5 * data.megapascal()),
    ]
}

pub fn specs(data: &Data) -> Vec<ParameterSpec> {
    let (mpa, slope, endless) = (data.megapascal(), data.likely_slope(), f64::INFINITY);
    // The plugin's names, in the order of the indices above.
    let names = Law::Lagoudas.names();
    // On an unknown scale, the lower of the two zeros.
    let zero = data
        .temperature_unit
        .unwrap_or(TemperatureUnit::Celsius)
        .absolute_zero();
    let temperature =
        |place: usize| ParameterSpec::linear(names[place], None, 30.0).within(zero + 1.0, endless);
    let detwinning = |place: usize, typical: f64| {
        ParameterSpec::log(names[place], Some(typical * mpa), 0.6)
            .within(mpa, 2e3 * mpa)
            .plausible(5.0 * mpa, 600.0 * mpa)
    };
    let mut specs = ParameterSpec::moduli([names[0], names[1]], mpa).to_vec();
    specs.extend([
        ParameterSpec::linear(names[2], Some(0.33), 0.05),
        ParameterSpec::linear(names[3], Some(1e-5), 1e-5)
            .within(0.0, 1e-4)
            .plausible(0.0, 4e-5),
    ]);
    specs.extend((4..9).map(temperature));
    specs.extend([
        ParameterSpec::max_strain(names[9]),
        ParameterSpec::linear(names[17], Some(0.0), 0.02).within(0.0, 0.2),
        ParameterSpec::log(names[18], Some(0.1 / slope), 1.0).within(2e-4 / mpa, 1.0 / mpa),
        ParameterSpec::linear(names[19], Some(0.0), 50.0 * mpa).within(0.0, endless),
        ParameterSpec::slope(Lagoudas::SLOPES[0], slope, mpa),
        ParameterSpec::slope(Lagoudas::SLOPES[1], slope, mpa),
        ParameterSpec::linear(Lagoudas::SLOPES[2], None, 100.0 * mpa).within(0.0, endless),
        ParameterSpec::linear(names[10], None, 0.15 * mpa).within(-5.0 * mpa, -1e-3 * mpa),
        ParameterSpec::linear(names[20], Some(0.0), 0.2)
            .within(-0.9, 0.9)
            .plausible(-0.5, 0.5),
    ]);
    specs.extend(
        names[12..16]
            .iter()
            .map(|name| ParameterSpec::linear(name, Some(0.6), 0.4).within(0.1, 1.0)),
    );
    specs.extend([detwinning(22, 100.0), detwinning(23, 170.0)]);
    specs.push(ParameterSpec::linear(names[24], Some(0.0), 10.0 * mpa).within(0.0, endless));
    specs.extend(vec![ParameterSpec::offset(); data.offset_count()]);
    specs
}

/// Which parts of the model are in use.
#[derive(Clone, Copy, PartialEq)]
pub struct Form {
    pub hardening: Hardening,
    pub varying_h: bool,
    pub equal_slopes: bool,
    /// ρΔs0 and D are fitted in place of C_M and C_A.
    pub by_entropy: bool,
    pub detwinning: bool,
}

impl fitting::Form for Form {
    const OFFSET: Constant = OFFSET;

    fn fits(&self, constant: Constant) -> bool {
        match constant {
            // T0 does no more than the strain offset.
            NU | T0 | CALIBRATION_STRESS | ORIENTATION_STRESS => false,
            DETWINNING_START | DETWINNING_FINISH => self.detwinning,
            H_MIN | K | SIGMA_CRIT => self.varying_h,
            C_M => !self.by_entropy,
            C_A => !self.by_entropy && !self.equal_slopes,
            RHO_DS0 => self.by_entropy,
            D => self.by_entropy && !self.equal_slopes,
            _ => !EXPONENTS.contains(&constant) || self.hardening == Hardening::Smooth,
        }
    }

    fn constants(model: &MaterialModel) -> Constants {
        Constants::Lagoudas(model.law())
    }

    /// The phase diagram's two descriptions are brought to agree.
    fn completed(mut model: MaterialModel) -> MaterialModel {
        let law = model.law();
        (model[RHO_DS0], model[D]) = law.entropy();
        if model.form.by_entropy {
            (model[C_M], model[C_A]) = law.slopes(model[CALIBRATION_STRESS]);
        } else if model.form.equal_slopes {
            model[C_A] = model[C_M];
        }
        model
    }

    fn constrain(model: &mut MaterialModel, specs: &[ParameterSpec]) {
        // An H_min that is not in use must not hold H up.
        if !model.form.varying_h {
            model[H_MIN] = model[H_MIN].min(model[H]);
        }
        // Detwinning must finish by twice its start. Either pushes the other.
        let overlap = (model[DETWINNING_FINISH] - 2.0 * model[DETWINNING_START]).max(0.0);
        model[DETWINNING_FINISH] =
            (model[DETWINNING_FINISH] - overlap / 3.0).max(specs[DETWINNING_FINISH].bounds.0);
        let least = 0.5 * model[DETWINNING_FINISH];
        model[DETWINNING_START] = model[DETWINNING_START]
            .max(least)
            .min(specs[DETWINNING_START].bounds.1);
        model[DETWINNING_FINISH] = model[DETWINNING_FINISH]
            .min(2.0 * model[DETWINNING_START])
            .max(specs[DETWINNING_FINISH].bounds.0);
    }
}

impl MaterialModel {
    pub fn law(&self) -> Lagoudas {
        let used = |constant| {
            if self.form.fits(constant) {
                self[constant]
            } else {
                0.0
            }
        };
        let c_a = self[if self.form.equal_slopes { C_M } else { C_A }];
        Lagoudas {
            e_a: self[E_A],
            e_m: self[E_M],
            nu: self[NU],
            alpha: self[ALPHA],
            t0: self[T0],
            ms: self[MS],
            mf: self[MF],
            r#as: self[AS],
            af: self[AF],
            h: self[H],
            h_min: used(H_MIN),
            k: used(K),
            sigma_crit: used(SIGMA_CRIT),
            phase_diagram: if self.form.by_entropy {
                PhaseDiagram::Entropy {
                    rho_ds0: self[RHO_DS0],
                    d: used(D),
                }
            } else {
                PhaseDiagram::Slopes {
                    c_m: self[C_M],
                    c_a,
                    stress: self[CALIBRATION_STRESS],
                }
            },
            hardening: self.form.hardening,
            exponents: EXPONENTS.map(used),
            scheme: Scheme::Scalar,
            absolute_zero: 0.0,
            detwinning: DETWINNING.map(|constant| {
                if self.form.detwinning {
                    self[constant]
                } else {
                    0.0
                }
            }),
        }
    }
}
