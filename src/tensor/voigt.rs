//! Tensors as their six Voigt components.

use crate::simd::{Real, six};

#[inline(always)]
pub(crate) fn dot<R: Real>(a: &[R; 6], b: &[R; 6]) -> R {
    a[0].times_plus(b[0], a[1].times_plus(b[1], a[2] * b[2]))
        + a[3].times_plus(b[3], a[4].times_plus(b[4], a[5] * b[5]))
}

/// A third of the trace.
pub(crate) fn mean(tensor: &[f64; 6]) -> f64 {
    (tensor[0] + tensor[1] + tensor[2]) * (1.0 / 3.0)
}

pub(crate) fn deviator(tensor: &[f64; 6]) -> [f64; 6] {
    let mean = mean(tensor);
    six!(i => if i < 3 { tensor[i] - mean } else { tensor[i] })
}

/// From engineering shears.
#[inline(always)]
pub(crate) fn tensor_shears<R: Real>(strain: &[R; 6]) -> [R; 6] {
    six!(i => if i < 3 { strain[i] } else { strain[i] * 0.5 })
}

/// From tensor shears.
#[inline(always)]
pub(crate) fn engineering_shears<R: Real>(tensor: &[R; 6]) -> [R; 6] {
    six!(i => if i < 3 { tensor[i] } else { tensor[i] + tensor[i] })
}

/// The elastic strain at a Young's modulus of 1, with engineering shears.
#[inline(always)]
pub(crate) fn unit_strain<R: Real>(poisson: R, stress: &[R; 6]) -> [R; 6] {
    let lateral = poisson * (stress[0] + stress[1] + stress[2]);
    six!(i => {
        let own = (poisson + 1.0) * stress[i];
        if i < 3 { own - lateral } else { own + own }
    })
}
