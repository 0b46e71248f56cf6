//! Products with the strain-displacement matrix B, four nodes at a time.
//!
//! A truss has one component of strain, the trace of its displacement gradient, and a solid six.
//! The functions of a pass are inlined into a caller compiled for the CPU's vector instructions.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f64x4};
use nalgebra::Matrix3;

use crate::fe::element::MAX_NODES;
use crate::fe::model::VOIGT;

pub const LANES: usize = 4;

/// A vector at each of four nodes, as `[axis][node]`. Lanes past the last node hold zero.
pub type NodePack = [[f64; LANES]; 3];
pub type SimdVector<S> = [f64x4<S>; 3];
/// As `[row][column]`.
pub type Tensor = [[f64; 3]; 3];
/// The deformation gradient, column after column as the plugin takes it.
pub type DeformationGradient = [[f64; 3]; 3];
/// The stiffness of one node against the others of its element, as `[pack][own axis]`.
pub type NodeRows = [[NodePack; 3]; MAX_NODES.div_ceil(LANES)];

#[inline(always)]
pub fn load<S: Simd>(simd: S, [x, y, z]: &NodePack) -> SimdVector<S> {
    [
        f64x4::load_array_ref(simd, x),
        f64x4::load_array_ref(simd, y),
        f64x4::load_array_ref(simd, z),
    ]
}

#[inline(always)]
pub fn store<S: Simd>([x, y, z]: SimdVector<S>) -> NodePack {
    [x.to_array(), y.to_array(), z.to_array()]
}

/// ε = B u, from the gradients of the shape functions at one point.
#[inline(always)]
pub fn strain<S: Simd>(simd: S, gradients: &[NodePack], u: &[NodePack], strain: &mut [f64]) {
    let mut sums = [f64x4::splat(simd, 0.0); 6];
    for (gradients, u) in gradients.iter().zip(u) {
        let ([x, y, z], [u, v, w]) = (load(simd, gradients), load(simd, u));
        sums = [
            x.mul_add(u, sums[0]),
            y.mul_add(v, sums[1]),
            z.mul_add(w, sums[2]),
            y.mul_add(u, x.mul_add(v, sums[3])),
            z.mul_add(u, x.mul_add(w, sums[4])),
            z.mul_add(v, y.mul_add(w, sums[5])),
        ];
    }
    if let [axial] = strain {
        *axial = (sums[0] + sums[1] + sums[2]).reduce_sum();
    } else {
        for (strain, sum) in strain[..6].iter_mut().zip(sums) {
            *strain = sum.reduce_sum();
        }
    }
}

/// F = 1 + H, and the Green strain ½ (H + Hᵀ + Hᵀ H) with engineering shear.
#[inline(always)]
pub fn deformation<S: Simd>(
    simd: S,
    gradients: &[NodePack],
    u: &[NodePack],
    strain: &mut [f64],
) -> DeformationGradient {
    let mut sums = [[f64x4::splat(simd, 0.0); 3]; 3];
    for (gradients, u) in gradients.iter().zip(u) {
        let (gradients, [u, v, w]) = (load(simd, gradients), load(simd, u));
        for (sum, g) in sums.iter_mut().zip(gradients) {
            *sum = [
                g.mul_add(u, sum[0]),
                g.mul_add(v, sum[1]),
                g.mul_add(w, sum[2]),
            ];
        }
    }
    let mut h = DeformationGradient::default();
    for (column, [x, y, z]) in h.iter_mut().zip(sums) {
        *column = [x.reduce_sum(), y.reduce_sum(), z.reduce_sum()];
    }
    for (strain, (i, j)) in strain.iter_mut().zip(VOIGT) {
        let twice = h[i][j] + h[j][i] + h[i][0] * h[j][0] + h[i][1] * h[j][1] + h[i][2] * h[j][2];
        *strain = if i == j { 0.5 * twice } else { twice };
    }
    [h[0][0], h[1][1], h[2][2]] = [1.0 + h[0][0], 1.0 + h[1][1], 1.0 + h[2][2]];
    h
}

/// ln U = ½ ln (Fᵀ F), with engineering shear.
pub fn logarithmic_strain(f: &DeformationGradient) -> [f64; 6] {
    let f = Matrix3::from(*f);
    let mut squared = f.tr_mul(&f).symmetric_eigen();
    squared.eigenvalues.apply(|value| *value = 0.5 * value.ln());
    let strain = squared.recompose();
    VOIGT.map(|(i, j)| strain[(i, j)] * if i == j { 1.0 } else { 2.0 })
}

/// sum + P ∇N
#[inline(always)]
pub fn add_force<S: Simd>(
    [x, y, z]: SimdVector<S>,
    [a, b, c]: &Tensor,
    sum: SimdVector<S>,
) -> SimdVector<S> {
    [
        x.mul_add(a[0], y.mul_add(a[1], z.mul_add(a[2], sum[0]))),
        x.mul_add(b[0], y.mul_add(b[1], z.mul_add(b[2], sum[1]))),
        x.mul_add(c[0], y.mul_add(c[1], z.mul_add(c[2], sum[2]))),
    ]
}

#[inline(always)]
fn symmetric<T: Copy>([xx, yy, zz, xy, xz, yz]: [T; 6]) -> [[T; 3]; 3] {
    [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]
}

/// P = F S
#[inline(always)]
pub fn nominal_stress(f: &DeformationGradient, s: &Tensor) -> Tensor {
    let mut p = Tensor::default();
    for (i, row) in p.iter_mut().enumerate() {
        for (j, entry) in row.iter_mut().enumerate() {
            *entry = f[0][i] * s[0][j] + f[1][i] * s[1][j] + f[2][i] * s[2][j];
        }
    }
    p
}

/// A stress times its volume, as [`add_force`] takes it.
#[inline(always)]
pub fn weighted_stress(stress: &[f64], volume: f64) -> Tensor {
    match stress.first_chunk::<6>() {
        Some(stress) => symmetric(stress.map(|stress| volume * stress)),
        None => along_truss(volume * stress[0]),
    }
}

/// The three rows of Bᵀ D that belong to a node with this gradient. `tangent` is column-major.
#[inline(always)]
pub fn tangent_rows<S: Simd>(simd: S, [x, y, z]: [f64; 3], tangent: &[f64]) -> [Tensor; 3] {
    let Some(tangent) = tangent.first_chunk::<36>() else {
        return [x, y, z].map(|gradient| along_truss(gradient * tangent[0]));
    };
    // The lanes are the three rows, and a spare.
    let normal = f64x4::load_array(simd, [x, y, z, 0.0]);
    let shear = [[y, x, 0.0, 0.0], [z, 0.0, x, 0.0], [0.0, z, y, 0.0]];
    let shear = load(simd, &shear);
    let mut rows = [[0.0; 6]; 3];
    for (c, column) in tangent.as_chunks::<6>().0.iter().enumerate() {
        let mut sum = normal * f64x4::from_slice(simd, &column[..LANES]);
        for (shear, &entry) in shear.iter().zip(&column[3..]) {
            sum = shear.mul_add(entry, sum);
        }
        [rows[0][c], rows[1][c], rows[2][c], _] = sum.to_array();
    }
    [symmetric(rows[0]), symmetric(rows[1]), symmetric(rows[2])]
}

/// [`tangent_rows`] under large deformation, where B depends on F and the stress S adds geometric
/// stiffness.
#[inline(always)]
pub fn finite_tangent_rows<S: Simd>(
    simd: S,
    [x, y, z]: [f64; 3],
    tangent: &[f64],
    f: &DeformationGradient,
    stress: &[f64],
) -> [Tensor; 3] {
    let zero = f64x4::splat(simd, 0.0);
    let mut columns = [zero; 3];
    for (wide, &[a, b, c]) in columns.iter_mut().zip(f) {
        *wide = f64x4::load_array(simd, [a, b, c, 0.0]);
    }
    let [a, b, c] = columns;
    let strain = [
        a * x,
        b * y,
        c * z,
        a.mul_add(y, b * x),
        a.mul_add(z, c * x),
        b.mul_add(z, c * y),
    ];
    let mut change = [zero; 6];
    for (sum, column) in change.iter_mut().zip(tangent[..36].as_chunks::<6>().0) {
        for (strain, &entry) in strain.iter().zip(column) {
            *sum = strain.mul_add(entry, *sum);
        }
    }
    let stress = weighted_stress(stress, 1.0);
    let mut rows = [Tensor::default(); 3];
    for (l, [a, b, c]) in symmetric(change).into_iter().enumerate() {
        let traction = stress[l][0] * x + stress[l][1] * y + stress[l][2] * z;
        for k in 0..3 {
            let sum = a.mul_add(f[0][k], b.mul_add(f[1][k], c * f[2][k]));
            [rows[0][k][l], rows[1][k][l], rows[2][k][l], _] = sum.to_array();
            rows[k][k][l] += traction;
        }
    }
    rows
}

/// A truss's gradients lie along its axis, so an isotropic tensor acts along the axis alone.
#[inline(always)]
fn along_truss(value: f64) -> Tensor {
    symmetric([value, value, value, 0.0, 0.0, 0.0])
}
