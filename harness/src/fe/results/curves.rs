//! `<job>_history.csv`: the peaks, the driven nodes and the tools at every increment.

use anyhow::Result;

use super::snapshot::Peaks;
use crate::fe::contact::ToolResult;
use crate::fe::model::Model;
use crate::fe::solver::Increment;

/// The last two are for a tool with an axis.
const TOOL_COLUMNS: [&str; 9] = [
    "tool_U1",
    "tool_U2",
    "tool_U3",
    "tool_F1",
    "tool_F2",
    "tool_F3",
    "normal_force",
    "diameter",
    "radial_force",
];

fn tool_values(tool: &ToolResult) -> impl Iterator<Item = f64> {
    let radial = tool.radial.map(|radial| [radial.diameter, radial.force]);
    (tool.displacement.into_iter().chain(tool.force))
        .chain([tool.normal_force])
        .chain(radial.into_iter().flatten())
}

pub fn heading(model: &Model) -> Result<Vec<u8>> {
    let peaks = [
        "step",
        "increment",
        "time",
        "peak_principal_strain",
        "peak_von_mises",
        "peak_martensite_fraction",
    ];
    let driven_sets = (model.driven_sets.iter()).flat_map(|driven_set| {
        ["U", "F"].map(|what| format!("{what}{} {}", driven_set.axis + 1, driven_set.name))
    });
    let tools = model.tools.iter().flat_map(|tool| {
        let count = TOOL_COLUMNS.len() - if tool.axis.is_some() { 0 } else { 2 };
        (TOOL_COLUMNS[..count].iter()).map(|what| format!("{what} {}", tool.name))
    });
    let mut line = csv::Writer::from_writer(Vec::new());
    line.write_record(
        peaks
            .map(String::from)
            .into_iter()
            .chain(driven_sets)
            .chain(tools),
    )?;
    Ok(line.into_inner()?)
}

pub fn row(increment: &Increment, peaks: &Peaks) -> String {
    let values = [
        increment.total_time,
        peaks.principal_strain,
        peaks.von_mises,
        peaks.martensite_fraction,
    ];
    let values = values.iter().chain(increment.driven_sets.as_flattened());
    let values = values
        .copied()
        .chain(increment.tools.iter().flat_map(tool_values));
    let values: String = values.map(|value| format!(",{value:.8e}")).collect();
    format!("{},{}{values}\n", increment.step + 1, increment.number)
}
