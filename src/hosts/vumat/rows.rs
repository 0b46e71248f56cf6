//! Some points of a block, as the batch takes them: point after point, with six components.

use crate::hosts::fault::{Fault, NOWHERE, Outcome};
use crate::interface::Model;
use crate::interface::points::{Points, SMA_NSTATV_MAX};
use crate::interface::report::SMA_FLAG_FORWARD;
use crate::simd::Unit;
use crate::tensor::Family;
use crate::update::incremental::start_strain;
use crate::update::{RUN, update, update_elastic, update_run};

pub(super) struct Rows {
    pub count: usize,
    pub stress: [[f64; 6]; RUN],
    /// Packed.
    pub statev: [f64; SMA_NSTATV_MAX * RUN],
    pub strain: [[f64; 6]; RUN],
    pub dstrain: [[f64; 6]; RUN],
    pub temp: [f64; RUN],
    pub dtemp: [f64; RUN],
    /// At the start: ξ, the dissipated energy, the stress times the strain increment, and a
    /// shell's strain through its thickness.
    pub before: [[f64; RUN]; 4],
}

impl Rows {
    pub const ZERO: Self = Self {
        count: 0,
        stress: [[0.0; 6]; _],
        statev: [0.0; _],
        strain: [[0.0; 6]; _],
        dstrain: [[0.0; 6]; _],
        temp: [0.0; _],
        dtemp: [0.0; _],
        before: [[0.0; _]; _],
    };

    /// Whether every point succeeded.
    pub fn update<L: Model>(&mut self, unit: Option<Unit>, law: &L, family: Family) -> bool {
        let count = self.count;
        let points = &mut Points {
            stress: self.stress[..count].as_flattened_mut(),
            statev: &mut self.statev[..count * L::NSTATV],
            tangent: None,
            strain: self.strain[..count].as_flattened(),
            dstrain: self.dstrain[..count].as_flattened(),
            temp: &self.temp[..count],
            dtemp: &self.dtemp[..count],
            iterate: None,
            reports: None,
        };
        update_run(unit, law, family, points).failed == 0
    }

    /// Tells of each point that fails, and gives it a stress of NaN.
    #[cold]
    pub fn update_one_by_one<L: Model>(&mut self, law: &L, family: Family, elastic: bool) {
        let ntens = family.ntens();
        for (k, statev) in self
            .statev
            .chunks_exact_mut(L::NSTATV)
            .enumerate()
            .take(self.count)
        {
            let stress = &mut family.cut(self.stress[k])[..ntens];
            let result =
                start_strain(law, family, stress, statev, self.temp[k]).and_then(|strain| {
                    let point = &mut Points {
                        stress,
                        statev,
                        tangent: None,
                        strain: &strain[..ntens],
                        dstrain: &family.cut(self.dstrain[k])[..ntens],
                        temp: &self.temp[k..=k],
                        dtemp: &self.dtemp[k..=k],
                        iterate: None,
                        reports: None,
                    };
                    match elastic {
                        true => update_elastic(law, family, point),
                        false => update(law, family, point),
                    }
                });
            if let Err(error) = result {
                Fault::Update(error).print_once(NOWHERE, Outcome::Stops);
                stress.fill(f64::NAN);
            }
            self.stress[k] = family.pad(stress);
        }
    }

    /// Says once which constants the card lacks. With no reports, only the state can show that.
    pub fn advise<L: Model>(&self, law: &L) {
        let points = self
            .statev
            .chunks_exact(L::NSTATV)
            .zip(&self.before[0][..self.count]);
        let mut grown = points.filter(|(statev, before)| statev[0] > **before);
        if let Some(advice) = grown.find_map(|(statev, _)| law.advice(SMA_FLAG_FORWARD, statev)) {
            Fault::Advice(advice).print_once(NOWHERE, Outcome::GoesOn);
        }
    }
}
