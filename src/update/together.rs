//! Return mapping on the vector path. What its passes leave is taken point by point.

use super::group::{Group, Mapping, Results};
use crate::interface::Law;
use crate::interface::error::Error;
use crate::interface::pass::MaskedPoints;
use crate::interface::points::Points;
use crate::interface::status::SMA_OK;
use crate::simd::{LANES, Unit, WIDEST, Wide};
use crate::tensor::Family;

/// For fewer than 64 points with six components.
pub(super) struct Together {
    pub unit: Unit,
    pub family: Family,
}

impl Mapping<WIDEST> for Together {
    #[inline(always)]
    fn map<L: Law>(&self, law: &L, points: &mut Points) -> Results<WIDEST> {
        let mut results = [Ok(SMA_OK); WIDEST];
        self.update(law, points, |result, _, i| results[i] = result);
        results
    }
}

impl Together {
    /// `tell` gets the result of each point that had to be taken by itself.
    #[inline(always)]
    pub fn update<L: Law>(
        &self,
        law: &L,
        points: &mut Points,
        mut tell: impl FnMut(Result<i32, Error>, &mut Points, usize),
    ) {
        let count = points.temp.len();
        let (whole, mut written) = (count - count % LANES, 0);
        if whole > 0 {
            written = self.whole(law, points);
        }
        if whole < count {
            written |=
                self.short(law, &mut points.part(whole, count - whole, 6, L::NSTATV)) << whole;
        }
        let mut left = !written & ((1 << count) - 1);
        while left != 0 {
            let i = left.trailing_zeros() as usize;
            tell(
                law.update(self.family, &mut points.part(i, 1, 6, L::NSTATV)),
                points,
                i,
            );
            left &= left - 1;
        }
    }

    /// The whole vectors. Bit `i` of the result says that point `i` is done. The others are untouched.
    #[inline(always)]
    fn whole<L: Law>(&self, law: &L, points: &mut Points) -> u64 {
        let (unit, family, count) = (self.unit, self.family, points.temp.len() / LANES * LANES);
        let (mut first, mut written) = (0, 0);
        for (runner, lanes) in Wide(unit).and_narrower() {
            let own = (count - first) & !(lanes - 1);
            if own > 0 {
                let points = &mut points.part(first, own, 6, L::NSTATV);
                written |= law.first_pass(runner, MaskedPoints::all(family, points)) << first;
                first += own;
            }
        }
        match !written & ((1 << count) - 1) {
            0 => written,
            bits => {
                written
                    | law.second_pass(
                        unit,
                        MaskedPoints {
                            family,
                            points,
                            bits,
                        },
                    )
            }
        }
    }

    /// A few points, filled up with copies of the first. Running them one by one instead would
    /// make a point's rounding depend on its place in the batch.
    #[inline(never)]
    fn short<L: Law>(&self, law: &L, points: &mut Points) -> u64 {
        let (count, mut group) = (points.temp.len(), Group::<LANES>::new(L::NSTATV));
        (0..LANES).for_each(|i| group.push(points, if i < count { i } else { 0 }));
        let written = self.whole(
            law,
            &mut group.points(points.tangent.is_some(), points.reports.is_some()),
        );
        for i in (0..count).filter(|i| written >> i & 1 == 1) {
            group.deliver(i, points, i);
        }
        written
    }
}
