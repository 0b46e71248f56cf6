//! The 1D bar at 220 K against the closed form, by temperature step and by element count.

use anyhow::Result;

use super::bar::{Bar, BarMesh};
use super::exact;
use super::paper::{ALGORITHMS, PAPER_SCHEMES};
use super::record::BarRun;
use super::report::{Report, algorithm_name, scheme_series};
use crate::fe::solver::Settings;
use crate::report::plot::{Chart, Dash, Series};

const START: f64 = 300.0;
const END: f64 = 220.0;
/// The paper's least load, 5 MN on 0.1 m².
const STRESS: f64 = 50.0;
/// The paper's tolerance on both residuals.
const PAPER_TOLERANCE: f64 = 1e-6;

/// The errors in ξ and in εt.
fn errors(settings: &Settings, stress: f64, elements: usize, step: f64) -> Result<[f64; 2]> {
    let increments = ((START - END) / step).round() as usize;
    let bar = Bar::new(BarMesh::Truss(elements), START, stress).then(END, stress, increments);
    let record = BarRun::of(&bar, settings)?;
    let fraction = exact::martensite_fraction(0, true, END, stress);
    let strain = exact::transformation_strain(fraction, stress);
    let end = record.last();
    Ok([
        end.martensite_fraction - fraction,
        end.transformation_strain - strain,
    ]
    .map(f64::abs))
}

pub fn run(report: &mut Report, quick: bool) -> Result<()> {
    let steps = &[80.0, 20.0, 5.0, 1.0, 0.5, 0.1, 0.01][..if quick { 5 } else { 7 }];
    let counts = &[1, 3, 10, 30, 100, 1000][..if quick { 4 } else { 6 }];
    let by_step: Vec<_> = steps.iter().map(|&step| (step, 10, step)).collect();
    let by_count: Vec<_> = counts.iter().map(|&n| (n as f64, n, 1.0)).collect();
    let sweeps = [("temperature step (K)", by_step), ("elements", by_count)];

    let (mut figures, mut rows, mut worst) = (Vec::new(), Vec::new(), 0.0_f64);
    for stress in [0.0, STRESS] {
        for algorithm in ALGORITHMS {
            let mut largest = [0.0_f64; 2];
            for (label, cases) in &sweeps {
                let mut chart = Chart::new(algorithm_name(algorithm), *label, "error in ξ");
                for scheme in PAPER_SCHEMES {
                    let settings = Settings::new(algorithm, Some(scheme));
                    let mut points = Vec::new();
                    for &(x, elements, step) in cases {
                        let errors = errors(&settings, stress, elements, step)?;
                        largest = [0, 1].map(|i| largest[i].max(errors[i]));
                        points.push((x, errors[0]));
                    }
                    chart = chart.with(scheme_series(scheme, points.into_iter()));
                }
                if stress > 0.0 {
                    let limit = cases.iter().map(|case| (case.0, PAPER_TOLERANCE));
                    let chart =
                        chart.with(Series::line("the paper's tolerance", limit).dash(Dash::Dashed));
                    figures.push((chart.log_x().log_y().svg(), ""));
                }
            }
            worst = worst.max(largest[0]).max(largest[1]);
            let [fraction, strain] = largest.map(|error| format!("{error:.1e}"));
            rows.push([
                format!("{stress}"),
                algorithm_name(algorithm).into(),
                fraction,
                strain,
            ]);
        }
    }
    let header = [
        "Stress (MPa)",
        "Algorithm",
        "Largest error in ξ",
        "Largest error in εt",
    ];
    (report.page)
        .paragraph(&format!(
            "The bar cools from {START} K to {END} K, in ten elements or in steps of 1 K. The paper's \
             bar is free of stress, where εt is zero and all schemes share one solver, so the plots \
             are for {STRESS} MPa. Backward Euler is exact on this path: what is left is the \
             solver's tolerance and rounding, whatever the step. An error of zero is drawn at 1e-17."
        ))
        .figures(figures)
        .table(&header, rows);
    report.add_verdict(
        "Every scheme meets the 1D closed form under both algorithms",
        "to its tolerance of 1e-6",
        format!("largest error {worst:.1e}"),
        worst <= PAPER_TOLERANCE,
    );
    Ok(())
}
