//! Element families, and the change between their Voigt components and [`Modes`].

use super::modes::Modes;
use crate::simd::{Real, six};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

pub(crate) const SQRT_3: f64 = 1.732_050_807_568_877_2;
/// √⅔, which takes the length of a strain deviator to the equivalent strain, and the von Mises
/// stress to the length of the stress deviator.
pub(crate) const EQUIVALENT: f64 = SQRT_2 / SQRT_3;
const FRAC_1_SQRT_3: f64 = 1.0 / SQRT_3;
const FRAC_1_SQRT_6: f64 = FRAC_1_SQRT_2 / SQRT_3;

/// How many normal and shear components a host passes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Family {
    ndi: u8,
    nshr: u8,
}

impl Family {
    pub const SOLID: Self = Self { ndi: 3, nshr: 3 };
    /// 11, 12 and 13. Only Ansys has it.
    pub const BEAM_WITH_TWO_SHEARS: Self = Self { ndi: 1, nshr: 2 };

    pub fn new(ndi: i32, nshr: i32) -> Option<Self> {
        match (ndi, nshr) {
            (3, 3 | 1) | (1 | 2, 0 | 1) => Some(Self {
                ndi: ndi as u8,
                nshr: nshr as u8,
            }),
            _ => None,
        }
    }

    pub fn ndi(self) -> usize {
        self.ndi.into()
    }

    pub fn ntens(self) -> usize {
        (self.ndi + self.nshr).into()
    }

    /// Where the host's component `i` stands among 11, 22, 33, 12, 13, 23.
    pub fn position(self, i: usize) -> usize {
        if i < self.ndi() {
            i
        } else {
            i + 3 - self.ndi()
        }
    }

    /// Runs `work`, compiled for each common family so that its loops over components unroll.
    #[inline(always)]
    pub fn unrolled(self, work: impl FnOnce(Self)) {
        match (self.ndi, self.nshr) {
            (3, 1) => work(Self { ndi: 3, nshr: 1 }),
            (2, 1) => work(Self { ndi: 2, nshr: 1 }),
            (1, 1) => work(Self { ndi: 1, nshr: 1 }),
            (1, 0) => work(Self { ndi: 1, nshr: 0 }),
            _ => work(self),
        }
    }

    /// How many of the six components it takes to reach its last.
    pub fn spans(self) -> usize {
        self.position(self.ntens() - 1) + 1
    }

    /// All six components, from the host's.
    pub fn pad(self, own: &[f64]) -> [f64; 6] {
        let mut all = [0.0; 6];
        for (i, &value) in own[..self.ntens()].iter().enumerate() {
            all[self.position(i)] = value;
        }
        all
    }

    /// The host's components, then zeros.
    pub fn cut(self, all: [f64; 6]) -> [f64; 6] {
        std::array::from_fn(|i| match i < self.ntens() {
            true => all[self.position(i)],
            false => 0.0,
        })
    }

    /// Zero in the components that this family lacks.
    pub fn carried(self, all: [f64; 6]) -> [f64; 6] {
        std::array::from_fn(|i| {
            if i < self.ndi() || (3..3 + usize::from(self.nshr)).contains(&i) {
                all[i]
            } else {
                0.0
            }
        })
    }

    /// With all three normal components, what is missing has zero strain: a solid. Otherwise it
    /// has zero stress.
    pub fn is_solid(self) -> bool {
        self.ndi == 3
    }

    /// Whether forward transformation only shortens the stress deviator and never turns it.
    pub fn returns_radially(self) -> bool {
        self.is_solid() || self.ntens() == 1
    }

    /// The deviatoric projector on mode 0. On the other modes it is 1.
    pub fn projector(self) -> f64 {
        match self.ndi {
            3 => 0.0,
            2 => 1.0 / 3.0,
            _ => 2.0 / 3.0,
        }
    }

    /// The trace of mode 0.
    pub fn trace(self) -> f64 {
        match self.ndi {
            3 => SQRT_3,
            2 => SQRT_2,
            _ => 1.0,
        }
    }

    /// The modes of a strain with engineering shears.
    #[inline(always)]
    pub fn modes<R: Real>(self, e: [R; 6]) -> Modes<R> {
        let zero = e[0].zero();
        let shear = if self.nshr > 0 {
            e[3] * FRAC_1_SQRT_2
        } else {
            zero
        };
        Modes(match self.ndi {
            3 => [
                (e[0] + e[1] + e[2]) * FRAC_1_SQRT_3,
                ((e[0] - e[1]) + (e[0] - e[2])) * FRAC_1_SQRT_6,
                (e[1] - e[2]) * FRAC_1_SQRT_2,
                shear,
                e[4] * FRAC_1_SQRT_2,
                e[5] * FRAC_1_SQRT_2,
            ],
            2 => {
                let (sum, split) = ((e[0] + e[1]) * FRAC_1_SQRT_2, (e[0] - e[1]) * FRAC_1_SQRT_2);
                [sum, split, zero, shear, zero, zero]
            }
            _ if self.nshr == 2 => [e[0], zero, zero, shear, e[4] * FRAC_1_SQRT_2, zero],
            _ => [e[0], zero, zero, shear, zero, zero],
        })
    }

    /// A solid's modes of this family's strain. Where stresses are zero, it keeps the volume.
    #[inline(always)]
    pub fn embedded<R: Real>(self, strain: [R; 6]) -> Modes<R> {
        if self.is_solid() {
            return Self::SOLID.modes(strain);
        }
        Self::SOLID.modes(self.deviatoric_strain(&self.modes(strain)))
    }

    /// A solid's unit mode of the normal components whose stress is zero.
    #[inline(always)]
    pub fn lateral<R: Real>(self, like: R) -> Option<Modes<R>> {
        let (zero, one, half) = (like.zero(), like.splat(1.0), like.splat(FRAC_1_SQRT_2));
        match self.ndi {
            3 => None,
            2 => Some(Self::SOLID.modes([zero, zero, one, zero, zero, zero])),
            _ => Some(Self::SOLID.modes([zero, half, half, zero, zero, zero])),
        }
    }

    /// The Voigt components of a stress, or of a derivative by strain.
    #[inline(always)]
    pub fn stress<R: Real>(self, modes: &Modes<R>) -> [R; 6] {
        let m = &modes.0;
        let normal = match self.ndi {
            3 => {
                let (mean, axial) = (m[0] * FRAC_1_SQRT_3, m[1] * FRAC_1_SQRT_6);
                let (lateral, split) = (mean - axial, m[2] * FRAC_1_SQRT_2);
                [mean + axial + axial, lateral + split, lateral - split]
            }
            2 => [
                (m[0] + m[1]) * FRAC_1_SQRT_2,
                (m[0] - m[1]) * FRAC_1_SQRT_2,
                m[0].zero(),
            ],
            _ => [m[0], m[0].zero(), m[0].zero()],
        };
        six!(i => if i < 3 { normal[i] } else { m[i] * FRAC_1_SQRT_2 })
    }

    /// All six components of a strain that keeps the volume, with engineering shears.
    #[inline(always)]
    pub fn deviatoric_strain<R: Real>(self, modes: &Modes<R>) -> [R; 6] {
        let [a, b, c, d, e, f] = self.stress(modes);
        let (b, c) = match self.ndi {
            3 => (b, c),
            2 => (b, -(a + b)),
            _ => (a * -0.5, a * -0.5),
        };
        [a, b, c, d + d, e + e, f + f]
    }
}
