//! A tangent as a column-major 6×6 matrix in Voigt components: an isotropic part less some dyads.

use super::family::Family;
use super::modes::Modes;
use crate::simd::{Real, six};

/// The share of the elastic stiffness that the tangent keeps at the apex, where it would be zero.
pub const SMA_TANGENT_FLOOR: f64 = 1e-6;

/// The entries 1111, 1122 and 1212 of the operator that has this diagonal in modes.
#[inline(always)]
fn entries<R: Real>(family: Family, [normal, shear]: [R; 2]) -> [R; 3] {
    let lame = (normal - shear) * (1.0 / family.ndi() as f64);
    [lame + shear, lame, shear * 0.5]
}

#[inline(always)]
pub(crate) fn write_isotropic(family: Family, diagonal: [f64; 2], tangent: &mut [f64]) {
    let [axial, lame, shear] = entries(family, diagonal);
    #[rustfmt::skip]
    tangent[..36].copy_from_slice(&[
        axial, lame, lame, 0.0, 0.0, 0.0,
        lame, axial, lame, 0.0, 0.0, 0.0,
        lame, lame, axial, 0.0, 0.0, 0.0,
        0.0, 0.0, 0.0, shear, 0.0, 0.0,
        0.0, 0.0, 0.0, 0.0, shear, 0.0,
        0.0, 0.0, 0.0, 0.0, 0.0, shear,
    ]);
}

/// The isotropic matrix less each left ⊗ right. Columns that `family` lacks may stay unwritten.
#[inline(always)]
pub(crate) fn write_dyads<R: Real>(
    family: Family,
    diagonal: [R; 2],
    dyads: &[[[R; 6]; 2]],
    tangent: &mut [f64],
    at: R::Mask,
) {
    let entries = entries(family, diagonal);
    let first = [column(0, entries, dyads), column(1, entries, dyads)];
    store_pair(first, tangent, at);
    if family.spans() > 2 {
        let second = [column(2, entries, dyads), column(3, entries, dyads)];
        store_pair(second, &mut tangent[12..], at);
    }
    if family.spans() > 4 {
        let third = [column(4, entries, dyads), column(5, entries, dyads)];
        store_pair(third, &mut tangent[24..], at);
    }
}

#[inline(always)]
pub(crate) fn dyad<R: Real>(family: Family, left: &Modes<R>, right: &Modes<R>) -> [[R; 6]; 2] {
    [family.stress(left), family.stress(right)]
}

/// Two columns at a time fill the blocks of a vector's store.
#[inline(always)]
pub(crate) fn store_pair<R: Real>(columns: [[R; 6]; 2], tangent: &mut [f64], at: R::Mask) {
    let [[a, b, c, d, e, f], [g, h, i, j, k, l]] = columns;
    R::store([a, b, c, d, e, f, g, h, i, j, k, l], tangent, 36, at);
}

#[inline(always)]
fn column<R: Real>(j: usize, [axial, lame, shear]: [R; 3], dyads: &[[[R; 6]; 2]]) -> [R; 6] {
    let mut column = six!(i => match (i < 3 && j < 3, i == j) {
        (true, true) => axial,
        (true, false) => lame,
        (false, true) => shear,
        // Adding −0, unlike +0, is no operation at all.
        (false, false) => shear.splat(-0.0),
    });
    for [left, right] in dyads {
        column = R::each_times_plus(left, -right[j], &column);
    }
    column
}
