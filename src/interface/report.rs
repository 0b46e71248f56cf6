//! What an update tells beside stress and state.

use crate::simd::{Mask, Real, six};

/// Martensite formed.
pub const SMA_FLAG_FORWARD: i32 = 1;
/// Martensite reverted. With `SMA_FLAG_FORWARD`, both surfaces were active.
pub const SMA_FLAG_REVERSE: i32 = 2;
/// The stress deviator is zero and the martensite is self-accommodated.
pub const SMA_FLAG_APEX: i32 = 4;
/// A transformation ran to its end.
pub const SMA_FLAG_BOUND: i32 = 8;
/// The safeguarded solver stepped in for the chosen scheme.
pub const SMA_FLAG_SAFEGUARD: i32 = 16;
/// Martensite detwinned or turned.
pub const SMA_FLAG_SLIP: i32 = 32;
/// Martensite yielded.
pub const SMA_FLAG_PLASTIC: i32 = 64;

/// The diagnostics of one update. Its size, 192 bytes, never changes.
///
/// Energies are per volume. Vectors have the components of the element family, then zeros.
/// After an error, only `status`, `bad_index` and `bad_value` are nonzero.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SmaReport {
    /// The status of this point.
    pub status: i32,
    /// Local Newton steps in this call; 0 for an elastic point.
    pub local_steps: i32,
    /// A sum of `SMA_FLAG_` values; 0 for an elastic point.
    pub flags: i32,
    /// After an error, the position of the bad entry in its array, from 1; or NDI.
    pub bad_index: i32,
    /// After an error, the bad entry; or NSHR.
    pub bad_value: f64,
    /// The local residual before the last step, scaled by the material.
    pub residual: f64,
    /// The derivative of stress by the end temperature, at fixed total strain.
    pub dstress_dtemp: [f64; 6],
    /// The elastic strain energy at the end of the increment.
    pub elastic_energy: f64,
    /// The energy dissipated in this increment.
    pub dissipation: f64,
    /// The heat released in this increment: latent, dissipated and thermoelastic.
    pub heat: f64,
    /// The derivative of `heat` by the end strain.
    pub dheat_dstrain: [f64; 6],
    /// The derivative of `heat` by the end temperature.
    pub dheat_dtemp: f64,
    /// Zero. Room for later releases.
    pub reserved: [f64; 4],
}

const _: () = assert!(size_of::<SmaReport>() == 192);

/// The reports of several points. The integers are held as numbers, so that each point has its own.
pub(crate) struct Reports<R> {
    pub status: R,
    pub steps: R,
    pub flags: R,
    pub residual: R,
    pub dstress_dtemp: [R; 6],
    pub elastic_energy: R,
    pub dissipation: R,
    pub heat: R,
    pub dheat_dstrain: [R; 6],
    pub dheat_dtemp: R,
}

impl<R: Real> Reports<R> {
    #[inline(always)]
    pub fn none(zero: R) -> Self {
        Self {
            status: zero,
            steps: zero,
            flags: zero,
            residual: zero,
            dstress_dtemp: [zero; 6],
            elastic_energy: zero,
            dissipation: zero,
            heat: zero,
            dheat_dstrain: [zero; 6],
            dheat_dtemp: zero,
        }
    }

    #[inline(always)]
    pub fn write(&self, reports: &mut [SmaReport], at: R::Mask) {
        for (lane, report) in reports[..R::LANES].iter_mut().enumerate() {
            if at.holds(lane) {
                *report = SmaReport {
                    status: self.status.lane(lane) as i32,
                    local_steps: self.steps.lane(lane) as i32,
                    flags: self.flags.lane(lane) as i32,
                    residual: self.residual.lane(lane),
                    dstress_dtemp: six!(i => self.dstress_dtemp[i].lane(lane)),
                    elastic_energy: self.elastic_energy.lane(lane),
                    dissipation: self.dissipation.lane(lane),
                    heat: self.heat.lane(lane),
                    dheat_dstrain: six!(i => self.dheat_dstrain[i].lane(lane)),
                    dheat_dtemp: self.dheat_dtemp.lane(lane),
                    ..SmaReport::default()
                };
            }
        }
    }
}
