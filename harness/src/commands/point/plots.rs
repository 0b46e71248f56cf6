//! The plots of a point's history.

use std::path::Path;

use anyhow::Result;

use super::history::PlotPoint;
use super::path::COMPONENTS;
use super::state::State;
use crate::files::material_file::MaterialFile;
use crate::files::output;
use crate::files::units::{Named, TemperatureUnit, labelled};
use crate::report::html::Page;
use crate::report::plot::{Chart, Series};

/// The charts that show something on this path, each with its file name.
fn charts(records: &[PlotPoint], constants: &MaterialFile) -> Vec<(&'static str, Chart)> {
    let states = || records.iter().map(|record| &record.state);
    let e_a = constants.constants.basic_constants().e_a;
    // Rounding noise would otherwise fill an axis.
    let stress = |state: &State<6>, i: usize| (state.stress[i] / e_a * 1e9).round() * e_a / 1e9;
    let loaded = |&i: &usize| states().any(|state| stress(state, i) != 0.0);
    let mut shown: Vec<usize> = (0..6).filter(loaded).collect();
    let any_stress = !shown.is_empty();
    if !any_stress {
        shown.push(0);
    }
    let curves = |point: &dyn Fn(&State<6>, usize) -> (f64, f64)| -> Vec<Series> {
        let curve = |&i: &usize| {
            Series::line(
                format!("component {}", COMPONENTS[i]),
                states().map(|state| point(state, i)),
            )
        };
        shown.iter().map(curve).collect()
    };
    let stress_label = labelled("Stress", constants.stress_unit.map(|unit| unit.name()));
    let temperature_label = labelled(
        "Temperature",
        constants.temperature_unit.map(TemperatureUnit::symbol),
    );

    let mut charts = Vec::new();
    if any_stress {
        let chart = Chart::new("Stress against strain", "Strain (%)", stress_label);
        charts.push((
            "stress-strain",
            chart.with_all(curves(&|state, i| {
                (100.0 * state.strain[i], stress(state, i))
            })),
        ));
    }
    if states().any(|state| state.temperature != records[0].state.temperature) {
        let chart = Chart::new(
            "Strain against temperature",
            &temperature_label,
            "Strain (%)",
        );
        charts.push((
            "strain-temperature",
            chart.with_all(curves(&|state, i| {
                (state.temperature, 100.0 * state.strain[i])
            })),
        ));
        let fraction = Series::line(
            "",
            states().map(|state| (state.temperature, state.statev[0])),
        );
        let chart = Chart::new(
            "Martensite fraction against temperature",
            &temperature_label,
            "ξ",
        );
        charts.push(("xi-temperature", chart.with(fraction)));
    }
    let history = Series::line(
        "",
        records
            .iter()
            .map(|record| (record.increment as f64, record.state.statev[0])),
    );
    charts.push((
        "xi",
        Chart::new("Martensite fraction along the path", "Increment", "ξ").with(history),
    ));
    charts
}

pub fn write(
    directory: &Path,
    title: &str,
    summary: &[String],
    records: &[PlotPoint],
    constants: &MaterialFile,
) -> Result<()> {
    for name in ["stress-strain", "strain-temperature", "xi-temperature"] {
        output::remove(&directory.join(format!("{name}.svg")))?;
    }
    let mut figures = Vec::new();
    for (name, chart) in charts(records, constants) {
        let svg = chart.svg();
        output::write(&directory.join(format!("{name}.svg")), &svg)?;
        figures.push((svg, ""));
    }
    let mut page = Page::new(title);
    page.paragraph(&format!("{}.", summary.join("; ")));
    page.figures(figures)
        .heading("Material")
        .preformatted(&constants.to_toml(|_| None));
    page.write(&directory.join("report.html"))
}
