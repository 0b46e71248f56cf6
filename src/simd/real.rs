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

/// A table of one-line operations, each `#[inline(always)]`.
macro_rules! inlined {
    ($($method:item)*) => { $(#[inline(always)] $method)* };
}
#[cfg(target_arch = "x86_64")]
pub(super) use inlined;

/// Gives a struct a `select` that takes each of these fields from `yes` where the mask holds.
macro_rules! selectable {
    ($type:ident: $($field:ident),*) => {
        impl<R: Real> $type<R> {
            #[inline(always)]
            pub fn select(mask: R::Mask, yes: Self, no: Self) -> Self {
                Self { $($field: R::select(mask, yes.$field, no.$field)),* }
            }
        }
    };
}
pub(crate) use selectable;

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

    inlined! {
        fn zero(self) -> Self { self.splat(0.0) }
        fn inverse(self) -> Self { self.splat(1.0) / self }
        fn exceeds(self, limit: f64) -> Self::Mask { self.splat(limit).below(self) }
        fn under(self, limit: f64) -> Self::Mask { self.below(self.splat(limit)) }
        fn at_least(self, limit: f64) -> Self { self.larger(self.splat(limit)) }
        fn at_most(self, limit: f64) -> Self { self.smaller(self.splat(limit)) }
        fn everywhere(self, value: bool) -> Self::Mask { self.mask(u64::MAX * u64::from(value)) }
    }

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

    /// [`Self::times_plus`] with constants.
    #[inline(always)]
    fn scaled_plus(self, factor: f64, term: f64) -> Self {
        self.times_plus(self.splat(factor), self.splat(term))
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

    /// Zero where the mask does not hold.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, self.zero())
    }

    #[inline(always)]
    fn choose(self, mask: Self::Mask, yes: f64, no: f64) -> Self {
        Self::select(mask, self.splat(yes), self.splat(no))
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

    inlined! {
        fn splat(self, value: f64) -> f64 { value }
        fn mask(self, bits: u64) -> bool { bits & 1 == 1 }
        fn lane(self, _: usize) -> f64 { self }
        fn select(mask: bool, yes: f64, no: f64) -> f64 { if mask { yes } else { no } }
        fn below(self, other: f64) -> bool { self < other }
        fn not_above(self, other: f64) -> bool { self <= other }
        fn larger(self, other: f64) -> f64 { if self < other { other } else { self } }
        fn smaller(self, other: f64) -> f64 { if self > other { other } else { self } }
        fn times_plus(self, factor: f64, term: f64) -> f64 { self * factor + term }
        fn abs(self) -> f64 { f64::abs(self) }
        fn sqrt(self) -> f64 { f64::sqrt(self) }
        fn ln(self) -> f64 { f64::ln(self) }
        fn exp(self) -> f64 { f64::exp(self) }
        fn angle(sine: f64, _: f64) -> f64 { sine.asin() }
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
    fn exp_m1(self) -> f64 {
        // The library's is slow, and only needed where the difference would lose digits.
        if self.abs() < 0.5 {
            f64::exp_m1(self)
        } else {
            self.exp() - 1.0
        }
    }
}
