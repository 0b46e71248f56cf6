//! The study's page, which opens with a verdict on each of the paper's claims.

use std::path::Path;

use anyhow::Result;

use crate::fe::solver::{Algorithm, Scheme};
use crate::plugin;
use crate::report::html::Page;
use crate::report::plot::{Dash, Marker, Series};

pub struct Report {
    /// The sections so far.
    pub page: Page,
    claims: Vec<[String; 5]>,
    quick: bool,
}

impl Report {
    pub fn new(quick: bool) -> Self {
        Self {
            page: Page::new(""),
            claims: Vec::new(),
            quick,
        }
    }

    /// Sets what the paper says beside what was measured.
    pub fn add_verdict(&mut self, claim: &str, paper: &str, ours: String, holds: bool) {
        let verdict = if holds {
            "reproduced"
        } else {
            "not reproduced"
        };
        (self.claims).push([
            claim.into(),
            paper.into(),
            ours,
            verdict.into(),
            String::new(),
        ]);
    }

    /// Sets the default scheme's figures beside the last claim. They have no part in its verdict.
    pub fn add_default_scheme(&mut self, default_scheme: String) {
        if let Some([.., own]) = self.claims.last_mut() {
            *own = default_scheme;
        }
    }

    /// The verdicts as plain text.
    pub fn verdicts(&self) -> String {
        let entry = |[claim, paper, ours, verdict, default]: &[String; 5]| {
            let entry = format!("{claim}: {verdict}\n    paper: {paper}\n    here:  {ours}\n");
            match default.as_str() {
                "" => entry,
                _ => format!("{entry}    default scheme: {default}\n"),
            }
        };
        self.claims.iter().map(entry).collect()
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let mut page = Page::new("Parallel projection: the paper's experiments, rerun");
        page.paragraph(&format!(
            "Kang, Tortorelli and James, “Parallel Projection: An Improved Return Mapping Algorithm \
             for Finite Element Modeling of Shape Memory Alloys”. In every comparison both \
             algorithms have the same tangent, tolerances and predictor. The paper's printed numbers \
             stand beside ours; its plots were not available, so the bars' sizes and supports are \
             inferred. It gives no Poisson's ratio; ours is 0.33. Run by sma {} on {} threads, vector path {}.",
            env!("CARGO_PKG_VERSION"),
            rayon::current_num_threads(),
            plugin::vector_path(),
        ));
        if self.quick {
            page.notice("This is the --quick study: its steps are coarser and its meshes smaller.");
        }
        page.heading("Verdicts")
            .paragraph("An arrow leads from return mapping's figure to parallel projection's. The \
                 verdicts are on the paper's algorithm. The default scheme's parallel projection is \
                 another, which follows the stress.")
            .table(&["Claim", "Paper", "Here", "Verdict", "Default scheme"], &self.claims)
            .append(&self.page)
            .write(path)
    }
}

pub fn algorithm_name(algorithm: Algorithm) -> &'static str {
    match algorithm {
        Algorithm::ReturnMapping => "return mapping",
        Algorithm::ParallelProjection => "parallel projection",
    }
}

pub fn scheme_name(scheme: Scheme) -> &'static str {
    match scheme {
        Scheme::Scalar => "scalar",
        Scheme::NewtonRaphson => "Newton-Raphson",
        Scheme::RadialReturn => "radial return",
        Scheme::ClosestPoint => "closest-point",
        Scheme::CuttingPlane => "cutting plane",
    }
}

/// A scheme's curve, with a marker of its own because the curves often coincide.
///
/// Values are raised to 1e-17 so that an exact zero shows on a logarithmic axis.
pub fn scheme_series(scheme: Scheme, points: impl Iterator<Item = (f64, f64)>) -> Series {
    let (marker, dash) = match scheme {
        Scheme::Scalar | Scheme::NewtonRaphson => (Marker::Square, Dash::Solid),
        Scheme::RadialReturn => (Marker::Circle, Dash::Dashed),
        Scheme::ClosestPoint => (Marker::Triangle, Dash::Dotted),
        Scheme::CuttingPlane => (Marker::Diamond, Dash::Solid),
    };
    let points = points.map(|(x, y)| (x, y.max(1e-17)));
    Series::line(scheme_name(scheme), points)
        .marker(marker)
        .dash(dash)
}
