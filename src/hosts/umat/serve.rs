//! Answering any call.

use super::call::{Dialect, Umat};
use super::request::Request;
use crate::hosts::fault::{Fault, Outcome};
use crate::hosts::increment::{
    Increment, Mode, Strain, checked_material, elastic_tangent, guarded_call, reject,
};
use crate::interface::error::Error;
use crate::interface::points::SMA_NSTATV_MAX;
use crate::interface::report::SmaReport;
use crate::interface::{HostSupport, Step};
use crate::laws::{Material, with_law};
use crate::tensor::Family;

impl Umat<'_> {
    pub fn serve(mut self) {
        let count = self.statev.len().min(SMA_NSTATV_MAX);
        let start = &mut [0.0; SMA_NSTATV_MAX][..count];
        start.copy_from_slice(&self.statev[..count]);
        if let Err(fault) = guarded_call(|| self.try_serve()) {
            // A failure leaves the state as it came, unrotated too.
            self.statev[..count].copy_from_slice(start);
            reject(&fault, self.place(), self.pnewdt, self.stress, self.tangent);
        }
    }

    fn try_serve(&mut self) -> Result<(), Fault> {
        let family = Error::unless_family(self.counts[0], self.counts[1]).map_err(Fault::Call)?;
        let mut material = checked_material(self.checked_props(family)?)?;
        if self.dialect != Dialect::Abaqus {
            with_law!(&mut material, law => law.symmetrise());
        }
        self.check_state(&material)?;
        if self.lacks_temperature(&material) {
            let t0 = material.temperature().reference;
            Fault::NoTemperature { t0 }.print_once(self.place(), Outcome::GoesOn);
        }
        let request = self.request(&material);
        let measure = match request {
            Request::Frozen => Strain::Linear,
            _ => self.strain_measure(family)?,
        };

        let start_fraction = self.statev[0];
        let result = self.update(&material, family, request, measure);
        if result.is_err() && !self.tangent.is_empty() {
            elastic_tangent(&material, family, start_fraction, self.tangent);
        }
        result
    }

    fn update(
        &mut self,
        material: &Material,
        family: Family,
        request: Request,
        measure: Strain,
    ) -> Result<(), Fault> {
        if request == Request::Rotate {
            self.rotate(material);
        }
        let strain = &self.start_strain(material, family)?[..family.ntens()];
        if request != Request::Frozen
            && with_law!(material, law => law.depends_on_steps())
            && let Some(step) = self.opening_step().map(Step::Number)
        {
            let strain = measure.of_law(&family.pad(strain));
            with_law!(material, law => law.begin_step(step, &strain, self.statev));
        }
        let mode = match request {
            Request::Frozen => Mode::Frozen,
            _ => Mode::ReturnMapping,
        };
        let report = &mut SmaReport::default();
        Increment {
            strain,
            ..self.increment(material, family)
        }
        .run(measure, mode, report)?;
        self.conclude(material, report);
        if request == Request::ElasticTangent {
            let stress = &mut [0.0; 6][..family.ntens()];
            let mut held = self.increment(material, family);
            held.stress = stress;
            let result = held.run(measure, Mode::Frozen, report);
            debug_assert!(result.is_ok());
        }
        Ok(())
    }
}
