//! Writing stress, state, tangent and report, each with all six Voigt components.

use super::card::Card;
use super::dissipation::dissipation;
use super::local::Answer;
use super::state::{NSTATV, State};
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::report::*;
use crate::simd::{Mask, Real, six};
use crate::tensor::{EQUIVALENT, Family, Lateral};

/// `steps` are those in the lateral strain.
#[inline(always)]
pub(super) fn write<R: Real>(
    card: &Card,
    family: Family,
    (input, state): (&Input<R>, &State<R>),
    (end, steps): (&Answer<R>, R),
    points: &mut Points,
    at: R::Mask,
) {
    let (solid, start, xi) = (Family::SOLID, input.martensite_fraction, end.fraction);
    R::store(solid.stress(&end.stress), points.stress, 6, at);

    let inelastic = (xi - start).abs().exceeds(0.0) | end.plastic.amount.exceeds(0.0);
    let mut dissipated = xi.zero();
    if inelastic.any() {
        let warming = input.temp + input.dtemp - card.reference_temp;
        dissipated = dissipation(card, start, state, end, warming).only(inelastic);
    }
    let transformed = card.transformation_strain(xi, end.equivalent, &end.direction);
    let [a, b, c, d, e, f] = solid.deviatoric_strain(&transformed);
    R::store(
        [xi, a, b, c, d, e, f, input.dissipated + dissipated],
        points.statev,
        NSTATV,
        at,
    );
    let flowed =
        solid.deviatoric_strain(&(end.direction * (end.plastic.amount * (1.0 / EQUIVALENT))));
    State {
        plastic_strain: six!(i => state.plastic_strain[i] + flowed[i]),
        hardening: state.hardening + end.plastic.amount,
        positions: end.positions,
        stress: end.invariants,
        peak: state.peak.larger(end.invariants[0]),
    }
    .store(xi, points.statev, at);

    let lateral = Lateral::new(family, &end.tangent);
    if let Some(matrix) = &mut points.tangent {
        end.tangent.write(&lateral, matrix, at);
    }
    if let Some(reports) = &mut points.reports {
        let ([mises, mean], [shear, bulk]) = (end.invariants, end.moduli.value);
        let (zero, inside) = (xi.zero(), xi.exceeds(0.0) & xi.under(1.0));
        let flags = zero
            .choose(
                start.below(xi),
                SMA_FLAG_FORWARD.into(),
                SMA_FLAG_REVERSE.into(),
            )
            .only(end.transforms)
            + zero
                .splat(SMA_FLAG_BOUND.into())
                .only(end.transforms & !inside)
            + zero
                .splat(SMA_FLAG_APEX.into())
                .only(xi.exceeds(0.0) & !mises.exceeds(0.0))
            + zero.splat(SMA_FLAG_PLASTIC.into()).only(end.yields);
        Reports {
            steps: (end.steps + steps).only(end.transforms) + zero.choose(end.yields, 1.0, 0.0),
            flags,
            residual: end.residual,
            dstress_dtemp: solid.stress(&Lateral::relieve(&lateral, end.by_temp)),
            elastic_energy: (mises * mises / shear + mean * mean / bulk) * 0.5,
            dissipation: dissipated,
            ..Reports::none(zero)
        }
        .write(reports, at);
    }
}
