//! STATEV: what it must be, and writing it.

use super::alloy::Alloy;
use super::fraction::{Fraction, NEAREST};
use crate::interface::error::Error;
use crate::interface::input::{Input, size};
use crate::interface::points::SMA_NSTATV;
use crate::interface::status::{SMA_ERR_TRANSFORMATION_STRAIN, SMA_ERR_TRANSFORMATION_VOLUME};
use crate::simd::{Real, six};

/// Σ |εt| over H ξ. The model reaches 3.6; the rest is for a host whose H varies with temperature.
const MOST_STRAIN: f64 = 20.0;
/// Leaves room for a state that was printed and read back.
const MOST_TRACE: f64 = 1e-5;

#[inline(always)]
pub(super) fn looks_valid<R: Real>(material: &Alloy, input: &Input<R>) -> R::Mask {
    let xi = input.martensite_fraction;
    xi.not_above(xi.splat(1.0))
        & size(&input.transformation_strain).not_above(xi * (MOST_STRAIN * material.max_strain))
        & input.trace().abs().under(MOST_TRACE)
        & input.dissipated.abs().under(f64::MAX)
}

pub(super) fn check(material: &Alloy, input: &Input<f64>) -> Result<(), Error> {
    let (xi, strain) = (input.martensite_fraction, input.transformation_strain);
    if size(&strain) > xi * (MOST_STRAIN * material.max_strain) {
        let largest = (0..6).min_by(|&i, &j| strain[j].abs().total_cmp(&strain[i].abs()));
        let largest = largest.unwrap_or_default();
        return Err(Error::at(
            SMA_ERR_TRANSFORMATION_STRAIN,
            largest as i32 + 2,
            strain[largest],
        ));
    }
    if input.trace().abs() > MOST_TRACE {
        return Err(Error::at(SMA_ERR_TRANSFORMATION_VOLUME, 2, input.trace()));
    }
    Ok(())
}

/// From ξ_n − r and ξ, and the strain that is `formed` beside what the kept martensite had.
#[inline(always)]
pub(super) fn write<R: Real>(
    input: &Input<R>,
    [kept, fraction]: [Fraction<R>; 2],
    formed: [R; 6],
    dissipation: R,
    statev: &mut [f64],
    at: R::Mask,
) {
    let (start, xi) = (Fraction::new(input.martensite_fraction), fraction.rounded());
    // Scaling εt_n, rather than subtracting r Λ_r, leaves exactly zero at ξ = 0.
    let share = kept.rounded() / start.martensite.at_least(NEAREST);
    let share = R::select(kept.minus(start).under(0.0), share, xi.splat(1.0));
    let [a, b, c, d, e, f] = six!(i => input.transformation_strain[i].times_plus(share, formed[i]));
    R::store(
        [xi, a, b, c, d, e, f, input.dissipated + dissipation],
        statev,
        SMA_NSTATV,
        at,
    );
}
