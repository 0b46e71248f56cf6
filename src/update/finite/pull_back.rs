//! From a law's output to that by Green strain, in the caller's arrays.

use crate::interface::points::Points;
use crate::simd::{LANES, Mask, Real, WIDEST, six};
use crate::tensor::logarithm::{Principal, PullBack};
use crate::tensor::matrix::store_pair;

/// For one point or up to eight, of which those `at` are changed.
#[inline(always)]
pub(super) fn pull_back<R: Real>(end: &Principal<R>, points: &mut Points, at: R::Mask) {
    let (like, map) = (end.values[0], PullBack::new(end));
    let stress = map.turned(&load_some(like, points.stress, 6));
    R::store(map.stress(&stress), points.stress, 6, at);
    if let Some(tangent) = &mut points.tangent {
        let [a, b] = load_pair(like, tangent);
        let [c, d] = load_pair(like, &tangent[12..]);
        let [e, f] = load_pair(like, &tangent[24..]);
        let mut columns = [a, b, c, d, e, f];
        map.tangent(&stress, &mut columns);
        let [a, b, c, d, e, f] = columns;
        store_pair([a, b], tangent, at);
        store_pair([c, d], &mut tangent[12..], at);
        store_pair([e, f], &mut tangent[24..], at);
    }
    if let Some(reports) = &mut points.reports {
        let mut rates = [[[0.0; 6]; 2]; LANES];
        for (own, report) in rates.iter_mut().zip(&**reports) {
            *own = [report.dstress_dtemp, report.dheat_dstrain];
        }
        let flat = rates.as_flattened().as_flattened();
        let by_temp = map.stress(&map.turned(&like.load(flat, 12)));
        let by_strain = map.gradient(&like.load(&flat[6..], 12));
        for (lane, report) in reports.iter_mut().enumerate() {
            if at.holds(lane) {
                report.dstress_dtemp = six!(k => by_temp[k].lane(lane));
                report.dheat_dstrain = six!(k => by_strain[k].lane(lane));
            }
        }
    }
}

/// Two columns of a tangent.
#[inline(always)]
fn load_pair<R: Real>(like: R, tangent: &[f64]) -> [[R; 6]; 2] {
    let both: [R; 12] = load_some(like, tangent, 36);
    [six!(k => both[k]), six!(k => both[6 + k])]
}

/// [`Real::load`] from records that may be too few to fill a vector. The first then fills it.
#[inline(always)]
pub(super) fn load_some<R: Real, const N: usize>(
    like: R,
    records: &[f64],
    stride: usize,
) -> [R; N] {
    if records.len() >= (R::LANES - 1) * stride + N {
        return like.load(records, stride);
    }
    like.load(filled::<N>(records, stride).as_flattened(), N)
}

#[cold]
fn filled<const N: usize>(records: &[f64], stride: usize) -> [[f64; N]; WIDEST] {
    std::array::from_fn(|i| {
        *records
            .chunks(stride)
            .nth(i)
            .unwrap_or(records)
            .first_chunk()
            .unwrap()
    })
}
