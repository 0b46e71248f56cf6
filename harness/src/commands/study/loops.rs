//! Hysteresis loops: the 1D bar with each hardening law, and the 3D bar under each algorithm.

use anyhow::Result;

use super::bar::{Bar, BarMesh, HARDENING_LAWS, SMOOTH_EXPONENT};
use super::exact;
use super::paper::{ALGORITHMS, PAPER_MESH};
use super::record::{BarRun, TipResult};
use super::report::{Report, algorithm_name};
use crate::fe::solver::{Scheme, Settings};
use crate::report::plot::{Chart, Dash, Series};

type Axis = (&'static str, fn(&TipResult) -> f64);
const TEMPERATURE: Axis = ("temperature (K)", |sample| sample.temperature);
const STRESS: Axis = ("stress (MPa)", |sample| sample.stress);
const STRAIN: Axis = ("strain (%)", |sample| 100.0 * sample.strain);
const FRACTION: Axis = ("martensite fraction ξ", |sample| {
    sample.martensite_fraction
});

fn figure(title: &str, [x, y]: [Axis; 2], curves: &[(&str, BarRun)]) -> (String, &'static str) {
    let dashes = [Dash::Solid, Dash::Dashed, Dash::Dotted]
        .into_iter()
        .cycle();
    let series = curves.iter().zip(dashes).map(|((name, record), dash)| {
        Series::line(*name, record.samples.iter().map(|s| (x.1(s), y.1(s)))).dash(dash)
    });
    (Chart::new(title, x.0, y.0).with_all(series).svg(), "")
}

/// Runs closest-point under each algorithm. Also gives the largest difference in ξ between them.
fn both_algorithms(bar: &Bar) -> Result<([BarRun; 2], f64)> {
    let [return_mapping, parallel] = ALGORITHMS
        .map(|algorithm| BarRun::of(bar, &Settings::new(algorithm, Some(Scheme::ClosestPoint))));
    let records = [return_mapping?, parallel?];
    let pairs = records[0].samples.iter().zip(&records[1].samples);
    let differences = pairs.map(|(a, b)| (a.martensite_fraction - b.martensite_fraction).abs());
    let difference = differences.fold(0.0, f64::max);
    Ok((records, difference))
}

/// The largest error in ξ over a cycle that transforms forward in step 1 and back in step 2.
fn closed_form_error(record: &BarRun, hardening: usize) -> f64 {
    let (mut reached, mut worst) = (0.0, 0.0_f64);
    for sample in &record.samples {
        let forward = sample.step < 2;
        let fraction =
            exact::martensite_fraction(hardening, forward, sample.temperature, sample.stress);
        reached = if forward {
            fraction
        } else {
            fraction.min(reached)
        };
        worst = worst.max((sample.martensite_fraction - reached).abs());
    }
    worst
}

pub fn hardening_laws(report: &mut Report, quick: bool) -> Result<()> {
    let increments = if quick { 150 } else { 1200 };
    let cycle = |[t0, s0]: [f64; 2], [t1, s1]: [f64; 2]| {
        Bar::new(BarMesh::Truss(10), t0, s0)
            .then(t1, s1, increments)
            .then(t0, s0, increments)
    };
    let thermal = [[TEMPERATURE, STRAIN], [TEMPERATURE, FRACTION]];
    let superelastic = [[STRAIN, STRESS], [STRESS, FRACTION]];
    let cycles = [
        (
            "Thermal cycle, free of stress",
            cycle([300.0, 0.0], [180.0, 0.0]),
            thermal,
        ),
        (
            "Thermal cycle at 50 MPa",
            cycle([330.0, 50.0], [180.0, 50.0]),
            thermal,
        ),
        (
            "Superelastic cycle at 310 K",
            cycle([310.0, 50.0], [310.0, 500.0]),
            superelastic,
        ),
    ];
    let (mut figures, mut worst) = (Vec::new(), 0.0_f64);
    for (title, mut bar, plots) in cycles {
        let mut curves = Vec::new();
        for (hardening, name) in HARDENING_LAWS.into_iter().enumerate() {
            bar.hardening = hardening;
            let ([_, parallel], difference) = both_algorithms(&bar)?;
            worst = worst
                .max(difference)
                .max(closed_form_error(&parallel, hardening));
            curves.push((name, parallel));
        }
        figures.extend(plots.map(|axes| figure(title, axes, &curves)));
    }
    (report.page)
        .paragraph(&format!(
            "Parallel projection with closest-point; the smooth law's exponents are {SMOOTH_EXPONENT}. \
             Without stress the martensite accommodates itself, so the strain is thermal alone and \
             a strain loop needs a load. The paper's superelastic load of 5e9 N is 50 GPa on its \
             section; the loop is complete by 500 MPa, where this one turns."
        ))
        .figures(figures);
    report.add_verdict(
        "Parallel projection handles all four hardening laws",
        "agrees with return mapping and the closed forms",
        format!("largest difference in ξ {worst:.1e}"),
        worst <= 1e-6,
    );
    Ok(())
}

pub fn solid_bar(report: &mut Report, quick: bool) -> Result<()> {
    let increments = if quick { 50 } else { 1000 };
    let (mut figures, mut worst) = (Vec::new(), 0.0_f64);
    for (low, high) in [(2.0, 22.0), (20.0, 220.0)] {
        let bar = Bar::new(BarMesh::Clamped(PAPER_MESH), 310.0, low);
        let bar = bar
            .then(210.0, high, increments)
            .then(310.0, low, increments);
        let (records, difference) = both_algorithms(&bar)?;
        worst = worst.max(difference);
        let curves: Vec<_> = ALGORITHMS
            .map(algorithm_name)
            .into_iter()
            .zip(records)
            .collect();
        let title = format!("{low} to {high} MPa");
        let plots = [[STRAIN, STRESS], [TEMPERATURE, FRACTION]];
        figures.extend(plots.map(|axes| figure(&title, axes, &curves)));
    }
    (report.page)
        .paragraph(&format!(
            "The clamped 2 × 10 × 2 bar goes from 310 K to 210 K and back in steps of {} K while the \
             load rises and falls: the paper's stated 2 to 22 MPa, and ten times that. The curves are \
             at the integration point nearest the tip's corner.",
            100.0 / increments as f64
        ))
        .figures(figures);
    report.add_verdict(
        "Both algorithms give the same 3D cycle",
        "identical within tolerance",
        format!("largest difference in ξ {worst:.1e}"),
        worst <= 1e-6,
    );
    Ok(())
}
