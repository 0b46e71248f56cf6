//! Mistakes in a deck that a host passes on without a word, and that would give a wrong answer.

use super::fault::{Fault, Outcome, Place};
use crate::interface::report::SmaReport;
use crate::interface::{HostSupport, Temperature};
use crate::laws::{Material, with_law};
use crate::tensor::logarithm::{Principal, green_strain};
use crate::tensor::{Family, deviator};

/// A strain below the root of this may be a host's rounding.
const LEAST_STRAIN_SQUARED: f64 = 1e-12;

/// A T0 from here on is taken to be in kelvin.
const LEAST_KELVIN: f64 = 150.0;
/// So small that the trace decides only between deviators that agree to rounding.
#[cfg(feature = "standard-names")]
const TRACE_WEIGHT: f64 = 1e-20;
/// What CalculiX gives the nodes of an expanded element that have no `*TEMPERATURE`.
const NO_TEMPERATURE: f64 = 1.235_711_131_7;
/// A larger result of [`strain_misfits`] is not rounding.
#[cfg(feature = "standard-names")]
pub(super) const STRAIN_MISFIT: f64 = 1e-20;

/// CalculiX ramps shells, beams and plane elements to that mark, in a step that names no temperature.
pub(super) fn lost_temperature(temp: f64) -> Result<(), Fault> {
    match (temp - NO_TEMPERATURE).abs() < 1e-9 {
        true => Err(Fault::LostTemperature),
        false => Ok(()),
    }
}

/// Whether a temperature of exactly 0 means that the host has none. In Celsius a job may well pass
/// through 0, so there only its start tells.
#[inline(always)]
pub(super) fn zero_is_no_temperature(card: Temperature, job_starts: impl FnOnce() -> bool) -> bool {
    let is_in_kelvin = card.reference >= LEAST_KELVIN && !card.is_shifted;
    is_in_kelvin || card.matters && card.reference != 0.0 && job_starts()
}

/// Says once which constants to add, if this update shows that the card needs them.
#[inline(always)]
pub(super) fn missing_constants(
    material: &Material,
    report: &SmaReport,
    statev: &[f64],
    place: impl FnOnce() -> Place,
) {
    if let Some(advice) = with_law!(material, law => law.advice(report.flags, statev)) {
        Fault::Advice(advice).print_once(place(), Outcome::GoesOn);
    }
}

/// Whether the `strain` that a point's stress and state stand for is not the zero that came with them.
///
/// Some hosts pass the end temperature, so a solid's volume says nothing.
pub(super) fn was_reset(family: Family, strain: &[f64; 6]) -> bool {
    let strain = if family.is_solid() {
        deviator(strain)
    } else {
        *strain
    };
    squared_distance(&strain, &[0.0; 6]) > LEAST_STRAIN_SQUARED
}

fn squared_distance(a: &[f64; 6], b: &[f64; 6]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum()
}

/// How far a strain with tensor shears is from the linear and from the Green strain of F, squared.
///
/// `*EXPANSION` takes a volume change out of either, so the trace only breaks a tie.
#[cfg(feature = "standard-names")]
pub(super) fn strain_misfits(strain: &[f64; 6], f: &[f64; 9], green: &[f64; 6]) -> [f64; 2] {
    let linear = [
        f[0] - 1.0,
        f[4] - 1.0,
        f[8] - 1.0,
        0.5 * (f[1] + f[3]),
        0.5 * (f[2] + f[6]),
        0.5 * (f[5] + f[7]),
    ];
    let trace = |e: &[f64; 6]| e[0] + e[1] + e[2];
    let shrinkage = (1.5 + trace(strain)) / (1.5 + trace(green));
    [(&linear, 1.0), (green, shrinkage)].map(|(own, factor)| {
        let misfit = squared_distance(&deviator(strain), &deviator(own).map(|e| factor * e));
        (misfit + TRACE_WEIGHT * (trace(strain) - trace(own)).powi(2))
            / (1.0 + squared_distance(own, &[0.0; 6]))
    })
}

/// Whether a logarithmic strain, with engineering shears, is on other axes than its F.
pub(super) fn is_oriented(strain: &[f64; 6], gradient: &[f64; 9]) -> bool {
    let global = deviator(&Principal::new(green_strain(gradient).0).log_strain());
    squared_distance(&deviator(strain), &global)
        > 1e-4 * squared_distance(&global, &[0.0; 6]) + LEAST_STRAIN_SQUARED
}
