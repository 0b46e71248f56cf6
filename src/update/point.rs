//! One increment at one point.

use super::dispatch::{dispatch, take_route};
use super::group::{Mapping, Results};
use super::padding::Padding;
use super::stress_following::follow_stress;
use crate::interface::checks::checked_input;
use crate::interface::error::Error;
use crate::interface::points::Points;
use crate::interface::status::SMA_OK;
use crate::interface::{FastPath, Model};
use crate::simd::AnyCpu;
use crate::tensor::Family;

/// Updates one point, whose arrays have the components of `family`.
///
/// Returns `SMA_OK` or `SMA_ITERATING`. An error leaves every array as it was, the report too.
#[inline(always)]
pub(crate) fn update<L: Model>(law: &L, family: Family, point: &mut Points) -> Result<i32, Error> {
    if family == Family::SOLID && point.iterate.is_none() {
        let steps = &mut 0;
        return dispatch!(ROUTE => {
            // Each route has a copy of the slices, so that only a call to a function stores them.
            let own = &mut point.with_strains(point.strain, point.dstrain);
            take_route::<ROUTE>(law, AnyCpu, family, own, steps)
        });
    }
    let point = &mut point.part(0, 1, family.ntens(), L::NSTATV);
    match family {
        Family::SOLID => update_padded(law, family, point),
        _ => with_six_components(family, point, |point| update_padded(law, family, point)),
    }
}

#[inline(never)]
fn with_six_components(
    family: Family,
    point: &mut Points,
    update: impl FnOnce(&mut Points) -> Result<i32, Error>,
) -> Result<i32, Error> {
    let mut padding = Padding::<1>::new(family);
    let status = update(&mut padding.pad(point))?;
    padding.cut(point, 0);
    Ok(status)
}

/// As [`update`], but nothing transforms: the state stays, and the tangent is elastic.
pub(crate) fn update_elastic(
    law: &impl FastPath,
    family: Family,
    point: &mut Points,
) -> Result<i32, Error> {
    with_six_components(family, point, |point| {
        law.update_elastic(family, &checked_input(law, family, point)?, point);
        Ok(SMA_OK)
    })
}

/// [`update`] for a point with six components.
#[inline(never)]
pub(super) fn update_padded(
    law: &impl Model,
    family: Family,
    point: &mut Points,
) -> Result<i32, Error> {
    match point.iterate.as_ref().and_then(|_| law.spring()) {
        Some(spring) => follow_stress(law, &spring, family, &OnePoint(family), point)[0],
        None => OnePoint(family).map(law, point)[0],
    }
}

/// One point of a family.
struct OnePoint(Family);

impl Mapping<1> for OnePoint {
    #[inline(always)]
    fn map<L: FastPath>(&self, law: &L, points: &mut Points) -> Results<1> {
        let steps = &mut 0;
        [dispatch!(ROUTE => take_route::<ROUTE>(law, AnyCpu, self.0, points, steps))]
    }
}
