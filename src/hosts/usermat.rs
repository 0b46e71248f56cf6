//! Ansys's USERMAT, on the incremental form. Its frame turns with the material.

use super::fault::{Fault, Outcome};
use super::increment::{
    CUTBACK, Increment, Mode, checked_material, elastic_tangent, guarded_call, reject,
};
use super::traps;
use crate::interface::error::Error;
use crate::interface::points::SMA_NSTATV_MAX;
use crate::interface::report::SmaReport;
use crate::interface::{Law, Step};
use crate::laws::{Material, with_law};
use crate::tensor::Family;
use crate::update::incremental::{start_strain, strain_under};
use std::array::from_fn;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// The user material of Ansys Mechanical APDL, on return mapping.
///
/// # Safety
/// Each pointer is as the Ansys manual describes it. Those that are not used may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sma_usermat(
    _mat_id: *const i32,
    element: *const i32,
    point: *const i32,
    _layer: *const i32,
    _section_point: *const i32,
    ldstep: *const i32,
    isubst: *const i32,
    keycut: *mut i32,
    n_direct: *const i32,
    n_shear: *const i32,
    ncomp: *const i32,
    n_statev: *const i32,
    n_prop: *const i32,
    _time: *const f64,
    _dtime: *const f64,
    temp: *const f64,
    dtemp: *const f64,
    stress: *mut f64,
    ustatev: *mut f64,
    dsde_pl: *mut f64,
    sed_el: *mut f64,
    sed_pl: *mut f64,
    epseq: *mut f64,
    _strain: *const f64,
    dstrain: *const f64,
    eps_pl: *mut f64,
    prop: *const f64,
    _coords: *const f64,
    _var0: *const f64,
    _defgrad_t: *const f64,
    _defgrad: *const f64,
    tsstif: *mut f64,
    eps_zz: *mut f64,
    cut_factor: *mut f64,
    _p_vol_der: *const f64,
    _hrmflg: *const f64,
    _var3: *const f64,
    _var4: *const f64,
    _var5: *const f64,
    _var6: *const f64,
    _var7: *const f64,
) {
    // SAFETY: passed on to the caller. With no constants or no state, Ansys may pass no array.
    unsafe {
        let ntens = (*ncomp).clamp(0, 6) as usize;
        let mut call = Usermat {
            counts: [*n_direct, *n_shear, *ncomp],
            place: [*element, *point],
            opens_step: (*isubst <= 1).then_some(*ldstep),
            props: match *n_prop {
                count @ 1.. => from_raw_parts(prop, count as usize),
                _ => &[],
            },
            statev: match *n_statev {
                count @ 1.. => from_raw_parts_mut(ustatev, count as usize),
                _ => &mut [],
            },
            temps: [*temp, *dtemp],
            dstrain: from_raw_parts(dstrain, ntens),
            stress: from_raw_parts_mut(stress, ntens),
            tangent: from_raw_parts_mut(dsde_pl, ntens * ntens),
            inelastic_strain: from_raw_parts_mut(eps_pl, ntens),
        };
        let result = guarded_call(|| {
            let end = call.serve()?;
            (*sed_el, *sed_pl, *epseq) =
                (end.elastic_energy, end.dissipated, end.equivalent_strain);
            if *n_direct == 2 {
                *eps_zz = end.thickness_strain;
                *tsstif.cast() = [end.shear_modulus; 2];
            }
            Ok(())
        });
        let Err(fault) = result else {
            return;
        };
        (*keycut, *cut_factor) = (1, CUTBACK);
        reject(
            &fault,
            call.place,
            Some(&mut *cut_factor),
            call.stress,
            call.tangent,
        );
    }
}

/// The arrays have Ansys's order of components.
struct Usermat<'a> {
    /// nDirect, nShear and ncomp.
    counts: [i32; 3],
    place: [i32; 2],
    opens_step: Option<i32>,
    props: &'a [f64],
    statev: &'a mut [f64],
    temps: [f64; 2],
    dstrain: &'a [f64],
    stress: &'a mut [f64],
    tangent: &'a mut [f64],
    inelastic_strain: &'a mut [f64],
}

/// What Ansys wants to know of the end of a substep, beyond the arrays.
struct End {
    elastic_energy: f64,
    dissipated: f64,
    equivalent_strain: f64,
    thickness_strain: f64,
    shear_modulus: f64,
}

impl Usermat<'_> {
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
    fn serve(&mut self) -> Result<End, Fault> {
        let (family, order) = self.family()?;
        let material = checked_material(self.props)?;
        if self.statev.len() < material.nstatv() {
            return Err(Fault::AnsysState(self.statev.len(), material.nstatv()));
        }
        let starts = || self.opens_step == Some(1);
        if self.temps == [0.0; 2]
            && with_law!(&material, law => traps::zero_is_no_temperature(law, starts))
        {
            let t0 = material.reference_temp();
            Fault::AnsysTemperature { t0 }.tell(self.place, Outcome::GoesOn);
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
    ) -> Result<End, Fault> {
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
        let mut report = SmaReport::default();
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
        increment.run(Mode::ReturnMapping, Some(&mut report))?;

        traps::missing_constants(material, &report, state, self.place);

        let strains = material.strains();
        let inelastic: [f64; 6] = from_fn(|i| strains.iter().map(|at| state[at.start + i]).sum());
        self.statev[..state.len()].copy_from_slice(state);
        self.stress.copy_from_slice(&reordered(stress)[..ntens]);
        self.inelastic_strain
            .copy_from_slice(&reordered(&family.cut(inelastic))[..ntens]);

        let [young, poisson] = with_law!(material, law => law.elasticity(state));
        let end =
            with_law!(material, law => strain_under(law, &family.pad(stress), state, temp + dtemp));
        let deviator = &Family::SOLID.modes(inelastic).0[1..];
        Ok(End {
            elastic_energy: report.elastic_energy,
            dissipated: state[7],
            equivalent_strain: (deviator.iter().map(|e| e * e).sum::<f64>() / 1.5).sqrt(),
            thickness_strain: end[2],
            shear_modulus: 0.5 * young / (1.0 + poisson),
        })
    }
}
