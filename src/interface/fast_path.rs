//! What a law may add to be fast, for one point or for a vector of them. Every method has a default.

use super::input::Input;
use super::law::Law;
use super::points::Points;
use crate::simd::{Kernel, Mask, Real, Runner};
use crate::tensor::Family;

/// Each of these takes unchecked points, and answers a point in full or leaves it untouched.
pub(crate) trait FastPath: Law {
    /// A quick test that errs on the safe side; [`Law::check_state`] has the last word.
    fn state_looks_valid<R: Real>(&self, input: &Input<R>, _statev: &[f64]) -> R::Mask {
        input.temp.everywhere(false)
    }

    /// Answers one solid point if it is clearly elastic.
    fn elastic_predictor(&self, _point: &mut Points) -> bool {
        false
    }

    /// Whether the two passes serve these constants.
    fn has_passes(&self) -> bool {
        false
    }

    /// Runs the [`Pass`] for the commonest points, and returns those that it wrote.
    fn first_pass(&self, _runner: impl Runner, _selected: MaskedPoints) -> u64 {
        0
    }

    /// The same for rarer points.
    fn second_pass(&self, _runner: impl Runner, _selected: MaskedPoints) -> u64 {
        0
    }
}

/// Return mapping for some kind of points. Each is compiled as a function of its own.
pub(crate) trait Pass<L>: Sized {
    /// Returns those of the `valid` points that it wrote, and the local steps that it spent on the
    /// others. It must be `#[inline(always)]`.
    fn update<R: Real>(
        law: &L,
        family: Family,
        input: &Input<R>,
        valid: R::Mask,
        points: &mut Points,
    ) -> (R::Mask, R);
}

/// The unchecked points that are to be answered.
pub(crate) struct MaskedPoints<'a, 'b> {
    pub family: Family,
    /// With six components. A runner takes the first, or all of up to 64 that fill its vectors.
    pub points: &'a mut Points<'b>,
    /// Bit `i` is for point `i`.
    pub bits: u64,
    /// For each point, the local steps that passes have spent on it in vain.
    pub steps: &'a mut [u8],
}

impl MaskedPoints<'_, '_> {
    /// Bit `i` of the result says that point `i` is done. The others are untouched.
    #[inline(always)]
    pub fn run<L: FastPath, P: Pass<L>>(self, runner: impl Runner, law: &L, pass: P) -> u64 {
        runner.run(Bound(self, law, pass))
    }
}

struct Bound<'a, 'b, L, P>(MaskedPoints<'a, 'b>, &'a L, P);

impl<L: FastPath, P: Pass<L>> Kernel for Bound<'_, '_, L, P> {
    type Output = u64;

    #[inline(always)]
    fn run<R: Real>(self, zero: R) -> u64 {
        let Self(selected, law, _) = self;
        let count = match R::LANES {
            1 => 1,
            _ => selected.points.temp.len() / R::LANES,
        };
        let mut written = 0;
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
            let valid = input.loads_look_valid()
                & law.state_looks_valid(&input, points.statev)
                & zero.mask(selected.bits >> first);
            let (done, spent) = P::update(law, selected.family, &input, valid, points);
            written |= done.bits() << first;
            if !done.all() {
                for (lane, steps) in selected.steps[first..][..R::LANES].iter_mut().enumerate() {
                    *steps += spent.lane(lane) as u8;
                }
            }
        }
        written
    }
}
