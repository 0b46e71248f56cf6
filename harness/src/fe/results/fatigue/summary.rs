//! The headline figures of a fatigue assessment.

use serde::Serialize;

use super::{plan::Plan, recorder::Assessment, strains::FatigueStrains};
use crate::fe::model::Model;
use crate::fe::results::steps;

/// The key `fatigue` of `summary.json`. Steps count from 1.
#[derive(Serialize)]
pub struct Summary {
    cycle: [usize; 2],
    prestrain_step: usize,
    peak_prestrain: Extreme,
    peak_mean_strain: Extreme,
    pub peak_strain_amplitude: Extreme,
    peak_corotated_mean_strain: Extreme,
    peak_corotated_strain_amplitude: Extreme,
    peak_scalar_mean_strain: Extreme,
    peak_scalar_strain_amplitude: Extreme,
    /// The least of any point that has an amplitude, if there is a limit.
    pub safety_factor: Option<Extreme>,
}

/// A value and the integration point that has it.
#[derive(Serialize)]
pub struct Extreme {
    pub value: f64,
    pub element: u32,
    pub point: usize,
    /// The index into the assessment's points.
    #[serde(skip)]
    pub index: usize,
}

impl Summary {
    pub(in crate::fe::results) fn new(model: &Model, plan: &Plan, assessment: &Assessment) -> Self {
        let points = &assessment.points;
        let extreme = |(index, value): (usize, f64)| Extreme {
            value,
            element: model.elements[points[index].element].label,
            point: points[index].number + 1,
            index,
        };
        let peak = |value: fn(&FatigueStrains) -> f64| {
            let values = points.iter().map(value).enumerate();
            extreme(
                values
                    .min_by(|a, b| b.1.total_cmp(&a.1))
                    .unwrap_or_default(),
            )
        };
        let safety_factor = plan.limit.as_ref().and_then(|limit| {
            let factor = |point: &FatigueStrains| {
                limit.amplitude(point.mean_strain) / point.strain_amplitude
            };
            let factors = points.iter().map(factor).enumerate();
            (factors.filter(|(_, factor)| factor.is_finite())).min_by(|a, b| a.1.total_cmp(&b.1))
        });
        Self {
            cycle: plan.cycle.map(|step| step + 1),
            prestrain_step: assessment.prestrain_step + 1,
            peak_prestrain: peak(|point| point.prestrain),
            peak_mean_strain: peak(|point| point.mean_strain),
            peak_strain_amplitude: peak(|point| point.strain_amplitude),
            peak_corotated_mean_strain: peak(|point| point.corotated_mean_strain),
            peak_corotated_strain_amplitude: peak(|point| point.corotated_strain_amplitude),
            peak_scalar_mean_strain: peak(|point| point.scalar_mean_strain),
            peak_scalar_strain_amplitude: peak(|point| point.scalar_strain_amplitude),
            safety_factor: safety_factor.map(extreme),
        }
    }

    /// Says which steps were taken.
    pub fn steps(&self, model: &Model) -> String {
        let [a, b, prestrain] = [self.cycle[0], self.cycle[1], self.prestrain_step]
            .map(|number| steps::label(model, number - 1));
        format!(
            "The fatigue cycle is between the ends of {a} and {b}. The prestrain is at the end of {prestrain}."
        )
    }

    /// The name, the value and the place of each figure.
    pub fn rows(&self) -> Vec<[String; 3]> {
        let row = |name: &str, value: String, at: &Extreme| {
            let place = format!("element {}, point {}", at.element, at.point);
            [name.to_owned(), value, place]
        };
        let strains = [
            ("peak prestrain", &self.peak_prestrain),
            ("peak mean strain", &self.peak_mean_strain),
            ("peak strain amplitude", &self.peak_strain_amplitude),
            (
                "peak corotated mean strain",
                &self.peak_corotated_mean_strain,
            ),
            (
                "peak corotated amplitude",
                &self.peak_corotated_strain_amplitude,
            ),
            ("peak scalar mean strain", &self.peak_scalar_mean_strain),
            ("peak scalar amplitude", &self.peak_scalar_strain_amplitude),
        ];
        let strains = strains.map(|(name, at)| row(name, format!("{:.3}%", 100.0 * at.value), at));
        let safety = (self.safety_factor.iter())
            .map(|at| row("safety factor", format!("{:.2}", at.value), at));
        strains.into_iter().chain(safety).collect()
    }
}
