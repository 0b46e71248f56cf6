//! The fast solve: Newton's method on one amount and q together.

use super::system::{System, Trial, Unknowns, times};
use crate::laws::lagoudas::fraction::{Fraction, NEAREST};
use crate::laws::lagoudas::local::TOLERANCE;
use crate::simd::{Mask, Real};

/// A point that needs more than this is better off with the brackets.
const MOST_STEPS: u32 = 14;
/// A scaled residual that a further step would not improve.
const ROUNDING: f64 = 1e-13;

/// Where a solve ended.
pub(super) struct Root<R: Real> {
    pub trial: Trial<R>,
    pub solved: R::Mask,
    pub steps: R,
    /// Scaled.
    pub residual: R,
}

/// Leaves the points at which both amounts are active, and the few that it does not converge on.
#[inline(always)]
pub(super) fn solve<R: Real>(system: &System<R>, selected: R::Mask) -> Root<R> {
    let (material, start, zero) = (system.material, system.start, system.size.zero());
    let hardening = &material.hardening;
    let nowhere = zero.everywhere(false);
    let inverse_scale = 1.0 / material.energy_scale;
    let mut at = Unknowns {
        kept: start,
        grown: start,
        mises: zero,
    };
    let (mut forward, mut running, mut moves, mut polished) = (nowhere, selected, nowhere, nowhere);
    let (mut steps, mut size, mut count) = (zero, zero, 0);
    loop {
        let trial = system.trial(at, selected);
        if count == 0 {
            forward = system.would_start(&trial, !nowhere);
            moves = selected & (forward | system.would_start(&trial, nowhere));
            running = moves;
        }
        let fraction = Fraction::select(forward, at.grown, at.kept);
        if running.any() {
            let branch = match count {
                0 => system.at_start.pick(forward),
                _ => hardening.branch(fraction, forward),
            };
            let surface = system.surface(&trial, forward);
            let residual = system.residual(&trial, &surface, &branch, forward)
                + surface.gradient.dot(&trial.correction);
            let at_bound = !R::select(forward, fraction.austenite, fraction.martensite)
                .exceeds(0.0)
                & R::select(forward, residual, -residual).exceeds(0.0);
            let mismatch = (trial.mises - trial.at.mises).abs() * material.max_strain;
            size = R::select(
                running,
                (residual.abs().only(!at_bound) + mismatch) * inverse_scale,
                size,
            );
            running = running & !size.under(ROUNDING) & !(polished & size.under(TOLERANCE));
            polished = size.under(TOLERANCE);

            count += 1;
            if running.any() && count <= MOST_STEPS {
                let relaxation = times(&trial.stiffness, &surface.flow);
                let next = hardening.step(
                    fraction,
                    &branch,
                    residual,
                    [surface.gradient.dot(&relaxation), zero],
                );
                let next = Fraction::select(
                    at_bound,
                    fraction,
                    within_range(next, [start, fraction], forward),
                );
                let change = trial.correction.plus(-next.minus(fraction), &relaxation);
                let mises =
                    (trial.mises + trial.direction.plane_dot(&change)).larger(trial.mises * 0.01);
                // Finished points stand still, so a point's result does not depend on its neighbours.
                at = Unknowns {
                    kept: Fraction::select(running & !forward, next, at.kept),
                    grown: Fraction::select(running & forward, next, at.grown),
                    mises: R::select(running, mises, at.mises),
                };
                steps = steps + zero.choose(running, 1.0, 0.0);
                continue;
            }
        }
        let mut solved = selected & !running;
        if moves.any() {
            solved = solved & !(moves & system.would_start(&trial, !forward));
        }
        return Root {
            trial,
            solved,
            steps,
            residual: size,
        };
    }
}

/// A step past the end stops there, and one back past the start goes half-way.
#[inline(always)]
fn within_range<R: Real>(
    next: Fraction<R>,
    [start, from]: [Fraction<R>; 2],
    forward: R::Mask,
) -> Fraction<R> {
    let ends = !R::select(forward, next.austenite, next.martensite).exceeds(NEAREST);
    let end = Fraction::new(next.martensite.choose(forward, 1.0, 0.0));
    let middle = Fraction {
        martensite: (start.martensite + from.martensite) * 0.5,
        austenite: (start.austenite + from.austenite) * 0.5,
    };
    Fraction::select(
        ends,
        end,
        Fraction::select(next.is_reached_from(start, forward), next, middle),
    )
}
