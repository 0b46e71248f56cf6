//! Time against mesh size, split into material, assembly and solve.

use anyhow::Result;

use super::bar::{Bar, BarMesh};
use super::paper::{ALGORITHMS, PAPER_MESH};
use super::record::BarRun;
use super::report::{Report, algorithm_name};
use crate::fe::solver::{Scheme, Settings, Statistics};
use crate::report::plot::{Bars, Chart, Marker, Series};

type Part = (&'static str, fn(&Statistics) -> f64);
const PARTS: [Part; 3] = [
    ("material", |statistics| statistics.material_seconds),
    ("assembly", |statistics| statistics.assembly_seconds),
    ("solve", |statistics| statistics.solve_seconds),
];

/// The quickest run of each algorithm. They take turns, so that a busy spell hits both.
fn measure(bar: &Bar, scheme: Scheme, repeats: usize) -> Result<[BarRun; 2]> {
    let run = |index: usize| BarRun::of(bar, &Settings::new(ALGORITHMS[index], Some(scheme)));
    let mut best = [run(0)?, run(1)?];
    for index in (0..2).cycle().take(2 * (repeats - 1)) {
        let record = run(index)?;
        if record.seconds < best[index].seconds {
            best[index] = record;
        }
    }
    Ok(best)
}

pub fn run(report: &mut Report, quick: bool) -> Result<()> {
    let (widths, increments, repeats) = match quick {
        true => ([1, 2, 3].as_slice(), 20, 1),
        false => ([2, 4, 6, 8].as_slice(), 50, 3),
    };
    let mut meshes = Vec::new();
    for &n in widths {
        let bar = Bar::new(BarMesh::Clamped([n, 5 * n, n]), 310.0, 20.0);
        let bar = bar
            .then(210.0, 220.0, increments)
            .then(310.0, 20.0, increments);
        meshes.push((
            format!("{n}×{}×{n}", 5 * n),
            measure(&bar, Scheme::ClosestPoint, repeats)?,
        ));
    }

    let (mut figures, mut rows) = (Vec::new(), Vec::new());
    let mut totals = Chart::new("Whole run", "unknowns", "seconds")
        .log_x()
        .log_y();
    for (index, name) in ALGORITHMS.map(algorithm_name).into_iter().enumerate() {
        let records = meshes.iter().map(|mesh| &mesh.1[index]);
        let points = records
            .clone()
            .map(|r| (r.statistics.unknowns as f64, r.seconds));
        totals =
            totals.with(Series::line(name, points).marker([Marker::Square, Marker::Circle][index]));
        let mut bars = Bars::new(
            name,
            "mesh",
            "share of the run (%)",
            meshes.iter().map(|m| &m.0),
        );
        for (part, seconds) in PARTS {
            bars = bars.with(
                part,
                records
                    .clone()
                    .map(|r| 100.0 * seconds(&r.statistics) / r.seconds),
            );
        }
        figures.push((bars.stacked().svg(), ""));
    }
    figures.push((totals.svg(), ""));
    for (mesh, records) in &meshes {
        for (algorithm, record) in ALGORITHMS.into_iter().zip(records) {
            let statistics = &record.statistics;
            let mut row = vec![mesh.clone(), algorithm_name(algorithm).into()];
            row.extend([
                statistics.global_iterations.to_string(),
                statistics.material_passes.to_string(),
                statistics.local_steps.to_string(),
            ]);
            row.extend(PARTS.map(|(_, seconds)| format!("{:.3}", seconds(statistics))));
            row.push(format!("{:.3}", record.seconds));
            row.push(format!("{:.2}", record.seconds / records[0].seconds));
            rows.push(row);
        }
    }
    let header = [
        "Mesh",
        "Algorithm",
        "Solves",
        "Passes",
        "Local steps",
        "Material (s)",
        "Assembly (s)",
        "Solve (s)",
        "Whole run (s)",
        "Ratio",
    ];
    let ratios = meshes
        .iter()
        .map(|(_, [return_mapping, parallel])| parallel.seconds / return_mapping.seconds);
    let shares = meshes.iter().map(|(_, [return_mapping, _])| {
        return_mapping.statistics.material_seconds / return_mapping.seconds
    });
    let (least, most) = (
        ratios.clone().fold(f64::INFINITY, f64::min),
        ratios.fold(0.0, f64::max),
    );
    (report.page)
        .paragraph(&format!(
            "The clamped bar's cycle from 310 K and 20 MPa to 210 K and 220 MPa and back, in steps of \
             {} K, with closest-point and sma run's solver (best of {repeats}). Parallel projection \
             can save material time alone, and that is at most {:.0}% of a run under return mapping. \
             It takes fewer local steps, but closed-form steps are a small part of the cost of a pass \
             over the points, and it needs more passes.",
            100 / increments,
            100.0 * shares.fold(0.0, f64::max)
        ))
        .figures(figures)
        .table(&header, rows);
    report.add_verdict(
        "Parallel projection halves the time of a run",
        "under 0.5 of return mapping's",
        format!("{least:.2} to {most:.2}"),
        most < 0.5,
    );
    let (increments, repeats) = if quick { (50, 1) } else { (1000, 9) };
    let cycle = Bar::new(BarMesh::Clamped(PAPER_MESH), 310.0, 20.0);
    let cycle = cycle
        .then(210.0, 220.0, increments)
        .then(310.0, 20.0, increments);
    let [return_mapping, parallel] = measure(&cycle, Scheme::Scalar, repeats)?;
    report.add_default_scheme(format!(
        "{:.2} over the paper's cycle in steps of {} K, with {} → {} solves",
        parallel.seconds / return_mapping.seconds,
        100.0 / increments as f64,
        return_mapping.statistics.global_iterations,
        parallel.statistics.global_iterations
    ));
    Ok(())
}
