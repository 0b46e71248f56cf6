//! Where the old martensite reorients to, at given amounts.
//!
//! With the secant stiffness z of all else, s = w − z m Λ for w = z e. Then
//!
//! ```text
//! t = w − k Λn      Λ = Λn + γ u      u = t / |t|      γ = (|t| − σs) / k      k = κ + z m
//! ```
//!
//! where κ is h, or as much more as keeps |Λ| at H.

use super::plane::Vector;
use crate::laws::bracket::{Bracket, MOST_STEPS};
use crate::laws::lagoudas::reorientation::Reorientation;
use crate::simd::floors::{LEAST_FACTOR, LEAST_LENGTH, LEAST_PRODUCT};
use crate::simd::{Mask, Real};

/// A smaller step in k, as a share of its upper bound, is rounding.
const RESOLUTION: f64 = 1e-14;

#[derive(Clone, Copy)]
pub(super) struct Orientation<R: Real> {
    /// Λ
    pub flow: Vector<R>,
    /// u and γ
    pub direction: Vector<R>,
    pub amount: R,
    /// c
    pub cost: R,
    /// ∂Λ/∂s is `across` out of the plane, and `isotropic` + `extra` axis ⊗ axis in it.
    pub across: R,
    pub isotropic: R,
    pub extra: R,
    pub axis: Vector<R>,
    pub reorients: R::Mask,
}

impl<R: Real> Orientation<R> {
    /// `size` is |Λn|, and `coupling` is z m. Only the `selected` points may reorient.
    #[inline(always)]
    pub fn new(
        reorientation: &Reorientation,
        w: &Vector<R>,
        size: R,
        coupling: R,
        selected: R::Mask,
    ) -> Self {
        let (zero, square, least) = (size.zero(), size * size, coupling + reorientation.hardening);
        let force = Vector::deviator(w.0[1] - least * size, w.0[2]);
        let reorients = selected
            & !reorientation.is_inside_surface([
                force.plane_dot(&force),
                force.0[1] * size,
                square,
            ]);
        let (old, none) = (Vector::deviator(size, zero), Vector([zero; 3]));
        let unchanged = Self {
            flow: old,
            direction: none,
            amount: zero,
            cost: zero,
            across: zero,
            isotropic: zero,
            extra: zero,
            axis: none,
            reorients,
        };
        if !reorients.any() {
            return unchanged;
        }

        // |Λ|² − |Λn|² is γ (2 u·Λn + γ), here times k² |t| to spare the divisions.
        let (length, room) = (force.plane_dot(&force).sqrt(), reorientation.room(square));
        let excess = length - reorientation.start;
        let growth = excess * (force.0[1] * size * least * 2.0 + excess * length);
        let saturated = reorients & (room * least * least * length).below(growth);
        let (direction, amount, stiffness) = if saturated.any() {
            on_the_limit(reorientation, w, [size, room], least, saturated)
        } else {
            (
                force.scaled(zero, length.at_least(LEAST_LENGTH).inverse()),
                zero,
                least,
            )
        };
        let amount = R::select(saturated, amount, excess / least).only(reorients);
        let flow = old.plus(amount, &direction);

        let hardening = (stiffness - coupling).at_least(reorientation.hardening);
        let across = amount / (hardening * amount + reorientation.start);
        // On the limit Λ can only move along the tangent, here of length |Λ|.
        let (radius, outward) = (flow.plane_dot(&flow), direction.plane_dot(&flow));
        let reciprocal = R::select(
            saturated,
            hardening * amount * radius + outward * outward * reorientation.start,
            hardening,
        )
        .at_least(LEAST_PRODUCT)
        .inverse();
        Self {
            flow,
            direction,
            amount,
            cost: amount
                * ((direction.0[1] * size + amount * 0.5) * reorientation.hardening
                    + reorientation.start),
            across,
            isotropic: across.only(!saturated),
            extra: R::select(saturated, amount * reciprocal, reciprocal - across).only(reorients),
            axis: Vector::select(
                saturated,
                &Vector::deviator(-flow.0[2], flow.0[1]),
                &direction,
            ),
            reorients,
        }
    }

    /// ∂Λ/∂s times a deviator in the plane.
    #[inline(always)]
    pub fn comply(&self, stress: &Vector<R>) -> Vector<R> {
        stress
            .scaled(self.amount.zero(), self.isotropic)
            .plus(self.extra * self.axis.plane_dot(stress), &self.axis)
    }
}

/// u, γ and k with |Λ| = H at the `saturated` points. The others get u at k = `least`.
///
/// Solving |Λ| = H itself would have a double root in a slight reorientation. Instead γ meets the distance
/// from Λn to the limit along u. `room` is H² − |Λn|².
#[inline(always)]
fn on_the_limit<R: Real>(
    reorientation: &Reorientation,
    w: &Vector<R>,
    [size, room]: [R; 2],
    least: R,
    saturated: R::Mask,
) -> (Vector<R>, R, R) {
    let ([_, along, across], inverse_limit) = (w.0, 1.0 / reorientation.most_square.sqrt());
    let beyond = across - reorientation.start;
    let guess = (along * along + across * beyond.at_least(0.0)).sqrt()
        - (-beyond * (across + reorientation.start))
            .at_least(0.0)
            .sqrt();
    let most = (along.abs() + across + reorientation.start) * inverse_limit;
    let mut stiffness = R::select(saturated, (guess * inverse_limit).larger(least), least);
    let (mut bracket, mut running, mut left) = (Bracket::new(least, most), saturated, MOST_STEPS);
    loop {
        let force = Vector::deviator(along - stiffness * size, across);
        let length = force.plane_dot(&force).sqrt();
        let inverse_length = length.at_least(LEAST_LENGTH).inverse();
        let direction = force.scaled(size.zero(), inverse_length);
        let (outward, sideways) = (direction.0[1] * size, direction.0[2] * size);
        let root = (outward * outward + room).sqrt().at_least(LEAST_FACTOR);
        let distance = root - outward;
        let value = stiffness * distance + reorientation.start - length;
        let step = value * root
            / (root * root + stiffness * distance * sideways * sideways * inverse_length);
        left -= 1;
        running = running & (most * RESOLUTION).below(step.abs().smaller(bracket.width()));
        if !running.any() || left == 0 {
            return (direction, distance.at_least(0.0), stiffness);
        }
        stiffness = R::select(
            running,
            bracket.next(stiffness, value, stiffness - step),
            stiffness,
        );
    }
}
