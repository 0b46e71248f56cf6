//! The local problem of a solid: one equation in ξ, then yield.
//!
//! ```text
//! q = 3G(ξ) max(ē − a ξ, 0)      m = K(ξ) (θ − v ξ)      σ = ⅔ q N + m 1
//! ```
//!
//! Pairs hold the deviatoric and the volumetric part: (ē, θ), (q, m), (3G, K), (a, v).

use super::card::{Card, Moduli};
use super::drucker_prager::DruckerPrager;
use super::kinetics::{KineticFraction, Kinetics};
use super::plasticity::{self, PlasticIncrement};
use super::state::State;
use crate::interface::input::Input;
use crate::laws::bracket::{Bracket, MOST_STEPS};
use crate::laws::solid::{Solid, Tangent};
use crate::simd::floors::{LEAST_FACTOR, LEAST_LENGTH};
use crate::simd::{Mask, Real};
use crate::tensor::matrix::SMA_TANGENT_FLOOR;
use crate::tensor::{EQUIVALENT, Modes, SQRT_3};
use std::f64::consts::SQRT_2;

/// A bracket on ξ that is narrower than this holds only rounding.
const CLOSED_BRACKET: f64 = 1e-15;
/// The step in ξ at which a solve ends. It is still taken.
const TOLERANCE: f64 = 1e-10;
/// A smaller change is rounding, so a zero increment from a converged state is elastic.
const UNMOVED: f64 = 1e-11;
/// The share of the elastic shear stiffness that the symmetric form adds to its tangent on a
/// plateau. Without it, a host's Newton step overshoots on what the tangent leaves out.
const SYMMETRIC_STIFFENING: f64 = 3e-3;

pub(super) struct Problem<'a, R> {
    card: &'a Card<'a>,
    symmetric: bool,
    /// ξ_n
    start: R,
    pub start_moduli: [R; 2],
    /// ε̄p at the start.
    hardening: R,
    kinetics: Kinetics<R>,
    /// F for transformation and for yield.
    pub criteria: [DruckerPrager<R>; 2],
    /// Those whose gradients a symmetric tangent takes.
    held: [DruckerPrager<R>; 2],
    /// A ξ to take in place of solving for it, and whether the tangent still lets it move.
    pinned: Option<(R, bool)>,
}

/// Hooke's law at one ξ.
struct Elastic<R> {
    moduli: Moduli<R>,
    stress: [R; 2],
    /// Each stress by its own total strain, and by ξ.
    stiffness: [R; 2],
    by_fraction: [R; 2],
    /// The second derivatives by ξ, as they are with one ν and no spring.
    second_derivatives: [R; 2],
    /// δ, and its derivatives likewise.
    excess: R,
    excess_by_strain: [R; 2],
    excess_by_fraction: R,
}

pub(super) struct Answer<R: Real> {
    /// ε − εp
    pub strain: Modes<R>,
    pub fraction: R,
    /// ξ less the kinetic law's.
    pub mismatch: R,
    pub positions: [R; 2],
    /// q and m
    pub invariants: [R; 2],
    pub stress: Modes<R>,
    /// The strain deviator's direction, of length 1, and ē.
    pub direction: Modes<R>,
    pub equivalent: R,
    pub moduli: Moduli<R>,
    pub plastic: PlasticIncrement<R>,
    pub tangent: Tangent<R, 2>,
    pub by_temp: Modes<R>,
    pub transforms: R::Mask,
    pub yields: R::Mask,
    pub steps: R,
    pub residual: R,
}

impl<'a, R: Real> Problem<'a, R> {
    #[inline(always)]
    pub fn new(card: &'a Card<'a>, symmetric: bool, input: &Input<R>, state: &State<R>) -> Self {
        let (start, temp) = (input.martensite_fraction, input.temp + input.dtemp);
        let criteria = if symmetric {
            [
                DruckerPrager::held(card, card.flow[1] / card.flow[0], state.stress),
                DruckerPrager::held(card, 0.0, state.stress),
            ]
        } else {
            [DruckerPrager::exact(card, start); 2]
        };
        Self {
            card,
            symmetric,
            start,
            start_moduli: card.moduli(start).value,
            hardening: state.hardening,
            kinetics: Kinetics::new(start, state.positions, temp - card.reference_temp),
            criteria,
            held: criteria,
            pinned: None,
        }
    }

    pub fn pinned_at(&self, xi: R, moves: bool) -> Self {
        Self {
            pinned: Some((xi, moves)),
            ..*self
        }
    }

    #[inline(always)]
    fn elastic(&self, total: [R; 2], xi: R) -> Elastic<R> {
        let (zero, moduli) = (xi.zero(), self.card.moduli(xi));
        let mut at = Elastic {
            moduli,
            stress: [zero; 2],
            stiffness: [zero; 2],
            by_fraction: [zero; 2],
            second_derivatives: [zero; 2],
            excess: zero,
            excess_by_strain: [zero; 2],
            excess_by_fraction: zero,
        };
        for (i, total) in total.into_iter().enumerate() {
            let (modulus, slope, flow) = (moduli.value[i], moduli.slope[i], self.card.flow[i]);
            let free = xi.times_plus(xi.splat(-flow), total);
            // The share of that strain which is the material's own and elastic.
            let (mut share, mut by_fraction) = (xi.splat(1.0), xi.splat(-flow));
            if let Some(spring) = self.card.spring {
                share = (modulus * spring[i] + 1.0).inverse();
                by_fraction = share * (by_fraction - free * share * slope * spring[i]);
            }
            if i == 0 {
                let loaded = !free.under(0.0);
                (share, by_fraction) = (share.only(loaded), by_fraction.only(loaded));
            }
            let (strain, weight) = (free * share, self.criteria[0].weights[i]);
            let gain = weight * (modulus - self.start_moduli[i]);
            at.stress[i] = modulus * strain;
            at.stiffness[i] = modulus * share;
            at.by_fraction[i] = slope.times_plus(strain, modulus * by_fraction);
            at.second_derivatives[i] = slope * (by_fraction + by_fraction);
            at.excess = gain.times_plus(strain, at.excess);
            at.excess_by_strain[i] = gain * share;
            at.excess_by_fraction = (weight * slope)
                .times_plus(strain, gain.times_plus(by_fraction, at.excess_by_fraction));
        }
        at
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
    fn transform(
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
            let (slope, relaxation) = (
                self.slope(&at, &kinetic).at_least(0.1),
                criterion.change(at.by_fraction),
            );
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
    fn jacobian(
        &self,
        at: &Elastic<R>,
        kinetic: &KineticFraction<R>,
        moves: R::Mask,
    ) -> ([[R; 2]; 2], [R; 2]) {
        let slope = self.slope(at, kinetic);
        let (weights, reciprocal) = (
            self.criteria[0].weights,
            slope.inverse().only(moves & slope.abs().exceeds(1e-9)),
        );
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
            let (a, b) = (
                criterion.change(left) * reciprocal,
                criterion.change(right) * reciprocal,
            );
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

impl<R: Real> Solid<R, 2> for Problem<'_, R> {
    type Answer = Answer<R>;
    /// More is the noise of a solid that is about to snap, and the other nesting does better.
    const JUMP: f64 = 4.0;

    /// `strain` is ε − εp.
    #[inline(always)]
    fn solve(&self, strain: &Modes<R>, selected: R::Mask) -> (Answer<R>, R::Mask) {
        let (zero, length) = (self.start.zero(), strain.shear_dot(strain).sqrt());
        let inverse_length = length.at_least(LEAST_LENGTH).inverse();
        let total = [length * EQUIVALENT, strain.0[0] * SQRT_3];
        let (xi, at, kinetic, solved, [steps, residual]) = self.transform(total, selected);
        let transforms = (xi - self.start).abs().exceeds(UNMOVED);
        let (mut jacobian, mut by_temp) = self.jacobian(
            &at,
            &kinetic,
            transforms & zero.everywhere(self.pinned.is_none_or(|pin| pin.1)),
        );

        let (mut mises, criterion) = (at.stress[0], &self.criteria[1]);
        let mut plastic = PlasticIncrement {
            amount: zero,
            slope: zero,
            by_temp: zero,
        };
        let full = !xi.under(1.0) & mises.exceeds(0.0);
        let mut yields = zero.everywhere(false);
        if !self.card.pairs.is_empty() && full.any() {
            let (shear, stiffness) = (at.stiffness[0], criterion.weights[0] * at.stiffness[0]);
            plastic = plasticity::increment(
                self.card,
                criterion.of(at.stress),
                stiffness,
                self.hardening,
                self.kinetics.warming,
            );
            // Under a large enough mean stress the flow takes all of the deviator.
            let whole = total[0] - self.card.flow[0];
            let partial = plastic.amount.below(whole);
            plastic.amount = plastic.amount.smaller(whole).only(full);
            yields = plastic.amount.exceeds(1e-3 * UNMOVED);
            mises = (mises - shear * plastic.amount).only(partial | !full);
            let share = (shear / (stiffness + plastic.slope)).only(yields & partial);
            jacobian[0] = [
                (jacobian[0][0] - share * stiffness).only(partial | !full),
                jacobian[0][1] - share * self.held[1].weights[1] * at.stiffness[1],
            ];
            by_temp[0] = by_temp[0] + share * plastic.by_temp;
        }

        // Across N the stiffness is the secant, and without strain that is the modulus.
        let (direction, shear) = (
            strain.scaled(zero, inverse_length),
            at.moduli.value[0] * (2.0 / 3.0),
        );
        let unstrained = !(length + xi).exceeds(LEAST_LENGTH);
        let secant = R::select(
            unstrained,
            at.stiffness[0] * (2.0 / 3.0),
            mises * EQUIVALENT * inverse_length,
        );
        let floor = match self.symmetric {
            true => secant + (shear * SYMMETRIC_STIFFENING).only(transforms | yields),
            false => secant,
        };
        let volume = Modes::normal(zero.splat(1.0));
        let along = (direction * (secant - jacobian[0][0] * (2.0 / 3.0)))
            .plus(jacobian[0][1] * -SQRT_2, &volume);
        let invariants = [mises, at.stress[1]];
        let answer = Answer {
            strain: *strain,
            fraction: xi,
            mismatch: xi - kinetic.fraction,
            positions: [
                kinetic.positions[0],
                self.card
                    .unloading
                    .position(self.criteria[0].of(invariants), self.kinetics.warming),
            ],
            invariants,
            stress: stress_of(invariants, &direction),
            direction,
            equivalent: total[0],
            moduli: at.moduli,
            plastic,
            tangent: Tangent {
                diagonal: [
                    jacobian[1][1] * 3.0,
                    floor.larger(shear * SMA_TANGENT_FLOOR),
                ],
                dyads: [
                    [direction, along],
                    [volume, direction * (jacobian[1][0] * -SQRT_2)],
                ],
            },
            by_temp: stress_of(by_temp, &direction),
            transforms,
            yields,
            steps,
            residual,
        };
        (answer, solved)
    }

    #[inline(always)]
    fn stress_and_tangent(answer: &Answer<R>) -> (&Modes<R>, &Tangent<R, 2>) {
        (&answer.stress, &answer.tangent)
    }
}

#[inline(always)]
fn stress_of<R: Real>([mises, mean]: [R; 2], direction: &Modes<R>) -> Modes<R> {
    Modes::normal(mean * SQRT_3).plus(mises * EQUIVALENT, direction)
}
