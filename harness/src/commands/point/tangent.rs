//! Checks the plugin's tangent against central differences.

use anyhow::{Result, bail};
use nalgebra::Vector6;

use super::state::State;
use crate::files::material_file::{Constants, Scheme};
use crate::plugin::Material;

/// The tolerance, as a fraction of the largest elastic stiffness. It lies above the tangent's floor
/// at the apex.
const TOLERANCE: f64 = 1e-5;
/// The step with the least error counts. A long step has truncation error, and a short one has
/// rounding error.
const STEPS: [f64; 3] = [1e-6, 1e-7, 1e-8];
const BRANCH: i32 = sma::SMA_FLAG_FORWARD
    | sma::SMA_FLAG_REVERSE
    | sma::SMA_FLAG_APEX
    | sma::SMA_FLAG_BOUND
    | sma::SMA_FLAG_SLIP
    | sma::SMA_FLAG_PLASTIC;

/// The tangent's largest error over `scale`. `None` if a step crosses a kink of the stress, where there is no
/// derivative to compare with.
fn error_at(
    material: &Material,
    from: &State<6>,
    to: &State<6>,
    step: f64,
    scale: f64,
) -> Result<Option<f64>> {
    let (mut error, mut one_sided_difference) = (0.0_f64, 0.0_f64);
    for column in 0..6 {
        let shifted = |sign: f64| {
            from.update(
                material,
                to.strain + Vector6::ith(column, sign * step),
                to.temperature,
            )
        };
        let (above, below) = (shifted(1.0)?, shifted(-1.0)?);
        if [&above, &below]
            .iter()
            .any(|side| (side.report.flags ^ to.report.flags) & BRANCH != 0)
        {
            return Ok(None);
        }
        let central = (above.stress - below.stress) / (2.0 * step);
        error = error.max((central - to.tangent.column(column)).amax() / scale);
        one_sided_difference =
            one_sided_difference.max(((above.stress - to.stress) / step - central).amax() / scale);
    }
    // A corner of the yield curve changes no flag, but the quotients on its two sides differ.
    Ok((error <= TOLERANCE || 2.0 * one_sided_difference < error).then_some(error))
}

/// The relative error of the tangent at the end of one increment.
fn error(material: &Material, from: &State<6>, to: &State<6>) -> Result<Option<f64>> {
    let scale = from
        .elastic(material, from.strain, from.temperature)?
        .1
        .amax();
    let mut errors = Vec::new();
    for step in STEPS {
        errors.extend(error_at(material, from, to, step, scale)?);
    }
    Ok(errors.into_iter().reduce(f64::min))
}

/// The errors of all increments so far.
pub struct TangentCheck<'a> {
    material: &'a Material,
    increments: usize,
    on_kinks: usize,
    /// The largest error, and its increment.
    worst: Option<(f64, usize)>,
}

impl<'a> TangentCheck<'a> {
    pub fn new(material: &'a Material) -> Self {
        Self {
            material,
            increments: 0,
            on_kinks: 0,
            worst: None,
        }
    }

    /// Checks the next increment, and returns its error.
    pub fn add(&mut self, from: &State<6>, to: &State<6>) -> Result<Option<f64>> {
        let error = error(self.material, from, to)?;
        self.increments += 1;
        match error {
            None => self.on_kinks += 1,
            Some(error)
                if self
                    .worst
                    .is_some_and(|(worst, _)| worst.total_cmp(&error).is_gt()) => {}
            Some(error) => self.worst = Some((error, self.increments)),
        }
        Ok(error)
    }

    /// A sentence on all increments, or an error if the check fails.
    pub fn verdict(&self, constants: &Constants) -> Result<String> {
        let Some((worst, increment)) = self.worst else {
            bail!("the tangent could not be checked: every increment ends on a kink of the stress");
        };
        let finding = format!(
            "the tangent differs from central differences by at most {worst:.1e} of the elastic stiffness, in \
             increment {increment} ({} increments checked, {} on a kink left out)",
            self.increments - self.on_kinks,
            self.on_kinks
        );
        match constants.lagoudas().map(|law| law.scheme) {
            _ if worst <= TOLERANCE => Ok(finding),
            Some(Scheme::CuttingPlane) => {
                bail!("{finding}. Cutting plane returns the continuum tangent, so this is expected")
            }
            _ => bail!("{finding}. The limit is {TOLERANCE:e}"),
        }
    }
}
