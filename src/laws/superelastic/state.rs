//! STATEV beyond the eight variables that all laws share.

use crate::interface::error::Error;
use crate::interface::input::{Input, LARGEST, size};
use crate::interface::status::*;
use crate::simd::Real;
use std::ops::Range;

pub(super) const NSTATV: usize = 24;
pub(super) const PLASTIC_STRAIN: Range<usize> = 8..14;
/// The steps so far and the time at which the last began, for a host that does not number them.
pub(super) const STEP_CLOCK: usize = 21;
const POSITIONS: Range<usize> = 15..17;
const STRESSES: Range<usize> = 17..20;
const LARGEST_STRESS: f64 = 1e60;

#[derive(Clone, Copy)]
pub(super) struct State<R> {
    /// After annealing it also holds the strain that was made free of stress.
    pub plastic_strain: [R; 6],
    /// ε̄p
    pub hardening: R,
    /// Where F stood on the loading and on the unloading plateau: the arguments of z_f and z_r.
    pub positions: [R; 2],
    /// q and the mean stress.
    pub stress: [R; 2],
    /// The largest q so far.
    pub peak: R,
}

impl<R: Real> State<R> {
    #[inline(always)]
    pub fn load(like: R, statev: &[f64]) -> Self {
        let [a, b, c, d, e, f, hardening, loading] = like.load(&statev[8..], NSTATV);
        let [unloading, mises, mean, peak] = like.load(&statev[16..], NSTATV);
        Self {
            plastic_strain: [a, b, c, d, e, f],
            hardening,
            positions: [loading, unloading],
            stress: [mises, mean],
            peak,
        }
    }

    /// Users' scripts read ξ from STATEV 21.
    #[inline(always)]
    pub fn store(&self, xi: R, statev: &mut [f64], at: R::Mask) {
        let ([a, b, c, d, e, f], [loading, unloading]) = (self.plastic_strain, self.positions);
        R::store(
            [a, b, c, d, e, f, self.hardening, loading],
            &mut statev[8..],
            NSTATV,
            at,
        );
        R::store(
            [unloading, self.stress[0], self.stress[1], self.peak, xi],
            &mut statev[16..],
            NSTATV,
            at,
        );
    }

    #[inline(always)]
    pub fn looks_valid(&self, input: &Input<R>) -> R::Mask {
        let strains =
            size(&self.plastic_strain) + size(&input.transformation_strain) + self.hardening.abs();
        let stresses = self.stress[0].abs() + self.stress[1].abs() + self.peak.abs();
        is_share(input.martensite_fraction)
            & is_share(self.positions[0])
            & is_share(self.positions[1])
            & strains.under(LARGEST)
            & stresses.under(LARGEST_STRESS)
            & input.dissipated.abs().under(f64::MAX)
    }
}

#[inline(always)]
fn is_share<R: Real>(value: R) -> R::Mask {
    value.zero().not_above(value) & value.not_above(value.splat(1.0))
}

pub(super) fn check(statev: &[f64]) -> Result<(), Error> {
    for (i, &value) in statev[..STRESSES.end].iter().enumerate() {
        let possible = match i {
            7 => true,
            _ if POSITIONS.contains(&i) => is_share(value),
            _ if STRESSES.contains(&i) => value.abs() <= LARGEST_STRESS,
            _ => value.abs() <= LARGEST,
        };
        let status = match value {
            _ if possible => continue,
            _ if value.is_nan() => SMA_ERR_STATEV_NAN,
            _ if value.is_infinite() => SMA_ERR_STATEV_INFINITE,
            _ => SMA_ERR_STATEV_RANGE,
        };
        return Err(Error::at(status, i as i32 + 1, value));
    }
    Ok(())
}
