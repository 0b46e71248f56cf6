//! Finds starting points by searching the whole phase diagram with a cheap surrogate of the model.
//!
//! In the surrogate, ξ follows straight bands of the phase diagram. The strain is then linear in
//! everything else, so only the bands need a search. No curve has to be cut into branches or have a
//! particular shape.

use nalgebra::{Matrix5, Vector5};
use rayon::prelude::*;

use super::constants::*;
use super::search_space::SearchSpace;
use crate::commands::calibrate::fitting::{Constant, Limits};
use crate::commands::calibrate::measured::{Data, range};
use crate::files::material_file::rounded;

/// The slopes that are tried, in MPa/K.
const SLOPES: [f64; 7] = [1.0, 2.0, 3.5, 5.5, 8.0, 13.0, 22.0];
/// How many places are tried for the middle of each band.
const PLACES: u32 = 14;
const STARTS: usize = 2;
/// The surrogate takes H = H₀ + H₁ (1 − exp(−k q)), with k times the largest stress equal to this.
const SATURATION: f64 = 3.0;

struct Surrogate<'a> {
    data: &'a Data,
    limits: &'a Limits,
    k: f64,
    strain_span: f64,
    /// A rough compliance of austenite.
    compliance: f64,
    likely_slope: f64,
}

impl Surrogate<'_> {
    /// For each row, the factors of α, 1/E_A, 1/E_M, H₀ and H₁ in the strain. Calls `formed` for
    /// each rise in ξ.
    fn factors(
        &self,
        model: &MaterialModel,
        mut formed: impl FnMut(f64, f64),
    ) -> Vec<Vector5<f64>> {
        let mut factors = Vec::new();
        for curve in &self.data.curves {
            let initial_state = curve.initial_state();
            let (mut fraction, mut oriented) = (0.0, [0.0; 2]);
            for (index, row) in [&initial_state].into_iter().chain(&curve.rows).enumerate() {
                let least =
                    (model[MS] - row.equivalent_temperature(model[C_M])) / (model[MS] - model[MF]);
                let most =
                    (model[AF] - row.equivalent_temperature(model[C_A])) / (model[AF] - model[AS]);
                let next = most.min(fraction).max(least).clamp(0.0, 1.0);
                if next < fraction {
                    oriented = oriented.map(|part| part * next / fraction);
                } else if next > fraction && row.stress != 0.0 {
                    let amount = (next - fraction).copysign(row.stress);
                    oriented[0] += amount;
                    oriented[1] += amount * (1.0 - (-self.k * row.stress.abs()).exp());
                    formed(next - fraction, row.stress.abs());
                }
                fraction = next;
                if index > 0 {
                    let (warming, in_martensite) =
                        (row.temperature - model[T0], row.stress * fraction);
                    factors.push(Vector5::new(
                        warming,
                        row.stress - in_martensite,
                        in_martensite,
                        oriented[0],
                        oriented[1],
                    ));
                }
            }
        }
        factors
    }

    /// Fits the linear part for `model`'s bands, and returns the mean squared misfit as a share of the span.
    fn complete(&self, model: &mut MaterialModel) -> f64 {
        let factors = self.factors(model, |_, _| ());
        let groups = self
            .data
            .curves
            .iter()
            .flat_map(|curve| curve.rows.iter().map(|row| (curve.offset, row.strain)));
        let mut sums = vec![(0.0, Vector5::zeros(), 0.0); self.data.offset_count()];
        let (mut normal, mut right, mut squares) = (Matrix5::zeros(), Vector5::zeros(), 0.0);
        for (factor, (group, strain)) in factors.iter().zip(groups) {
            normal += factor * factor.transpose();
            right += factor * strain;
            squares += strain * strain;
            sums[group] = (
                sums[group].0 + 1.0,
                sums[group].1 + factor,
                sums[group].2 + strain,
            );
        }
        // Taking out the means eliminates the offsets.
        for (count, factor, strain) in sums.iter().filter(|sum| sum.0 > 0.0) {
            normal -= factor * factor.transpose() / *count;
            right -= factor * *strain / *count;
            squares -= strain * strain / count;
        }
        // A coefficient that is one spread from the typical costs as much as a misfit of 0.5% of the span.
        let (span, compliance) = (self.strain_span, self.compliance);
        let typical = Vector5::new(1e-5, compliance, 1.4 * compliance, 0.4 * span, 0.4 * span);
        let spread = Vector5::new(1e-5, 0.6 * compliance, compliance, span, span);
        let weights = spread.map(|spread| factors.len() as f64 * (0.005 * span / spread).powi(2));
        normal += Matrix5::from_diagonal(&weights);
        right += weights.component_mul(&typical);
        squares += weights.component_mul(&typical).dot(&typical);
        let Some(solution) = normal.cholesky().map(|factor| factor.solve(&right)) else {
            return f64::INFINITY;
        };

        model[ALPHA] = solution[0];
        [model[E_A], model[E_M]] =
            [1, 2].map(|i| 1.0 / solution[i].clamp(0.3 * compliance, 5.0 * compliance));
        model[H] = (solution[3] + solution[4]).max(0.1 * span);
        model[H_MIN] = solution[3].clamp(0.0, 0.9 * model[H]);
        for (group, (count, factor, strain)) in
            sums.iter().enumerate().filter(|(_, sum)| sum.0 > 0.0)
        {
            model[OFFSET + group] = (strain - factor.dot(&solution)) / count;
        }
        // Slight pulls to a usual slope and hysteresis place a band that no test crosses.
        let odd = |hysteresis: f64| 5e-6 * (hysteresis / 30.0 - 1.0).asinh().powi(2);
        let unusual = |slope: f64| 2e-5 * (slope / self.likely_slope).ln().asinh().powi(2);
        (squares - solution.dot(&right)) / (factors.len() as f64 * span * span)
            + unusual(model[C_M])
            + unusual(model[C_A])
            + odd(model[AS] - model[MF])
            + odd(model[AF] - model[MS])
    }

    fn scored(&self, model: MaterialModel) -> (f64, MaterialModel) {
        let mut model = self.limits.apply(model);
        (self.complete(&mut model), model)
    }

    /// The best pair of bands on a grid, for one slope.
    fn scan(&self, blank: &MaterialModel, slope: f64) -> (f64, MaterialModel) {
        let mut model = blank.clone();
        (model[C_M], model[C_A]) = (slope, slope);
        model = self.limits.apply(model);
        let (low, high) = range(
            self.data
                .rows()
                .map(|row| row.equivalent_temperature(model[C_M])),
        );
        let cell = (high - low).max(1.0) / f64::from(PLACES - 1);
        let mut best = self.scored(model.clone());
        for (forward, reverse) in (0..PLACES)
            .flat_map(|forward| (forward..PLACES + 2).map(move |reverse| (forward, reverse)))
        {
            for half_width in [0.6 * cell, 2.0 * cell] {
                let [forward, reverse] =
                    [forward, reverse].map(|place| low + f64::from(place) * cell);
                [model[MS], model[MF]] = [forward + half_width, forward - half_width];
                [model[AF], model[AS]] = [reverse + half_width, reverse - half_width];
                best = better(best, self.scored(model.clone()));
            }
        }
        self.refine(best, cell)
    }

    /// A pattern search over the ends of the bands and their slopes.
    fn refine(&self, mut best: (f64, MaterialModel), cell: f64) -> (f64, MaterialModel) {
        let bands = [(C_M, [MS, MF]), (C_A, [AS, AF])];
        let moves: [&[Constant]; 6] = [&[MS, MF], &[AS, AF], &[MS], &[MF], &[AS], &[AF]];
        let mut size: f64 = 0.5;
        for _ in 0..60 {
            let (before, pivot) = (best.0, self.transforming_stresses(&best.1).0);
            for step in [size, -size] {
                for ends in moves {
                    let mut model = best.1.clone();
                    ends.iter().for_each(|&end| model[end] += step * cell);
                    best = better(best, self.scored(model));
                }
                // A band turns about the stress at which the data hold it.
                for turned in [&bands[..1], &bands[1..], &bands[..]] {
                    let mut model = best.1.clone();
                    for &(slope, ends) in turned {
                        let shift = pivot / model[slope] * (1.0 - (-0.5 * step).exp());
                        model[slope] *= (0.5 * step).exp();
                        ends.iter().for_each(|&end| model[end] += shift);
                    }
                    best = better(best, self.scored(model));
                }
            }
            size *= if best.0 < 0.995 * before { 1.0 } else { 0.5 };
            if size < 0.02 {
                break;
            }
        }
        best
    }

    /// The mean stress under which martensite forms, and its standard deviation.
    fn transforming_stresses(&self, model: &MaterialModel) -> (f64, f64) {
        let mut moments = [0.0; 3];
        self.factors(model, |amount, stress| {
            moments = [0, 1, 2].map(|power| moments[power] + amount * stress.powi(power as i32))
        });
        if moments[0] == 0.0 {
            return (self.data.largest_stress(), 0.0);
        }
        let centre = moments[1] / moments[0];
        (
            centre,
            (moments[2] / moments[0] - centre * centre).max(0.0).sqrt(),
        )
    }
}

fn better(best: (f64, MaterialModel), other: (f64, MaterialModel)) -> (f64, MaterialModel) {
    if other.0 < best.0 { other } else { best }
}

/// Starting points in the richest form, the likeliest first.
pub fn candidates(data: &Data, space: &SearchSpace) -> Vec<MaterialModel> {
    let limits = &space.limits;
    let surrogate = Surrogate {
        data,
        limits,
        k: SATURATION / data.largest_stress(),
        strain_span: data.strain_span(),
        likely_slope: data.likely_slope(),
        compliance: MaterialModel::typical(space.full, &limits.specs)[E_A].recip(),
    };
    let mut blank = MaterialModel::typical(space.full, &limits.specs);
    blank[T0] = range(data.rows().map(|row| row.temperature)).1.round();
    blank[K] = surrogate.k;
    for (end, shift) in [(MF, -60.0), (MS, -40.0), (AS, -30.0), (AF, -10.0)] {
        blank[end] = blank[T0] + shift;
    }

    let mut found: Vec<_> = SLOPES
        .par_iter()
        .map(|slope| surrogate.scan(&blank, slope * data.megapascal()))
        .collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (centre, deviation) = surrogate.transforming_stresses(&found[0].1);
    let calibration_stress = rounded(
        (centre + 0.5 * deviation).max(1.3 * limits.specs[SIGMA_CRIT].bounds.0),
        2,
    );
    let mut starts: Vec<MaterialModel> = Vec::new();
    for (_, mut model) in found {
        model[CALIBRATION_STRESS] = calibration_stress;
        let differs = |start: &MaterialModel| {
            TEMPERATURES
                .iter()
                .any(|&end| (start[end] - model[end]).abs() > 5.0)
        };
        if starts.len() < STARTS && starts.iter().all(differs) {
            let form = model.form;
            model.form.by_entropy = false;
            starts.push(limits.apply(MaterialModel {
                form,
                ..limits.apply(model).completed()
            }));
        }
    }
    starts
}
