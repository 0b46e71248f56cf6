//! Turning the transformation strain with the body.

use super::{engineering_shears, tensor_shears};

/// Column-major, as DROT.
pub(crate) type Matrix = [[f64; 3]; 3];

const IDENTITY: Matrix = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// Compares bits, which takes a few vector instructions. A −0 only costs a needless rotation.
pub(crate) fn is_identity(r: &Matrix) -> bool {
    let pairs = r.as_flattened().iter().zip(IDENTITY.as_flattened());
    pairs.fold(0, |differ, (a, b)| differ | (a.to_bits() ^ b.to_bits())) == 0
}

/// Whether RᵀR = 1, with room for hosts that build R from a series or in single precision.
pub(crate) fn is_rotation(r: &Matrix) -> bool {
    let dot = |i: usize, j: usize| (0..3).map(|k| r[i][k] * r[j][k]).sum::<f64>();
    (0..3).all(|i| (0..=i).all(|j| (dot(i, j) - IDENTITY[i][j]).abs() < 1e-3))
}

/// R ε Rᵀ for a strain with engineering shears.
pub(crate) fn rotated(r: &Matrix, strain: [f64; 6]) -> [f64; 6] {
    let [xx, yy, zz, xy, xz, yz] = tensor_shears(&strain);
    let tensor = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]];
    let entry = |i: usize, j: usize| {
        let row = |k: usize| (0..3).map(|l| tensor[k][l] * r[l][j]).sum::<f64>();
        (0..3).map(|k| r[k][i] * row(k)).sum::<f64>()
    };
    // An inexact R would otherwise change the trace, which a law may refuse.
    let normal = [entry(0, 0), entry(1, 1), entry(2, 2)];
    let mean = (normal.iter().sum::<f64>() - (xx + yy + zz)) / 3.0;
    let [xx, yy, zz] = normal.map(|e| e - mean);
    engineering_shears(&[xx, yy, zz, entry(0, 1), entry(0, 2), entry(1, 2)])
}
