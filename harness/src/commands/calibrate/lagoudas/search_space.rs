//! The constants' limits, and the forms of the law that a fit may take.

use anyhow::{Result, bail, ensure};

use super::constants::*;
use crate::commands::calibrate::fitting::{FitOptions, Limits};
use crate::commands::calibrate::measured::Data;
use crate::files::material_file::Hardening;
use crate::files::units::Named;

/// With this exponent, smooth hardening spreads a band to 1.6 times its width by the tangent method.
pub const MIN_EXPONENT: f64 = 0.4;

#[derive(Clone)]
pub struct SearchSpace {
    pub limits: Limits,
    /// The richest form that is allowed.
    pub full: Form,
    hardening_is_chosen: bool,
}

impl SearchSpace {
    pub fn new(fit_options: &FitOptions, data: &Data) -> Result<Self> {
        let limits = Limits::new(fit_options, specs(data), order(data))?;
        if limits.user_named_any(&[RHO_DS0, D]) && limits.user_named_any(&[C_M, C_A]) {
            bail!("rho_ds0 and D follow from C_M and C_A: fix or bound one pair only");
        }
        if let Some(law) = fit_options
            .hardening
            .filter(|&law| law != Hardening::Smooth && limits.user_named_any(&EXPONENTS))
        {
            bail!(
                "n1 to n4 belong to smooth hardening, not to --hardening {}",
                law.name()
            );
        }
        ensure!(
            limits.specs[CALIBRATION_STRESS].bounds.1 > 0.0,
            "calibration_stress is where the slopes are measured under load: give a stress at which the tests transform"
        );
        let full = Form {
            hardening: fit_options.hardening.unwrap_or(Hardening::Smooth),
            varying_h: limits.specs[K].bounds.1 > 0.0,
            equal_slopes: false,
            by_entropy: limits.user_named_any(&[RHO_DS0, D]),
            detwinning: limits.user_named_any(&DETWINNING),
        };
        let hardening_is_chosen =
            fit_options.hardening.is_some() || limits.user_named_any(&EXPONENTS);
        Ok(Self {
            limits,
            full,
            hardening_is_chosen,
        })
    }

    /// A form must use every constant that the user has named.
    pub fn allows(&self, form: Form) -> bool {
        let Self { limits, full, .. } = self;
        (form.hardening == full.hardening || !self.hardening_is_chosen)
            && (form.varying_h == full.varying_h
                || full.varying_h && !limits.user_named_any(&VARYING_H))
            && !(form.equal_slopes && limits.user_named_any(&[C_M, C_A, D]))
    }

    /// Takes an alloy of this E_A for typical, with the usual ratio of E_M to it.
    pub fn expect_modulus(&mut self, e_a: f64) {
        let specs = &mut self.limits.specs;
        let e_a = e_a.clamp(specs[E_A].bounds.0, specs[E_A].bounds.1);
        specs[E_M].typical = specs[E_M]
            .typical
            .zip(specs[E_A].typical)
            .map(|(e_m, usual)| e_a * e_m / usual);
        specs[E_A].typical = Some(e_a);
    }
}
