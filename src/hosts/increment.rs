//! What every host's call comes down to, and what a host is left with when that fails.

use super::fault::{Fault, NOWHERE, Outcome, Place};
use crate::abi::guarded;
use crate::interface::points::{Points, SMA_NSTATV_MAX};
use crate::interface::report::SmaReport;
use crate::laws::{Material, with_law};
use crate::simd::six;
use crate::tensor::logarithm::Principal;
use crate::tensor::{Family, tensor_shears};
use crate::update::finite::update_from_green;
use crate::update::{update, update_elastic};
use std::cell::Cell;
use std::slice::{from_mut, from_ref};

/// The share of a failed increment to try next.
pub(super) const CUTBACK: f64 = 0.25;

/// How an increment is answered.
pub(super) enum Mode<'a> {
    ReturnMapping,
    /// By stress following, with this iterate.
    #[cfg_attr(not(feature = "standard-names"), expect(dead_code))]
    ParallelProjection(&'a mut [f64]),
    /// Elastically, with the state held.
    Frozen,
}

/// What a host's strain is, and so what stress it wants.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strain {
    /// Or logarithmic: the law's own.
    Linear,
    /// Of a solid, with the second Piola-Kirchhoff stress.
    Green,
}

impl Strain {
    /// The law's strain. Both have engineering shears.
    pub fn of_law(self, strain: &[f64; 6]) -> [f64; 6] {
        match self {
            Self::Linear => *strain,
            Self::Green => Principal::new(tensor_shears(strain)).log_strain(),
        }
    }
}

/// One increment at one point. Arrays have the components of `family`.
pub(super) struct Increment<'a> {
    pub material: &'a Material<'a>,
    pub family: Family,
    pub stress: &'a mut [f64],
    pub statev: &'a mut [f64],
    pub tangent: Option<&'a mut [f64]>,
    pub strain: &'a [f64],
    pub dstrain: &'a [f64],
    pub temp: f64,
    pub dtemp: f64,
}

impl Increment<'_> {
    /// An error changes nothing.
    #[inline(always)]
    pub fn run(mut self, measure: Strain, mode: Mode, report: &mut SmaReport) -> Result<(), Fault> {
        let material = self.material;
        let family = self.family;
        let strain = self.strain;
        let dstrain = self.dstrain;
        let is_frozen = matches!(mode, Mode::Frozen);
        let point = &mut self.point(report);
        if let Mode::ParallelProjection(iterate) = mode {
            point.iterate = Some(iterate);
        }
        let answer = |point: &mut Points| match is_frozen {
            true => with_law!(material, law => update_elastic(law, family, point)),
            false => with_law!(material, law => update(law, family, point)),
        };
        let status = match measure {
            Strain::Linear => answer(point),
            Strain::Green => {
                let ends = [
                    tensor_shears(&six!(i => strain[i])),
                    tensor_shears(&six!(i => strain[i] + dstrain[i])),
                ];
                update_from_green(ends, point, answer)
            }
        };
        status.map(drop).map_err(Fault::Update)
    }

    #[inline(always)]
    pub fn point<'a>(&'a mut self, report: &'a mut SmaReport) -> Points<'a> {
        Points {
            stress: self.stress,
            statev: self.statev,
            tangent: self.tangent.as_deref_mut(),
            strain: self.strain,
            dstrain: self.dstrain,
            temp: from_ref(&self.temp),
            dtemp: from_ref(&self.dtemp),
            iterate: None,
            reports: Some(from_mut(report)),
        }
    }
}

/// Writes an output that the host may not have passed.
pub(super) fn set(output: Option<&Cell<f64>>, value: f64) {
    if let Some(output) = output {
        output.set(value);
    }
}

/// Keeps a panic from unwinding into the host.
#[inline(always)]
pub(super) fn guarded_call(call: impl FnOnce() -> Result<(), Fault>) -> Result<(), Fault> {
    guarded(|| Ok(call())).map_err(Fault::Call)?
}

/// The material of a host's constants. A warning is about the card, so it names no point.
#[inline(always)]
pub(super) fn checked_material(props: &[f64]) -> Result<Material<'_>, Fault> {
    let warn = |warning| Fault::PropsWarning(warning).print_once(NOWHERE, Outcome::GoesOn);
    Material::new(props, warn).map_err(Fault::Props)
}

pub(super) fn check_room_for_state(needed: usize, nstatv: i32) -> Result<(), Fault> {
    if nstatv < needed as i32 {
        return Err(Fault::Nstatv(nstatv, needed));
    }
    Ok(())
}

/// Hooke's matrix at `martensite_fraction`, or at the nearest that is possible.
pub(super) fn elastic_tangent(
    material: &Material,
    family: Family,
    martensite_fraction: f64,
    tangent: &mut [f64],
) {
    let mut statev = [0.0; SMA_NSTATV_MAX];
    if martensite_fraction > 0.0 {
        statev[0] = martensite_fraction.min(1.0);
    }
    let unloaded = &[0.0; 6][..family.ntens()];
    let at_rest = Increment {
        material,
        family,
        stress: &mut [0.0; 6][..family.ntens()],
        statev: &mut statev[..material.nstatv()],
        tangent: Some(tangent),
        strain: unloaded,
        dstrain: unloaded,
        temp: 0.0,
        dtemp: 0.0,
    };
    let result = at_rest.run(Strain::Linear, Mode::Frozen, &mut SmaReport::default());
    debug_assert!(result.is_ok());
}

/// Makes sure that the host cannot take a failed call for an answer.
///
/// A host that can retry keeps its stress, and has the elastic tangent from the caller, as it may
/// factorise before it looks at `pnewdt`. Any other gets NaN, as does one that no retry can help.
#[cold]
pub(super) fn reject(
    fault: &Fault,
    place: Place,
    pnewdt: Option<&Cell<f64>>,
    stress: &mut [f64],
    tangent: &mut [f64],
) {
    if pnewdt.is_some() && matches!(fault, Fault::Update(_)) {
        fault.print_once(place, Outcome::Retries);
    } else {
        fault.print_once(place, Outcome::Stops);
        stress.fill(f64::NAN);
        tangent.fill(f64::NAN);
    }
    // Abaqus passes a large number and CalculiX passes −1. A smaller request than ours stands.
    if let Some(pnewdt) = pnewdt.filter(|asked| !(asked.get() > 0.0 && asked.get() < CUTBACK)) {
        pnewdt.set(CUTBACK);
    }
}
