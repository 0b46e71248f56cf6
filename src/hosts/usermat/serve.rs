//! Answering a call.

use crate::hosts::fault::{Fault, Outcome};
use crate::hosts::increment::{
    CUTBACK, Increment, Mode, Strain, checked_material, elastic_tangent, guarded_call, reject, set,
};
use crate::hosts::traps;
use crate::interface::error::Error;
use crate::interface::points::{DISSIPATED, SMA_NSTATV_MAX};
use crate::interface::report::SmaReport;
use crate::interface::{HostSupport, Law, Step};
use crate::laws::{Material, with_law};
use crate::tensor::Family;
use crate::update::incremental::{start_strain, strain_under};
use std::array::from_fn;
use std::cell::Cell;

/// The arrays have Ansys's order of components.
pub(super) struct Usermat<'a> {
    /// nDirect, nShear and ncomp.
    pub counts: [i32; 3],
    pub place: [i32; 2],
    pub opens_step: Option<i32>,
    pub props: &'a [f64],
    pub statev: &'a mut [f64],
    pub temps: [f64; 2],
    pub dstrain: &'a [f64],
    pub stress: &'a mut [f64],
    pub tangent: &'a mut [f64],
    pub inelastic_strain: &'a mut [f64],
    /// The elastic energy, the dissipated energy and the equivalent inelastic strain.
    pub scalars: [Option<&'a Cell<f64>>; 3],
    /// In plane stress, the thickness strain and the transverse shear stiffnesses.
    pub shell: Option<[Option<&'a Cell<f64>>; 3]>,
    /// keycut and cutFactor.
    pub cutback: Option<(&'a Cell<i32>, &'a Cell<f64>)>,
}

impl Usermat<'_> {
    pub fn serve(mut self) {
        if let Err(fault) = guarded_call(|| self.try_serve()) {
            if let Some((keycut, factor)) = self.cutback {
                keycut.set(1);
                factor.set(CUTBACK);
            }
            let factor = self.cutback.map(|(_, factor)| factor);
            reject(&fault, self.place, factor, self.stress, self.tangent);
        }
    }

    /// The family, and for each of its components the place in Ansys's arrays. Each order only
    /// swaps a pair, so it serves both ways.
    fn family(&self) -> Result<(Family, [usize; 6]), Fault> {
        let (family, order) = match self.counts {
            [3, 3, _] => (Family::SOLID, [0, 1, 2, 3, 5, 4]),
            [1, 2, _] => (Family::BEAM_WITH_TWO_SHEARS, [0, 2, 1, 3, 4, 5]),
            [ndi, nshr, _] => (
                Error::unless_family(ndi, nshr).map_err(Fault::Call)?,
                [0, 1, 2, 3, 4, 5],
            ),
        };
        if self.counts[2] != family.ntens() as i32 {
            return Err(Fault::Ntens(self.counts[2], family.ntens()));
        }
        Ok((family, order))
    }

    /// After a failed update the tangent is elastic, and all else is as it was.
    fn try_serve(&mut self) -> Result<(), Fault> {
        let (family, order) = self.family()?;
        let material = checked_material(self.props)?;
        if self.statev.len() < material.nstatv() {
            return Err(Fault::AnsysState(self.statev.len(), material.nstatv()));
        }
        let starts = || self.opens_step == Some(1);
        if self.temps == [0.0; 2] && traps::zero_is_no_temperature(material.temperature(), starts) {
            let t0 = material.temperature().reference;
            Fault::AnsysTemperature { t0 }.print_once(self.place, Outcome::GoesOn);
        }

        let ntens = family.ntens();
        let tangent = &mut [0.0; 36][..ntens * ntens];
        let result = self.update(&material, family, &order[..ntens], tangent);
        if result.is_err() {
            elastic_tangent(&material, family, self.statev[0], tangent);
        }
        for (k, entry) in self.tangent.iter_mut().enumerate() {
            *entry = tangent[order[k % ntens] + ntens * order[k / ntens]];
        }
        result
    }

    fn update(
        &mut self,
        material: &Material,
        family: Family,
        order: &[usize],
        tangent: &mut [f64],
    ) -> Result<(), Fault> {
        let (ntens, [temp, dtemp]) = (order.len(), self.temps);
        let reordered = |tensor: &[f64]| -> [f64; 6] {
            from_fn(|i| order.get(i).map_or(0.0, |&place| tensor[place]))
        };
        let stress = &mut reordered(self.stress)[..ntens];
        let state = &mut [0.0; SMA_NSTATV_MAX][..material.nstatv()];
        state.copy_from_slice(&self.statev[..material.nstatv()]);

        let strain = with_law!(material, law => start_strain(law, family, stress, state, temp));
        let strain = &strain.map_err(Fault::Update)?[..ntens];
        if let Some(step) = self.opens_step {
            with_law!(material, law => law.begin_step(Step::Number(step), &family.pad(strain), state));
        }
        let increment = Increment {
            material,
            family,
            stress,
            statev: state,
            tangent: Some(tangent),
            strain,
            dstrain: &reordered(self.dstrain)[..ntens],
            temp,
            dtemp,
        };
        let report = &mut SmaReport::default();
        increment.run(Strain::Linear, Mode::ReturnMapping, report)?;
        traps::missing_constants(material, report, state, || self.place);

        let strains = material.strains();
        let inelastic: [f64; 6] = from_fn(|i| strains.iter().map(|at| state[at.start + i]).sum());
        self.statev[..state.len()].copy_from_slice(state);
        self.stress.copy_from_slice(&reordered(stress)[..ntens]);
        self.inelastic_strain
            .copy_from_slice(&reordered(&family.cut(inelastic))[..ntens]);

        let deviator = &Family::SOLID.modes(inelastic).0[1..];
        let equivalent = (deviator.iter().map(|e| e * e).sum::<f64>() / 1.5).sqrt();
        let [elastic_energy, dissipated, equivalent_strain] = self.scalars;
        set(elastic_energy, report.elastic_energy);
        set(dissipated, state[DISSIPATED]);
        set(equivalent_strain, equivalent);
        if let Some([thickness_strain, shear_stiffnesses @ ..]) = self.shell {
            let (stress, temp) = (&family.pad(stress), temp + dtemp);
            let strain = with_law!(material, law => strain_under(law, stress, state, temp));
            let [young, poisson] = with_law!(material, law => law.elasticity(state));
            set(thickness_strain, strain[2]);
            for stiffness in shear_stiffnesses {
                set(stiffness, 0.5 * young / (1.0 + poisson));
            }
        }
        Ok(())
    }
}
