//! What a point remembers from one parallel-projection call to the next: its iterate.

use crate::interface::points::SMA_NITERATE;

/// The tangent only forecasts, so two entries share a number, each to 2⁻²⁴ of the stiffness.
const PACKED: usize = 18;
const GRAIN: f64 = (1 << 24) as f64;
/// Adding and subtracting this rounds to a whole number.
const ROUNDING: f64 = 1.5 * (1_u64 << 52) as f64;

/// ε̂, σ̂ and D̂, and how they came about.
pub(super) struct Memory<'a>(pub &'a mut [f64; SMA_NITERATE]);

impl Memory<'_> {
    const STRAIN: usize = PACKED;
    const STRESS: usize = PACKED + 6;
    /// 0 before the first call, 1 after one that converged, and one more after each that did not.
    const CALLS: usize = 30;
    const FINGERPRINT: usize = 31;

    pub fn calls(&self) -> f64 {
        self.0[Self::CALLS]
    }

    pub fn strain(&self) -> [f64; 6] {
        std::array::from_fn(|i| self.0[Self::STRAIN + i])
    }

    pub fn stress(&self) -> [f64; 6] {
        std::array::from_fn(|i| self.0[Self::STRESS + i])
    }

    /// Whether the last call had this strain too.
    pub fn repeats(&self, strain: &[f64; 6]) -> bool {
        self.0[Self::FINGERPRINT] == fingerprint(strain)
    }

    /// D̂ `change`
    #[inline(always)]
    pub fn forecast(&self, change: &[f64; 6], stiffness: f64) -> [f64; 6] {
        let mut sum = [0.0; 6];
        for (j, column) in self.0[..PACKED].as_chunks::<6>().0.iter().enumerate() {
            let first = change[j] * (stiffness / GRAIN);
            let second = change[j + 3] * (stiffness * 8.0);
            for (sum, packed) in sum.iter_mut().zip(column) {
                let whole = (packed + ROUNDING) - ROUNDING;
                *sum += whole * first + (packed - whole) * second;
            }
        }
        sum
    }

    /// `given` is the host's strain, and `own` is ε̂.
    #[inline(always)]
    pub fn store(
        &mut self,
        calls: f64,
        [given, own]: [&[f64; 6]; 2],
        stress: &[f64; 6],
        tangent: &[f64; 36],
        stiffness: f64,
    ) {
        let reciprocal = 1.0 / stiffness;
        for (i, packed) in self.0[..PACKED].iter_mut().enumerate() {
            let whole = (tangent[i] * (reciprocal * GRAIN) + ROUNDING) - ROUNDING;
            *packed = whole + (tangent[i + PACKED] * (reciprocal * 0.125)).clamp(-0.49, 0.49);
        }
        self.0[Self::STRAIN..][..6].copy_from_slice(own);
        self.0[Self::STRESS..][..6].copy_from_slice(stress);
        self.0[Self::CALLS] = calls;
        self.0[Self::FINGERPRINT] = fingerprint(given);
    }
}

/// Two strains of one increment are all but sure to differ in this.
fn fingerprint(e: &[f64; 6]) -> f64 {
    (e[0] + 1.1347 * e[1]) + (1.3793 * e[2] + 1.5881 * e[3]) + (1.7539 * e[4] + 1.9231 * e[5])
}
