//! One call: its arguments, their checks, and writing its energies.

use crate::hosts::fault::{Fault, Place};
use crate::hosts::increment::{Increment, check_room_for_state, set};
use crate::hosts::traps;
use crate::interface::error::Error;
use crate::interface::points::DISSIPATED;
use crate::interface::report::SmaReport;
use crate::interface::status::*;
use crate::laws::Material;
use crate::simd::six;
use crate::tensor::Family;
use crate::tensor::rotation::Matrix;
use std::cell::Cell;

/// Where an increment starts: at the strain that comes in, or at the stress.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    Strain,
    Stress,
}

/// Whose conventions a call follows, by the material's name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Abaqus,
    /// `@ABAQUS`, which passes Green strain under NLGEOM.
    Calculix,
    /// `@ABAQUSNL`, which passes logarithmic strain in the unrotated frame, whatever DROT says.
    CalculixLogarithmic,
}

/// An array that the host does not pass is empty.
pub(super) struct Umat<'a> {
    /// NDI, NSHR and NTENS.
    pub counts: [i32; 3],
    pub start: Start,
    pub dialect: Dialect,
    pub props: Option<&'a [f64]>,
    pub nstatv: i32,
    pub statev: &'a mut [f64],
    pub stress: &'a mut [f64],
    pub tangent: &'a mut [f64],
    pub strain: &'a [f64],
    pub dstrain: &'a [f64],
    /// TEMP and DTEMP.
    pub temps: Option<[f64; 2]>,
    pub dtime: f64,
    pub drot: Option<&'a Matrix>,
    /// DFGRD1, from CalculiX.
    pub gradient: Option<&'a [f64; 9]>,
    /// The step. Abaqus and CalculiX add the procedure, NLGEOM, and whether it is a perturbation.
    pub jstep: &'a [i32],
    pub kinc: Option<&'a i32>,
    /// NOEL and NPT.
    pub place: [Option<&'a i32>; 2],
    /// SSE, SPD, RPL and DRPLDT.
    pub scalars: [Option<&'a Cell<f64>>; 4],
    /// DDSDDT and DRPLDE.
    pub vectors: [&'a [Cell<f64>]; 2],
    pub pnewdt: Option<&'a Cell<f64>>,
}

impl<'a> Umat<'a> {
    /// PROPS, once the arrays are known to be there and of the right size.
    #[inline(always)]
    pub fn checked_props(&self, family: Family) -> Result<&'a [f64], Fault> {
        let ntens = family.ntens();
        if self.counts[2] != ntens as i32 {
            return Err(Fault::Ntens(self.counts[2], ntens));
        }
        Error::raise_if(self.stress.len() != ntens, SMA_ERR_NULL_STRESS).map_err(Fault::Call)?;
        Error::raise_if(self.strain.len() != ntens, SMA_ERR_NULL_STRAIN).map_err(Fault::Call)?;
        Error::raise_if(self.dstrain.len() != ntens, SMA_ERR_NULL_DSTRAIN).map_err(Fault::Call)?;
        self.props
            .ok_or(Fault::Call(Error::new(SMA_ERR_NULL_PROPS)))
    }

    #[inline(always)]
    pub fn check_state(&self, material: &Material) -> Result<(), Fault> {
        // In this order, since a host with no state variables may well pass NULL.
        check_room_for_state(material.nstatv(), self.nstatv)?;
        Error::raise_if(self.statev.len() < material.nstatv(), SMA_ERR_NULL_STATEV)
            .map_err(Fault::Call)
    }

    #[inline(always)]
    pub fn lacks_temperature(&self, material: &Material) -> bool {
        let starts = || self.opening_step().is_some_and(|step| step <= 1);
        matches!(self.temps, Some([0.0, dtemp])
            if traps::zero_is_no_temperature(material.temperature(), || dtemp == 0.0 && starts()))
    }

    /// The number of the step, if this is its first increment.
    #[inline(always)]
    pub fn opening_step(&self) -> Option<i32> {
        let step = self.jstep.first().copied().unwrap_or(0);
        self.kinc.is_none_or(|&kinc| kinc <= 1).then_some(step)
    }

    #[inline(always)]
    pub fn is_stressed_at_zero_strain(&self) -> bool {
        let is_zero = |tensor: &[f64]| tensor.iter().all(|&x| x == 0.0);
        is_zero(self.strain) && !is_zero(self.stress)
    }

    #[inline(always)]
    pub fn place(&self) -> Place {
        self.place.map(|number| number.copied().unwrap_or(0))
    }

    /// TEMP and DTEMP. A host that passes none stays at T0.
    #[inline(always)]
    pub fn temps_or_reference(&self, material: &Material) -> [f64; 2] {
        let reference = material.temperature().reference;
        self.temps.unwrap_or([reference, 0.0])
    }

    #[inline(always)]
    pub fn increment<'b>(
        &'b mut self,
        material: &'b Material<'b>,
        family: Family,
    ) -> Increment<'b> {
        let [temp, dtemp] = self.temps_or_reference(material);
        Increment {
            material,
            family,
            stress: self.stress,
            statev: &mut self.statev[..material.nstatv()],
            tangent: (!self.tangent.is_empty()).then_some(self.tangent),
            strain: self.strain,
            dstrain: self.dstrain,
            temp,
            dtemp,
        }
    }

    /// Writes SSE, SPD and the terms of a coupled analysis, and gives the law's advice.
    #[inline(always)]
    pub fn conclude(&self, material: &Material, report: &SmaReport) {
        let rate = if self.dtime > 0.0 {
            self.dtime.recip()
        } else {
            0.0
        };
        // Never added to: most hosts pass SSE and SPD stale or uninitialised.
        let ([sse, spd, rpl, drpldt], [ddsddt, drplde]) = (self.scalars, self.vectors);
        set(sse, report.elastic_energy);
        set(spd, self.statev[DISSIPATED]);
        set(rpl, rate * report.heat);
        set(drpldt, rate * report.dheat_dtemp);
        six!(i => set(ddsddt.get(i), report.dstress_dtemp[i]));
        six!(i => set(drplde.get(i), rate * report.dheat_dstrain[i]));
        traps::missing_constants(material, report, self.statev, || self.place());
    }
}
