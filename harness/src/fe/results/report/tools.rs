//! The report's charts of the tools' forces.

use nalgebra::Vector3;

use super::history::RunHistory;
use super::page::{Figure, line, span};
use crate::fe::model::{DrivenSet, Model};
use crate::report::plot::Chart;

/// A motion below this share of the body's, or of the diameter, is rounding.
const NEGLIGIBLE_MOTION: f64 = 1e-6;

/// One for each tool that touches the body at some time.
pub fn figures(model: &Model, history: &RunHistory) -> Vec<Figure> {
    let touched = (0..model.tools.len()).filter(|&tool| history.touched[tool]);
    let figure = |tool: usize| {
        let (chart, meaning) = against_diameter(history, tool)
            .or_else(|| against_displacement(history, tool))
            .unwrap_or_else(|| against_time(history, tool));
        let caption = format!("{}: {meaning}", model.tools[tool].name);
        (chart.svg(), caption)
    };
    touched.map(figure).collect()
}

/// Whether a driven set moves only tools, whose own charts show its force.
pub fn moves_only_tools(model: &Model, driven_set: &DrivenSet) -> bool {
    let mut in_body = vec![false; model.nodes.len()];
    for &node in model.elements.iter().flat_map(|element| &element.nodes) {
        in_body[node] = true;
    }
    // A pilot node has no element either.
    for equation in &model.equations {
        if in_body[equation.dependent / 3] {
            (equation.terms.iter()).for_each(|&(dof, _)| in_body[dof / 3] = true);
        }
    }
    !model.tools.is_empty() && !driven_set.nodes.iter().any(|&node| in_body[node])
}

fn against_diameter(history: &RunHistory, tool: usize) -> Option<(Chart, String)> {
    let curve: Vec<_> = (history.samples.iter())
        .filter_map(|sample| sample.tools[tool].radial)
        .map(|radial| (radial.diameter, radial.force))
        .collect();
    let [least, greatest] = span(curve.iter().map(|point| point.0));
    (greatest - least > NEGLIGIBLE_MOTION * greatest.abs()).then(|| {
        let chart = Chart::new("Radial force against diameter", "diameter", "radial force");
        let meaning = "the sum of the radial contact forces, positive in compression.";
        (chart.with(line("", curve)), meaning.into())
    })
}

fn against_displacement(history: &RunHistory, tool: usize) -> Option<(Chart, String)> {
    let samples = history.samples.iter();
    let results = samples.clone().map(|sample| sample.tools[tool]);
    let farthest = (results.clone())
        .map(|result| Vector3::from(result.displacement))
        .max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
    let [_, body] = span(samples.map(|sample| sample.largest_displacement));
    let direction = farthest.try_normalize(NEGLIGIBLE_MOTION * body)?;
    let along = |vector: [f64; 3]| direction.dot(&Vector3::from(vector));
    let curve = results.map(|result| (along(result.displacement), -along(result.force)));
    let chart = Chart::new("Tool force against displacement", "displacement", "force");
    let [x, y, z] = direction
        .map(|part| (1e3 * part).round() / 1e3 + 0.0)
        .into();
    let meaning =
        format!("its force on the body and its mean displacement, along ({x}, {y}, {z}).");
    Some((chart.with(line("", curve.collect())), meaning))
}

fn against_time(history: &RunHistory, tool: usize) -> (Chart, String) {
    let samples = history.samples.iter();
    let curve = samples.map(|sample| (sample.time, sample.tools[tool].normal_force));
    let chart = Chart::new("Tool force against time", "time", "normal force");
    let meaning = "the sum of the normal contact forces. The tool's mean position is fixed.";
    (chart.with(line("", curve.collect())), meaning.into())
}
