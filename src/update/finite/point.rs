//! One point.

use super::pull_back::pull_back;
use crate::interface::Model;
use crate::interface::checks::check_values;
use crate::interface::error::Error;
use crate::interface::input::LARGEST;
use crate::interface::points::Points;
use crate::interface::status::*;
use crate::simd::six;
use crate::tensor::Family;
use crate::tensor::logarithm::{Principal, green_strain};
use crate::update::update;

/// One point, from the Green strains, with tensor shears, at the start and the end.
///
/// `update` is the small-strain update. The strains in `point` are not read.
#[inline(always)]
pub(crate) fn update_from_green(
    green: [[f64; 6]; 2],
    point: &mut Points,
    update: impl FnOnce(&mut Points) -> Result<i32, Error>,
) -> Result<i32, Error> {
    let (end, [strain, dstrain]) = logarithms(green)?;
    let status = update(&mut point.with_strains(&strain, &dstrain))?;
    pull_back_one(&end, point);
    Ok(status)
}

#[inline(never)]
fn logarithms(green: [[f64; 6]; 2]) -> Result<(Principal<f64>, [[f64; 6]; 2]), Error> {
    for (values, code) in green.iter().zip(CODES) {
        check(values, code)?;
    }
    let [start, end] = green.map(Principal::new);
    if !(start.is_proper() && end.is_proper()) {
        return Err(Error::new(SMA_ERR_INVERTED));
    }
    let (strain, total) = (start.log_strain(), end.log_strain());
    Ok((end, [strain, six!(k => total[k] - strain[k])]))
}

#[inline(never)]
fn pull_back_one(end: &Principal<f64>, point: &mut Points) {
    pull_back(end, point, true);
}

/// For a NaN, at the start and at the end.
const CODES: [i32; 2] = [SMA_ERR_STRAIN_NAN, SMA_ERR_DSTRAIN_NAN];

fn check(values: &[f64], code: i32) -> Result<(), Error> {
    check_values(values, code, (LARGEST, SMA_ERR_STRAIN_RANGE))
}

/// The Green strains of one point's deformation gradients at the start and the end.
pub(crate) fn checked_green(gradients: [&[f64; 9]; 2]) -> Result<[[f64; 6]; 2], Error> {
    let one = |i: usize| {
        check(gradients[i], CODES[i])?;
        match green_strain(gradients[i]) {
            (strain, determinant) if determinant > 0.0 => Ok(strain),
            (_, determinant) => Err(Error::at(SMA_ERR_INVERTED, 0, determinant)),
        }
    };
    Ok([one(0)?, one(1)?])
}

/// One point, from its deformation gradients. The strains in `point` are not read.
pub(crate) fn update_one(
    law: &impl Model,
    gradients: [&[f64; 9]; 2],
    point: &mut Points,
) -> Result<i32, Error> {
    update_from_green(checked_green(gradients)?, point, |point| {
        update(law, Family::SOLID, point)
    })
}
