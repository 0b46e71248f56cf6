//! The incremental form, for hosts that keep the stress and not the total strain.
//!
//! The start of the increment is the strain at which the stored state has the incoming stress:
//!
//! ```text
//! ε_n = S(ξ) C σ_n + α (T_n − T0) 1 + εt + εp
//! ```
//!
//! From there the update is the usual one. Hooke's law holds exactly at the end of every
//! increment, so only rounding adds up, and not the local solver's tolerance.

use super::{RUN, update_batch, update_elastic};
use crate::interface::Model;
use crate::interface::error::Error;
use crate::interface::input::LARGEST;
use crate::interface::points::{Points, SMA_NSTATV_MAX};
use crate::interface::status::{SMA_ERR_STRESS, SMA_OK, worst};
use crate::simd::{Real, six};
use crate::tensor::{Family, unit_strain};

/// The strain at which `statev` has `stress`, both with all six components.
#[inline(always)]
pub(crate) fn strain_under<R: Real>(
    law: &impl Model,
    stress: &[R; 6],
    statev: &[R],
    temp: R,
) -> [R; 6] {
    let ([young, poisson], free) = (law.elasticity(statev), law.stress_free_strain(statev, temp));
    let (compliance, unit) = (young.inverse(), unit_strain(poisson, stress));
    six!(i => compliance.times_plus(unit[i], free[i]))
}

/// The family's own components of [`strain_under`], then zeros.
#[inline(always)]
pub(crate) fn start_strain(
    law: &impl Model,
    family: Family,
    stress: &[f64],
    statev: &[f64],
    temp: f64,
) -> Result<[f64; 6], Error> {
    let strain = strain_under(law, &family.pad(stress), statev, temp);
    if strain.iter().fold(true, |ok, e| ok & (e.abs() <= LARGEST)) {
        Ok(family.cut(strain))
    } else {
        Err(name_bad_input(law, family, stress, statev, temp))
    }
}

/// Names the input that spoilt the strain, which the caller never passed.
#[cold]
fn name_bad_input<L: Model>(
    law: &L,
    family: Family,
    stress: &[f64],
    statev: &[f64],
    temp: f64,
) -> Error {
    let state = &mut [0.0; SMA_NSTATV_MAX][..L::NSTATV];
    state.copy_from_slice(&statev[..L::NSTATV]);
    let zero = &[0.0; 6][..family.ntens()];
    let mut unstrained = Points {
        stress: &mut [0.0; 6][..family.ntens()],
        statev: state,
        tangent: None,
        strain: zero,
        dstrain: zero,
        temp: &[temp],
        dtemp: &[0.0],
        iterate: None,
        reports: None,
    };
    update_elastic(law, family, &mut unstrained)
        .err()
        .unwrap_or_else(|| {
            // By this order, a NaN is larger than any number.
            let largest = (0..family.ntens()).max_by_key(|&i| stress[i].abs().to_bits());
            let i = largest.unwrap_or_default();
            Error::at(SMA_ERR_STRESS, i as i32 + 1, stress[i])
        })
}

/// [`update_batch`] from the incoming stress. It does not read `points.strain`.
pub(crate) fn update_incremental<L: Model>(law: &L, family: Family, points: &mut Points) -> i32 {
    let (count, ntens) = (points.temp.len(), family.ntens());
    let (mut first, mut status) = (0, SMA_OK);
    let mut strains = [0.0; 6 * RUN];
    while first < count {
        // A run of good points, up to the next bad one.
        let (mut good, mut bad) = (0, None);
        for i in first..count.min(first + RUN) {
            let stress = &points.stress[i * ntens..][..ntens];
            let statev = &points.statev[i * L::NSTATV..][..L::NSTATV];
            match start_strain(law, family, stress, statev, points.temp[i]) {
                // The next point overwrites the zeros.
                Ok(strain) => strains[good * ntens..][..6].copy_from_slice(&strain),
                Err(error) => {
                    bad = Some(error);
                    break;
                }
            }
            good += 1;
        }
        let mut run = Points {
            strain: &strains[..good * ntens],
            ..points.part(first, good, ntens, L::NSTATV)
        };
        status = worst(status, update_batch(law, family, &mut run));
        first += good;
        if let Some(error) = bad {
            let report = points.reports.as_mut().map(|all| &mut all[first]);
            status = worst(status, error.report(report));
            first += 1;
        }
    }
    status
}
