//! `report.html`: the deformed body, the loops and the convergence of a run.

use super::{
    body::{BodyPlot, Field},
    fatigue,
    history::{BestSnapshot, ProbeReading, RunHistory, Sample, is_sma},
    tools,
};
use crate::fe::model::Model;
use crate::fe::results::fatigue::Recorder;
use crate::fe::results::snapshot::{ElementAverage, Snapshot};
use crate::report::html::Page;
use crate::report::plot::{Chart, Dash, Marker, Series};

/// An SVG and its caption.
pub type Figure = (String, String);

const MAX_DRIVEN_SETS: usize = 3;
const FRACTION: &str = "martensite fraction ξ";

pub fn page(
    model: &Model,
    name: &str,
    history: &RunHistory,
    cycle: Option<&Recorder>,
    failure: Option<&str>,
) -> Page {
    let mut page = Page::new(if model.title.is_empty() {
        name
    } else {
        &model.title
    });
    if let Some(failure) = failure {
        page.notice(&format!(
            "The run stopped early, and this page shows what had converged.\n{failure}"
        ));
    }
    let counts = [
        (model.nodes.len(), "node"),
        (model.elements.len(), "element"),
        (model.steps.len(), "step"),
        (history.increments, "increment"),
        (history.solves, "linear solve"),
    ];
    let counts =
        counts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
    page.paragraph(&format!(
        "{name}: {}. Units are the deck's.",
        counts.join(", ")
    ));
    if let BestSnapshot(Some(([largest_displacement, _], displaced))) = &history.most_displaced {
        let body = BodyPlot::new(model, *largest_displacement);
        if let Some(recorder) = cycle {
            fatigue::section(&mut page, model, &body, recorder);
        }
        page.heading("Force and strain")
            .figures(force_and_strain(model, history));
        page.heading("Deformed body")
            .figures(bodies(model, history, &body, displaced));
        page.heading("Response").figures(response(model, history));
        page.heading("Convergence").figures(convergence(history));
    }
    if !model.warnings.is_empty() {
        page.heading("Warnings")
            .preformatted(&model.warnings.join("\n"));
    }
    page
}

/// What a device is judged by.
fn force_and_strain(model: &Model, history: &RunHistory) -> Vec<Figure> {
    let mut figures = tools::figures(model, history);
    let driven_sets = (model.driven_sets.iter().enumerate())
        .filter(|(_, driven_set)| !tools::moves_only_tools(model, driven_set));
    for (index, driven_set) in driven_sets.take(MAX_DRIVEN_SETS) {
        let curve = history
            .samples
            .iter()
            .map(|sample| sample.driven_sets[index].into());
        let chart = Chart::new("Force against displacement", "displacement", "force");
        let local = driven_set
            .nodes
            .iter()
            .any(|node| model.frames.contains_key(node));
        let caption = format!(
            "{}, along {}axis {}: the sum of loads and reactions, and the mean displacement.",
            driven_set.name,
            if local { "local " } else { "" },
            driven_set.axis + 1
        );
        figures.push((chart.with(line("", curve.collect())).svg(), caption));
    }
    if let BestSnapshot(Some(([peak, _], snapshot))) = &history.most_strained {
        let curve = history
            .samples
            .iter()
            .map(|sample| (sample.time, 100.0 * sample.principal_strain));
        let nlgeom = model.steps.iter().any(|step| step.nlgeom);
        let label = if nlgeom {
            "logarithmic strain (%)"
        } else {
            "strain (%)"
        };
        let chart = Chart::new("Peak principal strain", "time", label);
        let (element, point) = snapshot.peaks.place;
        let caption = format!(
            "The most of any integration point is {:.3}%, at time {} in element {}, point {}.",
            100.0 * peak,
            snapshot.time as f32,
            model.elements[element].label,
            point + 1
        );
        figures.push((chart.with(line("", curve.collect())).svg(), caption));
    }
    figures
}

fn bodies(
    model: &Model,
    history: &RunHistory,
    body: &BodyPlot,
    displaced: &Snapshot,
) -> Vec<Figure> {
    let figure = |snapshot: &Snapshot, field: Field, moment: &str| {
        let moment = format!("Time {}, {moment}", snapshot.time as f32);
        body.figure(&snapshot.displacement, &field, &moment)
    };
    let mut figures = Vec::new();
    let moments = [
        (&history.most_transformed, "with the most martensite"),
        (&history.most_uneven, "where ξ is most uneven"),
    ];
    let mut shown = None;
    for (best, moment) in moments.into_iter().filter(|_| history.has_sma) {
        let BestSnapshot(Some(([score, _], snapshot))) = best else {
            continue;
        };
        // A second picture has to add something.
        if shown.is_some_and(|time| time == snapshot.time || *score < 1e-8) {
            continue;
        }
        let fraction = |(element, cell): (usize, &ElementAverage)| {
            if is_sma(model, element) {
                cell.martensite_fraction
            } else {
                f64::NAN
            }
        };
        let values: Vec<_> = snapshot.cells.iter().enumerate().map(fraction).collect();
        // Both pictures share a scale, unless that would hide all that the second has to show.
        let [low, high] = span(values.iter().copied());
        let range = if shown.is_some() && high - low < 0.1 {
            [low, high]
        } else {
            [0.0, 1.0]
        };
        figures.push(figure(
            snapshot,
            Field {
                label: FRACTION,
                range,
                values,
                circled: None,
            },
            moment,
        ));
        shown = Some(snapshot.time);
    }
    if figures.len() < 2 {
        let values = displaced.cells.iter().map(|cell| cell.von_mises);
        let field = Field::from_zero("von Mises stress", values.collect());
        figures.push(figure(displaced, field, "at the largest displacement"));
    }
    figures
}

/// The least and the greatest, NaN aside.
pub fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

fn response(model: &Model, history: &RunHistory) -> Vec<Figure> {
    let samples = &history.samples;
    let strain_range = |(probe, component): (usize, usize)| {
        let [low, high] = span(
            samples
                .iter()
                .map(|sample| sample.readings[probe].strain[component].into()),
        );
        high - low
    };
    let candidates =
        (0..history.probes.len()).flat_map(|probe| (0..6).map(move |component| (probe, component)));
    let (probe, component) = candidates
        .max_by(|&a, &b| strain_range(a).total_cmp(&strain_range(b)))
        .unwrap_or_default();
    let (element, point) = history.probes[probe];
    let element = &model.elements[element];
    let place = format!("element {}, point {}", element.label, point + 1);
    let axes = if element.kind.is_truss() {
        "axial"
    } else {
        ["xx", "yy", "zz", "xy", "xz", "yz"][component]
    };
    let (stress, strain) = (format!("stress, {axes}"), format!("strain, {axes}"));
    let curve = |pick: &dyn Fn(&ProbeReading) -> (f32, f32)| -> Vec<(f64, f64)> {
        samples
            .iter()
            .map(|sample| pick(&sample.readings[probe]))
            .map(|(x, y)| (x.into(), y.into()))
            .collect()
    };
    let overall = |pick: fn(&Sample) -> (f64, f64)| samples.iter().map(pick).collect();
    let chosen = format!(
        "At {place}, which strains most of the {} points that were followed.",
        history.probes.len()
    );

    let loading = line(
        "",
        curve(&|at| (at.strain[component], at.stress[component])),
    );
    let mut figures = vec![(
        Chart::new("Stress against strain", &strain, &stress)
            .with(loading)
            .svg(),
        chosen,
    )];
    let [coldest, hottest] = span(samples.iter().map(|sample| sample.temperature));
    let heated = hottest - coldest > 1e-9 * hottest.abs();
    if heated {
        let stroke = line("", curve(&|at| (at.temperature, at.strain[component])));
        figures.push((
            Chart::new("Strain against temperature", "temperature", &strain)
                .with(stroke)
                .svg(),
            format!("At {place}."),
        ));
    }
    if history.has_sma && heated {
        let chart = Chart::new("ξ against temperature", "temperature", FRACTION)
            .with(line(
                "average over the SMA",
                overall(|sample| (sample.temperature, sample.martensite_fraction)),
            ))
            .with(
                line(
                    &place,
                    curve(&|at| (at.temperature, at.martensite_fraction)),
                )
                .dash(Dash::Dashed),
            );
        figures.push((chart.svg(), String::new()));
    }
    if history.has_sma && !heated {
        let transformation = line(
            "",
            curve(&|at| (at.stress[component], at.martensite_fraction)),
        );
        figures.push((
            Chart::new("ξ against stress", &stress, FRACTION)
                .with(transformation)
                .svg(),
            format!("At {place}."),
        ));
    }
    let motion = line(
        "",
        overall(|sample| (sample.time, sample.largest_displacement)),
    );
    figures.push((
        Chart::new("Largest displacement", "time", "displacement")
            .with(motion)
            .svg(),
        String::new(),
    ));
    figures
}

/// The straight lines between a few increments are not the path, so those get marks.
pub fn line(name: &str, points: Vec<(f64, f64)>) -> Series {
    let few = points.len() <= 40;
    let series = Series::line(name, points);
    if few {
        series.marker(Marker::Circle)
    } else {
        series
    }
}

fn convergence(history: &RunHistory) -> [Figure; 2] {
    let residuals = history.hardest.iter().map(|increment| {
        let name = format!(
            "step {}, increment {}",
            increment.step + 1,
            increment.number
        );
        line(
            &name,
            increment
                .values
                .iter()
                .zip(0..)
                .map(|(&residual, solves)| (f64::from(solves), residual.max(1e-16)))
                .collect(),
        )
    });
    let solves = line(
        "",
        history.samples[1..]
            .iter()
            .map(|sample| (sample.time, sample.solves as f64))
            .collect(),
    );
    let thinned = history.samples.len() <= history.increments;
    [
        (
            Chart::new("Residual histories", "linear solves", "relative residual")
                .log_y()
                .with_all(residuals)
                .svg(),
            "The increments that took the most solves. The plot ends at 1e-16.".into(),
        ),
        (
            Chart::new("Solves an increment", "time", "linear solves")
                .with(solves)
                .svg(),
            if thinned {
                "Each point is the most among neighbouring increments.".into()
            } else {
                String::new()
            },
        ),
    ]
}
