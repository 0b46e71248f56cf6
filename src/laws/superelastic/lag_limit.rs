//! Keeping the symmetric form close to the exact law.

use super::card::Card;
use super::equations::DruckerPrager;
use super::local::Problem;
use super::solve::Found;
use crate::interface::error::Error;
use crate::interface::status::LAGGING;

/// How far the symmetric form's F may be from the exact one, as a share of the point's largest
/// stress. That keeps the stress within 1%.
const MOST_LAG: f64 = 0.006;
/// A lag beyond this leaves the symmetric tangent so far off that a smaller increment is quicker.
const HOPELESS_LAG: f64 = 0.3;

impl Card<'_> {
    /// Where the held pressure lags too far, solves again with F at that limit from the exact one.
    ///
    /// Refusing such increments would not do: a host retries after any iteration that asks it to,
    /// and those with changing contact lag however short the increment is.
    pub(super) fn limit_lag(
        &self,
        mut problem: Problem<f64>,
        held: Found<f64>,
        solve: impl Fn(&Problem<f64>) -> Found<f64>,
        peak: f64,
    ) -> Result<Found<f64>, Error> {
        let stress = held.0.invariants;
        let peak = peak.max(stress[0]);
        let lags = problem
            .criteria
            .map(|criterion| criterion.lag(self, stress));
        let limit = MOST_LAG * peak;
        if lags.iter().all(|lag| lag.abs() <= limit) {
            return Ok(held);
        }
        for (criterion, lag) in problem.criteria.iter_mut().zip(lags) {
            if lag.abs() > limit {
                *criterion = DruckerPrager::lagging(self, limit.copysign(lag));
            }
        }
        let found = solve(&problem);
        let share = lags[0].abs() / peak.max(self.loading.stress(1.0, 0.0));
        if share > HOPELESS_LAG && found.0.transforms && self.spring.is_none() {
            return Err(Error::at(LAGGING, 0, share));
        }
        Ok(found)
    }
}
