//! Checking what a point brings to an increment.

use super::error::Error;
use super::input::{Input, LARGEST};
use super::law::Law;
use super::points::Points;
use super::status::*;
use crate::simd::{Real, six};
use crate::tensor::Family;

/// A quick test that errs on the safe side; [`diagnose`] has the last word.
#[inline(always)]
pub(crate) fn looks_valid<R: Real>(law: &impl Law, input: &Input<R>, statev: &[f64]) -> R::Mask {
    input.loads_look_valid() & law.state_looks_valid(input, statev)
}

#[inline(always)]
pub(crate) fn checked_input<L: Law>(
    law: &L,
    family: Family,
    point: &Points,
) -> Result<Input<f64>, Error> {
    let input = Input::load(0.0, point, L::NSTATV);
    if !(looks_valid(law, &input, point.statev) && point.iterate.as_deref().is_none_or(all_finite))
    {
        diagnose(law, family, point)?;
    }
    Ok(input)
}

/// Branch-free, so that it compiles to vector instructions.
#[inline(always)]
pub(crate) fn all_finite(values: &[f64]) -> bool {
    values
        .iter()
        .fold(true, |finite, v| finite & (v.abs() <= f64::MAX))
}

/// Names the first value that is NaN, infinite or beyond `limit`, with the status given for each.
pub(crate) fn check_values(
    values: &[f64],
    [nan, infinite]: [i32; 2],
    (limit, too_large): (f64, i32),
) -> Result<(), Error> {
    for (index, &value) in (1..).zip(values) {
        if value.is_nan() {
            return Err(Error::at(nan, index, value));
        } else if value.is_infinite() {
            return Err(Error::at(infinite, index, value));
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
    let unlimited = (f64::MAX, SMA_ERR_INTERNAL);
    for (values, nan, infinite, range) in [
        (
            &strain[..],
            SMA_ERR_STRAIN_NAN,
            SMA_ERR_STRAIN_INFINITE,
            (LARGEST, SMA_ERR_STRAIN_RANGE),
        ),
        (
            &dstrain,
            SMA_ERR_DSTRAIN_NAN,
            SMA_ERR_DSTRAIN_INFINITE,
            (LARGEST, SMA_ERR_STRAIN_RANGE),
        ),
        (
            point.temp,
            SMA_ERR_TEMP_NAN,
            SMA_ERR_TEMP_INFINITE,
            (LARGEST, SMA_ERR_TEMP_RANGE),
        ),
        (
            point.dtemp,
            SMA_ERR_DTEMP_NAN,
            SMA_ERR_DTEMP_INFINITE,
            (LARGEST, SMA_ERR_TEMP_RANGE),
        ),
        (
            &point.statev[..8],
            SMA_ERR_STATEV_NAN,
            SMA_ERR_STATEV_INFINITE,
            unlimited,
        ),
        (
            iterate,
            SMA_ERR_ITERATE_NAN,
            SMA_ERR_ITERATE_INFINITE,
            unlimited,
        ),
    ] {
        check_values(values, [nan, infinite], range)?;
    }

    let input = Input::load(0.0, point, L::NSTATV);
    let xi = input.martensite_fraction;
    if !(0.0..=1.0).contains(&xi) {
        return Err(Error::at(SMA_ERR_FRACTION, 1, xi));
    }
    law.check_state(&input, point.statev)
}
