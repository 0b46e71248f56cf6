//! Answering a call.

use crate::hosts::fault::{Fault, Outcome, Place};
use crate::hosts::increment::{
    Increment, Mode, Strain, check_room_for_state, checked_material, elastic_tangent, guarded_call,
    reject,
};
use crate::hosts::traps;
use crate::interface::error::Error;
use crate::interface::points::{SMA_NITERATE, SMA_NSTATV_MAX};
use crate::interface::report::SmaReport;
use crate::interface::status::{SMA_ERR_INVERTED, SMA_ITERATING};
use crate::interface::{HostSupport, SeriesSpring, Step};
use crate::laws::{Material, with_law};
use crate::tensor::logarithm::green_strain;
use crate::tensor::{Family, engineering_shears};
use std::cell::Cell;

/// The state variables of `@SMA_PP`: the law's, then the scratch, then room to grow.
const PROJECTION_NSTATV: usize = 64;
/// The scratch is what `xstate` carries from one call of an increment to the next. After the iterate
/// come the increment's end time and length, since `xstate` also outlives increments and cutbacks.
const STAMP: std::ops::Range<usize> = SMA_NITERATE..SMA_NITERATE + 2;
/// Then comes the share of its stress by which the last answer was off.
const ERROR: usize = STAMP.end;
const _: () = assert!(SMA_NSTATV_MAX + ERROR < PROJECTION_NSTATV);
/// A point whose stress is off by more than this share is far from converged.
const FAR: f64 = 0.05;

pub(super) struct Native<'a> {
    /// Whether the material is named `@SMA_PP`.
    pub projects: bool,
    pub place: Place,
    pub props: &'a [f64],
    /// At the start and the end, with tensor shears.
    pub strains: [[f64; 6]; 2],
    pub initial_stress: [f64; 6],
    /// F at the end.
    pub gradient: Option<&'a [f64; 9]>,
    pub temp: Option<f64>,
    /// The total time as the step began.
    pub step_start: f64,
    /// The step time at the increment's end, and its length.
    pub increment_times: [f64; 2],
    pub is_frozen: bool,
    pub nstatv: i32,
    /// The law's state at the start, and all of this point's `xstate`.
    pub state: Option<([f64; SMA_NSTATV_MAX], &'a mut [f64])>,
    pub stress: &'a mut [f64],
    /// The tangent's upper triangle, if it is wanted.
    pub stiffness: Option<&'a mut [f64]>,
    pub pnewdt: Option<&'a Cell<f64>>,
}

impl Native<'_> {
    pub fn serve(mut self) {
        let tangent = &mut [0.0; 36];
        if let Err(fault) = guarded_call(|| self.try_serve(tangent)) {
            reject(&fault, self.place, self.pnewdt, self.stress, tangent);
        }
        if let Some(packed) = self.stiffness {
            pack_symmetric_part(tangent, packed);
        }
    }

    fn try_serve(&mut self, tangent: &mut [f64; 36]) -> Result<(), Fault> {
        let mut material = checked_material(self.props)?;
        with_law!(&mut material, law => law.symmetrise());
        let needed = if self.projects {
            PROJECTION_NSTATV
        } else {
            material.nstatv()
        };
        check_room_for_state(needed, self.nstatv)?;
        if self.initial_stress != [0.0; 6] {
            return Err(Fault::InitialStress);
        }
        let (mut start, stored) = self.state.take().ok_or(Fault::NoState)?;
        let state = &mut start[..material.nstatv()];
        // The host cannot wait for the local steps of the paper's schemes.
        let scratch = (self.projects && with_law!(&material, law => law.spring()).is_some())
            .then(|| self.resume(&mut stored[SMA_NSTATV_MAX..=SMA_NSTATV_MAX + ERROR]));

        let result = self.update(&material, state, scratch, tangent);
        if result.is_err() {
            elastic_tangent(&material, Family::SOLID, state[0], tangent);
        }
        stored[..state.len()].copy_from_slice(state);
        result
    }

    fn update(
        &mut self,
        material: &Material,
        state: &mut [f64],
        mut scratch: Option<&mut [f64]>,
        tangent: &mut [f64; 36],
    ) -> Result<(), Fault> {
        let temp = self.temp.unwrap_or(material.temperature().reference);
        traps::lost_temperature(temp)?;
        let measure = self.strain_measure()?;
        let [strain, end] = self.strains.each_ref().map(engineering_shears);
        if with_law!(material, law => law.depends_on_steps()) {
            let (step, strain) = (Step::StartingAt(self.step_start), measure.of_law(&strain));
            with_law!(material, law => law.begin_step(step, &strain, state));
        }

        let increment = Increment {
            material,
            family: Family::SOLID,
            stress: self.stress,
            statev: state,
            tangent: self.stiffness.is_some().then_some(tangent),
            strain: &strain,
            dstrain: &std::array::from_fn::<_, 6, _>(|i| end[i] - strain[i]),
            temp,
            dtemp: 0.0,
        };
        let mode = match &mut scratch {
            _ if self.is_frozen => Mode::Frozen,
            Some(scratch) => Mode::ParallelProjection(&mut scratch[..SMA_NITERATE]),
            None => Mode::ReturnMapping,
        };
        let report = &mut SmaReport::default();
        increment.run(measure, mode, report)?;
        traps::missing_constants(material, report, state, || self.place);
        if let Some(scratch) = scratch {
            scratch[ERROR] = if report.status == SMA_ITERATING {
                report.residual
            } else {
                0.0
            };
        }
        Ok(())
    }

    /// Clears what another increment left.
    fn resume<'a>(&self, scratch: &'a mut [f64]) -> &'a mut [f64] {
        let [step_time, length] = self.increment_times;
        let stamp = [self.step_start + step_time, length];
        let is_stale = scratch[STAMP] != stamp;
        // Both the next increment and the call for output come after an accepted one.
        if scratch[ERROR] > FAR && (is_stale || self.stiffness.is_none()) {
            Fault::Unconverged(scratch[ERROR]).print_once(self.place, Outcome::GoesOn);
        }
        if is_stale {
            scratch.fill(0.0);
            scratch[STAMP].copy_from_slice(&stamp);
        }
        scratch
    }

    /// The interface is not told of NLGEOM, but shows it in how the strain follows from F.
    fn strain_measure(&self) -> Result<Strain, Fault> {
        let Some(gradient) = self.gradient else {
            return Ok(Strain::Linear);
        };
        let (green, determinant) = green_strain(gradient);
        let [as_linear, as_green] = traps::strain_misfits(&self.strains[1], gradient, &green);
        // An elastic iteration or a mode shape has a strain of its own making.
        if as_linear.min(as_green) > traps::STRAIN_MISFIT {
            if self.is_frozen {
                return Ok(Strain::Linear);
            }
            Fault::StrainMeasure.print_once(self.place, Outcome::GoesOn);
        }
        match as_green < as_linear {
            false => Ok(Strain::Linear),
            true if determinant > 0.0 => Ok(Strain::Green),
            true => Err(Fault::Update(Error::at(SMA_ERR_INVERTED, 0, determinant))),
        }
    }
}

/// The upper triangle, column after column.
fn pack_symmetric_part(full: &[f64; 36], packed: &mut [f64]) {
    for j in 0..6 {
        for i in 0..=j {
            packed[j * (j + 1) / 2 + i] = 0.5 * (full[6 * j + i] + full[6 * i + j]);
        }
    }
}
