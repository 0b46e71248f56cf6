//! What a call wants beyond a plain update, and what strain it passes.

use super::call::{Dialect, Start, Umat};
use crate::hosts::fault::{Fault, Outcome};
use crate::hosts::increment::Strain;
use crate::hosts::traps;
use crate::laws::{Material, with_law};
use crate::tensor::Family;
use crate::tensor::rotation::{Matrix, is_identity, is_rotation, rotated};
use crate::update::incremental::start_strain;
use std::ops::Range;

/// CalculiX's numbers for these procedures.
const FREQUENCY: i32 = 2;
const BUCKLE: i32 = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Request {
    Plain,
    /// The body has turned by DROT since the state was stored.
    Rotate,
    /// A mode shape or a perturbation, which must not transform.
    Frozen,
    /// CalculiX opens a step with no strain increment, for a first tangent. A transforming one
    /// would be far too soft if the load is about to reverse.
    ElasticTangent,
}

impl Umat<'_> {
    #[inline(always)]
    pub fn request(&self, material: &Material) -> Request {
        let is_calculix = self.dialect != Dialect::Abaqus;
        match self.jstep {
            [_, _, _, 1] => return Request::Frozen,
            [_, FREQUENCY | BUCKLE, _, _] if is_calculix => return Request::Frozen,
            _ => {}
        }
        let has_turned = self.dialect != Dialect::CalculixLogarithmic
            && self.drot.is_some_and(|drot| !is_identity(drot));
        match has_turned {
            true if has_strains(material.strains(), self.statev) => Request::Rotate,
            false if is_calculix && self.dstrain.iter().all(|&e| e == 0.0) => {
                Request::ElasticTangent
            }
            _ => Request::Plain,
        }
    }

    pub fn rotate(&mut self, material: &Material) {
        // All zeros is a small-strain host's way of passing nothing.
        match self.drot.filter(|&drot| *drot != Matrix::default()) {
            Some(drot) if is_rotation(drot) => {
                for place in material.strains() {
                    let strain =
                        rotated(drot, std::array::from_fn(|i| self.statev[place.start + i]));
                    self.statev[place.clone()].copy_from_slice(&strain);
                }
            }
            Some(_) => Fault::NoRotation.print_once(self.place(), Outcome::GoesOn),
            None => {}
        }
    }

    pub fn strain_measure(&self, family: Family) -> Result<Strain, Fault> {
        if self.dialect == Dialect::Abaqus {
            return Ok(Strain::Linear);
        }
        traps::lost_temperature(self.temps.unwrap_or_default()[0])?;
        if family != Family::SOLID || !matches!(self.jstep, [_, _, 1, _]) {
            return Ok(Strain::Linear);
        }
        if self.dialect == Dialect::Calculix {
            return Ok(Strain::Green);
        }
        let end = std::array::from_fn(|i| self.strain[i] + self.dstrain[i]);
        if self
            .gradient
            .is_some_and(|gradient| traps::is_oriented(&end, gradient))
        {
            Fault::Orientation.print_once(self.place(), Outcome::GoesOn);
        }
        Ok(Strain::Linear)
    }

    /// The family's components of the strain at the start, then zeros.
    pub fn start_strain(&self, material: &Material, family: Family) -> Result<[f64; 6], Fault> {
        let [temp, _] = self.temps_or_reference(material);
        let from_stress = || with_law!(material, law => start_strain(law, family, self.stress, self.statev, temp));
        if self.start == Start::Stress {
            return from_stress().map_err(Fault::Update);
        }
        if self.dialect == Dialect::Abaqus
            && self.is_stressed_at_zero_strain()
            && from_stress().is_ok_and(|strain| traps::was_reset(family, &strain))
        {
            Fault::Reset.print_once(self.place(), Outcome::GoesOn);
        }
        Ok(family.cut(family.pad(self.strain)))
    }
}

fn has_strains(places: &[Range<usize>], statev: &[f64]) -> bool {
    places
        .iter()
        .any(|place| statev[place.clone()].iter().any(|&e| e != 0.0))
}
