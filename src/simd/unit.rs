//! The CPU's vector unit, and code that is compiled once for each kind.

use super::real::{LANES, Real};
#[cfg(target_arch = "x86_64")]
use super::{fused::Fused, lanes::Lanes, pair::Pair};
#[cfg(target_arch = "x86_64")]
use fearless_simd::{Avx2, Avx512, Level, Simd};
use std::ffi::CStr;

/// Work on as many points as a number type holds. `run` must be `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;

    fn run<R: Real>(self, zero: R) -> Self::Output;
}

/// Runs kernels on one number type.
pub(crate) trait Runner: Copy {
    fn run<K: Kernel>(self, kernel: K) -> K::Output;
}

/// Without a runner, a kernel runs on `f64`, which any CPU can.
impl<T: Runner> Runner for Option<T> {
    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Some(runner) => runner.run(kernel),
            None => portable(kernel),
        }
    }
}

#[inline(never)]
fn portable<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(0.0)
}

/// For eight points.
#[derive(Clone, Copy)]
pub(crate) enum Unit {
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Unit {
    /// Those that this CPU has, the best first.
    #[inline(always)]
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let units = [
            Level::new().as_avx512().map(Self::Avx512),
            Level::new().as_avx2().map(Self::Avx2),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let units = [None];
        units.into_iter().flatten()
    }

    pub fn name(self) -> &'static CStr {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => c"avx2+fma",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => c"avx512",
        }
    }
}

impl Runner for Unit {
    #[inline(never)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.vectorize(
                #[inline(always)]
                || kernel.run(Lanes::zeros(simd)),
            ),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.vectorize(
                #[inline(always)]
                || kernel.run(Lanes::zeros(simd)),
            ),
        }
    }
}

/// The most points that a kernel gets at a time.
pub(crate) const WIDEST: usize = 2 * LANES;

/// For as many points as two registers hold, which suits long chains of dependent work. A point's
/// bits are the same on every unit.
#[derive(Clone, Copy)]
pub(crate) struct Wide(pub Unit);

impl Wide {
    /// This one and then any narrower, each with the points that it takes at a time.
    #[inline(always)]
    pub fn and_narrower(self) -> impl Iterator<Item = (Self, usize)> {
        #[cfg(not(target_arch = "x86_64"))]
        let units = [None];
        #[cfg(target_arch = "x86_64")]
        let units = match self.0 {
            Unit::Avx2(_) => [None, Some((self, LANES))],
            Unit::Avx512(simd) => [
                Some((self, WIDEST)),
                simd.level()
                    .as_avx2()
                    .map(|simd| (Self(Unit::Avx2(simd)), LANES)),
            ],
        };
        units.into_iter().flatten()
    }
}

impl Runner for Wide {
    #[inline(never)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Unit::Avx2(simd) => simd.vectorize(
                #[inline(always)]
                || kernel.run(Lanes::zeros(simd)),
            ),
            #[cfg(target_arch = "x86_64")]
            Unit::Avx512(simd) => simd.vectorize(
                #[inline(always)]
                || kernel.run(Pair(Lanes::zeros(simd), Lanes::zeros(simd))),
            ),
        }
    }
}

/// For one point.
#[derive(Clone, Copy)]
pub(crate) struct Single(#[cfg(target_arch = "x86_64")] Avx2);

impl Single {
    #[inline(always)]
    pub fn available() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        return Level::new().as_avx2().map(Self);
        #[cfg(not(target_arch = "x86_64"))]
        Some(Self())
    }
}

impl Runner for Single {
    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        return self.0.vectorize(
            #[inline(always)]
            || kernel.run(Fused(0.0, self.0)),
        );
        #[cfg(not(target_arch = "x86_64"))]
        portable(kernel)
    }
}

/// For one point: [`Single`] if the CPU has it, and else `f64`.
#[derive(Clone, Copy)]
pub(crate) struct AnyCpu;

impl Runner for AnyCpu {
    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        Single::available().run(kernel)
    }
}

/// For a kernel within a kernel, on this zero's type.
#[derive(Clone, Copy)]
pub(crate) struct Inline<R>(pub R);

impl<R: Real> Runner for Inline<R> {
    #[inline(always)]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        kernel.run(self.0)
    }
}
