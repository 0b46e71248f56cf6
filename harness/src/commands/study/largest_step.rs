//! The largest fixed step at which a whole cycle converges.

use anyhow::Result;
use rayon::prelude::*;

use super::bar::{Bar, BarMesh};
use super::paper::{ALGORITHMS, PAPER_MESH, PAPER_SCHEMES, plain_newton};
use super::record::BarRun;
use super::report::{Report, algorithm_name, scheme_name};
use crate::fe::solver::{Algorithm, Scheme, Settings};

const SCHEMES: [Scheme; 5] = {
    let [a, b, c, d] = PAPER_SCHEMES;
    [a, b, c, d, Scheme::Scalar]
};
/// The numbers of increments each way that are tried, in turn.
const INCREMENT_COUNTS: [usize; 14] = [1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000];

struct Case {
    title: &'static str,
    shape: BarMesh,
    /// Temperature and stress at the start.
    start: [f64; 2],
    /// Temperature and stress at the turning point, given the number of increments.
    turn: fn(f64) -> [f64; 2],
    /// The length of one leg, and its unit.
    span: (f64, &'static str),
    /// The paper's steps for its four schemes, under return mapping and parallel projection.
    paper: Option<[[f64; 4]; 2]>,
}

const CASES: [Case; 6] = [
    Case {
        title: "1D, free of stress, 300 to 180 K",
        shape: BarMesh::Truss(10),
        start: [300.0, 0.0],
        turn: |_| [180.0, 0.0],
        span: (120.0, "K"),
        paper: None,
    },
    Case {
        title: "1D, 5 to 5000 MN at 310 K",
        shape: BarMesh::Truss(10),
        start: [310.0, 50.0],
        turn: |_| [310.0, 50_000.0],
        span: (4995.0, "MN"),
        paper: Some([[900.0; 4], [3000.0; 4]]),
    },
    Case {
        title: "1D, 50 to 500 MPa at 310 K",
        shape: BarMesh::Truss(10),
        start: [310.0, 50.0],
        turn: |_| [310.0, 500.0],
        span: (450.0, "MPa"),
        paper: None,
    },
    Case {
        title: "3D, 310 to 210 K, from 2 MPa by 0.1 MPa a step",
        shape: BarMesh::Clamped(PAPER_MESH),
        start: [310.0, 2.0],
        turn: |increments| [210.0, 2.0 + 0.1 * increments],
        span: (100.0, "K"),
        paper: Some([[1.04, 1.04, 1.04, 0.98], [4.7; 4]]),
    },
    Case {
        title: "3D, 310 to 210 K with 20 to 220 MPa",
        shape: BarMesh::Clamped(PAPER_MESH),
        start: [310.0, 20.0],
        turn: |_| [210.0, 220.0],
        span: (100.0, "K"),
        paper: None,
    },
    Case {
        title: "3D, 20 to 520 MN, from 310 K by 0.1 K a step",
        shape: BarMesh::Clamped(PAPER_MESH),
        start: [310.0, 20.0],
        turn: |increments| [310.0 - 0.1 * increments, 520.0],
        span: (500.0, "MN"),
        paper: Some([[10.0; 4], [50.0; 4]]),
    },
];

impl Case {
    /// Zero if no step on the ladder converges.
    fn largest_step(&self, increment_counts: &[usize], settings: &Settings) -> f64 {
        let converges = |&&increments: &&usize| {
            let ([t0, s0], [t1, s1]) = (self.start, (self.turn)(increments as f64));
            let mut bar = Bar::new(self.shape, t0, s0)
                .then(t1, s1, increments)
                .then(t0, s0, increments);
            bar.direct = true;
            BarRun::of(&bar, settings).is_ok()
        };
        increment_counts
            .iter()
            .find(converges)
            .map_or(0.0, |&count| self.span.0 / count as f64)
    }

    /// The largest step for each algorithm and scheme.
    fn steps(
        &self,
        increment_counts: &[usize],
        settings: fn(Algorithm, Scheme) -> Settings,
    ) -> [Vec<f64>; 2] {
        ALGORITHMS.map(|algorithm| {
            let step = |&scheme| self.largest_step(increment_counts, &settings(algorithm, scheme));
            SCHEMES.par_iter().map(step).collect()
        })
    }
}

pub fn run(report: &mut Report, quick: bool) -> Result<()> {
    let increment_counts = &INCREMENT_COUNTS[..if quick { 8 } else { INCREMENT_COUNTS.len() }];
    let finest = increment_counts[increment_counts.len() - 1] as f64;
    report.page.paragraph(&format!(
        "Each cycle runs out and back in 1, 2, 3, 5 and so on up to {finest} equal increments each way, with no cutback, and \
         the first count that converges gives the step. Plain Newton takes full steps from the last \
         displacement, as in the paper. “Line search” is the solver of sma run, with its predictors and safeguards, \
         among them the default scheme in place of a slow cutting plane. Plain Newton has 40 \
         iterations for an increment. Newton's failures are erratic, so a smaller step can fail \
         where a larger one passed."
    ));
    for case in &CASES {
        let (span, unit) = case.span;
        let plain = case.steps(increment_counts, plain_newton);
        let searched = case.steps(increment_counts, |algorithm, scheme| {
            Settings::new(algorithm, Some(scheme))
        });
        let rounded = |step: f64| (100.0 * step).round() / 100.0;
        let show = |step: f64| match step {
            0.0 => format!("under {}", rounded(span / finest)),
            _ => rounded(step).to_string(),
        };
        let paper = case.paper.map(|steps| steps.map(Vec::from));
        let sources = [
            ("paper", paper.as_ref()),
            ("plain Newton", Some(&plain)),
            ("line search", Some(&searched)),
        ];
        let mut rows: Vec<Vec<String>> = Vec::new();
        for (source, steps) in sources {
            for (algorithm, steps) in ALGORITHMS.into_iter().zip(steps.into_iter().flatten()) {
                let labels = [source, algorithm_name(algorithm)].map(String::from);
                let steps =
                    (0..SCHEMES.len()).map(|i| steps.get(i).copied().map(show).unwrap_or_default());
                rows.push(labels.into_iter().chain(steps).collect());
            }
        }
        let header = [
            ["Solver", "Algorithm"].as_slice(),
            &SCHEMES.map(scheme_name),
        ]
        .concat();
        let title = format!("{} (step in {unit}; the whole leg is {span})", case.title);
        report.page.subheading(&title).table(&header, rows);

        if let Some(paper) = &paper {
            let pair = |steps: &[Vec<f64>; 2], scheme: usize| {
                format!(
                    "{} → {} {unit}",
                    show(steps[0][scheme]),
                    show(steps[1][scheme])
                )
            };
            let both = |scheme| {
                format!(
                    "plain Newton {}; line search {}",
                    pair(&plain, scheme),
                    pair(&searched, scheme)
                )
            };
            // Closest-point is the scheme of the paper's other tables.
            report.add_verdict(
                &format!(
                    "Parallel projection allows a larger step than return mapping ({})",
                    case.title
                ),
                &pair(paper, 2),
                both(2),
                plain[1][2] > plain[0][2],
            );
            report.add_default_scheme(both(4));
        }
    }
    report.page.paragraph(
        "The paper's parallel projection solves with the same matrix as return mapping, on a stress that is not \
         yet exact, so nothing widens its radius of convergence; after a long step its local \
         iterates lag, which narrows it. What limits plain Newton is global: the tangent jumps where \
         a transformation starts or ends, and at low load it has next to no shear stiffness. The \
         paper's return mapping may have been limited by its local iteration instead, which here is \
         safeguarded. Cutting plane's continuum tangent is far too stiff in shear at low load, so \
         plain Newton runs out of iterations.",
    );
    Ok(())
}
