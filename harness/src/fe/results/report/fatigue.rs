//! The report's section on fatigue.

use super::body::{BodyPlot, Field};
use super::page::{Figure, span};
use crate::fe::model::Model;
use crate::fe::results::fatigue::{Assessment, FatigueStrains, Plan, Recorder, Summary};
use crate::fe::results::steps;
use crate::report::html::Page;
use crate::report::plot::{Chart, Marker, Series};

const AMPLITUDE: &str = "strain amplitude (%)";

pub fn section(page: &mut Page, model: &Model, body: &BodyPlot, recorder: &Recorder) {
    let plan = &recorder.plan;
    page.heading("Fatigue");
    let Some(assessment) = &recorder.assessment else {
        let step = steps::label(model, plan.last_step());
        page.paragraph(&format!(
            "There is no result, because the run stopped before the end of {step}."
        ));
        return;
    };
    let summary = Summary::new(model, plan, assessment);
    page.paragraph(&summary.steps(model))
        .figures([
            cloud(plan, assessment, &summary),
            picture(model, body, plan, assessment, &summary),
        ])
        .table(&["", "value", "place"], summary.rows())
        .paragraph(
            "Under NLGEOM the strains are ln V in the global axes, as in Abaqus, so a strained point \
             that turns has an amplitude. The corotated strains are ln U, which leaves rotation out. \
             The scalar ones compare only the largest principal strains of the two ends.",
        );
}

fn cloud(plan: &Plan, assessment: &Assessment, summary: &Summary) -> Figure {
    let points = &assessment.points;
    let percent =
        |point: &FatigueStrains| (100.0 * point.mean_strain, 100.0 * point.strain_amplitude);
    let mut chart = Chart::new(
        "Strain amplitude against mean strain",
        "mean strain (%)",
        AMPLITUDE,
    )
    .with_origin()
    .with(Series::cloud(
        "integration points",
        points.iter().map(percent),
    ));
    let Some(limit) = &plan.limit else {
        let caption = "Give --fatigue-limit for a limit line and a safety factor.";
        return (chart.svg(), caption.into());
    };
    let means = points.iter().map(|point| point.mean_strain);
    let [low, high] = span(means.chain(limit.corners()).chain([0.0]));
    let corners = [low].into_iter().chain(limit.corners()).chain([high]);
    let line = corners.map(|mean| (100.0 * mean, 100.0 * limit.amplitude(mean)));
    chart = chart.with(Series::line("limit", line));
    let Some(least) = &summary.safety_factor else {
        let caption = "No point has an amplitude, so there is no safety factor.";
        return (chart.svg(), caption.into());
    };
    let worst = Series::scatter("least safety factor", [percent(&points[least.index])]);
    let above =
        |point: &&FatigueStrains| point.strain_amplitude > limit.amplitude(point.mean_strain);
    let caption = format!(
        "The safety factor is {:.2}, in element {}, point {}. It is the limit amplitude at the \
         point's mean strain, over the point's amplitude. Points above the limit: {} of {}.",
        least.value,
        least.element,
        least.point,
        points.iter().filter(above).count(),
        points.len()
    );
    let marked = chart.with(worst.marker(Marker::Diamond).colour(1));
    (marked.svg(), caption)
}

fn picture(
    model: &Model,
    body: &BodyPlot,
    plan: &Plan,
    assessment: &Assessment,
    summary: &Summary,
) -> Figure {
    let amplitudes = assessment.element_peaks(|point| 100.0 * point.strain_amplitude);
    let (worst, what) = match &summary.safety_factor {
        Some(least) => (least, "least safety factor"),
        None => (&summary.peak_strain_amplitude, "peak"),
    };
    let field = Field {
        circled: Some(assessment.points[worst.index].element),
        ..Field::from_zero(AMPLITUDE, amplitudes.collect())
    };
    let moment = format!(
        "The most of each element, at the end of {}. The circle marks the {what}",
        steps::label(model, plan.cycle[1])
    );
    body.figure(&assessment.displacement, &field, &moment)
}
