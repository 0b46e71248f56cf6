//! Runs the plugin through the measured tests.

use anyhow::Result;

use crate::commands::calibrate::measured::{Curve, Data, Row, span};
use crate::commands::point::root::{self, Evaluation};
use crate::commands::point::state::State;
use crate::files::material_file::{BasicConstants, Constants};
use crate::plugin::Material;

/// The tolerance on the stress, as a fraction of E_A.
const TOLERANCE: f64 = 1e-11;

/// What is prescribed when the model is run through a stress-strain loop. A thermal cycle is always
/// under stress control.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    /// The measured stress is prescribed.
    Stress,
    /// A spring pulls the model towards the measured point. On a flat plateau a slight error in stress then costs
    /// little, where under [`Control::Stress`] it costs the plateau's whole length.
    Spring,
    /// The model takes the measured strain. The misfit is the stress's, over [`stiffness`] to make it a strain.
    Strain,
}

/// The span of all stresses over that of all strains.
pub fn stiffness(data: &Data) -> f64 {
    span(data.rows().map(|row| row.stress)) / data.strain_span()
}

struct Simulator<'a> {
    constants: BasicConstants,
    material: &'a Material,
    spring: f64,
}

impl Simulator<'_> {
    /// Solves σ(ε) + spring (ε − ε_row) = σ_row, starting at `guess`. Returns the state and ε.
    fn solve_row(&self, from: &State<1>, row: &Row, guess: Option<f64>) -> Result<(State<1>, f64)> {
        let constants = self.constants;
        let compliance = (1.0 - from.statev[0]) / constants.e_a + from.statev[0] / constants.e_m;
        let elastic = compliance * row.stress
            + constants.alpha * (row.temperature - constants.t0)
            + from.statev[1];
        let stiffness_ratio = self.spring * compliance;
        // Without stress many strains are solutions, and the elastic one is meant.
        let start = guess
            .filter(|_| row.stress != 0.0)
            .unwrap_or((elastic + stiffness_ratio * row.strain) / (1.0 + stiffness_ratio));
        let tolerance = TOLERANCE * constants.e_a;
        let Evaluation {
            value,
            slope,
            output,
        } = root::find_rising(start, 0.25 * constants.max_strain, tolerance, |strain| {
            let state = from.update_unreported(self.material, [strain].into(), row.temperature)?;
            let value = state.stress[0] + self.spring * (strain - row.strain) - row.stress;
            Ok(Evaluation {
                value,
                slope: state.tangent[0] + self.spring,
                output: state,
            })
        })?;
        // The last correction comes free, and keeps the tolerance out of the fit's difference quotients.
        let correction = if value.abs() <= tolerance && slope > 1e-4 * constants.e_a {
            value / slope
        } else {
            0.0
        };
        Ok((output, output.strain[0] - correction))
    }

    /// Calls `visit` for each row, with the model's state and its strain less the measured one.
    fn run(
        &self,
        curve: &Curve,
        offset: f64,
        nearby: Option<&[f64]>,
        mut visit: impl FnMut(&Row, &State<1>, f64),
    ) -> Result<()> {
        let initial_state = curve.initial_state();
        let stress_controlled = Simulator {
            spring: 0.0,
            ..*self
        };
        let mut state = stress_controlled
            .solve_row(
                &State::virgin(initial_state.temperature),
                &initial_state,
                None,
            )?
            .0;
        let mut drift = 0.0;
        for (index, row) in curve.rows.iter().enumerate() {
            let row = Row {
                strain: row.strain - offset,
                ..*row
            };
            let near = nearby.map(|nearby| nearby[index]);
            let mut strain = row.strain;
            if self.spring.is_infinite() {
                state = state.update_unreported(self.material, [strain].into(), row.temperature)?;
            } else {
                (state, strain) =
                    self.solve_row(&state, &row, near.map(|near| strain + near + drift))?;
            }
            visit(&row, &state, strain - row.strain);
            drift = strain - row.strain - near.unwrap_or(0.0);
        }
        Ok(())
    }
}

/// Calls `visit` for each row of each curve, with the curve's index, the row, the model's state and
/// the misfit.
fn simulate_tests(
    constants: &Constants,
    offsets: &[f64],
    data: &Data,
    control: Control,
    nearby: Option<&[f64]>,
    mut visit: impl FnMut(usize, &Row, &State<1>, f64),
) -> Result<()> {
    let material = Material::new(&constants.props())?;
    let (stiffness, mut first) = (stiffness(data), 0);
    let strain_span = data.strain_span();
    for (index, curve) in data.curves.iter().enumerate() {
        let spring = match control {
            Control::Spring if curve.isothermal => {
                0.5 * span(curve.rows.iter().map(|row| row.stress)) / strain_span
            }
            Control::Strain => f64::INFINITY,
            _ => 0.0,
        };
        let simulator = Simulator {
            constants: constants.basic_constants(),
            material: &material,
            spring,
        };
        simulator.run(
            curve,
            offsets[curve.offset],
            nearby.map(|nearby| &nearby[first..]),
            |row, state, in_strain| {
                let misfit = if control == Control::Strain {
                    (state.stress[0] - row.stress) / stiffness
                } else {
                    in_strain
                };
                visit(index, row, state, misfit);
            },
        )?;
        first += curve.rows.len();
    }
    Ok(())
}

/// The model's strain less the measured one, for all rows. The `nearby` misfits of a similar model save iterations.
pub fn misfits(
    constants: &Constants,
    offsets: &[f64],
    data: &Data,
    control: Control,
    nearby: Option<&[f64]>,
) -> Result<Vec<f64>> {
    let mut misfits = Vec::new();
    simulate_tests(
        constants,
        offsets,
        data,
        control,
        nearby,
        |_, _, _, misfit| misfits.push(misfit),
    )?;
    Ok(misfits)
}

/// How far the tests take the model's transformation, or its detwinning.
pub struct TransformationExtent {
    /// Whether any test goes clearly past the end, without which nothing shows how long the plateau is.
    pub finished: bool,
    /// The largest transformation strain.
    pub strain: f64,
}

pub fn transformation_extent(
    constants: &Constants,
    offsets: &[f64],
    data: &Data,
    control: Control,
) -> Result<TransformationExtent> {
    const LEVELS: [f64; 3] = [0.1, 0.9, 0.9];
    /// The margin past the end, in degrees or the equivalent stress. Noise on a flat plateau does
    /// not go so far.
    const CLEAR: f64 = 1.5;
    let (slope, max_strain) = (data.likely_slope(), constants.basic_constants().max_strain);
    // For each curve: how cold it is, stress counted in, as it passes 10% and 90%, and at its coldest after that.
    let mut marks = vec![[None::<f64>; 3]; data.curves.len()];
    let mut strain = 0.0_f64;
    simulate_tests(
        constants,
        offsets,
        data,
        control,
        None,
        |index, row, state, _| {
            let transformed = state.statev[1].abs();
            let share = if data.curves[index].is_cold() {
                transformed / max_strain
            } else {
                state.statev[0]
            };
            strain = strain.max(transformed);
            let (equivalent_temperature, marks) =
                (row.equivalent_temperature(slope), &mut marks[index]);
            for (mark, _) in marks
                .iter_mut()
                .zip(LEVELS)
                .filter(|(_, level)| share > *level)
            {
                mark.get_or_insert(equivalent_temperature);
            }
            marks[2] = marks[2].map(|coldest| coldest.min(equivalent_temperature));
        },
    )?;
    let finishes = |(curve, marks): (&Curve, &[Option<f64>; 3])| match *marks {
        // A test that opens in martensite shows the end on its way out.
        [Some(start), Some(end), _] if start == end && !curve.isothermal => true,
        [Some(start), Some(end), Some(coldest)] => end - coldest > CLEAR.max(0.2 * (start - end)),
        _ => false,
    };
    Ok(TransformationExtent {
        finished: data.curves.iter().zip(&marks).any(finishes),
        strain,
    })
}
