//! Checking what a point brings to an increment.

use super::error::Error;
use super::fast_path::FastPath;
use super::input::{Input, LARGEST};
use super::law::Law;
use super::points::Points;
use super::status::*;
use crate::simd::six;
use crate::tensor::Family;

#[inline(always)]
pub(crate) fn checked_input<L: FastPath>(
    law: &L,
    family: Family,
    point: &Points,
) -> Result<Input<f64>, Error> {
    let input = Input::load(0.0, point, L::NSTATV);
    let looks_valid = input.loads_look_valid() & law.state_looks_valid(&input, point.statev);
    if !(looks_valid && point.iterate.as_deref().is_none_or(all_finite)) {
        diagnose(law, family, point)?;
    }
    Ok(input)
}

/// Branch-free, so that it compiles to vector instructions.
pub(crate) fn all_finite(values: &[f64]) -> bool {
    values
        .iter()
        .fold(true, |finite, v| finite & (v.abs() <= f64::MAX))
}

/// Names the first value that is NaN, infinite or beyond `limit`, with the status given for each.
/// The status for an infinity is always the next after that for a NaN.
pub(crate) fn check_values(
    values: &[f64],
    nan: i32,
    (limit, too_large): (f64, i32),
) -> Result<(), Error> {
    for (index, &value) in (1..).zip(values) {
        if value.is_nan() {
            return Err(Error::at(nan, index, value));
        } else if value.is_infinite() {
            return Err(Error::at(nan - 1, index, value));
        } else if value.abs() > limit {
            return Err(Error::at(too_large, index, value));
        }
    }
    Ok(())
}

/// Names the first bad value of one point, if it has one.
#[cold]
fn diagnose<L: Law>(law: &L, family: Family, point: &Points) -> Result<(), Error> {
    let [strain, dstrain] = [point.strain, point.dstrain].map(|all| family.cut(six!(i => all[i])));
    let iterate = point.iterate.as_deref().unwrap_or(&[]);
    let [strains, temps] = [SMA_ERR_STRAIN_RANGE, SMA_ERR_TEMP_RANGE].map(|code| (LARGEST, code));
    let (state, any) = (&point.statev[..8], (f64::MAX, SMA_ERR_INTERNAL));
    check_values(&strain, SMA_ERR_STRAIN_NAN, strains)?;
    check_values(&dstrain, SMA_ERR_DSTRAIN_NAN, strains)?;
    check_values(point.temp, SMA_ERR_TEMP_NAN, temps)?;
    check_values(point.dtemp, SMA_ERR_DTEMP_NAN, temps)?;
    check_values(state, SMA_ERR_STATEV_NAN, any)?;
    check_values(iterate, SMA_ERR_ITERATE_NAN, any)?;

    let input = Input::load(0.0, point, L::NSTATV);
    let xi = input.martensite_fraction;
    if !(0.0..=1.0).contains(&xi) {
        return Err(Error::at(SMA_ERR_FRACTION, 1, xi));
    }
    law.check_state(&input, point.statev)
}
