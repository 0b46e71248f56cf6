//! The number type of the model: one `f64`, or one value for each of several points.
//!
//! A formula that is written over [`Real`] serves the scalar and the vector path alike.
//! Such functions are `#[inline(always)]` and hold no closures: only code that is inlined
//! into the dispatcher is compiled for the wider instructions.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// The points in a vector: one register of AVX-512, or two of AVX2.
pub(crate) const LANES: usize = 8;

/// Builds a six-entry array without a closure.
macro_rules! six {
    ($i:ident => $entry:expr) => {
        six!(@ $i, $entry, 0 1 2 3 4 5)
    };
    (@ $i:ident, $entry:expr, $($index:literal)*) => {
        [$({
            let $i: usize = $index;
            $entry
        }),*]
    };
}
pub(crate) use six;

/// One truth value for each point.
pub(crate) trait Mask:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// Bit `i` is the value of point `i`.
    fn bits(self) -> u64;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }

    #[inline(always)]
    fn holds(self, lane: usize) -> bool {
        self.bits() >> lane & 1 == 1
    }
}

/// One number for each point. A comparison with NaN is false.
pub(crate) trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Mask: Mask;
    const LANES: usize;

    /// `value` at every point. `self` only proves that the CPU has this type.
    fn splat(self, value: f64) -> Self;
    /// Bit `i` becomes the truth value of point `i`.
    fn mask(self, bits: u64) -> Self::Mask;
    fn lane(self, lane: usize) -> f64;
    /// The first `N` numbers of each point's record, the records `stride` apart.
    fn load<const N: usize>(self, records: &[f64], stride: usize) -> [Self; N];
    fn store<const N: usize>(row: [Self; N], records: &mut [f64], stride: usize, at: Self::Mask);

    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    fn below(self, other: Self) -> Self::Mask;
    fn not_above(self, other: Self) -> Self::Mask;
    fn larger(self, other: Self) -> Self;
    fn smaller(self, other: Self) -> Self;

    /// self · factor + term, fused where that is faster.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// For positive normal numbers.
    fn ln(self) -> Self;
    fn exp(self) -> Self;
    fn exp_m1(self) -> Self;
    /// The angle, at most π/4, that has this sine and cosine.
    fn angle(sine: Self, cosine: Self) -> Self;

    /// [`Self::times_plus`] on six components.
    #[inline(always)]
    fn each_times_plus(all: &[Self; 6], factor: Self, terms: &[Self; 6]) -> [Self; 6] {
        six!(i => all[i].times_plus(factor, terms[i]))
    }

    /// Two positive normal numbers, each to its exponent.
    #[inline(always)]
    fn powers([a, b]: [Self; 2], [m, n]: [Self; 2]) -> [Self; 2] {
        [(a.ln() * m).exp(), (b.ln() * n).exp()]
    }

    #[inline(always)]
    fn zero(self) -> Self {
        self.splat(0.0)
    }

    /// [`Self::times_plus`] with constants.
    #[inline(always)]
    fn scaled_plus(self, factor: f64, term: f64) -> Self {
        self.times_plus(self.splat(factor), self.splat(term))
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        self.splat(1.0) / self
    }

    /// Halley's step for a residual that falls at the rate `slope`, and at most twice Newton's.
    /// `scaled` is that slope and `second_derivative` its derivative, both times any one factor.
    #[inline(always)]
    fn halley(self, slope: Self, scaled: Self, second_derivative: Self) -> Self {
        let square = slope * scaled;
        self * scaled
            / (self * 0.5)
                .times_plus(second_derivative, square)
                .larger(square * 0.5)
    }

    #[inline(always)]
    fn exceeds(self, limit: f64) -> Self::Mask {
        self.splat(limit).below(self)
    }

    #[inline(always)]
    fn under(self, limit: f64) -> Self::Mask {
        self.below(self.splat(limit))
    }

    #[inline(always)]
    fn at_least(self, limit: f64) -> Self {
        self.larger(self.splat(limit))
    }

    #[inline(always)]
    fn at_most(self, limit: f64) -> Self {
        self.smaller(self.splat(limit))
    }

    /// Zero where the mask does not hold.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, self.zero())
    }

    #[inline(always)]
    fn choose(self, mask: Self::Mask, yes: f64, no: f64) -> Self {
        Self::select(mask, self.splat(yes), self.splat(no))
    }

    #[inline(always)]
    fn everywhere(self, value: bool) -> Self::Mask {
        self.mask(if value { u64::MAX } else { 0 })
    }
}

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u64 {
        self.into()
    }
}

impl Real for f64 {
    type Mask = bool;
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(self, value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn mask(self, bits: u64) -> bool {
        bits & 1 == 1
    }

    #[inline(always)]
    fn lane(self, _: usize) -> f64 {
        self
    }

    #[inline(always)]
    fn load<const N: usize>(self, records: &[f64], _: usize) -> [f64; N] {
        let mut row = [0.0; N];
        row.copy_from_slice(&records[..N]);
        row
    }

    #[inline(always)]
    fn store<const N: usize>(row: [f64; N], records: &mut [f64], _: usize, at: bool) {
        if at {
            records[..N].copy_from_slice(&row);
        }
    }

    #[inline(always)]
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }

    #[inline(always)]
    fn below(self, other: f64) -> bool {
        self < other
    }

    #[inline(always)]
    fn not_above(self, other: f64) -> bool {
        self <= other
    }

    #[inline(always)]
    fn larger(self, other: f64) -> f64 {
        if self < other { other } else { self }
    }

    #[inline(always)]
    fn smaller(self, other: f64) -> f64 {
        if self > other { other } else { self }
    }

    #[inline(always)]
    fn times_plus(self, factor: f64, term: f64) -> f64 {
        self * factor + term
    }

    #[inline(always)]
    fn abs(self) -> f64 {
        f64::abs(self)
    }

    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn ln(self) -> f64 {
        f64::ln(self)
    }

    #[inline(always)]
    fn exp(self) -> f64 {
        f64::exp(self)
    }

    #[inline(always)]
    fn exp_m1(self) -> f64 {
        // The library's is slow, and only needed where the difference would lose digits.
        if self.abs() < 0.5 {
            f64::exp_m1(self)
        } else {
            self.exp() - 1.0
        }
    }

    #[inline(always)]
    fn angle(sine: f64, _: f64) -> f64 {
        sine.asin()
    }
}
