//! The principal values and axes of a symmetric tensor, without iterating to convergence.
//!
//! One value always stands well apart from the other two, so it and its axis are well conditioned.
//! Across that axis one rotation finds the rest, also where they are equal.

use super::family::SQRT_3;
use crate::simd::Real;
use crate::simd::floors::{LEAST_ARGUMENT, LEAST_FACTOR};

type Vector<R> = [R; 3];

/// From Voigt components with tensor shears. The values are in no order.
#[inline(always)]
pub(super) fn eigen<R: Real>([a, b, c, ab, ac, bc]: [R; 6]) -> ([R; 3], [Vector<R>; 3]) {
    // From differences, so that the deviator has no trace even where it is all rounding.
    let first = ((a - b) + (a - c)) * (1.0 / 3.0);
    let second = ((b - a) + (b - c)) * (1.0 / 3.0);
    let (mean, shears) = (a - first, [ab, ac, bc]);
    let invariant = first.times_plus(
        first + second,
        second.times_plus(second, dot(shears, shears)),
    );
    let size = invariant.scaled_plus(1.0 / 3.0, LEAST_ARGUMENT).sqrt();
    let reciprocal = size.inverse();
    let [a, b] = [first * reciprocal, second * reciprocal];
    let [ab, ac, bc] = times(shears, reciprocal);
    let c = -(a + b);
    let rows = [[a, ab, ac], [ab, b, bc], [ac, bc, c]];

    let apart = outer_root(dot(rows[0], cross(rows[1], rows[2])));
    let axis = null_vector([
        [a - apart, ab, ac],
        [ab, b - apart, bc],
        [ac, bc, c - apart],
    ]);
    let [u, w] = across(axis);
    let image = [dot(rows[0], u), dot(rows[1], u), dot(rows[2], u)];
    let (middle, shear) = (apart * -0.5, dot(image, w));
    let half = dot(image, u) - middle;
    // Off zero, so that two equal values leave the axes as they are.
    let sign = half.choose(half.under(0.0), -1.0, 1.0);
    let half = sign.times_plus(half.splat(LEAST_FACTOR), half);
    let root = half.times_plus(half, shear * shear).sqrt() * sign;
    let reciprocal = (root * 2.0 * (half + root)).sqrt().inverse();
    let (cosine, sine) = ((half + root) * reciprocal, shear * reciprocal);
    (
        [
            apart.times_plus(size, mean),
            (middle + root).times_plus(size, mean),
            (middle - root).times_plus(size, mean),
        ],
        [
            axis,
            mixed([cosine, sine], [u, w]),
            mixed([-sine, cosine], [u, w]),
        ],
    )
}

/// The root of x³ − 3x = `determinant` that is farthest from zero: √3 to 2 in size.
#[inline(always)]
fn outer_root<R: Real>(determinant: R) -> R {
    let size = determinant.abs();
    let mut x = size.scaled_plus(1.0 - 0.5 * SQRT_3, SQRT_3 + 0.007);
    // The error falls from 7e-3 to 2e-7, and then to rounding.
    for _ in 0..2 {
        let slope = x.times_plus(x * 3.0, x.splat(-3.0));
        x = x + x
            .times_plus((-x).times_plus(x, x.splat(3.0)), size)
            .halley(slope, slope, x * 6.0);
    }
    R::select(determinant.under(0.0), -x, x)
}

/// Of a symmetric matrix of rank 2, from the largest column of its adjugate.
#[inline(always)]
fn null_vector<R: Real>([a, b, c]: [Vector<R>; 3]) -> Vector<R> {
    let (first, second, third) = (cross(b, c), cross(c, a), cross(a, b));
    let takes_second = first[0].below(second[1]);
    let takes_third = first[0].larger(second[1]).below(third[2]);
    let best = select(takes_third, third, select(takes_second, second, first));
    times(best, dot(best, best).sqrt().inverse())
}

/// Two unit vectors across this one: the images of x and y under the reflection that takes z to it.
#[inline(always)]
fn across<R: Real>([x, y, z]: Vector<R>) -> [Vector<R>; 2] {
    let mirror = [x, y, z + z.choose(z.under(0.0), -1.0, 1.0)];
    let share = -mirror[2].abs().inverse();
    let (mut u, mut w) = (times(mirror, x * share), times(mirror, y * share));
    (u[0], w[1]) = (u[0] + 1.0, w[1] + 1.0);
    [u, w]
}

#[inline(always)]
fn dot<R: Real>(a: Vector<R>, b: Vector<R>) -> R {
    a[0].times_plus(b[0], a[1].times_plus(b[1], a[2] * b[2]))
}

#[inline(always)]
fn cross<R: Real>(a: Vector<R>, b: Vector<R>) -> Vector<R> {
    [
        a[1].times_plus(b[2], -(a[2] * b[1])),
        a[2].times_plus(b[0], -(a[0] * b[2])),
        a[0].times_plus(b[1], -(a[1] * b[0])),
    ]
}

#[inline(always)]
fn times<R: Real>(a: Vector<R>, factor: R) -> Vector<R> {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

#[inline(always)]
fn mixed<R: Real>([first, second]: [R; 2], [a, b]: [Vector<R>; 2]) -> Vector<R> {
    let b = times(b, second);
    [
        a[0].times_plus(first, b[0]),
        a[1].times_plus(first, b[1]),
        a[2].times_plus(first, b[2]),
    ]
}

#[inline(always)]
fn select<R: Real>(mask: R::Mask, yes: Vector<R>, no: Vector<R>) -> Vector<R> {
    [
        R::select(mask, yes[0], no[0]),
        R::select(mask, yes[1], no[1]),
        R::select(mask, yes[2], no[2]),
    ]
}
