//! The paper's bars against their closed forms, for every scheme and both algorithms.

use clap::ValueEnum;

use super::bar::{Bar, BarMesh};
use super::exact;
use super::record::BarRun;
use crate::fe::solver::tests::support::assert_near;
use crate::fe::solver::{Algorithm, Scheme, Settings};

const PAPER_MESH: [usize; 3] = [2, 10, 2];

fn for_every_method(bar: &Bar, check: impl Fn(&BarRun, &Settings)) {
    for &algorithm in Algorithm::value_variants() {
        for &scheme in Scheme::value_variants() {
            let settings = Settings::new(algorithm, Some(scheme));
            // The runner shows this if the test fails.
            println!("{algorithm:?}, {scheme:?}, {bar:?}");
            check(&BarRun::of(bar, &settings).unwrap(), &settings);
        }
    }
}

/// Step 1 transforms forward and step 2 back.
fn assert_follows_closed_form(bar: Bar, load: impl Fn(usize) -> f64) {
    for hardening in 0..4 {
        let bar = Bar {
            hardening,
            ..bar.clone()
        };
        for_every_method(&bar, |record, _| {
            assert_eq!(record.statistics.cutbacks, 0);
            let (mut most, mut partial) = (0.0_f64, 0);
            for (index, sample) in record.samples.iter().enumerate() {
                let (temperature, stress) = (sample.temperature, load(index));
                let forward = sample.step < 2;
                let mut fraction =
                    exact::martensite_fraction(hardening, forward, temperature, stress);
                most = if forward { fraction } else { most };
                fraction = fraction.min(most);
                assert_near(sample.martensite_fraction, fraction, 1e-8);
                assert_near(
                    sample.tip[1],
                    exact::strain(fraction, temperature, stress),
                    1e-9,
                );
                partial += usize::from((0.02..0.98).contains(&fraction));
            }
            assert!(partial >= 6, "the cycle must sample the transformation");
        });
    }
}

#[test]
fn thermal_cycle_of_the_1d_bar_follows_the_closed_form() {
    let bar = Bar::new(BarMesh::Truss(10), 330.0, 50.0);
    assert_follows_closed_form(bar.then(180.0, 50.0, 25).then(330.0, 50.0, 25), |_| 50.0);
}

#[test]
fn superelastic_cycle_of_the_1d_bar_follows_the_closed_form() {
    let bar = Bar::new(BarMesh::Truss(10), 310.0, 20.0);
    let bar = bar.then(310.0, 520.0, 25).then(310.0, 20.0, 25);
    assert_follows_closed_form(bar, |index| 520.0 - 20.0 * index.abs_diff(25) as f64);
}

#[test]
fn stress_free_cycle_of_the_1d_bar_only_contracts_and_expands() {
    let bar = Bar::new(BarMesh::Truss(10), 300.0, 0.0);
    assert_follows_closed_form(bar.then(180.0, 0.0, 25).then(300.0, 0.0, 25), |_| 0.0);
}

#[test]
fn stress_free_cycle_of_the_3d_bar_only_contracts_and_expands() {
    for increments in [1, 24] {
        let bar = Bar::new(BarMesh::Symmetric(PAPER_MESH), 310.0, 0.0);
        let bar = bar
            .then(180.0, 0.0, increments)
            .then(310.0, 0.0, increments);
        for_every_method(&bar, |record, _| {
            assert_eq!(record.statistics.cutbacks, 0);
            for sample in &record.samples {
                let temperature = sample.temperature;
                let fraction = exact::martensite_fraction(0, sample.step < 2, temperature, 0.0);
                assert_near(sample.martensite_fraction, fraction, 1e-8);
                for (tip, side) in sample.tip.into_iter().zip([1.0, 5.0, 1.0]) {
                    assert_near(tip, side * 22e-6 * (temperature - 300.0), 1e-9);
                }
            }
        });
    }
}

/// The clamp stresses the end of the bar until martensite takes up the shear, at the apex.
#[test]
fn unloaded_clamped_bar_cools_and_heats_back_to_its_start() {
    for increments in [1, 12, 20] {
        let bar = Bar::new(BarMesh::Clamped(PAPER_MESH), 300.0, 0.0);
        let mut bar = bar
            .then(180.0, 0.0, increments)
            .then(300.0, 0.0, increments);
        bar.direct = true;
        for_every_method(&bar, |record, _| {
            let cold = record.samples.iter().rfind(|s| s.step == 1).unwrap();
            assert_eq!(cold.martensite_fraction, 1.0);
            assert_near(cold.stress, 0.0, 1e-6);
            assert_eq!(record.last().martensite_fraction, 0.0);
            assert_near(record.last().tip[1], 0.0, 1e-9);
        });
    }
}

#[test]
fn symmetric_bar_at_230_k_and_120_mpa_meets_the_closed_form() {
    for increments in [1, 8] {
        let bar =
            Bar::new(BarMesh::Symmetric(PAPER_MESH), 310.0, 40.0).then(230.0, 120.0, increments);
        for_every_method(&bar, |record, _| {
            assert_near(record.last().martensite_fraction, 0.971186, 5e-7);
            assert_near(record.last().tip[1], 0.178413, 5e-7);
        });
    }
}

fn assert_cycles_in_one_increment_each_way(low: f64, high: f64) {
    let bar = Bar::new(BarMesh::Clamped(PAPER_MESH), 310.0, low);
    let mut bar = bar.then(210.0, high, 1).then(310.0, low, 1);
    bar.direct = true;
    for_every_method(&bar, |record, settings| {
        let cold = record.samples.iter().rfind(|s| s.step == 1).unwrap();
        let fraction = exact::martensite_fraction(0, true, 210.0, high);
        assert_near(cold.martensite_fraction, fraction, 1e-3);
        assert_eq!(record.last().martensite_fraction, 0.0);
        for (end, start) in record.last().tip.into_iter().zip(record.samples[0].tip) {
            assert_near(end, start, 1e-9);
        }
        let statistics = record.statistics;
        let continuum = settings.scheme == Some(Scheme::CuttingPlane);
        assert_eq!(statistics.scheme_fallbacks > 0, continuum);
        if settings.scheme == Some(Scheme::Scalar) {
            assert_eq!((statistics.increments, statistics.cutbacks), (3, 0));
            assert!(statistics.max_increment_iterations <= 8, "{statistics:?}");
        }
    });
}

#[test]
fn clamped_bar_cycles_to_220_mpa_in_one_increment_each_way() {
    assert_cycles_in_one_increment_each_way(20.0, 220.0);
}

#[test]
fn clamped_bar_cycles_to_22_mpa_in_one_increment_each_way() {
    assert_cycles_in_one_increment_each_way(2.0, 22.0);
}

/// With ξ = 1 and both surfaces active, Φ_r = 0 gives σ εt + ½ ΔS σ² = |ρΔs0| (T − As).
#[test]
fn self_accommodated_martensite_reorients_when_heated_under_load() {
    for shape in [BarMesh::Truss(2), BarMesh::Symmetric([1, 2, 1])] {
        let bar = Bar::new(shape, 300.0, 0.0).then(180.0, 0.0, 1);
        let bar = bar.then(180.0, 300.0, 1).then(280.0, 300.0, 25);
        for_every_method(&bar, |record, _| {
            let (end, softening) = (record.last(), 0.5 * (1.0 / 23000.0 - 1.0 / 32500.0) * 9e4);
            let least = (0.1155 * (280.0 - 241.0) - softening) / 300.0;
            // A jump relaxes the stress to Φ_f = 0, which is 160 MPa at As and rises with T.
            let jump = (300.0 - 160.0) / 23000.0;
            assert!(
                (least..least + jump).contains(&end.transformation_strain),
                "{end:?}"
            );
            assert_near(end.stress, 300.0, 1e-5);
            assert_eq!(end.martensite_fraction, 1.0);
            assert!(record.statistics.relaxations > 0);
        });
    }
}

fn on_threads(threads: usize, solve: impl FnOnce() -> BarRun + Send) -> BarRun {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build().unwrap().install(solve)
}

#[test]
fn thread_count_changes_results_by_rounding_at_most() {
    let bar = |cells| Bar::new(BarMesh::Clamped(cells), 310.0, 40.0).then(230.0, 120.0, 2);
    let assert_same = |bar: &Bar, one: &BarRun, settings: &Settings| {
        let three = on_threads(3, || BarRun::of(bar, settings).unwrap());
        assert_eq!(one.samples.len(), three.samples.len());
        for (a, b) in one.last().tip.into_iter().zip(three.last().tip) {
            assert_near(a, b, 1e-13);
        }
    };
    let small = bar(PAPER_MESH);
    for_every_method(&small, |_, settings| {
        assert_same(
            &small,
            &on_threads(1, || BarRun::of(&small, settings).unwrap()),
            settings,
        );
    });
    // Large enough for single precision and a threaded factorisation.
    let (large, settings) = (bar([8, 16, 8]), Settings::new(Algorithm::default(), None));
    assert_same(
        &large,
        &on_threads(1, || BarRun::of(&large, &settings).unwrap()),
        &settings,
    );
}
