//! The energy that an increment dissipates.
//!
//! The law has no free energy. What a unit of martensite stores is taken as its driving force
//! half-way between the plateaus, so a closed proportional loop dissipates its area.

use super::card::Card;
use super::equations::DruckerPrager;
use super::local::Answer;
use super::state::State;
use super::symmetric::triaxiality;
use crate::simd::Real;

/// `start` is ξ_n, and `warming` is T − T0.
#[inline(always)]
pub(super) fn dissipation<R: Real>(
    card: &Card,
    start: R,
    state: &State<R>,
    end: &Answer<R>,
    warming: R,
) -> R {
    let (change, half) = (end.fraction - start, start.splat(0.5));
    let plateau = R::select(
        change.exceeds(0.0),
        card.loading
            .stress((state.positions[0] + end.positions[0]) * 0.5, warming),
        card.unloading
            .stress((state.positions[1] + end.positions[1]) * 0.5, warming),
    );
    let middle = (card.loading.stress(half, warming) + card.unloading.stress(half, warming)) * 0.5;

    // A long step ends far off the plateau, so its mean stress is scaled back to it.
    let mean = [
        (state.stress[0] + end.invariants[0]) * 0.5,
        (state.stress[1] + end.invariants[1]) * 0.5,
    ];
    let criterion = DruckerPrager::exact(card, start);
    let ratio = triaxiality(card, mean, card.friction);
    let by_stress = criterion.change([start.splat(1.0), ratio]).inverse();
    let shift = ((plateau + middle) * 0.5 - criterion.of(mean)) * by_stress;

    // The driving force is a q + v m − ½ (3G)′ (q / 3G)² − ½ K′ (m / K)². Being quadratic, it
    // changes between the two stresses by its slope half-way.
    let moduli = card.moduli((start + end.fraction) * 0.5);
    let mut slope = start.zero();
    for (i, direction) in [start.splat(1.0), ratio].into_iter().enumerate() {
        let softening = moduli.slope[i] / (moduli.value[i] * moduli.value[i]);
        slope = slope
            + direction * (-(softening * shift.times_plus(direction, mean[i])) + card.flow[i]);
    }
    let transformation = (slope * by_stress * (plateau - middle) * change).at_least(0.0);

    let hardened = end.plastic.slope * end.plastic.amount * by_stress;
    transformation + end.plastic.amount * (end.invariants[0] - hardened * 0.5).at_least(0.0)
}
