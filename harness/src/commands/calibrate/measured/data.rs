//! Measured curves, in one set of units.

use super::options::Measure;
use super::statistics::{mean, range, rms, scatter, span, turning_points};
use crate::files::units::{StressUnit, TemperatureUnit};

/// A phase-diagram slope in MPa/K that is near enough for any alloy to weigh stress against temperature.
const TYPICAL_SLOPE: f64 = 7.0;
/// The cooling that a loop's largest stress is usually worth.
const LOOP_DEGREES: f64 = 90.0;
const ROWS_PER_BRANCH: usize = 50;
const MAX_ROWS_PER_CURVE: usize = 800;
/// A test of more cycles is fitted by this many, spread evenly.
const MAX_CYCLES: usize = 3;
/// Degrees of cooling that leave any alloy martensite, if it stays so at the test's temperature.
const QUENCH: f64 = 150.0;
/// Tests within this many degrees are at one temperature.
const SAME_TEMPERATURE: f64 = 3.0;
/// A test is mixed if it spans this many degrees, and this many MPa and a fifth of its largest stress.
const MIXED: (f64, f64) = (10.0, 20.0);

#[derive(Clone, Copy)]
pub struct Row {
    pub temperature: f64,
    pub strain: f64,
    pub stress: f64,
}

#[derive(Clone)]
pub struct Curve {
    pub file: String,
    pub rows: Vec<Row>,
    /// A stress-strain loop, as opposed to a thermal cycle.
    pub isothermal: bool,
    /// Stress and temperature both vary. `isothermal` then says which does more.
    pub mixed: bool,
    /// Whether the specimen was twinned martensite before it was loaded, if that is known.
    pub cold: Option<bool>,
    initial_temperature: f64,
    /// Which of the fitted strain offsets applies.
    pub offset: usize,
}

#[derive(Clone)]
pub struct Data {
    pub curves: Vec<Curve>,
    /// The transformation temperatures of each calorimeter scan, with its pairs of temperature and
    /// heat flow.
    pub calorimetry: Vec<(TransformationTemperatures, Vec<(f64, f64)>)>,
    /// `None` if a table does not tell.
    pub measure: Option<Measure>,
    pub stress_unit: StressUnit,
    /// Whether a header or the command line gave the unit for every file.
    pub stress_unit_stated: bool,
    /// `None` if the numbers could be either.
    pub temperature_unit: Option<TemperatureUnit>,
}

impl Row {
    /// The temperature that would do without stress what this row does with it, at this phase-diagram slope.
    pub fn equivalent_temperature(&self, slope: f64) -> f64 {
        self.temperature - self.stress.abs() / slope
    }
}

impl Curve {
    /// `megapascal` is 1 MPa in the unit of `rows`.
    pub fn new(file: String, mut rows: Vec<Row>, megapascal: f64) -> Self {
        let stress_span = span(rows.iter().map(|row| row.stress));
        let temperature_span = span(rows.iter().map(|row| row.temperature));
        let isothermal = stress_span / (TYPICAL_SLOPE * megapascal) > temperature_span;
        let peak = range(rows.iter().map(|row| row.stress.abs())).1;
        let mixed =
            temperature_span > MIXED.0 && stress_span > (MIXED.1 * megapascal).max(0.2 * peak);
        // The least stress orients all the martensite that forms under it, so a load cell's noise must not.
        let stresses: Vec<f64> = rows.iter().map(|row| row.stress).collect();
        if isothermal && rows[0].stress.abs() < 0.01 * stress_span {
            rows[0].stress = 0.0;
        } else if rms(&stresses) < 3.0 * megapascal
            && stresses.iter().any(|stress| stress * stresses[0] <= 0.0)
        {
            rows.iter_mut().for_each(|row| row.stress = 0.0);
        }
        let initial_temperature = if isothermal {
            rows[0].temperature
        } else {
            Self::before_cycle(&rows)
        };
        Self {
            file,
            rows,
            isothermal,
            mixed,
            cold: None,
            initial_temperature,
            offset: 0,
        }
    }

    /// A cycle that opens by heating martensite follows a cooling like its own.
    fn before_cycle(rows: &[Row]) -> f64 {
        let by_temperature = |a: &&Row, b: &&Row| a.temperature.total_cmp(&b.temperature);
        let first = &rows[0];
        let cold = rows.iter().min_by(by_temperature).unwrap_or(first);
        let hot = rows.iter().max_by(by_temperature).unwrap_or(first);
        let change = |row: &Row| row.temperature - first.temperature;
        let clear = 0.1 * (hot.temperature - cold.temperature);
        let heats = rows
            .iter()
            .map(change)
            .find(|change| change.abs() > clear)
            .is_some_and(|change| change > 0.0);
        let martensitic = (first.strain - cold.strain).abs() < (first.strain - hot.strain).abs();
        let same_load = (first.stress - cold.stress).abs() <= 0.2 * cold.stress.abs();
        if heats && martensitic && same_load {
            cold.temperature
        } else {
            first.temperature
        }
    }

    /// The noise in the strain. Sharp bends in a sparse curve add to it.
    pub fn scatter(&self) -> f64 {
        scatter(&self.rows.iter().map(|row| row.strain).collect::<Vec<_>>())
    }

    /// The rows at which the loading turns round.
    pub fn turning_points(&self, slope: f64) -> Vec<usize> {
        turning_points(
            &self
                .rows
                .iter()
                .map(|row| row.equivalent_temperature(slope))
                .collect::<Vec<_>>(),
        )
    }

    pub fn temperature(&self) -> f64 {
        mean(self.rows.iter().map(|row| row.temperature))
    }

    pub fn is_cold(&self) -> bool {
        self.cold == Some(true)
    }

    /// How the test was read.
    pub fn kind(&self) -> &'static str {
        match (self.mixed, self.isothermal) {
            (true, _) => "mixed",
            (_, true) => "isothermal",
            _ => "isobaric",
        }
    }

    /// Where the specimen is taken to have been, coming from austenite, before the first row.
    pub fn initial_state(&self) -> Row {
        let first = self.rows[0];
        if self.is_cold() {
            Row {
                temperature: first.temperature - QUENCH,
                stress: 0.0,
                ..first
            }
        } else {
            Row {
                temperature: self.initial_temperature,
                ..first
            }
        }
    }

    /// Sets what the test held constant to its mean, if it only jitters. A fit would take the strain's failure to
    /// follow that jitter for a measurement of the phase diagram's slope.
    fn without_jitter(mut self) -> Self {
        let held: fn(&mut Row) -> &mut f64 = if self.isothermal {
            |row| &mut row.temperature
        } else {
            |row| &mut row.stress
        };
        let values: Vec<f64> = self.rows.iter_mut().map(|row| *held(row)).collect();
        let level = mean(values.iter().copied());
        let scatter = rms(&values.iter().map(|value| value - level).collect::<Vec<_>>());
        let jitter = rms(&values
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect::<Vec<_>>());
        let (slight, small) = if self.isothermal {
            (0.3, 2.0)
        } else {
            (0.005 * level.abs(), 0.2 * level.abs())
        };
        if scatter < slight || scatter < small.min(jitter) {
            self.rows.iter_mut().for_each(|row| *held(row) = level);
            if self.isothermal {
                self.initial_temperature = level;
            }
        }
        self
    }

    fn thinned(&self, count: usize, slope: f64) -> Self {
        let turns = self.turning_points(slope);
        // A cycle ends where it began, so whole ones can be left out.
        let ends: Vec<usize> = turns.iter().copied().skip(1).step_by(2).collect();
        let every = (ends.len() + 1).div_ceil(MAX_CYCLES);
        let requested = |index: &usize| {
            ends.partition_point(|end| end < index)
                .is_multiple_of(every)
        };
        let mut kept: Vec<usize> = turns.into_iter().filter(requested).collect();
        let rows: Vec<usize> = (0..self.rows.len()).filter(requested).collect();
        let stride = rows
            .len()
            .div_ceil(count.max(ROWS_PER_BRANCH * (kept.len() + 1)));
        kept.extend(rows.last());
        kept.extend(rows.into_iter().step_by(stride));
        kept.sort_unstable();
        kept.dedup();
        Self {
            file: self.file.clone(),
            rows: kept.into_iter().map(|index| self.rows[index]).collect(),
            ..*self
        }
    }
}

impl Data {
    /// The mean of the calorimeters' values of Ms, Mf, As and Af.
    pub fn calorimeter_temperatures(&self) -> [Option<f64>; 4] {
        std::array::from_fn(|index| {
            let values = self
                .calorimetry
                .iter()
                .filter_map(|(reading, _)| reading.temperatures[index]);
            Some(mean(values)).filter(|mean| mean.is_finite())
        })
    }

    /// 1 MPa in the data's unit.
    pub fn megapascal(&self) -> f64 {
        1e6 / self.stress_unit.pascals()
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.curves.iter().flat_map(|curve| &curve.rows)
    }

    pub fn strain_span(&self) -> f64 {
        span(self.rows().map(|row| row.strain))
    }

    pub fn largest_stress(&self) -> f64 {
        range(self.rows().map(|row| row.stress.abs())).1
    }

    /// The phase-diagram slope to expect. Loops that need little stress are of an alloy with a low one.
    pub fn likely_slope(&self) -> f64 {
        let typical = TYPICAL_SLOPE * self.megapascal();
        if self.curves.iter().any(|curve| curve.isothermal) {
            (self.largest_stress() / LOOP_DEGREES).clamp(0.1 * typical, typical)
        } else {
            typical
        }
    }

    /// The distinct stresses of the thermal cycles, rising.
    pub fn cycle_stresses(&self) -> Vec<f64> {
        let cycles = self.curves.iter().filter(|curve| !curve.isothermal);
        let mut levels: Vec<f64> = cycles
            .map(|curve| mean(curve.rows.iter().map(|row| row.stress.abs())))
            .collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|next, level| *next < 1.2 * *level);
        levels
    }

    pub fn offset_count(&self) -> usize {
        self.curves
            .iter()
            .map(|curve| curve.offset + 1)
            .max()
            .unwrap_or(1)
    }

    /// Whether all tests are stress-strain curves at about one temperature.
    pub fn is_one_temperature(&self) -> bool {
        self.curves.iter().all(|curve| curve.isothermal)
            && span(self.curves.iter().map(Curve::temperature)) < SAME_TEMPERATURE
    }

    /// The same units with other curves.
    pub fn with(&self, curves: impl Iterator<Item = Curve>) -> Self {
        Self {
            curves: curves.collect(),
            calorimetry: Vec::new(),
            ..*self
        }
    }

    /// Without the tests that start from twinned martensite.
    pub fn warm(&self) -> Self {
        self.with(self.curves.iter().filter(|curve| !curve.is_cold()).cloned())
    }

    /// About `count` rows in all, with the turning points and enough for each branch.
    pub fn for_fitting(&self, count: usize) -> Self {
        let (slope, count) = (
            TYPICAL_SLOPE * self.megapascal(),
            count / self.curves.len().max(1),
        );
        self.with(self.curves.iter().map(|curve| {
            curve
                .clone()
                .without_jitter()
                .thinned(count.min(MAX_ROWS_PER_CURVE), slope)
        }))
    }
}

/// The transformation temperatures that one curve shows.
#[derive(Clone)]
pub struct TransformationTemperatures {
    pub source: String,
    /// The stress under which they were read.
    pub stress: f64,
    /// Ms, Mf, As and Af.
    pub temperatures: [Option<f64>; 4],
}
