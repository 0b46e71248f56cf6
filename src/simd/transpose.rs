//! Between the caller's layout, point after point, and one vector for each quantity.
//!
//! Four quantities move at a time: a load or a store of half a register spares a round of shuffles.

use super::real::LANES;
use fearless_simd::prelude::*;
use fearless_simd::{f64x4, f64x8};

/// The first four numbers of each record.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, records: &[f64], stride: usize) -> [f64x8<S>; 4] {
    let mut rows = [f64x4::splat(simd, 0.0); LANES];
    for (lane, row) in rows.iter_mut().enumerate() {
        *row = f64x4::from_slice(simd, &records[lane * stride..][..4]);
    }
    let [a, b, c, d, e, f, g, h] = rows;
    if const { !has_wide_registers::<S>() } {
        let ([a, b, c, d], [e, f, g, h]) = (transposed([a, b, c, d]), transposed([e, f, g, h]));
        return [a.combine(e), b.combine(f), c.combine(g), d.combine(h)];
    }
    let first = a.combine(b).deinterleave(c.combine(d));
    let second = e.combine(f).deinterleave(g.combine(h));
    let (a, c) = first.0.deinterleave(second.0);
    let (b, d) = first.1.deinterleave(second.1);
    [a, b, c, d]
}

/// The inverse of [`load`].
#[inline(always)]
pub(super) fn store<S: Simd>([a, b, c, d]: [f64x8<S>; 4], records: &mut [f64], stride: usize) {
    let rows = if const { has_wide_registers::<S>() } {
        let (even, odd) = (a.interleave(c), b.interleave(d));
        let (first, second) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
        let [a, b, c, d] = [
            first.0.split(),
            first.1.split(),
            second.0.split(),
            second.1.split(),
        ];
        [[a.0, a.1, b.0, b.1], [c.0, c.1, d.0, d.1]]
    } else {
        let [a, b, c, d] = [a.split(), b.split(), c.split(), d.split()];
        [
            transposed([a.0, b.0, c.0, d.0]),
            transposed([a.1, b.1, c.1, d.1]),
        ]
    };
    for (lane, row) in rows.as_flattened().iter().enumerate() {
        row.store_slice(&mut records[lane * stride..][..4]);
    }
}

/// Asked in `const` blocks, so that the other form is never compiled.
const fn has_wide_registers<S: Simd>() -> bool {
    size_of::<S::f64s>() == size_of::<f64x8<S>>()
}

/// Shuffles across half registers are slow, so this goes by pairs.
#[inline(always)]
fn transposed<S: Simd>([a, b, c, d]: [f64x4<S>; 4]) -> [f64x4<S>; 4] {
    let [a, b, c, d] = [a.split(), b.split(), c.split(), d.split()];
    let (ab0, ab1) = a.0.interleave(b.0);
    let (ab2, ab3) = a.1.interleave(b.1);
    let (cd0, cd1) = c.0.interleave(d.0);
    let (cd2, cd3) = c.1.interleave(d.1);
    [
        ab0.combine(cd0),
        ab1.combine(cd1),
        ab2.combine(cd2),
        ab3.combine(cd3),
    ]
}
