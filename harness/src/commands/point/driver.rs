//! Takes one point to a mix of stresses and strains.

use anyhow::{Context, Result, ensure};
use nalgebra::{Matrix6, Vector6};

use super::path::{LoadTarget, Prescribed};
use super::root::{self, Evaluation};
use super::state::State;
use crate::files::material_file::BasicConstants;
use crate::plugin::Material;

/// The tolerance on the stress, as a fraction of E_A.
const TOLERANCE: f64 = 1e-12;
/// What is accepted once the plugin's own tolerance stops all progress.
const STALLED_TOLERANCE: f64 = 1e-9;
/// The tolerance on the heat balance, in degrees.
const TEMPERATURE_TOLERANCE: f64 = 1e-8;
const MAX_ITERATIONS: usize = 25;
const MAX_CUTBACKS: u32 = 4;
const MAX_SNAP_STEPS: u32 = 200;

pub struct Driver<'a> {
    pub constants: BasicConstants,
    pub material: &'a Material,
    /// ρc, if the point keeps its heat.
    pub heat_capacity: Option<f64>,
}

impl LoadTarget {
    /// The target `fraction` of the way from `state` to this one.
    pub fn interpolate(&self, state: &State<6>, fraction: f64) -> Self {
        let blend = |from: f64, to: f64| to + (1.0 - fraction) * (from - to);
        Self {
            controls: std::array::from_fn(|i| match self.controls[i] {
                Prescribed::Stress(stress) => Prescribed::Stress(blend(state.stress[i], stress)),
                Prescribed::Strain(strain) => Prescribed::Strain(blend(state.strain[i], strain)),
            }),
            temperature: blend(state.temperature, self.temperature),
        }
    }

    /// `stress` less its target in the components that have one, and zero in the others.
    fn residual(&self, stress: &Vector6<f64>) -> Vector6<f64> {
        Vector6::from_fn(|i, _| match self.controls[i] {
            Prescribed::Stress(target) => stress[i] - target,
            Prescribed::Strain(_) => 0.0,
        })
    }

    /// `vector` in the components whose strain is free, and zero in the others.
    fn free_part(&self, vector: &Vector6<f64>) -> Vector6<f64> {
        Vector6::from_fn(|i, _| {
            if matches!(self.controls[i], Prescribed::Stress(_)) {
                vector[i]
            } else {
                0.0
            }
        })
    }

    /// The change of the free strains that undoes `excess` in their stresses.
    fn correction(&self, stiffness: &Matrix6<f64>, excess: &Vector6<f64>) -> Option<Vector6<f64>> {
        let free = |i: usize| matches!(self.controls[i], Prescribed::Stress(_));
        let matrix = Matrix6::from_fn(|i, j| {
            if free(i) && free(j) {
                stiffness[(i, j)]
            } else {
                f64::from(i == j)
            }
        });
        matrix.lu().solve(&-self.free_part(excess))
    }
}

impl Driver<'_> {
    /// Austenite brought to `temperature` without stress.
    pub fn start(&self, temperature: f64) -> Result<State<6>> {
        let target = LoadTarget {
            controls: [Prescribed::Stress(0.0); 6],
            temperature,
        };
        self.equilibrium(&State::virgin(temperature), &target)
    }

    /// Appends the increments that reach `target` to `history`: one, unless that has to be split.
    /// Returns whether the point had to snap through.
    pub fn advance(&self, history: &mut Vec<State<6>>, target: &LoadTarget) -> Result<bool> {
        self.advance_with_cutbacks(history, target, MAX_CUTBACKS)
    }

    fn advance_with_cutbacks(
        &self,
        history: &mut Vec<State<6>>,
        target: &LoadTarget,
        cutbacks: u32,
    ) -> Result<bool> {
        let from = &history[history.len() - 1];
        if let Ok(state) = self.increment(from, target) {
            history.push(state);
            return Ok(false);
        }
        if cutbacks == 0 {
            return self.snap_through(history, target).map(|()| true);
        }
        let middle = target.interpolate(from, 0.5);
        Ok(self.advance_with_cutbacks(history, &middle, cutbacks - 1)?
            | self.advance_with_cutbacks(history, target, cutbacks - 1)?)
    }

    /// Where martensite reorients, the stress can drop as the strain grows, and then no single increment ends at
    /// the target. A specimen would run away to its next stable state; so the point moves by given strains,
    /// each towards the target, until an increment can reach it.
    fn snap_through(&self, history: &mut Vec<State<6>>, target: &LoadTarget) -> Result<()> {
        let mut outcome = Ok(());
        for attempt in 0..MAX_SNAP_STEPS {
            let from = &history[history.len() - 1];
            let temperature = if self.heat_capacity.is_some() {
                from.temperature
            } else {
                target.temperature
            };
            let target = &LoadTarget {
                temperature,
                ..*target
            };
            let (predicted, _) = self.elastic_predictor(from, target)?;
            let mut onward = target.free_part(&(predicted - from.strain));
            if target.controls[..3]
                .iter()
                .all(|control| matches!(control, Prescribed::Stress(_)))
            {
                // The volume is elastic, so it must not overshoot.
                let mean = onward.rows(0, 3).mean();
                onward.rows_mut(0, 3).add_scalar_mut(-mean);
            }
            // Each step goes further beyond the elastic answer, or a level plateau would take for ever.
            let beyond = 2e-4 * self.constants.max_strain * f64::from(attempt)
                / onward.amax().max(f64::MIN_POSITIVE);
            let controls = <[f64; 6]>::from(predicted + beyond * onward).map(Prescribed::Strain);
            history.extend(self.increment(
                from,
                &LoadTarget {
                    controls,
                    temperature,
                },
            ));
            outcome = self
                .increment(&history[history.len() - 1], target)
                .map(|state| history.push(state));
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }

    fn increment(&self, from: &State<6>, target: &LoadTarget) -> Result<State<6>> {
        match self.heat_capacity {
            Some(capacity) => self.adiabatic(from, target, capacity),
            None => self.equilibrium(from, target),
        }
    }

    /// Solves ρc (T − T_n) = heat released, for T.
    fn adiabatic(&self, from: &State<6>, target: &LoadTarget, capacity: f64) -> Result<State<6>> {
        let balance = root::find_rising(
            from.temperature,
            10.0,
            TEMPERATURE_TOLERANCE,
            |temperature| {
                let state = self.equilibrium(
                    from,
                    &LoadTarget {
                        temperature,
                        ..*target
                    },
                )?;
                let report = &state.report;
                let dstrain_dtemp = target
                    .correction(&state.tangent, &report.dstress_dtemp.into())
                    .unwrap_or_default();
                let dheat_dtemp =
                    report.dheat_dtemp + Vector6::from(report.dheat_dstrain).dot(&dstrain_dtemp);
                let value = temperature - from.temperature - report.heat / capacity;
                Ok(Evaluation {
                    value,
                    slope: 1.0 - dheat_dtemp / capacity,
                    output: state,
                })
            },
        )?;
        ensure!(
            balance.value.abs() <= 1e3 * TEMPERATURE_TOLERANCE,
            "the heat balance is still out by {:.1e} degrees",
            balance.value
        );
        Ok(balance.output)
    }

    fn equilibrium(&self, from: &State<6>, target: &LoadTarget) -> Result<State<6>> {
        self.newton(from, target, None).or_else(|error| {
            // Martensite reorients at constant stress, like a perfectly plastic solid. Beyond that plateau
            // all of it has formed anew, as it would from austenite.
            let anew = self
                .newton(&State::virgin(from.temperature), target, None)
                .map_err(|_| error)?;
            self.newton(from, target, Some(anew.strain))
        })
    }

    /// The strain that would meet `target` if nothing transformed, and the elastic stiffness.
    fn elastic_predictor(
        &self,
        from: &State<6>,
        target: &LoadTarget,
    ) -> Result<(Vector6<f64>, Matrix6<f64>)> {
        let given = Vector6::from_fn(|i, _| match target.controls[i] {
            Prescribed::Strain(strain) => strain,
            Prescribed::Stress(_) => from.strain[i],
        });
        let (stress, stiffness) = from.elastic(self.material, given, target.temperature)?;
        Ok((
            given
                + target
                    .correction(&stiffness, &target.residual(&stress))
                    .unwrap_or_default(),
            stiffness,
        ))
    }

    fn newton(
        &self,
        from: &State<6>,
        target: &LoadTarget,
        guess: Option<Vector6<f64>>,
    ) -> Result<State<6>> {
        let at = |strain: Vector6<f64>| from.update(self.material, strain, target.temperature);
        // Without stress, forming martensite takes up any small deviatoric strain. Starting from the elastic
        // answer picks the solution in which it takes up none.
        let (predicted, elastic) = self.elastic_predictor(from, target)?;
        let mut state = at(guess.unwrap_or(predicted))?;
        let error = |state: &State<6>| target.residual(&state.stress).norm() / self.constants.e_a;

        for _ in 0..MAX_ITERATIONS {
            if error(&state) <= TOLERANCE {
                break;
            }
            let residual = target.residual(&state.stress);
            let descent_step = |stiffness| {
                target
                    .correction(stiffness, &residual)
                    .filter(|step| step.dot(&residual) < 0.0)
            };
            let step = descent_step(&state.tangent)
                .or_else(|| descent_step(&elastic))
                .context("the tangent is singular")?;
            // The tangent's floor at the apex gives a step in the right direction, but far too long.
            let max_step = (self.constants.max_strain + error(&state)) / step.amax();
            let tolerance = 0.1 * step.dot(&residual).abs();
            let next = root::find_rising(max_step.min(1.0), max_step, tolerance, |length| {
                let trial = at(state.strain + length * step)?;
                let value = if error(&trial) <= TOLERANCE {
                    0.0
                } else {
                    step.dot(&target.residual(&trial.stress))
                };
                Ok(Evaluation {
                    value,
                    slope: step.dot(&(trial.tangent * step)),
                    output: trial,
                })
            })?
            .output;
            if error(&state) <= STALLED_TOLERANCE && error(&next) >= error(&state) {
                break;
            }
            state = next;
        }
        ensure!(
            error(&state) <= STALLED_TOLERANCE,
            "no strain was found that gives this stress; the nearest misses it by {:.2e}",
            error(&state) * self.constants.e_a
        );
        Ok(state)
    }
}
