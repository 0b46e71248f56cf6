//! What acts on the model at a moment of a step, with CalculiX's meaning.

use super::history::{Amplitude, LoadHistory};
use super::parts::{Face, Model, Step};

/// The loads at one moment.
#[derive(Clone, Debug, Default)]
pub struct Loading {
    /// The time since the start of the step.
    pub time: f64,
    /// One value for each of [`Step::boundaries`].
    pub prescribed: Vec<f64>,
    /// One value for each of [`Step::rotations`].
    pub rotations: Vec<f64>,
    /// External force by degree of freedom, with the pressures on the undeformed faces.
    pub force: Vec<f64>,
    pub pressures: Vec<(Face, f64)>,
    /// The temperature of each node.
    pub temperature: Vec<f64>,
}

impl LoadHistory {
    /// The value at `time` in a step, where `current` is the displacement at the step's start.
    pub fn at(self, amplitudes: &[Amplitude], step: &Step, time: f64, current: f64) -> f64 {
        let ramp = |from: f64, to: f64| match time / step.controls.period {
            1.0.. => to,
            fraction => from + (to - from) * fraction,
        };
        match self {
            Self::Ramp { from, to } => ramp(from, to),
            Self::RampFromCurrent { to } => ramp(current, to),
            Self::Current => current,
            Self::Scaled { value, amplitude } => {
                let Amplitude {
                    factor,
                    total_time,
                    smooth,
                } = &amplitudes[amplitude];
                let offset = if *total_time { step.start_time } else { 0.0 };
                let share = |t: f64| match smooth {
                    true => t.powi(3) * (10.0 - 15.0 * t + 6.0 * t * t),
                    false => t,
                };
                value * factor.blend(offset + time, share)[0]
            }
        }
    }
}

impl Model {
    /// The loads at `time` (0 to the period) in `step`, which began at `start_displacement`.
    pub fn loading(&self, step: &Step, time: f64, start_displacement: &[f64]) -> Loading {
        let value =
            |history: LoadHistory, current| history.at(&self.amplitudes, step, time, current);
        let mut force = vec![0.0; 3 * self.nodes.len()];
        let pressures = step.pressures.iter();
        let pressures: Vec<_> = pressures
            .map(|&(face, history)| (face, value(history, 0.0)))
            .collect();
        for &(face, pressure) in &pressures {
            let positions = self.positions(&self.elements[face.element]);
            self.add_pressure(face, pressure, &positions, &mut force);
        }
        self.to_local(&mut force);
        for &(dof, history) in &step.forces {
            force[dof] += value(history, 0.0);
        }
        let mut temperature = self.initial_temperature.clone();
        for &(node, history) in &step.temperatures {
            temperature[node] = value(history, 0.0);
        }
        let boundaries = step.boundaries.iter();
        Loading {
            time,
            rotations: (step.rotations.iter())
                .map(|&(_, history)| value(history, 0.0))
                .collect(),
            prescribed: boundaries
                .map(|&(dof, history)| value(history, start_displacement[dof]))
                .collect(),
            force,
            pressures,
            temperature,
        }
    }

    /// Adds the forces of a pressure on a face whose element lies at `positions`, in the global axes.
    pub fn add_pressure(
        &self,
        face: Face,
        pressure: f64,
        positions: &[[f64; 3]],
        force: &mut [f64],
    ) {
        let element = &self.elements[face.element];
        let unit = element.kind.pressure_forces(face.face, positions);
        for (&node, unit) in element.nodes.iter().zip(unit) {
            for axis in 0..3 {
                force[3 * node + axis] += pressure * unit[axis];
            }
        }
    }
}
