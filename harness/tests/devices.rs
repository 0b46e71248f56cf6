//! Whole devices, unedited, against Abaqus or a measurement. See `docs/devices.md` for their sources.
//!
//! The published ones take minutes, and run only with `--release`. `-- --nocapture` prints the figures.

mod job;
#[allow(dead_code, reason = "it serves other tests too")]
mod outputs;
#[allow(dead_code, reason = "it serves other tests too")]
#[path = "../../tests/hosts/process.rs"]
mod process;

use std::path::{Path, PathBuf};
use std::{env, fs};

use job::Job;
use process::skip;
use serde_json::Value;

fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn optimised() -> bool {
    if cfg!(debug_assertions) {
        skip("a whole device needs cargo test --release --test devices");
    }
    !cfg!(debug_assertions)
}

fn shared(path: &str) -> Option<PathBuf> {
    let found = Some(in_checkout("../shared/data").join(path)).filter(|path| path.exists());
    if found.is_none() {
        skip(&format!("../shared/data/{path} is absent"));
    }
    found
}

/// The job, whose results are called `job`, and its summary.
fn run(deck: &Path) -> (Job, Value) {
    let job = Job::new();
    job.write("job.inp", format!("*INCLUDE, INPUT={}\n", deck.display()));
    println!("{}", job.sma("run job.inp --out . --frames 1").unwrap());
    let summary = fs::read_to_string(job.directory().join("summary.json")).unwrap();
    let summary: Value = serde_json::from_str(&summary).unwrap();
    println!("penetration: {}", summary["penetration"]);
    assert!(summary["penetration"].as_f64().unwrap() <= 0.01);
    (job, summary)
}

/// The rows of a text that are all numbers.
fn rows(text: &str) -> Vec<Vec<f64>> {
    let row = |line: &str| {
        line.split(',')
            .map(|field| field.trim().parse().ok())
            .collect()
    };
    text.lines().filter_map(row).collect()
}

fn table(path: &Path) -> Vec<Vec<f64>> {
    rows(&fs::read_to_string(path).unwrap())
}

fn peak(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, f64::max)
}

#[test]
fn the_example_ring_is_crimped_deployed_and_pulsed() {
    let (job, summary) = run(&in_checkout("examples/ring/ring.inp"));
    assert_eq!(summary["cutbacks"], 0);
    let history = job.history("job");
    let end = |step: f64| {
        history["step"]
            .iter()
            .rposition(|&own| own == step)
            .unwrap()
    };
    let at = |column: &str, step: f64| history[column][end(step)];
    assert!(
        (at("diameter CRIMPER", 1.0) - 3.0).abs() < 1e-6 && at("radial_force CRIMPER", 2.0) == 0.0
    );
    // It leaves the crimper on the lower plateau, so it pushes on the vessel with far less force.
    let share = at("radial_force VESSEL", 2.0) / at("radial_force CRIMPER", 1.0);
    assert!((0.3..0.6).contains(&share), "{share}");
    // Its 12 struts are alike, though the vessel's facets meet each in another place.
    let points = table(&job.directory().join("job_fatigue.csv"));
    let peaks = Vec::from_iter(
        points
            .chunks(points.len() / 12)
            .map(|strut| peak(strut.iter().map(|row| row[5]))),
    );
    assert!(
        peaks
            .iter()
            .all(|own| *own > 1e-3 && (own / peaks[0] - 1.0).abs() < 1e-3),
        "{peaks:?}"
    );
}

#[test]
fn the_frames_fatigue_strains_are_those_of_abaqus() {
    let Some(deck) = shared("open-frame/fatigue.inp").filter(|_| optimised()) else {
        return;
    };
    let (job, summary) = run(&deck);
    let ours = table(&job.directory().join("job_fatigue.csv"));
    let abaqus = table(&deck.with_file_name("abaqus.csv"));
    assert!(
        ours.iter()
            .map(|row| row[0])
            .eq(abaqus.iter().map(|row| row[0]))
    );
    for (column, name, allowed) in [
        (1, "prestrain", 0.03),
        (2, "mean", 0.06),
        (3, "amplitude", 0.03),
    ] {
        let (ours, abaqus) = (
            ours.iter().map(|row| row[column + 2]),
            abaqus.iter().map(|row| row[column]),
        );
        let squares = ours
            .clone()
            .zip(abaqus.clone())
            .map(|(a, b)| (a - b).powi(2));
        let rms = (squares.sum::<f64>() / abaqus.len() as f64).sqrt() / peak(abaqus.clone());
        let excess = peak(ours) / peak(abaqus) - 1.0;
        println!(
            "{name}: {:.2}% RMS, and {:+.2}% at the peak",
            100.0 * rms,
            100.0 * excess
        );
        assert!(rms < 0.015 && excess.abs() < allowed);
    }
    assert!(summary["global_iterations"].as_u64().unwrap() <= 1100);
}

#[test]
fn shape_setting_gives_the_frame_of_abaqus() {
    let Some(deck) = shared("open-frame/shape-set.inp").filter(|_| optimised()) else {
        return;
    };
    let (job, _) = run(&deck);
    let frame = fs::read_to_string(job.directory().join("job_0001.vtu")).unwrap();
    let positions = outputs::array(&frame, "position", f64::from_le_bytes);
    let motions = outputs::field(&frame, "displacement");
    let abaqus = fs::read_to_string(deck.with_file_name("fatigue.inp")).unwrap();
    let abaqus = rows(&abaqus[..abaqus.find("*Element").unwrap()]);
    assert_eq!(abaqus.len(), 15580);
    let coordinates = abaqus
        .iter()
        .flat_map(|row| &row[1..])
        .zip(positions.iter().zip(motions));
    let squares: f64 = coordinates
        .map(|(abaqus, (x, u))| (x + u - abaqus).powi(2))
        .sum();
    let rms = (squares / abaqus.len() as f64).sqrt();
    println!("nodes: {rms:.4} mm RMS");
    assert!(rms < 0.15);
}

#[test]
fn the_diamond_coupon_gives_the_measured_load() {
    let Some(deck) = shared("diamond/diamond.inp").filter(|_| optimised()) else {
        return;
    };
    let history = run(&deck).0.history("job");
    // The deck is half of the coupon each way. These are at 0.4 mm, at 0.8, and back at 0.4.
    for (time, measured) in [(0.5, 32.6), (1.0, 42.3), (2.0, 17.9)] {
        let (times, loads) = (&history["time"], &history["F2 TENSION-CONTROL-PT"]);
        let after = times.partition_point(|&own| own < time);
        let share = (time - times[after - 1]) / (times[after] - times[after - 1]);
        let load = 2.0 * (loads[after - 1] + share * (loads[after] - loads[after - 1]));
        println!("{load:.1} N against {measured}");
        assert!((load - measured).abs() < 0.015 * 42.3);
    }
}

#[test]
fn the_filters_strains_are_those_of_abaqus() {
    let Some(folder) = env::var_os("SMA_DECKS") else {
        return skip("SMA_DECKS does not name the checkouts of the published decks");
    };
    if !optimised() {
        return;
    }
    let deck = "Generic-IVC-Filter/Preliminary_FEA/Input_Files/valsalva_28mm_IVC_COARSE_Static.inp";
    let (job, summary) = run(&Path::new(&folder).join(deck));
    let force = *job.history("job")["normal_force IVC.IVC_SURF"]
        .last()
        .unwrap();
    println!("contact force: {force:.5} N");
    assert!((force / 0.00884 - 1.0).abs() < 0.1);
    // Its authors' diagram has no branch for points in compression, as with the scalar method.
    for (name, abaqus) in [
        ("peak_prestrain", 0.00798),
        ("peak_scalar_mean_strain", 0.00239),
        ("peak_scalar_strain_amplitude", 0.00122),
    ] {
        let excess = summary["fatigue"][name]["value"].as_f64().unwrap() / abaqus - 1.0;
        println!("{name}: {:+.1}%", 100.0 * excess);
        assert!(excess.abs() < 0.1);
    }
}
