//! What every host's call comes down to, and what a host is left with when that fails.

use super::fault::{Fault, NOWHERE, Outcome, Place};
use crate::abi::guarded;
use crate::interface::Law;
use crate::interface::pass::MaskedPoints;
use crate::interface::points::{Points, SMA_NSTATV_MAX};
use crate::interface::report::SmaReport;
use crate::laws::{Material, with_law};
use crate::simd::{Runner, six};
use crate::tensor::logarithm::Principal;
use crate::tensor::{Family, tensor_shears};
use crate::update::finite::update_from_green;
use crate::update::{update, update_elastic, update_rare};
use std::slice::{from_mut, from_ref};

/// The share of a failed increment to try next.
pub(super) const CUTBACK: f64 = 0.25;

/// How an increment is answered.
#[derive(Clone, Copy)]
pub(super) enum Mode {
    /// By return mapping.
    ReturnMapping,
    /// The same for a solid, after [`Increment::run_if_common`] has declined.
    AfterFirstPass,
    /// Elastically, with the state held.
    Frozen,
}

impl Mode {
    pub fn frozen_if(frozen: bool) -> Self {
        if frozen {
            Self::Frozen
        } else {
            Self::ReturnMapping
        }
    }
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
    pub fn run(self, mode: Mode, report: Option<&mut SmaReport>) -> Result<(), Fault> {
        self.run_in(Strain::Linear, mode, None, report)
    }

    /// The same for either strain, and under parallel projection if there is an `iterate`.
    #[inline(always)]
    pub fn run_in(
        mut self,
        measure: Strain,
        mode: Mode,
        iterate: Option<&mut [f64]>,
        report: Option<&mut SmaReport>,
    ) -> Result<(), Fault> {
        let (material, family, strain, dstrain) =
            (self.material, self.family, self.strain, self.dstrain);
        let point = &mut Points {
            iterate,
            ..self.point(report)
        };
        let answer = |point: &mut Points| match mode {
            Mode::Frozen => with_law!(material, law => update_elastic(law, family, point)),
            Mode::ReturnMapping => with_law!(material, law => update(law, family, point)),
            Mode::AfterFirstPass => with_law!(material, law => update_rare(law, family, point)),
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

    /// Answers a solid point if it is plainly elastic. Otherwise it changes nothing.
    #[inline(always)]
    pub fn run_if_elastic(mut self, report: &mut SmaReport) -> bool {
        with_law!(self.material, law => law.elastic_predictor(&mut self.point(Some(report))))
    }

    /// The same if the law's first pass answers it.
    #[inline(always)]
    pub fn run_if_common(mut self, runner: impl Runner, report: &mut SmaReport) -> bool {
        let (material, point) = (self.material, &mut self.point(Some(report)));
        with_law!(material, law => law.first_pass(runner, MaskedPoints::all(Family::SOLID, point)) == 1)
    }

    #[inline(always)]
    fn point<'a>(&'a mut self, report: Option<&'a mut SmaReport>) -> Points<'a> {
        Points {
            stress: self.stress,
            statev: self.statev,
            tangent: self.tangent.as_deref_mut(),
            strain: self.strain,
            dstrain: self.dstrain,
            temp: from_ref(&self.temp),
            dtemp: from_ref(&self.dtemp),
            iterate: None,
            reports: report.map(from_mut),
        }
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
    let warn = |warning| Fault::PropsWarning(warning).tell(NOWHERE, Outcome::GoesOn);
    Material::new(props, warn).map_err(Fault::Props)
}

#[inline(always)]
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
    let result = at_rest.run(Mode::Frozen, None);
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
    pnewdt: Option<&mut f64>,
    stress: &mut [f64],
    tangent: &mut [f64],
) {
    if pnewdt.is_some() && matches!(fault, Fault::Update(_)) {
        fault.tell(place, Outcome::Retries);
    } else {
        fault.tell(place, Outcome::Stops);
        stress.fill(f64::NAN);
        tangent.fill(f64::NAN);
    }
    // Abaqus passes a large number and CalculiX passes −1. A smaller request than ours stands.
    if let Some(pnewdt) = pnewdt.filter(|asked| !(**asked > 0.0 && **asked < CUTBACK)) {
        *pnewdt = CUTBACK;
    }
}
