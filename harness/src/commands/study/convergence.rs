//! Residual histories, their order, and the paper's iteration table at 230 K.

use anyhow::Result;

use super::bar::{Bar, BarMesh};
use super::paper::{ALGORITHMS, PAPER_MESH, PAPER_SCHEMES, plain_newton};
use super::record::BarRun;
use super::report::{Report, algorithm_name, scheme_name, scheme_series};
use crate::fe::solver::{Scheme, Settings};
use crate::report::plot::Chart;

/// Residuals below this are rounding, and say nothing of the order.
const NOISE: f64 = 1e-13;

pub fn run(report: &mut Report, _quick: bool) -> Result<()> {
    histories(report)?;
    iteration_table(report)
}

/// p = ln(r₂ / r₁) / ln(r₁ / r₀), from the last three residuals above rounding.
///
/// A long history zigzags, so there every second residual is taken.
fn observed_order(residuals: &[f64]) -> Option<f64> {
    let clear: Vec<f64> = residuals.iter().copied().filter(|&r| r > NOISE).collect();
    let spaced = clear
        .iter()
        .rev()
        .step_by(if clear.len() > 8 { 2 } else { 1 });
    let &[r2, r1, r0] = spaced.copied().collect::<Vec<_>>().first_chunk()?;
    Some((r2 / r1).ln() / (r1 / r0).ln())
}

fn histories(report: &mut Report) -> Result<()> {
    // The paper's steps of 0.1 K and 0.1 MPa, on the line through 230 K and 120 MPa.
    let start = Bar::new(BarMesh::Clamped(PAPER_MESH), 310.0, 40.0);
    let cold = start.clone().then(210.0, 140.0, 20);
    let cases = [
        (
            "Heating to 270 K by 0.1 K",
            cold.then(269.9, 80.1, 12).then(270.0, 80.0, 1),
        ),
        (
            "Cooling to 240 K by 2 K",
            start.then(242.0, 108.0, 17).then(240.0, 110.0, 1),
        ),
    ];
    let (mut figures, mut rows, mut last_orders) = (Vec::new(), Vec::new(), Vec::new());
    for (title, bar) in &cases {
        for algorithm in ALGORITHMS {
            let mut chart = Chart::new(
                algorithm_name(algorithm),
                "linear solves",
                "relative residual",
            );
            let mut row = vec![title.to_string(), algorithm_name(algorithm).into()];
            last_orders.clear();
            for scheme in PAPER_SCHEMES {
                let settings = Settings {
                    safeguards: true,
                    ..plain_newton(algorithm, scheme)
                };
                let record = BarRun::of(bar, &settings)?;
                let residuals = &record.last().residuals;
                let order = observed_order(residuals);
                let shown = order.map_or("too few solves".into(), |order| format!("{order:.1}"));
                row.push(format!("{shown} ({})", residuals.len() - 1));
                last_orders.push((order, format!("{} {shown}", scheme_name(scheme))));
                let points = residuals.iter().enumerate().map(|(k, &r)| (k as f64, r));
                chart = chart.with(scheme_series(scheme, points));
            }
            figures.push((chart.log_y().svg(), *title));
            rows.push(row);
        }
    }
    let header = [
        ["Increment", "Algorithm"].as_slice(),
        &PAPER_SCHEMES.map(scheme_name),
    ]
    .concat();
    (report.page)
        .subheading("Residual histories")
        .paragraph(
            "One increment of the clamped bar, with exact linear solves; the first is the elastic \
             predictor. The paper plots 270 K, where the bar transforms only on heating. The table \
             gives the order observed at the end of the history, above rounding, and the number of \
             solves. Cutting plane has the continuum tangent, which is exact in reverse \
             transformation but not in forward, where Newton's method is then only linear.",
        )
        .figures(figures)
        .table(&header, rows);
    let listed: Vec<&str> = last_orders.iter().map(|order| order.1.as_str()).collect();
    report.add_verdict(
        "All four schemes converge quadratically under parallel projection",
        "order 2",
        format!("in forward transformation: {}", listed.join(", ")),
        (last_orders.iter()).all(|order| order.0.is_none_or(|order| order > 1.5)),
    );
    Ok(())
}

fn iteration_table(report: &mut Report) -> Result<()> {
    const PAPER_STATE: [f64; 3] = [0.178241294, 0.9711878, 0.0320491973];
    let bar = Bar::new(BarMesh::Symmetric([1, 1, 1]), 310.0, 40.0).then(230.0, 120.0, 800);
    let mut rows: Vec<Vec<String>> = [
        "paper,return mapping,11,4,352,0.178241294,0.9711878,0.0320491973",
        "paper,parallel projection,6,1,48,0.178241294,0.9711880,0.0320491924",
    ]
    .map(|row| row.split(',').map(String::from).collect())
    .into();
    let (mut counts, mut state) = (Vec::new(), [0.0; 3]);
    for (source, plain) in [("plain Newton", true), ("sma run", false)] {
        for algorithm in ALGORITHMS {
            let settings = match plain {
                true => plain_newton(algorithm, Scheme::ClosestPoint),
                false => Settings::new(algorithm, Some(Scheme::ClosestPoint)),
            };
            let record = BarRun::of(&bar, &settings)?;
            let end = record.last();
            let (solves, steps) = (end.residuals.len() - 1, end.local_steps);
            counts.push((solves, steps));
            state = [
                end.tip[1],
                end.martensite_fraction,
                end.transformation_strain,
            ];
            rows.push(vec![
                source.into(),
                algorithm_name(algorithm).into(),
                solves.to_string(),
                format!("{:.1}", steps as f64 / (8 * (solves + 1)) as f64),
                steps.to_string(),
                format!("{:.9}", state[0]),
                format!("{:.7}", state[1]),
                format!("{:.10}", state[2]),
            ]);
        }
    }
    let header = [
        "Solver",
        "Algorithm",
        "Solves",
        "Local steps a point and iteration",
        "Local steps",
        "d_y (m)",
        "ξ",
        "εt_yy",
    ];
    (report.page)
        .subheading("Iterations at 230 K")
        .paragraph(
            "One element with closest-point, in the 0.1 K increment that ends at 230 K. The paper's \
             row cannot come from its stated 2 to 22 MPa, at which ξ is below 0.1 at 230 K. \
             It matches 120 MPa on a 1 × 5 × 1 m bar on symmetry supports, which is used here. \
             Newton's method with the consistent tangent needs far fewer solves than the paper's 11 \
             in so small an increment; that count suggests a tangent or a local solution that was \
             not exact.",
        )
        .table(&header, rows);
    let default = |algorithm| BarRun::of(&bar, &plain_newton(algorithm, Scheme::Scalar));
    let default = [default(ALGORITHMS[0])?, default(ALGORITHMS[1])?];
    let [return_mapping, parallel] = default.each_ref().map(BarRun::last);
    let [(solves, steps), (parallel_solves, parallel_steps)] = [counts[0], counts[1]];
    report.add_verdict(
        "The state at 230 K (with the inferred 120 MPa)",
        "d_y 0.178241, ξ 0.971188, εt 0.0320492",
        format!("d_y {:.6}, ξ {:.6}, εt {:.7}", state[0], state[1], state[2]),
        (state.iter().zip(PAPER_STATE)).all(|(ours, paper)| (ours / paper - 1.0).abs() < 1e-3),
    );
    report.add_verdict(
        "Parallel projection needs fewer global iterations",
        "11 → 6",
        format!("{solves} → {parallel_solves}"),
        parallel_solves < solves,
    );
    report.add_default_scheme(format!(
        "{} → {}",
        return_mapping.residuals.len() - 1,
        parallel.residuals.len() - 1
    ));
    report.add_verdict(
        "Parallel projection needs fewer local steps",
        "352 → 48",
        format!("{steps} → {parallel_steps}"),
        parallel_steps < steps,
    );
    report.add_default_scheme(format!(
        "{} → {}",
        return_mapping.local_steps, parallel.local_steps
    ));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::observed_order;

    #[test]
    fn the_order_ignores_residuals_that_are_rounding() {
        let order = |residuals: &[f64]| observed_order(residuals).map(f64::round);
        assert_eq!(order(&[1.0, 1e-2, 1e-4, 1e-8, 3e-15]), Some(2.0));
        assert_eq!(order(&[1e-2, 1e-3, 1e-4]), Some(1.0));
        assert_eq!(order(&[1e-2, 1e-7, 0.0]), None);
    }
}
