//! Keeps what fatigue needs from the ends of the steps, and no more.

use super::plan::Plan;
use super::strains::{CycleEnd, FatigueStrains};
use crate::fe::model::Model;
use crate::fe::results::snapshot::Snapshot;
use crate::fe::results::tensors::{Tensors, principal_strain};
use crate::fe::solver::Increment;

/// A later step must strain this much more to give the prestrain, so that rounding does not choose.
const MARGIN: f64 = 1e-6;

pub struct Recorder {
    pub plan: Plan,
    prestrain: Option<Prestrain>,
    /// The strains at the first end of the cycle, kept until the second.
    first_end: Vec<CycleEnd>,
    /// The strains of the cycle and the displacement at its end, kept until the prestrain is known.
    cycle: Option<(Vec<FatigueStrains>, Vec<f64>)>,
    pub assessment: Option<Assessment>,
}

struct Prestrain {
    step: usize,
    peak: f64,
    values: Vec<f64>,
}

pub struct Assessment {
    pub prestrain_step: usize,
    /// Element after element.
    pub points: Vec<FatigueStrains>,
    /// At the second end of the cycle.
    pub displacement: Vec<f64>,
}

impl Recorder {
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            prestrain: None,
            first_end: Vec::new(),
            cycle: None,
            assessment: None,
        }
    }

    /// Returns the assessment at the one increment that completes it.
    pub fn record(
        &mut self,
        model: &Model,
        increment: &Increment,
        snapshot: &Snapshot,
    ) -> Option<&Assessment> {
        let step = increment.step;
        if !increment.ends_step || step > self.plan.last_step() {
            return None;
        }
        let places = (model.elements.iter().enumerate()).flat_map(|(index, element)| {
            (0..element.kind.points().len()).map(move |number| (index, number))
        });
        let peak = snapshot.peaks.principal_strain;
        let gives_prestrain = match self.plan.prestrain {
            Some(chosen) => step == chosen,
            None => (self.prestrain.as_ref())
                .is_none_or(|best| peak > best.peak + MARGIN * best.peak.abs()),
        };
        if gives_prestrain {
            let largest = |(index, number): (usize, usize)| {
                let result = (increment.point)(index, number);
                let strain = Tensors::new(model, &model.elements[index], &result).strain;
                principal_strain(&strain, model.steps[step].nlgeom)
            };
            let values = places.clone().map(largest).collect();
            self.prestrain = Some(Prestrain { step, peak, values });
        }

        let end = |(index, number): (usize, usize)| {
            let result = (increment.point)(index, number);
            CycleEnd::new(model, &model.elements[index], &result)
        };
        if step == self.plan.cycle[0] {
            self.first_end = places.map(end).collect();
        } else if step == self.plan.cycle[1] {
            let points = (places.zip(std::mem::take(&mut self.first_end)))
                .map(|(place, first)| FatigueStrains::new(place, &first, &end(place)));
            self.cycle = Some((points.collect(), snapshot.displacement.clone()));
        }
        if step < self.plan.last_step() {
            return None;
        }
        let ((mut points, displacement), prestrain) = (self.cycle.take()?, self.prestrain.take()?);
        for (point, value) in points.iter_mut().zip(prestrain.values) {
            point.prestrain = value;
        }
        Some(self.assessment.insert(Assessment {
            prestrain_step: prestrain.step,
            points,
            displacement,
        }))
    }
}

impl Assessment {
    /// The points of each element.
    pub fn elements(&self) -> impl Iterator<Item = &[FatigueStrains]> {
        self.points.chunk_by(|a, b| a.element == b.element)
    }

    /// The most of any point in each element.
    pub fn element_peaks(
        &self,
        value: impl Fn(&FatigueStrains) -> f64,
    ) -> impl Iterator<Item = f64> {
        (self.elements())
            .map(move |points| points.iter().map(&value).fold(f64::NEG_INFINITY, f64::max))
    }
}
