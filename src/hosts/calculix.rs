//! CalculiX's native interface for external materials.

use super::fault::{Fault, Outcome, Place, refuse_calculix_name};
use super::increment::{
    Increment, Mode, Strain, check_room_for_state, checked_material, elastic_tangent, guarded_call,
    reject,
};
use super::name::starts_with;
use super::traps;
use crate::interface::error::Error;
use crate::interface::points::{SMA_NITERATE, SMA_NSTATV_MAX};
use crate::interface::report::SmaReport;
use crate::interface::status::{SMA_ERR_INVERTED, SMA_ITERATING};
use crate::interface::{Law, Step};
use crate::laws::{Material, with_law};
use crate::tensor::logarithm::green_strain;
use crate::tensor::{Family, engineering_shears};
use libc::c_char;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// `icmd` when no tangent is wanted.
const STRESS_ONLY: i32 = 3;
/// The state variables of `@SMA_PP`: the law's, then a [`Scratch`], then room to grow.
const PROJECTION_NSTATV: usize = 64;
/// A point whose stress is off by more than this share is far from converged.
const FAR: f64 = 0.05;

/// Spells the 30 arguments out once, for both names.
macro_rules! entry_points {
    ($($argument:ident: $type:ty),*) => {
        #[allow(dead_code, reason = "the interface has arguments that this material ignores")]
        struct Native { $($argument: $type),* }

        /// What CalculiX calls for the material name `@SMA_FUNC`: return mapping.
        ///
        /// # Safety
        /// The arguments are those that CalculiX's manual gives for a user material.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn FUNC($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe { Native { $($argument),* }.serve(false) }
        }

        /// What CalculiX calls for the material name `@SMA_PP`: parallel projection.
        ///
        /// # Safety
        /// As for [`FUNC`].
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn PP($($argument: $type),*) {
            // SAFETY: passed on to the caller.
            unsafe { Native { $($argument),* }.serve(true) }
        }
    };
}

entry_points! {
    amat: *const c_char, iel: *const i32, iint: *const i32, kode: *const i32,
    elconloc: *const f64, emec: *const f64, emec0: *const f64, beta: *const f64, xokl: *const f64,
    voj: *const f64, xkl: *const f64, vj: *const f64, ithermal: *const i32, t1l: *const f64,
    dtime: *const f64, time: *const f64, ttime: *const f64, icmd: *const i32, ielas: *const i32,
    mi: *const i32, nstate: *const i32, xstateini: *const f64, xstate: *mut f64, stre: *mut f64,
    stiff: *mut f64, iorien: *const i32, pgauss: *const f64, orab: *const f64, pnewdt: *mut f64,
    ipkon: *const i32
}

/// What `xstate` carries from one call of an increment to the next.
#[repr(C)]
struct Scratch {
    iterate: [f64; SMA_NITERATE],
    /// The increment's end time and length. `xstate` also outlives increments and cutbacks.
    stamp: [f64; 2],
    /// By what share of its stress the last answer was off.
    miss: f64,
}

const _: () = assert!(SMA_NSTATV_MAX + size_of::<Scratch>() / 8 <= PROJECTION_NSTATV);

// SAFETY, for every block below: the host keeps the contract of `FUNC`. The state arrays are
// touched only once `nstate` is checked.
impl Native {
    unsafe fn serve(&self, projects: bool) {
        unsafe {
            // The UMAT has the material's name where this interface has `ielas`.
            if starts_with(self.ielas, "@ABA") {
                refuse_calculix_name();
            }
            let mut tangent = [0.0; 36];
            if let Err(fault) = guarded_call(|| self.update(projects, &mut tangent)) {
                let stress = from_raw_parts_mut(self.stre, 6);
                reject(
                    &fault,
                    self.place(),
                    self.pnewdt.as_mut(),
                    stress,
                    &mut tangent,
                );
            }
            if *self.icmd != STRESS_ONLY {
                pack_symmetric_part(&tangent, from_raw_parts_mut(self.stiff, 21));
            }
        }
    }

    unsafe fn update(&self, projects: bool, tangent: &mut [f64; 36]) -> Result<(), Fault> {
        unsafe {
            let props = from_raw_parts(self.elconloc, (-100 - *self.kode).max(0) as usize);
            let mut material = checked_material(props)?;
            with_law!(&mut material, law => law.symmetrise());
            let needed = if projects {
                PROJECTION_NSTATV
            } else {
                material.nstatv()
            };
            check_room_for_state(needed, *self.nstate)?;
            if from_raw_parts(self.beta, 6) != [0.0; 6] {
                return Err(Fault::InitialStress);
            }
            if self.xstateini.is_null() || self.xstate.is_null() {
                return Err(Fault::NoState);
            }
            // The state arrays hold the whole model, with `mi` points to an element.
            let point = (*self.iel as usize - 1) * *self.mi as usize + (*self.iint as usize - 1);
            let offset = point * *self.nstate as usize;
            let state = &mut [0.0; SMA_NSTATV_MAX][..material.nstatv()];
            state.copy_from_slice(from_raw_parts(self.xstateini.add(offset), state.len()));
            // The host cannot wait for the local steps of the paper's schemes.
            let scratch = (projects && with_law!(&material, law => law.spring()).is_some())
                .then(|| self.resume(&mut *self.xstate.add(offset + SMA_NSTATV_MAX).cast()));

            let result = self.answer(&material, state, scratch, tangent);
            if result.is_err() {
                elastic_tangent(&material, Family::SOLID, state[0], tangent);
            }
            from_raw_parts_mut(self.xstate.add(offset), state.len()).copy_from_slice(state);
            result
        }
    }

    unsafe fn answer(
        &self,
        material: &Material,
        state: &mut [f64],
        mut scratch: Option<&mut Scratch>,
        tangent: &mut [f64; 36],
    ) -> Result<(), Fault> {
        unsafe {
            let frozen = *self.ielas == 1;
            let temp = if *self.ithermal == 0 {
                material.reference_temp()
            } else {
                *self.t1l
            };
            traps::lost_temperature(temp)?;
            let measure = self.strain_measure(frozen)?;
            let [strain, end] = [self.emec0, self.emec]
                .map(|tensor| engineering_shears(&tensor.cast::<[f64; 6]>().read()));
            if with_law!(material, law => law.minds_steps()) {
                let (step, strain) = (Step::StartingAt(*self.ttime), measure.of_law(&strain));
                with_law!(material, law => law.begin_step(step, &strain, state));
            }

            let mut report = SmaReport::default();
            let increment = Increment {
                material,
                family: Family::SOLID,
                stress: from_raw_parts_mut(self.stre, 6),
                statev: state,
                tangent: (*self.icmd != STRESS_ONLY).then_some(tangent),
                strain: &strain,
                dstrain: &std::array::from_fn::<_, 6, _>(|i| end[i] - strain[i]),
                temp,
                dtemp: 0.0,
            };
            let iterate = scratch
                .as_mut()
                .filter(|_| !frozen)
                .map(|scratch| &mut scratch.iterate[..]);
            increment.run_in(measure, Mode::frozen_if(frozen), iterate, Some(&mut report))?;
            traps::missing_constants(material, &report, state, self.place());
            if let Some(scratch) = scratch {
                scratch.miss = if report.status == SMA_ITERATING {
                    report.residual
                } else {
                    0.0
                };
            }
            Ok(())
        }
    }

    /// Clears what another increment left.
    unsafe fn resume<'a>(&self, scratch: &'a mut Scratch) -> &'a mut Scratch {
        unsafe {
            let stamp = [*self.ttime + *self.time, *self.dtime];
            // Both the next increment and the call for output come after an accepted one.
            if scratch.miss > FAR && (scratch.stamp != stamp || *self.icmd == STRESS_ONLY) {
                Fault::Unconverged(scratch.miss).tell(self.place(), Outcome::GoesOn);
            }
            if scratch.stamp != stamp {
                *scratch = Scratch {
                    iterate: [0.0; SMA_NITERATE],
                    stamp,
                    miss: 0.0,
                };
            }
            scratch
        }
    }

    /// The interface is not told of NLGEOM, but shows it in how the strain follows from F.
    unsafe fn strain_measure(&self, frozen: bool) -> Result<Strain, Fault> {
        let (Some(gradient), strain) =
            (unsafe { (self.xkl.cast::<[f64; 9]>().as_ref(), &*self.emec.cast()) })
        else {
            return Ok(Strain::Linear);
        };
        let (green, determinant) = green_strain(gradient);
        let [as_linear, as_green] = traps::strain_misfits(strain, gradient, &green);
        // An elastic iteration or a mode shape has a strain of its own making.
        if as_linear.min(as_green) > traps::STRAIN_MISFIT {
            if frozen {
                return Ok(Strain::Linear);
            }
            Fault::StrainMeasure.tell(unsafe { self.place() }, Outcome::GoesOn);
        }
        match as_green < as_linear {
            false => Ok(Strain::Linear),
            true if determinant > 0.0 => Ok(Strain::Green),
            true => Err(Fault::Update(Error::at(SMA_ERR_INVERTED, 0, determinant))),
        }
    }

    unsafe fn place(&self) -> Place {
        unsafe { [*self.iel, *self.iint] }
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
