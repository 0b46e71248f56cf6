//! Return mapping on the vector path. What its passes leave is taken point by point.

use super::dispatch::{ELASTIC_PREDICTOR, FIRST_PASS, LAW_UPDATE, dispatch, law_update};
use super::group::{Group, Mapping, Results};
use crate::interface::error::Error;
use crate::interface::points::Points;
use crate::interface::status::SMA_OK;
use crate::interface::{FastPath, MaskedPoints};
use crate::simd::{LANES, Unit, WIDEST, Wide};
use crate::tensor::Family;

/// The points that go to a kernel at a time. Their arrays stay in the first-level cache.
pub(crate) const RUN: usize = 2 * WIDEST;

/// For up to [`RUN`] points with six components, under a law that has passes.
pub(super) struct Vectorised {
    pub unit: Unit,
    pub family: Family,
}

impl Mapping<WIDEST> for Vectorised {
    #[inline(always)]
    fn map<L: FastPath>(&self, law: &L, points: &mut Points) -> Results<WIDEST> {
        let mut results = [Ok(SMA_OK); WIDEST];
        self.update(law, points, |result, _, i| results[i] = result);
        results
    }
}

impl Vectorised {
    /// `record` gets the result of each point that had to be taken by itself.
    #[inline(always)]
    pub fn update<L: FastPath>(
        &self,
        law: &L,
        points: &mut Points,
        mut record: impl FnMut(Result<i32, Error>, &mut Points, usize),
    ) {
        let (count, steps) = (points.temp.len(), &mut [0; RUN]);
        let mut left = (1_u64 << count) - 1;
        dispatch!(ROUTE => {
            match ROUTE {
                ELASTIC_PREDICTOR => {}
                LAW_UPDATE => for i in (0..count).filter(|i| left >> i & 1 == 1) {
                    let point = &mut points.part(i, 1, 6, L::NSTATV);
                    record(law_update(law, self.family, point, steps[i]), points, i);
                },
                _ => left &= !self.pass::<ROUTE, L>(law, points, left, steps),
            }
            (left == 0 || ROUTE == LAW_UPDATE).then_some(())
        });
    }

    /// Runs a pass on the points of `bits`, and returns those that it wrote.
    #[inline(always)]
    fn pass<const ROUTE: u8, L: FastPath>(
        &self,
        law: &L,
        points: &mut Points,
        bits: u64,
        steps: &mut [u8],
    ) -> u64 {
        let (count, mut first, mut written) = (points.temp.len(), 0, 0);
        for (runner, lanes) in Wide(self.unit).and_narrower() {
            let own = (count - first) & !(lanes - 1);
            if own > 0 {
                let selected = MaskedPoints {
                    family: self.family,
                    points: &mut points.part(first, own, 6, L::NSTATV),
                    bits: bits >> first,
                    steps: &mut steps[first..],
                };
                written |= match ROUTE {
                    FIRST_PASS => law.first_pass(runner, selected),
                    _ => law.second_pass(self.unit, selected),
                } << first;
                first += own;
            }
        }
        if bits >> first != 0 {
            let rest = &mut points.part(first, count - first, 6, L::NSTATV);
            written |=
                self.partial_vector::<ROUTE, L>(law, rest, bits >> first, &mut steps[first..])
                    << first;
        }
        written
    }

    /// The same for too few points, filled up with copies of the first. Running them one by one
    /// instead would make a point's rounding depend on its place in the batch.
    #[inline(never)]
    fn partial_vector<const ROUTE: u8, L: FastPath>(
        &self,
        law: &L,
        points: &mut Points,
        bits: u64,
        steps: &mut [u8],
    ) -> u64 {
        let (count, mut group) = (points.temp.len(), Group::<LANES>::new(L::NSTATV));
        (0..LANES).for_each(|i| group.push(points, if i < count { i } else { 0 }));
        let vector = &mut group.points(points.tangent.is_some(), points.reports.is_some());
        let copies = (bits & 1) * ((1 << LANES) - (1 << count));
        let written = self.pass::<ROUTE, L>(law, vector, bits | copies, steps);
        for i in (0..count).filter(|i| written >> i & 1 == 1) {
            group.deliver(i, points, i);
        }
        written
    }
}
