//! The local problem of a solid: one equation in ξ, then yield.

mod fraction;

use super::card::Card;
use super::equations::{DruckerPrager, Kinetics, Moduli, stress_tensor};
use super::plasticity::{self, PlasticIncrement};
use super::state::State;
use crate::interface::input::Input;
use crate::laws::solid::Solid;
use crate::simd::floors::LEAST_LENGTH;
use crate::simd::{Mask, Real};
use crate::tensor::matrix::SMA_TANGENT_FLOOR;
use crate::tensor::{EQUIVALENT, Modes, SQRT_3, Tangent};
use std::f64::consts::SQRT_2;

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
        let direction = strain.scaled(zero, inverse_length);
        let shear = at.moduli.value[0] * (2.0 / 3.0);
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
            stress: stress_tensor(invariants, &direction),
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
            by_temp: stress_tensor(by_temp, &direction),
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
