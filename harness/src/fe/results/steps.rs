//! Steps as the user names them, and how far a run is through them.

use anyhow::{Result, bail};

use crate::fe::model::Model;
use crate::fe::solver::Increment;

/// `step 3 (systole)`, or `step 3` if it has no name.
pub fn label(model: &Model, step: usize) -> String {
    match &model.steps[step].name {
        Some(name) => format!("step {} ({name})", step + 1),
        None => format!("step {}", step + 1),
    }
}

/// The step with this number or name. A number comes first, so that every step can be named.
pub fn find(model: &Model, text: &str) -> Result<usize> {
    let (text, count) = (text.trim(), model.steps.len());
    if let Some(number) = text.parse().ok().filter(|n| (1..=count).contains(n)) {
        return Ok(number - 1);
    }
    let has_name = |&step: &usize| {
        let name = model.steps[step].name.as_ref();
        name.is_some_and(|name| name.to_lowercase() == text.to_lowercase())
    };
    match Vec::from_iter((0..count).filter(has_name))[..] {
        [step] => Ok(step),
        [] => bail!("no step has the name or number \"{text}\""),
        _ => bail!("several steps are named \"{text}\", so give its number"),
    }
}

/// A line for each step.
pub fn list(model: &Model) -> String {
    let line = |step| format!("\n  {}", label(model, step));
    (0..model.steps.len()).map(line).collect()
}

/// The number of steps that are done, with the fraction of the current one.
pub fn done(model: &Model, increment: &Increment) -> f64 {
    let step = &model.steps[increment.step];
    increment.step as f64 + (increment.total_time - step.start_time) / step.controls.period
}
