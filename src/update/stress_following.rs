//! Stress following: our form of parallel projection, for any law. The paper's form is
//! in `laws/lagoudas/schemes/driver.rs`.
//!
//! A point keeps an iterate ε̂ on its own curve, with σ̂ and the tangent D̂ that the host was given.
//! At the host's next strain ε, its solve has just balanced σ* = σ̂ + D̂ (ε − ε̂). If the law is far
//! stiffer than that, the strain has overshot a plateau and σ* is the better guess. Then ε̂ moves to
//!
//! ```text
//! ε̂ = ε + c C (σ* − σ(ε̂))
//! ```
//!
//! which is return mapping with a spring c C in series, and the host gets σ̂ + D̂ (ε − ε̂).
//! Otherwise ε̂ = ε, and the point has converged.

use super::group::{Group, Mapping, Results};
use super::memory::Memory;
use crate::interface::checks::{all_finite, checked_input};
use crate::interface::points::{Points, SMA_NITERATE, SMA_NSTATV_MAX};
use crate::interface::status::{SMA_ITERATING, SMA_OK};
use crate::interface::{Model, Spring};
use crate::simd::six;
use crate::tensor::{Family, dot};

/// A change of strain below the root of this is rounding, and shows no overshoot.
const LEAST_CHANGE_SQUARED: f64 = 1e-18;
/// Up to this many times the forecast stiffness, Newton's method contracts without help.
const TOLERATED_STIFFENING: f64 = 1.5;
/// The error of the stored tangent, as a share of the elastic stiffness, with a margin.
const NOISE: f64 = 1e-6;
/// A host may judge by its forces alone. So a point stays off the host's strain only if that leaves
/// this share of its stress unbalanced, against the last step, where no other point cancels it.
const VISIBLE: f64 = 0.03;
/// After this many calls in a row without converging, the point takes the host's strain.
const MOST_CALLS: f64 = 12.0;

/// One call for up to `N` points with six components and iterates.
#[inline(never)]
pub(super) fn follow_stress<const N: usize, L: Model>(
    law: &L,
    spring: &Spring,
    family: Family,
    mapping: &impl Mapping<N>,
    points: &mut Points,
) -> Results<N> {
    let count = points.temp.len().clamp(1, N);
    if !points.iterate.as_deref().is_none_or(all_finite) {
        return with_bad_iterates(law, spring, family, mapping, points);
    }
    let mut starts = [[0.0; SMA_NSTATV_MAX]; N];
    for (start, statev) in starts.iter_mut().zip(points.statev.chunks_exact(L::NSTATV)) {
        start[..L::NSTATV].copy_from_slice(statev);
    }
    let mut spare;
    let Points {
        tangent, iterate, ..
    } = points;
    let tangent = match tangent {
        Some(tangent) => &mut **tangent,
        None => {
            spare = [[0.0; 36]; N];
            spare[..count].as_flattened_mut()
        }
    };
    let iterates = iterate
        .as_deref_mut()
        .unwrap_or_default()
        .as_chunks_mut::<SMA_NITERATE>()
        .0;
    let points = &mut Points {
        stress: points.stress,
        statev: points.statev,
        tangent: Some(tangent),
        iterate: None,
        reports: points.reports.as_deref_mut(),
        ..*points
    };
    let mut results = mapping.map(law, points);

    let mut balanced = [None; N];
    for i in (0..count).filter(|&i| results[i].is_ok()) {
        let memory = &mut Memory(&mut iterates[i]);
        balanced[i] = overshoot(
            memory,
            spring,
            &end_strain(points, i),
            &points.stress.as_chunks().0[i],
        );
        if balanced[i].is_none() {
            remember_converged(memory, spring, points, i);
        }
    }
    if balanced.iter().any(Option::is_some) {
        let series_solve = SeriesSolve {
            spring,
            family,
            starts: &starts,
            balanced: &balanced,
        };
        series_solve.run(law, mapping, points, iterates, &mut results);
    }
    results
}

#[cold]
fn with_bad_iterates<const N: usize, L: Model>(
    law: &L,
    spring: &Spring,
    family: Family,
    mapping: &impl Mapping<N>,
    points: &mut Points,
) -> Results<N> {
    let mut results = [Ok(SMA_OK); N];
    for (i, result) in results[..points.temp.len()].iter_mut().enumerate() {
        let point = &mut points.part(i, 1, 6, L::NSTATV);
        *result = checked_input(law, family, point)
            .and_then(|_| follow_stress(law, spring, family, mapping, point)[0]);
    }
    results
}

fn end_strain(points: &Points, i: usize) -> [f64; 6] {
    let [start, change]: [&[f64; 6]; 2] = [
        &points.strain.as_chunks().0[i],
        &points.dstrain.as_chunks().0[i],
    ];
    six!(k => start[k] + change[k])
}

fn difference(a: &[f64; 6], b: &[f64; 6]) -> [f64; 6] {
    six!(k => a[k] - b[k])
}

fn norm(a: &[f64; 6]) -> f64 {
    dot(a, a).sqrt()
}

#[inline(always)]
fn remember_converged(memory: &mut Memory, spring: &Spring, points: &Points, i: usize) {
    let strain = &end_strain(points, i);
    let tangents = points.tangent.as_deref().unwrap_or_default();
    memory.store(
        1.0,
        [strain; 2],
        &points.stress.as_chunks().0[i],
        &tangents.as_chunks().0[i],
        spring.stiffness,
    );
}

/// σ*, if `strain`, at which the law gives `stress`, has overshot.
#[inline(always)]
fn overshoot(
    memory: &Memory,
    spring: &Spring,
    strain: &[f64; 6],
    stress: &[f64; 6],
) -> Option<[f64; 6]> {
    // A host that calls again without a solve wants the answer at its strain.
    if !(1.0..=MOST_CALLS).contains(&memory.calls()) || memory.repeats(strain) {
        return None;
    }
    let (last_strain, last_stress) = (memory.strain(), memory.stress());
    let change = difference(strain, &last_strain);
    let forecast = memory.forecast(&change, spring.stiffness);
    let work = dot(&difference(stress, &last_stress), &change);
    let noise = NOISE * spring.stiffness * (dot(&change, &change) + LEAST_CHANGE_SQUARED);
    (work > TOLERATED_STIFFENING * dot(&forecast, &change).max(0.0) + noise)
        .then(|| six!(k => last_stress[k] + forecast[k]))
}

/// Return mapping with the spring in series, for the points of a group that have overshot.
struct SeriesSolve<'a, const N: usize> {
    spring: &'a Spring,
    family: Family,
    /// The states at the start of the increment.
    starts: &'a [[f64; SMA_NSTATV_MAX]; N],
    balanced: &'a [Option<[f64; 6]>; N],
}

impl<const N: usize> SeriesSolve<'_, N> {
    /// Replaces their answers at ε by those at ε̂. One that fails keeps its answer at ε.
    #[inline(never)]
    fn run<L: Model>(
        &self,
        law: &L,
        mapping: &impl Mapping<N>,
        points: &mut Points,
        iterates: &mut [[f64; SMA_NITERATE]],
        results: &mut Results<N>,
    ) {
        let members = || {
            (0..N)
                .filter_map(|i| Some((i, self.balanced[i]?)))
                .enumerate()
        };
        let mut group = Group::<N>::new(L::NSTATV);
        for (own, (i, balanced)) in members() {
            group.push(points, i);
            self.stretch(&mut group, own, i, &balanced);
        }
        let in_series = mapping.map(&law.in_series(self.spring), &mut group.points(false, false));
        for (own, (i, _)) in members() {
            let relief = group.stress[own].map(|stress| -stress);
            self.stretch(&mut group, own, i, &relief);
        }
        let on_curve = mapping.map(law, &mut group.points(true, points.reports.is_some()));

        for (own, (i, balanced)) in members() {
            let memory = &mut Memory(&mut iterates[i]);
            let given = end_strain(points, i);
            let hat = end_strain(&group.points(false, false), own);
            let (on_its_curve, tangent) = (group.stress[own], &group.tangent[own]);
            let mut stress = on_its_curve;
            for (k, column) in tangent.as_chunks::<6>().0.iter().enumerate() {
                stress = six!(l => stress[l] + column[l] * (given[k] - hat[k]));
            }
            let stress = self.family.carried(stress);
            let step = difference(&given, &memory.strain());
            let is_seen = dot(&difference(&stress, &balanced), &step)
                > VISIBLE * norm(&on_its_curve) * norm(&step);
            if in_series[own].and(on_curve[own]).is_err() || !is_seen {
                remember_converged(memory, self.spring, points, i);
                continue;
            }
            memory.store(
                memory.calls() + 1.0,
                [&given, &hat],
                &on_its_curve,
                tangent,
                self.spring.stiffness,
            );
            let exact = self.family.carried(points.stress.as_chunks().0[i]);
            let report = &mut group.reports[own];
            report.local_steps += points.reports.as_ref().map_or(0, |all| all[i].local_steps);
            report.status = SMA_ITERATING;
            report.residual = norm(&difference(&stress, &exact))
                / norm(&stress).max(norm(&exact)).max(f64::MIN_POSITIVE);
            group.stress[own] = stress;
            group.deliver(own, points, i);
            results[i] = Ok(SMA_ITERATING);
        }
    }

    /// Adds the spring's strain under `stress` to a member, which is point `i`, and resets its state.
    fn stretch(&self, group: &mut Group<N>, own: usize, i: usize, stress: &[f64; 6]) {
        let strain = self
            .family
            .carried(self.spring.strain(&self.family.carried(*stress)));
        group.dstrain[own] = six!(k => group.dstrain[own][k] + strain[k]);
        let state = group.state(own);
        state.copy_from_slice(&self.starts[i][..state.len()]);
    }
}
