//! The one dispatcher: the routes of return mapping, and the order in which a point tries them.
//!
//! Stress following, large deformation and the incremental form all wrap this.

use crate::interface::checks::checked_input;
use crate::interface::error::Error;
use crate::interface::points::Points;
use crate::interface::status::SMA_OK;
use crate::interface::{FastPath, MaskedPoints};
use crate::simd::{AnyCpu, Runner};
use crate::tensor::Family;

// A route is a constant, so that each step of the dispatcher compiles only its own.

/// [`FastPath::elastic_predictor`]. Vectors skip it, since their first pass is as quick.
pub(crate) const ELASTIC_PREDICTOR: u8 = 0;
/// [`FastPath::first_pass`]
pub(crate) const FIRST_PASS: u8 = 1;
/// [`FastPath::second_pass`]
pub(crate) const SECOND_PASS: u8 = 2;
/// The checks that name a bad value, and then the law's own update, which answers any point.
pub(crate) const LAW_UPDATE: u8 = 3;

/// Evaluates `$attempt` with `$route` bound to each route in turn, and gives its first `Some`.
macro_rules! dispatch {
    ($route:ident => $attempt:expr) => {
        dispatch!(@ $route, $attempt, ELASTIC_PREDICTOR FIRST_PASS SECOND_PASS LAW_UPDATE)
    };
    (@ $route:ident, $attempt:expr, $($each:ident)*) => {
        $(if let Some(result) = { const $route: u8 = $crate::update::dispatch::$each; $attempt } {
            result
        } else)* {
            unreachable!("the law's update answers any point")
        }
    };
}
pub(crate) use dispatch;

/// The result of one point with six components, or `None` if `ROUTE` leaves it untouched.
///
/// `runner` is for the first pass, and `steps` carries the local steps from route to route.
#[inline(always)]
pub(crate) fn take_route<const ROUTE: u8>(
    law: &impl FastPath,
    runner: impl Runner,
    family: Family,
    points: &mut Points,
    steps: &mut u8,
) -> Option<Result<i32, Error>> {
    let selected = MaskedPoints {
        family,
        points,
        bits: 1,
        steps: std::slice::from_mut(steps),
    };
    let is_done = match ROUTE {
        ELASTIC_PREDICTOR => {
            family == Family::SOLID && points.iterate.is_none() && law.elastic_predictor(points)
        }
        FIRST_PASS => law.has_passes() && law.first_pass(runner, selected) == 1,
        SECOND_PASS => law.has_passes() && law.second_pass(AnyCpu, selected) == 1,
        _ => return Some(law_update(law, family, points, *steps)),
    };
    is_done.then_some(Ok(SMA_OK))
}

/// The report also counts the `steps` that the passes spent on this point.
#[inline(never)]
pub(super) fn law_update(
    law: &impl FastPath,
    family: Family,
    point: &mut Points,
    steps: u8,
) -> Result<i32, Error> {
    let status = law.update(family, &checked_input(law, family, point)?, point)?;
    if let Some(report) = point.first_report() {
        report.local_steps += i32::from(steps);
    }
    Ok(status)
}
