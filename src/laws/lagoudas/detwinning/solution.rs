//! A solid's solution as a function of its strain, with the exact tangent.

use super::newton::Root;
use super::plane::{Plane, Vector};
use super::system::{System, Trial, times};
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::hardening::Branches;
use crate::laws::solid::Solid;
use crate::simd::floors::LEAST_FACTOR;
use crate::simd::{Mask, Real};
use crate::tensor::{Modes, Tangent};

/// How the amounts are found.
pub(super) trait Method<R: Real> {
    fn solve(&self, system: &System<R>, selected: R::Mask) -> Root<R>;
}

pub(super) struct Problem<'a, R, M> {
    /// All but the strain.
    pub system: System<'a, R>,
    /// Λn
    pub flow: Modes<R>,
    pub method: M,
}

pub(super) struct Solution<R: Real> {
    pub root: Root<R>,
    pub plane: Plane<R>,
    pub stress: Modes<R>,
    pub tangent: Tangent<R, 3>,
    /// Forward and reverse.
    pub legs: [Leg<R>; 2],
}

/// One transformation at the solution. With dξ = `mobility` (∂π/∂σ : dσ + ρΔs0 dT).
#[derive(Clone, Copy)]
pub(super) struct Leg<R: Real> {
    pub active: R::Mask,
    /// ξ_n + f or ξ_n − r, with its hardening branches.
    pub end: Fraction<R>,
    pub branches: Branches<R>,
    /// Zero at a bound.
    pub mobility: R,
}

impl<R: Real, M: Method<R>> Solid<R, 3> for Problem<'_, R, M> {
    type Answer = Solution<R>;
    const JUMP: f64 = 1e4;

    #[inline(always)]
    fn solve(&self, strain: &Modes<R>, selected: R::Mask) -> (Solution<R>, R::Mask) {
        let (plane, strain) = Plane::new(strain, &self.flow, self.system.size);
        let system = &System {
            strain,
            ..self.system
        };
        let root = self.method.solve(system, selected);
        let (legs, rows) = with_free_amounts(system, &root.trial);

        let (zero, one) = (strain.0[0].zero(), strain.0[0].splat(1.0));
        let (bulk, across) = (root.trial.stiffness[0].0[0], root.trial.across.inverse());
        let units = [
            Vector([one, zero, zero]),
            Vector([zero, one, zero]),
            Vector([zero, zero, one]),
        ];
        let mut dyads = [[self.flow; 2]; 3];
        for (i, (unit, row)) in units.iter().zip(rows).enumerate() {
            let beside = row.plus(if i == 0 { -bulk } else { -across }, unit);
            dyads[i] = [
                plane.stress(&unit.scaled(-one, -one)),
                plane.stress(&beside),
            ];
        }
        let solved = root.solved;
        let solution = Solution {
            stress: plane.stress(&root.trial.stress),
            tangent: Tangent {
                diagonal: [bulk, across * (2.0 / 3.0)],
                dyads,
            },
            root,
            plane,
            legs,
        };
        (solution, solved)
    }

    #[inline(always)]
    fn stress_and_tangent(answer: &Solution<R>) -> (&Modes<R>, &Tangent<R, 3>) {
        (&answer.stress, &answer.tangent)
    }
}

/// Each amount inside its range adds the compliance flow ⊗ gradient / slope.
#[inline(always)]
fn with_free_amounts<R: Real>(
    system: &System<R>,
    trial: &Trial<R>,
) -> ([Leg<R>; 2], [Vector<R>; 3]) {
    let (zero, mut rows) = (trial.mises.zero(), trial.stiffness);
    let idle = Leg {
        active: zero.everywhere(false),
        end: system.start,
        branches: *system.at_start,
        mobility: zero,
    };
    let mut legs = [idle; 2];
    for (leg, is_forward) in legs.iter_mut().zip([true, false]) {
        let end = if is_forward {
            trial.at.grown
        } else {
            trial.at.kept
        };
        let active = end.minus(system.start).abs().exceeds(0.0);
        let forward = zero.everywhere(is_forward);
        if !active.any() {
            continue;
        }
        let branches = system.material.hardening.branches(end);
        let surface = system.surface(trial, forward);
        let free = active & end.martensite.exceeds(0.0) & end.austenite.exceeds(0.0);
        let slope = branches.pick(forward).slope;
        *leg = Leg {
            active,
            end,
            branches,
            mobility: slope.at_least(LEAST_FACTOR).inverse().only(free),
        };

        let (relaxation, [a, b, c]) = (times(&rows, &surface.flow), surface.gradient.0);
        let by_strain = rows[0].scaled(a, a).plus(b, &rows[1]).plus(c, &rows[2]);
        let reciprocal = (surface.gradient.dot(&relaxation) + slope)
            .inverse()
            .only(free);
        for (row, relaxed) in rows.iter_mut().zip(relaxation.0) {
            *row = row.plus(-relaxed * reciprocal, &by_strain);
        }
    }
    (legs, rows)
}
