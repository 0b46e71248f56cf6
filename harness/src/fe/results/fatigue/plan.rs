//! The fatigue options of `sma run`, checked against the deck's steps.

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::{alternation, limit::FatigueLimit};
use crate::fe::model::Model;
use crate::fe::results::steps;

#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "fatigue")]
pub struct Options {
    /// The two steps whose ends bound the fatigue cycle, by name or number [default: the last two,
    /// if the last four alternate]
    #[arg(long, value_name = "A,B")]
    cycle: Option<String>,
    /// The step whose end gives the prestrain [default: the most strained, up to the cycle's end]
    #[arg(long, value_name = "STEP")]
    prestrain: Option<String>,
    /// The strain amplitude that the material endures: a constant such as 0.4% or 0.004, or
    /// MEAN:AMPLITUDE pairs such as 0:0.4%,3%:0.4%,7%:0.6%
    #[arg(long, value_name = "LIMIT", allow_hyphen_values = true)]
    fatigue_limit: Option<String>,
}

pub struct Plan {
    /// Indices of steps, ascending.
    pub cycle: [usize; 2],
    /// If the user chose it.
    pub prestrain: Option<usize>,
    pub limit: Option<FatigueLimit>,
}

impl Plan {
    /// `None` if no cycle is given or found.
    pub fn new(model: &Model, options: &Options) -> Result<Option<Self>> {
        let with_steps = |cause: String| anyhow!("{cause}. The deck has:{}", steps::list(model));
        let cycle = match &options.cycle {
            Some(text) => Some(
                cycle(model, text)
                    .map_err(|cause| with_steps(format!("--cycle {text}: {cause}")))?,
            ),
            None => alternation::last_cycle(model),
        };
        let prestrain = options.prestrain.as_ref().map(|text| {
            steps::find(model, text)
                .map_err(|cause| with_steps(format!("--prestrain {text}: {cause}")))
        });
        let limit = (options.fatigue_limit.as_ref()).map(|text| {
            FatigueLimit::parse(text).with_context(|| format!("--fatigue-limit {text}"))
        });
        let (prestrain, limit) = (prestrain.transpose()?, limit.transpose()?);
        let option = match (cycle, prestrain, &limit) {
            (Some(cycle), ..) => {
                return Ok(Some(Self {
                    cycle,
                    prestrain,
                    limit,
                }));
            }
            (None, None, None) => return Ok(None),
            (None, Some(_), _) => "--prestrain",
            (None, None, Some(_)) => "--fatigue-limit",
        };
        Err(with_steps(format!(
            "{option} needs --cycle A,B, because the last four steps do not alternate"
        )))
    }

    /// The step that has to end before there is a result.
    pub fn last_step(&self) -> usize {
        self.cycle[1].max(self.prestrain.unwrap_or(0))
    }
}

fn cycle(model: &Model, text: &str) -> Result<[usize; 2]> {
    let [a, b] = Vec::from_iter(text.split(','))[..] else {
        bail!("a cycle is two steps with a comma between them");
    };
    let (a, b) = (steps::find(model, a)?, steps::find(model, b)?);
    ensure!(a != b, "both ends are {}", steps::label(model, a));
    Ok([a.min(b), a.max(b)])
}
