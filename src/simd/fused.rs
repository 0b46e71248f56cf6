//! [`Real`] for one point, on a CPU that fuses a product and a sum.
//!
//! Its functions are those of the vectors, since a call to the C library empties every register.

use super::functions;
use super::operator::operator;
use super::real::{Real, inlined, six};
use fearless_simd::f64x2;
use fearless_simd::prelude::*;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy)]
pub(super) struct Fused<S: Simd>(pub f64, pub S);

operator!(Fused: Add::add, f64);
operator!(Fused: Sub::sub, f64);
operator!(Fused: Mul::mul, f64);
operator!(Fused: Div::div);
operator!(Fused: unary Neg::neg);

impl<S: Simd> Fused<S> {
    #[inline(always)]
    fn beside(self, other: Self) -> f64x2<S> {
        [self.0, other.0].simd_into(self.1)
    }
}

impl<S: Simd> Real for Fused<S> {
    type Mask = bool;
    const LANES: usize = 1;

    inlined! {
        fn splat(self, value: f64) -> Self { Self(value, self.1) }
        fn mask(self, bits: u64) -> bool { self.0.mask(bits) }
        fn lane(self, _: usize) -> f64 { self.0 }
        fn select(mask: bool, yes: Self, no: Self) -> Self { if mask { yes } else { no } }
        fn below(self, other: Self) -> bool { self.0 < other.0 }
        fn not_above(self, other: Self) -> bool { self.0 <= other.0 }
        fn larger(self, other: Self) -> Self { self.splat(self.0.larger(other.0)) }
        fn smaller(self, other: Self) -> Self { self.splat(self.0.smaller(other.0)) }
        fn abs(self) -> Self { self.splat(self.0.abs()) }
        fn sqrt(self) -> Self { self.splat(self.0.sqrt()) }
        fn ln(self) -> Self { self.splat(functions::ln(self.beside(self))[0]) }
        fn exp(self) -> Self { self.splat(functions::exp(self.beside(self), 0.0)[0]) }
        fn exp_m1(self) -> Self { self.splat(functions::exp(self.beside(self), 1.0)[0]) }
    }

    #[inline(always)]
    fn load<const N: usize>(self, records: &[f64], _: usize) -> [Self; N] {
        let mut row = [self; N];
        for (entry, value) in row.iter_mut().zip(&records[..N]) {
            entry.0 = *value;
        }
        row
    }

    #[inline(always)]
    fn store<const N: usize>(row: [Self; N], records: &mut [f64], _: usize, at: bool) {
        if at {
            for (entry, value) in row.iter().zip(&mut records[..N]) {
                *value = entry.0;
            }
        }
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self.splat(self.0.mul_add(factor.0, term.0))
    }

    #[inline(always)]
    fn angle(sine: Self, cosine: Self) -> Self {
        sine.splat(functions::angle(sine.beside(sine), cosine.beside(cosine))[0])
    }

    #[inline(always)]
    fn each_times_plus(all: &[Self; 6], factor: Self, terms: &[Self; 6]) -> [Self; 6] {
        let ([a, b, c, d, e, f], [g, h, i, j, k, l], both) = (*all, *terms, factor.beside(factor));
        let head = a
            .beside(b)
            .combine(c.beside(d))
            .mul_add(both.combine(both), g.beside(h).combine(i.beside(j)));
        let tail = e.beside(f).mul_add(both, k.beside(l));
        six!(i => factor.splat(if i < 4 { head[i % 4] } else { tail[i % 2] }))
    }

    #[inline(always)]
    fn powers([a, b]: [Self; 2], [m, n]: [Self; 2]) -> [Self; 2] {
        let both = functions::exp(functions::ln(a.beside(b)) * m.beside(n), 0.0);
        [a.splat(both[0]), a.splat(both[1])]
    }
}
