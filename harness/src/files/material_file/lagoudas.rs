//! The constants of the Boyd-Lagoudas law.

use anyhow::{Result, bail};
use clap::ValueEnum;

use super::assignments::Assignments;
use crate::files::units::Named;
use crate::plugin::constants::Law;

/// Places in PROPS, from 0, of the constants that a file does not simply give as a number.
const RHO_DS0: usize = 10;
const HARDENING: usize = 11;
const EXPONENTS: std::ops::Range<usize> = 12..16;
const SCHEME: usize = 16;
const VARYING_H: std::ops::Range<usize> = 17..20;
const D: usize = 20;
const ABSOLUTE_ZERO: usize = 21;
const DETWINNING: std::ops::Range<usize> = 22..25;

/// In the order of their codes in PROPS.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Hardening {
    #[default]
    Quadratic,
    Cosine,
    Exponential,
    Smooth,
}

/// In the order of their codes in PROPS.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Scheme {
    #[default]
    Scalar,
    NewtonRaphson,
    RadialReturn,
    ClosestPoint,
    CuttingPlane,
}

/// How stress moves the transformation temperatures.
#[derive(Clone, Copy, Debug)]
pub enum PhaseDiagram {
    Entropy {
        rho_ds0: f64,
        d: f64,
    },
    /// The slopes dσ/dT, measured at `stress`.
    Slopes {
        c_m: f64,
        c_a: f64,
        stress: f64,
    },
}

#[derive(Clone, Debug)]
pub struct Lagoudas {
    pub e_a: f64,
    pub e_m: f64,
    pub nu: f64,
    pub alpha: f64,
    pub t0: f64,
    pub ms: f64,
    pub mf: f64,
    pub r#as: f64,
    pub af: f64,
    pub h: f64,
    pub h_min: f64,
    pub k: f64,
    pub sigma_crit: f64,
    pub phase_diagram: PhaseDiagram,
    pub hardening: Hardening,
    /// Zero stands for the plugin's default.
    pub exponents: [f64; 4],
    pub scheme: Scheme,
    pub absolute_zero: f64,
    /// The stresses at which detwinning starts and finishes, and the orientation stress. Zeros turn
    /// detwinning off.
    pub detwinning: [f64; 3],
}

impl Lagoudas {
    /// What a file may give in place of ρΔs0 and D.
    pub const SLOPES: [&str; 3] = ["C_M", "C_A", "calibration_stress"];

    /// H(q) = H_min + (H − H_min)(1 − exp(−k max(q − σ_crit, 0))), or H if k is zero.
    pub fn transformation_strain(&self, q: f64) -> f64 {
        let unsaturated = if self.k > 0.0 {
            (-self.k * (q - self.sigma_crit).max(0.0)).exp()
        } else {
            0.0
        };
        self.h - (self.h - self.h_min) * unsaturated
    }

    /// The two parts of ∂(driving force)/∂q: A = H(q) + q H′(q), and q ΔS.
    fn stress_sensitivity(&self, q: f64) -> (f64, f64) {
        let h = self.transformation_strain(q);
        let slope = if q > self.sigma_crit {
            self.k * (self.h - h)
        } else {
            0.0
        };
        (h + q * slope, q * (1.0 / self.e_m - 1.0 / self.e_a))
    }

    /// ρΔs0 = −2 C_M C_A (A + q ΔS) / (C_M + C_A) and D = (C_M − C_A)(A + q ΔS) / ((C_M + C_A) A).
    pub fn entropy(&self) -> (f64, f64) {
        match self.phase_diagram {
            PhaseDiagram::Entropy { rho_ds0, d } => (rho_ds0, d),
            PhaseDiagram::Slopes { c_m, c_a, stress } => {
                let (a, elastic) = self.stress_sensitivity(stress);
                let share = (a + elastic) / (c_m + c_a);
                (-2.0 * c_m * c_a * share, (c_m - c_a) * share / a)
            }
        }
    }

    /// C_M and C_A at the stress `q`.
    pub fn slopes(&self, q: f64) -> (f64, f64) {
        let ((rho_ds0, d), (a, elastic)) = (self.entropy(), self.stress_sensitivity(q));
        (
            -rho_ds0 / ((1.0 - d) * a + elastic),
            -rho_ds0 / ((1.0 + d) * a + elastic),
        )
    }

    /// PROPS, without the defaults at its end.
    pub fn props(&self) -> Vec<f64> {
        let mut props = self.all_props();
        while props.len() > Law::Lagoudas.required() && props.last() == Some(&0.0) {
            props.pop();
        }
        props
    }

    fn all_props(&self) -> Vec<f64> {
        let (rho_ds0, d) = self.entropy();
        let mut props = vec![
            self.e_a, self.e_m, self.nu, self.alpha, self.t0, self.ms, self.mf, self.r#as, self.af,
        ];
        props.extend([self.h, rho_ds0, f64::from(self.hardening as u8)]);
        props.extend(self.exponents);
        props.push(f64::from(self.scheme as u8));
        props.extend([self.h_min, self.k, self.sigma_crit, d, self.absolute_zero]);
        props.extend(self.detwinning);
        props
    }

    pub fn from_props(props: &[f64]) -> Self {
        fn from<const N: usize>(props: &[f64], first: usize) -> [f64; N] {
            std::array::from_fn(|i| props.get(first + i).copied().unwrap_or(0.0))
        }
        fn coded<T: ValueEnum + Default>([code]: [f64; 1]) -> T {
            let choice = T::value_variants().get(code as usize);
            choice.cloned().unwrap_or_default()
        }
        let [e_a, e_m, nu, alpha, t0, ms, mf, r#as, af, h, rho_ds0] = from(props, 0);
        let [h_min, k, sigma_crit, d, absolute_zero] = from(props, VARYING_H.start);
        Self {
            e_a,
            e_m,
            nu,
            alpha,
            t0,
            ms,
            mf,
            r#as,
            af,
            h,
            h_min,
            k,
            sigma_crit,
            phase_diagram: PhaseDiagram::Entropy { rho_ds0, d },
            hardening: coded(from(props, HARDENING)),
            exponents: from(props, EXPONENTS.start),
            scheme: coded(from(props, SCHEME)),
            absolute_zero,
            detwinning: from(props, DETWINNING.start),
        }
    }

    /// The constants that are in use, by their names in the file.
    pub(super) fn named(&self) -> Vec<(&'static str, f64)> {
        let all: Vec<_> = Law::Lagoudas
            .names()
            .into_iter()
            .zip(self.all_props())
            .collect();
        let mut named = all[..RHO_DS0].to_vec();
        if self.k > 0.0 {
            named.extend(&all[VARYING_H]);
        }
        match self.phase_diagram {
            PhaseDiagram::Entropy { .. } => named.extend([all[RHO_DS0], all[D]]),
            PhaseDiagram::Slopes { c_m, c_a, stress } => {
                named.extend(Self::SLOPES.into_iter().zip([c_m, c_a, stress]))
            }
        }
        if self.hardening == Hardening::Smooth {
            named.extend(&all[EXPONENTS]);
        }
        named.extend(
            all[DETWINNING.start..]
                .iter()
                .filter(|(_, value)| *value != 0.0),
        );
        named
    }

    /// What a file may name. Absolute zero comes from its `temperature_unit`.
    pub(super) fn names() -> Vec<&'static str> {
        let mut names = Law::Lagoudas.names();
        names.remove(ABSOLUTE_ZERO);
        names.extend(Self::SLOPES);
        names
    }

    pub(super) fn read(assignments: &Assignments, absolute_zero: f64) -> Result<Self> {
        let names = Law::Lagoudas.names();
        assignments.require(&names[..RHO_DS0])?;
        let number = |(place, name)| match place {
            HARDENING | SCHEME => Ok(0.0),
            _ => assignments.number(name).map(Option::unwrap_or_default),
        };
        let props: Result<Vec<f64>> = names.iter().copied().enumerate().map(number).collect();
        let constants = Self {
            phase_diagram: phase_diagram(assignments)?,
            hardening: assignments
                .coded_choice(names[HARDENING])?
                .unwrap_or_default(),
            scheme: assignments.coded_choice(names[SCHEME])?.unwrap_or_default(),
            absolute_zero,
            ..Self::from_props(&props?)
        };
        constants.check(assignments, &names)?;
        Ok(constants)
    }

    /// Past 2Y, martensite reorients more easily by reverting and forming again than by detwinning.
    pub fn warning(&self) -> Option<String> {
        let (start, work) = (self.detwinning[0], self.detwinning[0] * self.h);
        let twice_y = -0.5 * self.entropy().0 * (self.af - self.ms + self.r#as - self.mf);
        (work > twice_y).then(|| {
            format!(
                "detwinning_start = {start} times H is {work:.3}, which exceeds 2Y = {twice_y:.3}, the energy that a \
                 full cycle dissipates. Warm martensite can then revert and form again instead of turning, and \
                 results depend on the number of increments"
            )
        })
    }

    /// Refuses what the plugin would accept, but not as the author meant it.
    fn check(&self, assignments: &Assignments, names: &[&str]) -> Result<()> {
        fn first_set<'a>(names: &[&'a str], values: &[f64]) -> Option<&'a str> {
            let set = names.iter().zip(values).find(|&(_, &value)| value != 0.0);
            set.map(|(name, _)| *name)
        }
        let exponent = first_set(&names[EXPONENTS], &self.exponents);
        if let Some(name) = exponent.filter(|_| !assignments.has("hardening")) {
            let law = Hardening::Smooth.name();
            bail!(
                "{}: {name} belongs to the {law} law: add `hardening = \"{law}\"`",
                assignments.place(name)
            );
        }
        if !assignments.has("k") && (self.h_min != 0.0 || self.sigma_crit != 0.0) {
            bail!(
                "{}: H_min and sigma_crit have no effect without k: add k, or delete them",
                assignments.file
            );
        }
        if let Some(name) = first_set(&names[DETWINNING.start..], &self.detwinning) {
            let start = names[DETWINNING.start];
            if !assignments.has(start) {
                bail!(
                    "{}: {name} has no effect without {start}: add that, or delete this",
                    assignments.place(name)
                );
            }
            if name == start {
                assignments.require(&names[DETWINNING][1..2])?;
            }
        }
        if let PhaseDiagram::Slopes { c_m, c_a, stress } = self.phase_diagram {
            let (rho_ds0, d) = self.entropy();
            let rest_is_sound = self.e_a > 0.0 && self.e_m > 0.0 && self.h > 0.0;
            if rest_is_sound && !(rho_ds0 < 0.0 && d.abs() < 1.0) {
                bail!(
                    "{}: C_M = {c_m} and C_A = {c_a} at calibration_stress = {stress} give rho_ds0 = {rho_ds0:.4} \
                     and D = {d:.4}, which no material has: measure them at a stress that causes transformation strain",
                    assignments.place("calibration_stress")
                );
            }
        }
        Ok(())
    }
}

fn phase_diagram(assignments: &Assignments) -> Result<PhaseDiagram> {
    const EITHER: &str =
        "give either rho_ds0 (and D if needed), or C_M, C_A and calibration_stress";
    let slopes = (
        assignments.positive("C_M")?,
        assignments.positive("C_A")?,
        assignments.number("calibration_stress")?,
    );
    let (rho_ds0, d) = (assignments.number("rho_ds0")?, assignments.number("D")?);
    let file = &assignments.file;
    match (slopes, rho_ds0) {
        ((None, None, None), Some(rho_ds0)) => Ok(PhaseDiagram::Entropy {
            rho_ds0,
            d: d.unwrap_or(0.0),
        }),
        ((None, None, None), None) => bail!("{file} lacks rho_ds0: {EITHER}"),
        _ if rho_ds0.is_some() || d.is_some() => {
            bail!("{file} sets the phase diagram twice: {EITHER}")
        }
        ((_, _, Some(stress)), _) if stress < 0.0 => {
            bail!(
                "{}: calibration_stress = {stress} must not be negative",
                assignments.place("calibration_stress")
            )
        }
        ((Some(c_m), Some(c_a), Some(stress)), _) => Ok(PhaseDiagram::Slopes { c_m, c_a, stress }),
        _ => {
            let missing: Vec<&str> = Lagoudas::SLOPES
                .into_iter()
                .filter(|name| !assignments.has(name))
                .collect();
            bail!("{file} lacks {}: {EITHER}", missing.join(" and "))
        }
    }
}
