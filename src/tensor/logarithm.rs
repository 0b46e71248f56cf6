//! Logarithmic strain, and the way from a law's stress back to the reference configuration.
//!
//! ```text
//! ε = ½ ln C      S = J U⁻¹ σ U⁻¹      C = FᵀF = U²      J = det U
//! ```
//!
//! σ is Cauchy's stress in the unrotated frame. Everything is worked on the principal axes of C.

use super::eigen::eigen;
use super::voigt::{engineering_shears, tensor_shears};
use crate::simd::floors::LEAST_FACTOR;
use crate::simd::{Real, six};

/// A squared stretch below this is zero to within the rounding of 1 + 2E.
const LEAST_STRETCH_SQUARED: f64 = 1e-14;
/// The tensor indices of the Voigt components.
const PAIRS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];
const VOIGT: [[usize; 3]; 3] = [[0, 3, 4], [3, 1, 5], [4, 5, 2]];

/// The Green strain, with tensor shears, and det F. `f` is column-major.
#[inline(always)]
pub(crate) fn green_strain<R: Real>(f: &[R; 9]) -> ([R; 6], R) {
    let strain = six!(k => {
        let (a, b) = (&f[3 * PAIRS[k].0..], &f[3 * PAIRS[k].1..]);
        a[0].times_plus(b[0], a[1].times_plus(b[1], a[2] * b[2])).scaled_plus(0.5, if k < 3 { -0.5 } else { 0.0 })
    });
    let determinant = f[0] * (f[4] * f[8] - f[5] * f[7])
        + f[1] * (f[5] * f[6] - f[3] * f[8])
        + f[2] * (f[3] * f[7] - f[4] * f[6]);
    (strain, determinant)
}

/// C on its principal axes.
#[derive(Clone, Copy)]
pub(crate) struct Principal<R> {
    /// The squares of the stretches.
    pub values: [R; 3],
    /// Their logarithms.
    pub logs: [R; 3],
    pub axes: [[R; 3]; 3],
}

impl<R: Real> Principal<R> {
    /// From a Green strain with tensor shears.
    #[inline(always)]
    pub fn new(strain: [R; 6]) -> Self {
        let (strain, axes) = eigen(strain);
        let (mut values, mut logs) = (strain, strain);
        for i in 0..3 {
            values[i] = strain[i] * 2.0 + 1.0;
            logs[i] = values[i].at_least(LEAST_FACTOR).ln();
        }
        Self { values, logs, axes }
    }

    /// Whether no stretch is imaginary, or zero to within rounding.
    #[inline(always)]
    pub fn is_proper(&self) -> R::Mask {
        self.values[0].exceeds(LEAST_STRETCH_SQUARED)
            & self.values[1].exceeds(LEAST_STRETCH_SQUARED)
            & self.values[2].exceeds(LEAST_STRETCH_SQUARED)
    }

    /// ε, with engineering shears.
    #[inline(always)]
    pub fn log_strain(&self) -> [R; 6] {
        let [a, b, _] = &self.axes;
        let first = self.logs[0] - self.logs[2];
        let second = self.logs[1] - self.logs[2];
        six!(k => {
            let (i, j) = PAIRS[k];
            // The third dyad is the identity less the other two.
            let sum = (first * a[i]).times_plus(a[j], second * b[i] * b[j]);
            if k < 3 { (sum + self.logs[2]) * 0.5 } else { sum }
        })
    }
}

/// From σ and its derivatives to S and its derivatives, at one C.
pub(crate) struct PullBack<R> {
    /// Row `k` takes an engineering strain's Voigt components to the principal component `k`.
    /// Its transpose takes a stress back.
    rotation: [[R; 6]; 6],
    /// 1 / U on each axis.
    shrink: [R; 3],
    /// J / (U_i U_j)
    weight: [R; 6],
    /// ∂ε_ij/∂E_ij
    rate: [R; 6],
    /// −∂(U⁻¹)_ij/∂E_ij
    unshrink: [R; 6],
    volume: R,
}

impl<R: Real> PullBack<R> {
    #[inline(always)]
    pub fn new(at: &Principal<R>) -> Self {
        let (c, n) = (at.values, &at.axes);
        let stretch = [c[0].sqrt(), c[1].sqrt(), c[2].sqrt()];
        let shrink = [
            stretch[0].inverse(),
            stretch[1].inverse(),
            stretch[2].inverse(),
        ];
        let volume = stretch[0] * stretch[1] * stretch[2];
        Self {
            rotation: six!(k => six!(l => {
                let ((a, b), (i, j)) = (PAIRS[k], PAIRS[l]);
                match (k < 3, l < 3) {
                    (true, _) => n[a][i] * n[a][j],
                    (false, true) => n[a][i] * n[b][i] * 2.0,
                    (false, false) => n[a][i] * n[b][j] + n[a][j] * n[b][i],
                }
            })),
            shrink,
            weight: six!(k => volume * shrink[PAIRS[k].0] * shrink[PAIRS[k].1]),
            rate: six!(k => {
                let (i, j) = PAIRS[k];
                if k < 3 { shrink[k] * shrink[k] } else { log_slope([c[i], c[j]], at.logs[i] - at.logs[j]) }
            }),
            unshrink: six!(k => {
                let (i, j) = PAIRS[k];
                let product = shrink[i] * shrink[j];
                if k < 3 { product * shrink[k] } else { product * 2.0 / (stretch[i] + stretch[j]) }
            }),
            volume,
        }
    }

    /// A stress on the principal axes.
    #[inline(always)]
    pub fn turned(&self, stress: &[R; 6]) -> [R; 6] {
        tensor_shears(&self.turned_doubled(stress))
    }

    /// The same with its shears doubled.
    #[inline(always)]
    fn turned_doubled(&self, stress: &[R; 6]) -> [R; 6] {
        let doubled = engineering_shears(stress);
        combination(&six!(l => six!(k => self.rotation[k][l])), &doubled)
    }

    #[inline(always)]
    fn turned_back(&self, stress: &[R; 6]) -> [R; 6] {
        combination(&self.rotation, stress)
    }

    /// S from σ on the principal axes; also its change at fixed strain.
    #[inline(always)]
    pub fn stress(&self, turned: &[R; 6]) -> [R; 6] {
        self.turned_back(&six!(k => turned[k] * self.weight[k]))
    }

    /// A derivative by E, from the one by ε.
    #[inline(always)]
    pub fn gradient(&self, by_log: &[R; 6]) -> [R; 6] {
        let turned = self.turned(by_log);
        self.turned_back(&six!(k => turned[k] * self.rate[k]))
    }

    /// Replaces the columns of ∂σ/∂ε by those of ∂S/∂E. `stress` is σ on the principal axes.
    #[inline(always)]
    pub fn tangent(&self, stress: &[R; 6], columns: &mut [[R; 6]; 6]) {
        for column in &mut *columns {
            *column = self.turned_doubled(column);
        }
        let mut rows = *columns;
        for (k, row) in rows.iter_mut().enumerate() {
            let turned = self.turned_doubled(&six!(l => columns[l][k]));
            let weight = tensor_shears(&self.weight)[k];
            *row = six!(l => turned[l] * (tensor_shears(&self.rate)[l] * weight));
        }
        // J and U⁻¹ change too.
        six!(k => six!(l => rows[k][l] = self.geometric(stress, k, l, rows[k][l])));
        for row in &mut rows {
            *row = self.turned_back(row);
        }
        for (l, column) in columns.iter_mut().enumerate() {
            *column = self.turned_back(&six!(k => rows[k][l]));
        }
    }

    /// Adds to `sum` the derivative of S_k by E_l at fixed σ, on the principal axes.
    #[inline(always)]
    fn geometric(&self, stress: &[R; 6], k: usize, l: usize, mut sum: R) -> R {
        let ((i, j), (a, b)) = (PAIRS[k], PAIRS[l]);
        if l < 3 {
            sum = (stress[k] * self.weight[k]).times_plus(self.rate[l], sum);
        }
        let change = self.unshrink[l] * self.volume * if l < 3 { 1.0 } else { 0.5 };
        for (near, far) in [(i, j), (j, i)] {
            if near == a || near == b {
                sum =
                    (stress[VOIGT[a + b - near][far]] * self.shrink[far]).times_plus(-change, sum);
            }
        }
        sum
    }
}

/// Σ weightsᵢ vectorsᵢ
#[inline(always)]
fn combination<R: Real>(vectors: &[[R; 6]; 6], weights: &[R; 6]) -> [R; 6] {
    let mut sum = six!(k => vectors[0][k] * weights[0]);
    six!(i => if i > 0 { sum = R::each_times_plus(&vectors[i], weights[i], &sum) });
    sum
}

/// (ln a − ln b) / (a − b), by its series where the two are close.
#[inline(always)]
fn log_slope<R: Real>([a, b]: [R; 2], logs: R) -> R {
    let close = (a - b).abs().below((a + b) * 1e-2);
    let reciprocal = R::select(close, a + b, a - b).inverse();
    let square = (a - b) * (a - b) * reciprocal * reciprocal;
    R::select(
        close,
        square * (square * (square * (2.0 / 7.0) + 0.4) + 2.0 / 3.0) + 2.0,
        logs,
    ) * reciprocal
}
