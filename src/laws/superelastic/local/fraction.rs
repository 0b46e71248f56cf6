//! Solves the kinetic law for ξ, and differentiates the stress with ξ following it.

use super::Problem;
use crate::laws::bracket::{Bracket, MOST_STEPS};
use crate::laws::superelastic::card::Card;
use crate::laws::superelastic::equations::{Elastic, KineticFraction, Kinetics};
use crate::simd::floors::{LEAST_FACTOR, LEAST_PRODUCT};
use crate::simd::{Mask, Real};

/// The step in ξ at which a solve ends. It is still taken.
const TOLERANCE: f64 = 1e-10;
/// A bracket on ξ that is narrower than this holds only rounding.
const CLOSED_BRACKET: f64 = 1e-15;

impl<R: Real> Problem<'_, R> {
    #[inline(always)]
    fn elastic(&self, total: [R; 2], xi: R) -> Elastic<R> {
        self.card
            .hooke(total, xi, self.criteria[0].weights, self.start_moduli)
    }

    /// The derivative by ξ of ξ less the kinetic law's.
    #[inline(always)]
    fn slope(&self, at: &Elastic<R>, kinetic: &KineticFraction<R>) -> R {
        -(kinetic.by_stress * self.criteria[0].change(at.by_fraction)
            + kinetic.by_excess * at.excess_by_fraction)
            + 1.0
    }

    /// Returns ξ with all that goes with it, where it was found, the steps and the last residual.
    #[inline(always)]
    pub(super) fn transform(
        &self,
        total: [R; 2],
        selected: R::Mask,
    ) -> (R, Elastic<R>, KineticFraction<R>, R::Mask, [R; 2]) {
        let (zero, criterion) = (self.start.zero(), &self.criteria[0]);
        let (mut xi, mut bracket) = (self.start, Bracket::new(zero, zero.splat(1.0)));
        let (mut running, mut steps, mut residual, mut left) = (selected, zero, zero, MOST_STEPS);
        if let Some((pinned, _)) = self.pinned {
            (xi, running) = (pinned, zero.everywhere(false));
        }
        let mut end = xi;
        let (at, mut kinetic) = loop {
            let at = self.elastic(total, xi);
            let stress = criterion.of(at.stress);
            let kinetic = self.kinetics.fraction(self.card, stress, at.excess);
            let value = xi - kinetic.fraction;
            running = running & value.abs().exceeds(0.0);
            left -= 1;
            if !running.any() || left == 0 {
                break (at, kinetic);
            }
            let slope = self.slope(&at, &kinetic).at_least(0.1);
            let relaxation = criterion.change(at.by_fraction);
            let second_derivative = criterion.change(at.second_derivatives);
            let step = value.halley(
                slope,
                slope,
                (kinetic.second_derivative * relaxation)
                    .times_plus(relaxation, kinetic.by_stress * second_derivative),
            );
            let size = value.abs() / slope;
            let converged = size.under(TOLERANCE) | bracket.width().under(CLOSED_BRACKET);
            let beyond = !converged & !kinetic.by_stress.exceeds(0.0) & relaxation.under(0.0);
            let mut newton = xi - step;
            if beyond.any() {
                let forward = (self.start + self.start).below(xi + kinetic.fraction);
                let anchor = self
                    .kinetics
                    .anchor(self.card, forward, [xi, stress, relaxation]);
                let aimed =
                    xi + (stress - anchor).halley(-relaxation, -relaxation, -second_derivative);
                newton = R::select(beyond, aimed, newton);
            }
            let newton = newton.at_least(0.0).at_most(1.0);
            let next = R::select(converged, newton, bracket.next(xi, value, newton));
            end = R::select(running, next, end);
            steps = R::select(running, steps + 1.0, steps);
            residual = R::select(running, size, residual);
            running = running & !converged;
            if !running.any() {
                break (at, kinetic);
            }
            // A finished point stays where it was last evaluated, whatever its neighbours do.
            xi = R::select(running, next, xi);
        };
        if !(end - xi).abs().exceeds(0.0).any() {
            return (xi, at, kinetic, selected & !running, [steps, residual]);
        }
        // The last step is too small to change the kinetic law's slopes.
        let at = self.elastic(total, end);
        kinetic.positions = self
            .kinetics
            .positions_at(self.card, criterion.of(at.stress));
        (end, at, kinetic, selected & !running, [steps, residual])
    }

    /// ∂(q, m)/∂(ē, θ) and ∂(q, m)/∂T, with ξ following its rule where it `moves`.
    #[inline(always)]
    pub(super) fn jacobian(
        &self,
        at: &Elastic<R>,
        kinetic: &KineticFraction<R>,
        moves: R::Mask,
    ) -> ([[R; 2]; 2], [R; 2]) {
        let slope = self.slope(at, kinetic);
        let weights = self.criteria[0].weights;
        let reciprocal = slope.inverse().only(moves & slope.abs().exceeds(1e-9));
        let gradient = [weights[0] * at.stiffness[0], weights[1] * at.stiffness[1]];
        let mut left = at.by_fraction;
        let mut right = [
            (kinetic.by_stress * gradient[0] + kinetic.by_excess * at.excess_by_strain[0])
                * reciprocal,
            (kinetic.by_stress * gradient[1] + kinetic.by_excess * at.excess_by_strain[1])
                * reciprocal,
        ];
        let by_temp = [
            left[0] * kinetic.by_temp * reciprocal,
            left[1] * kinetic.by_temp * reciprocal,
        ];
        if self.symmetric {
            // Both vectors along ∂F/∂ε, keeping what they do to F.
            let criterion = &self.held[0];
            let gradient = [
                criterion.weights[0] * at.stiffness[0],
                criterion.weights[1] * at.stiffness[1],
            ];
            let reciprocal = criterion.change(gradient).at_least(LEAST_FACTOR).inverse();
            let a = criterion.change(left) * reciprocal;
            let b = criterion.change(right) * reciprocal;
            (left, right) = (
                [gradient[0] * a, gradient[1] * a],
                [gradient[0] * b, gradient[1] * b],
            );
        }
        let jacobian = [
            [at.stiffness[0] + left[0] * right[0], left[0] * right[1]],
            [left[1] * right[0], at.stiffness[1] + left[1] * right[1]],
        ];
        (jacobian, by_temp)
    }
}

impl<R: Real> Kinetics<R> {
    /// The F to aim at from beyond the plateau, where the kinetic law has no slope. It lies a little way
    /// into what is left, as far as the change in ξ suggests that takes F back there. F is
    /// `stress` at `xi`, and changes with ξ at the rate `relaxation`.
    #[inline(always)]
    fn anchor(&self, card: &Card, forward: R::Mask, [xi, stress, relaxation]: [R; 3]) -> R {
        let (loading, unloading, [ahead, back]) = (&card.loading, &card.unloading, self.positions);
        let here = R::select(
            forward,
            loading.stress(ahead, self.warming),
            unloading.stress(back, self.warming),
        );
        let left = R::select(forward, -ahead + 1.0, back);
        let scale = R::select(
            forward,
            (-self.start + 1.0) * self.inverse_left[0],
            self.start * self.inverse_left[1],
        );
        let rate = scale * left * (-left + 1.0) * 6.0;
        let change = (xi - self.start).times_plus(relaxation, here - stress);
        let distance = change.abs() / (rate * relaxation.abs()).at_least(LEAST_PRODUCT);
        let width = here.choose(forward, loading.width, -unloading.width);
        distance
            .larger(left * 0.01)
            .smaller(left * 0.15)
            .times_plus(width, here)
    }
}
