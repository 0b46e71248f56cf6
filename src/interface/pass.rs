//! A law's quick way through an increment, for one point or for a vector of them.

use super::checks::looks_valid;
use super::input::Input;
use super::law::Law;
use super::points::Points;
use crate::simd::{Kernel, Mask, Real, Runner};
use crate::tensor::Family;

/// Return mapping for some kind of points. Each is compiled as a function of its own.
pub(crate) trait Pass<L: Law>: Sized {
    /// Returns those of the `valid` points that it wrote. It must be `#[inline(always)]`.
    fn update<R: Real>(
        law: &L,
        family: Family,
        input: &Input<R>,
        valid: R::Mask,
        points: &mut Points,
    ) -> R::Mask;
}

/// The unchecked points that are to be answered.
pub(crate) struct MaskedPoints<'a, 'b> {
    pub family: Family,
    /// With six components. A runner takes the first, or all of up to 64 that fill its vectors.
    pub points: &'a mut Points<'b>,
    /// Bit `i` is for point `i`.
    pub bits: u64,
}

impl<'a, 'b> MaskedPoints<'a, 'b> {
    #[inline(always)]
    pub fn all(family: Family, points: &'a mut Points<'b>) -> Self {
        Self {
            family,
            points,
            bits: u64::MAX,
        }
    }

    /// Bit `i` of the result says that point `i` is done. The others are untouched.
    #[inline(always)]
    pub fn run<L: Law, P: Pass<L>>(self, runner: impl Runner, law: &L, pass: P) -> u64 {
        runner.run(Bound(self, law, pass))
    }
}

struct Bound<'a, 'b, L, P>(MaskedPoints<'a, 'b>, &'a L, P);

impl<L: Law, P: Pass<L>> Kernel for Bound<'_, '_, L, P> {
    type Output = u64;

    #[inline(always)]
    fn run<R: Real>(self, zero: R) -> u64 {
        let Self(selected, law, _) = self;
        let (count, mut written) = (
            if R::LANES == 1 {
                1
            } else {
                selected.points.temp.len() / R::LANES
            },
            0,
        );
        for vector in 0..count {
            let (first, every) = (vector * R::LANES, (1 << R::LANES) - 1);
            if selected.bits >> first & every == 0 {
                continue;
            }
            // With the lengths known and the iterate absent, much below compiles away.
            let points = &mut Points {
                iterate: None,
                ..selected.points.part(first, R::LANES, 6, L::NSTATV)
            };
            let input = Input::load(zero, points, L::NSTATV);
            let valid = looks_valid(law, &input, points.statev) & zero.mask(selected.bits >> first);
            written |= P::update(law, selected.family, &input, valid, points).bits() << first;
        }
        written
    }
}
