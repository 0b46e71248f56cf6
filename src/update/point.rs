//! One increment at one point.

use super::group::{Mapping, Results};
use super::padding::Padding;
use super::stress_following::follow_stress;
use crate::interface::Law;
use crate::interface::checks::checked_input;
use crate::interface::error::Error;
use crate::interface::pass::MaskedPoints;
use crate::interface::points::Points;
use crate::interface::status::SMA_OK;
use crate::simd::Single;
use crate::tensor::Family;

/// Updates one point, whose arrays have the components of `family`.
///
/// Returns `SMA_OK` or `SMA_ITERATING`. An error leaves every array as it was, the report too.
#[inline(always)]
pub(crate) fn update<L: Law>(law: &L, family: Family, point: &mut Points) -> Result<i32, Error> {
    if family == Family::SOLID && point.iterate.is_none() && law.elastic_predictor(point) {
        return Ok(SMA_OK);
    }
    // A copy of the slices, so that the inlined case above can keep its own in registers.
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
    law: &impl Law,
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
    law: &impl Law,
    family: Family,
    point: &mut Points,
) -> Result<i32, Error> {
    if point.iterate.is_none() {
        return update_moving(law, family, point);
    }
    match law.spring() {
        Some(spring) => follow_stress(law, &spring, family, &Alone(family), point)[0],
        None => law.update(family, point),
    }
}

/// One point of a family.
struct Alone(Family);

impl Mapping<1> for Alone {
    #[inline(always)]
    fn map<L: Law>(&self, law: &L, points: &mut Points) -> Results<1> {
        if self.0 == Family::SOLID && law.elastic_predictor(points) {
            return [Ok(SMA_OK)];
        }
        [update_moving(law, self.0, points)]
    }
}

/// Return mapping for a point with six components that is not plainly elastic.
#[inline(always)]
fn update_moving(law: &impl Law, family: Family, point: &mut Points) -> Result<i32, Error> {
    let selected = MaskedPoints::all(family, point);
    match Single::available().map(|single| law.first_pass(single, selected)) {
        Some(1) => Ok(SMA_OK),
        _ => update_rare(law, family, point),
    }
}

/// The same for one that the law's first pass has left.
#[inline(never)]
pub(crate) fn update_rare(
    law: &impl Law,
    family: Family,
    point: &mut Points,
) -> Result<i32, Error> {
    let selected = MaskedPoints::all(family, point);
    match Single::available().map(|single| law.second_pass(single, selected)) {
        Some(1) => Ok(SMA_OK),
        _ => law.update(family, point),
    }
}
