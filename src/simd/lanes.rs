//! [`Real`] for eight points at once.

use super::operator::operator;
use super::real::{LANES, Mask, Real, inlined};
use super::{functions, transpose};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>(pub f64x8<S>);

#[derive(Clone, Copy)]
pub(super) struct LaneMask<S: Simd>(mask64x8<S>);

operator!(Lanes: Add::add, f64);
operator!(Lanes: Sub::sub, f64);
operator!(Lanes: Mul::mul, f64);
operator!(Lanes: Div::div);
operator!(Lanes: unary Neg::neg);
operator!(LaneMask: BitAnd::bitand);
operator!(LaneMask: BitOr::bitor);
operator!(LaneMask: unary Not::not);

impl<S: Simd> Mask for LaneMask<S> {
    #[inline(always)]
    fn bits(self) -> u64 {
        self.0.to_bitmask()
    }
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn zeros(simd: S) -> Self {
        Self(f64x8::splat(simd, 0.0))
    }

    #[inline(always)]
    fn store_all<const N: usize>(row: &[Self; N], records: &mut [f64], stride: usize) {
        if const { N < 4 } {
            for (i, entry) in row.iter().enumerate() {
                for lane in 0..LANES {
                    records[lane * stride + i] = entry.0[lane];
                }
            }
            return;
        }
        for block in 0..N.div_ceil(4) {
            let first = (4 * block).min(N - 4);
            let own = &row[first..];
            transpose::store(
                [own[0].0, own[1].0, own[2].0, own[3].0],
                &mut records[first..],
                stride,
            );
        }
    }
}

/// The records of the points in `bits`. It is not inlined, since a pass has a dozen stores.
#[inline(never)]
fn store_some<const N: usize>(
    columns: &[[f64; LANES]; N],
    records: &mut [f64],
    stride: usize,
    bits: u64,
) {
    for lane in (0..LANES).filter(|lane| bits >> lane & 1 == 1) {
        for (entry, column) in records[lane * stride..][..N].iter_mut().zip(columns) {
            *entry = column[lane];
        }
    }
}

impl<S: Simd> Real for Lanes<S> {
    type Mask = LaneMask<S>;
    const LANES: usize = LANES;

    inlined! {
        fn splat(self, value: f64) -> Self { Self(f64x8::splat(self.0.token(), value)) }
        fn lane(self, lane: usize) -> f64 { self.0[lane] }
        fn below(self, other: Self) -> Self::Mask { LaneMask(self.0.simd_lt(other.0)) }
        fn not_above(self, other: Self) -> Self::Mask { LaneMask(self.0.simd_le(other.0)) }
        fn larger(self, other: Self) -> Self { Self(other.0.max(self.0)) }
        fn smaller(self, other: Self) -> Self { Self(other.0.min(self.0)) }
        fn abs(self) -> Self { Self(self.0.abs()) }
        fn sqrt(self) -> Self { Self(self.0.sqrt()) }
        fn ln(self) -> Self { Self(functions::ln(self.0)) }
        fn exp(self) -> Self { Self(functions::exp(self.0, 0.0)) }
        fn exp_m1(self) -> Self { Self(functions::exp(self.0, 1.0)) }
        fn angle(sine: Self, cosine: Self) -> Self { Self(functions::angle(sine.0, cosine.0)) }
    }

    #[inline(always)]
    fn mask(self, bits: u64) -> Self::Mask {
        LaneMask(mask64x8::from_bitmask(self.0.token(), bits))
    }

    #[inline(always)]
    fn load<const N: usize>(self, records: &[f64], stride: usize) -> [Self; N] {
        let (simd, mut row) = (self.0.token(), [self; N]);
        let records = &records[..(LANES - 1) * stride + N];
        if const { N < 4 } {
            for (i, entry) in row.iter_mut().enumerate() {
                let mut lanes = [0.0; LANES];
                for (lane, value) in lanes.iter_mut().enumerate() {
                    *value = records[lane * stride + i];
                }
                entry.0 = f64x8::from_slice(simd, &lanes);
            }
            return row;
        }
        for block in 0..N.div_ceil(4) {
            // The last block may overlap the one before.
            let first = (4 * block).min(N - 4);
            let [a, b, c, d] = transpose::load(simd, &records[first..], stride);
            row[first..first + 4].copy_from_slice(&[Self(a), Self(b), Self(c), Self(d)]);
        }
        row
    }

    #[inline(always)]
    fn store<const N: usize>(row: [Self; N], records: &mut [f64], stride: usize, at: Self::Mask) {
        if at.all() {
            return Self::store_all(&row, &mut records[..(LANES - 1) * stride + N], stride);
        }
        if at.any() {
            let mut columns = [[0.0; LANES]; N];
            for (column, entry) in columns.iter_mut().zip(row) {
                entry.0.store_slice(column);
            }
            store_some(&columns, records, stride, at.bits());
        }
    }

    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.0.select(yes.0, no.0))
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }
}
