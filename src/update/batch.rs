//! The batch: a vector of points at a time where the CPU and the law allow, one at a time otherwise.

use super::padding::Padding;
use super::point::update_padded;
use super::stress_following::follow_stress;
use super::vectorised::{RUN, Vectorised};
use crate::interface::Model;
use crate::interface::error::Error;
use crate::interface::points::Points;
use crate::interface::status::{SMA_OK, worst};
use crate::simd::{LANES, Unit, WIDEST};
use crate::tensor::Family;

/// Updates every point, and returns the worst status.
pub(crate) fn update_batch(law: &impl Model, family: Family, points: &mut Points) -> i32 {
    update_on(Unit::available().next(), law, family, points)
}

fn update_on<L: Model>(unit: Option<Unit>, law: &L, family: Family, points: &mut Points) -> i32 {
    match (family, points.temp.len()) {
        (Family::SOLID, _) => in_runs::<L>(points, 6, RUN, |run| {
            update_run(unit, law, family, run).status
        }),
        // A host that calls for each element should not pay for more room than that.
        (_, ..=LANES) => with_padding::<L, LANES>(unit, law, family, points),
        _ => with_padding::<L, RUN>(unit, law, family, points),
    }
}

#[inline(never)]
fn with_padding<L: Model, const N: usize>(
    unit: Option<Unit>,
    law: &L,
    family: Family,
    points: &mut Points,
) -> i32 {
    let mut padding = Padding::<N>::new(family);
    in_runs::<L>(points, family.ntens(), N, |run| {
        let outcome = update_run(unit, law, family, &mut padding.pad(run));
        padding.cut(run, outcome.failed);
        outcome.status
    })
}

#[inline(always)]
pub(super) fn in_runs<L: Model>(
    points: &mut Points,
    ntens: usize,
    most: usize,
    mut update: impl FnMut(&mut Points) -> i32,
) -> i32 {
    let count = points.temp.len();
    (0..count).step_by(most).fold(SMA_OK, |status, first| {
        worst(
            status,
            update(&mut points.part(first, most.min(count - first), ntens, L::NSTATV)),
        )
    })
}

/// What became of a run of points, whose errors are in their reports.
#[derive(Default)]
pub(crate) struct RunStatus {
    /// The worst.
    pub status: i32,
    /// Bit `i` is for point `i`.
    pub failed: u64,
}

impl RunStatus {
    pub fn add(&mut self, result: Result<i32, Error>, points: &mut Points, i: usize) {
        let status = result
            .unwrap_or_else(|error| error.report(points.reports.as_mut().map(|all| &mut all[i])));
        self.status = worst(self.status, status);
        self.failed |= u64::from(result.is_err()) << i;
    }
}

/// Updates up to [`RUN`] points with six components.
#[inline(never)]
pub(crate) fn update_run<L: Model>(
    unit: Option<Unit>,
    law: &L,
    family: Family,
    points: &mut Points,
) -> RunStatus {
    let (count, mut outcome) = (points.temp.len(), RunStatus::default());
    let Some(unit) = unit.filter(|_| law.has_passes()) else {
        for i in 0..count {
            let point = &mut points.part(i, 1, 6, L::NSTATV);
            outcome.add(update_padded(law, family, point), points, i);
        }
        return outcome;
    };
    let vectorised = Vectorised { unit, family };
    let Some(spring) = points.iterate.as_ref().and_then(|_| law.spring()) else {
        vectorised.update(law, points, |result, points, i| {
            outcome.add(result, points, i)
        });
        return outcome;
    };
    for first in (0..count).step_by(WIDEST) {
        let own = WIDEST.min(count - first);
        let results = follow_stress(
            law,
            &spring,
            family,
            &vectorised,
            &mut points.part(first, own, 6, L::NSTATV),
        );
        for (i, result) in (first..).zip(&results[..own]) {
            outcome.add(*result, points, i);
        }
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::interface::points::SMA_NITERATE;
    use crate::laws::{Material, with_law};
    use crate::simd::Single;
    use crate::update::dispatch::{dispatch, take_route};
    use std::io::Write;

    const COUNT: usize = 61;

    fn cards() -> Vec<Vec<f64>> {
        let niti = [
            32500.0, 23000.0, 0.33, 22e-6, 300.0, 226.0, 194.0, 241.0, 290.0, 0.033, -0.1155,
        ];
        let mut cards = Vec::from_iter(
            (0..4).map(|law| [&niti[..], &[law.into(), 0.3, 0.5, 0.4, 0.6]].concat()),
        );
        cards.push(
            [
                &cards[3][..],
                &[0.0, 0.005, 0.02, 10.0, -0.08, 0.0, 100.0, 170.0],
            ]
            .concat(),
        );
        cards.push(vec![
            62857.0, 0.33, 27778.0, 0.33, 0.046, 6.52, 460.0, 500.0, 300.0, 6.52, 240.0, 210.0,
            690.0, 0.0,
        ]);
        cards
    }

    /// Stress, state and tangent after two calls on points that load, rest, turn and unload.
    fn run<L: Model>(_: &L, projection: bool, update: impl Fn(&mut Points)) -> Vec<f64> {
        let mut state = vec![0.0; L::NSTATV];
        state[..4].copy_from_slice(&[0.5, 0.0165, -0.00825, -0.00825]);
        let strain = |i| [1.0, -0.45, -0.45, 0.3, 0.0, -0.05].map(|e| e * i as f64 * 1e-3);
        let (mut stress, mut tangent) = (vec![0.0; 6 * COUNT], vec![0.0; 36 * COUNT]);
        let (mut statev, mut iterate) = (Vec::new(), vec![0.0; SMA_NITERATE * COUNT]);
        for _ in 0..2 {
            statev = state.repeat(COUNT);
            update(&mut Points {
                stress: &mut stress,
                statev: &mut statev,
                tangent: Some(&mut tangent),
                strain: &[0.0; 6 * COUNT],
                dstrain: &(0..COUNT).flat_map(strain).collect::<Vec<_>>(),
                temp: &[300.0; COUNT],
                dtemp: &[0.0; COUNT],
                iterate: projection.then_some(&mut iterate),
                reports: None,
            });
        }
        [stress, statev, tangent].concat()
    }

    /// The ABI reaches only the best that the CPU has.
    #[test]
    fn every_unit_gives_the_same_bits_and_the_portable_code_the_same_answer() {
        if Unit::available().next().is_none() {
            return writeln!(std::io::stderr(), "SKIPPED: this CPU has no AVX2").unwrap();
        }
        for (props, projection) in cards()
            .iter()
            .flat_map(|props| [(props, false), (props, true)])
        {
            with_law!(&Material::new(props, drop).unwrap(), law => {
                let on = |unit| run(law, projection, |points| assert_eq!(update_on(unit, law, Family::SOLID, points), SMA_OK));
                let portable = run(law, false, |points| {
                    for i in 0..COUNT {
                        let nstatv = points.statev.len() / COUNT;
                        let point = &mut points.part(i, 1, 6, nstatv);
                        let steps = &mut 0;
                        dispatch!(ROUTE => take_route::<ROUTE>(law, None::<Single>, Family::SOLID, point, steps)).unwrap();
                    }
                });
                let best = on(Unit::available().next());
                assert_eq!(best, on(Unit::available().last()));
                for other in [on(None), portable] {
                    assert!(best.iter().zip(&other).all(|(a, b)| (a - b).abs() < 1e-9 * (1.0 + b.abs())), "{props:?}");
                }
            });
        }
    }
}
