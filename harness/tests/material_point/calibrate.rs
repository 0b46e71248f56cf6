//! `sma calibrate` on closed-form alloys with noise, and on a measured one.

use std::io::Write;
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use crate::alloy::{Alloy, PAPER, Random};
use crate::laboratory::Laboratory;
use crate::scratch::{Scratch, assert_near};

const FULL: Alloy = Alloy {
    e_a: 70e3,
    e_m: 35e3,
    alpha: 1e-5,
    t0: 200.0,
    temperatures: [150.0, 120.0, 145.0, 180.0],
    h: 0.045,
    h_min: 0.008,
    k: 0.015,
    sigma_crit: 30.0,
    rho_ds0: -0.35,
    d: 0.1,
    law: "smooth",
    n: [0.4, 0.6, 0.5, 0.3],
};

struct Fit {
    scratch: Scratch,
    json: Value,
    /// The RMS strain error over that of the true constants.
    ratio: f64,
}

impl Fit {
    fn new(alloy: &Alloy, laboratory: &Laboratory, options: &str) -> Self {
        let scratch = Scratch::with(&[]);
        let (command, floor) = laboratory.measure(alloy, &mut Random(1), &scratch);
        Self::run(scratch, &format!("{command} {options}"), floor)
    }

    fn run(scratch: Scratch, command: &str, floor: f64) -> Self {
        scratch.sma(command);
        let json: Value = serde_json::from_str(&scratch.read("fit/fit.json")).unwrap();
        Self {
            scratch,
            ratio: json["rms_strain"].as_f64().unwrap() / floor,
            json,
        }
    }

    fn constant(&self, name: &str) -> f64 {
        self.json["constants"][name].as_f64().unwrap()
    }

    fn lists(&self, list: &str, name: &str) -> bool {
        self.json[list].as_array().unwrap().contains(&name.into())
    }

    /// Each constant's name, its true value in the laboratory's units, and the scale of its error.
    fn truth(alloy: &Alloy, laboratory: &Laboratory) -> Vec<(&'static str, f64, f64)> {
        let (unit, zero) = (
            if laboratory.pascal { 1e6 } else { 1.0 },
            if laboratory.kelvin { 273.15 } else { 0.0 },
        );
        let temperatures = ["Ms", "Mf", "As", "Af"].into_iter().zip(alloy.temperatures);
        let others = [
            ("E_A", alloy.e_a * unit),
            ("E_M", alloy.e_m * unit),
            ("H", alloy.h),
            ("rho_ds0", alloy.rho_ds0 * unit),
        ];
        let others = others.map(|(name, value)| (name, value, value.abs()));
        temperatures
            .map(|(name, value)| (name, value + zero, 30.0))
            .chain(others)
            .collect()
    }

    /// To 3%, or 0.9 degrees.
    fn assert_recovers(&self, alloy: &Alloy, laboratory: &Laboratory) {
        assert_eq!(self.json["hardening"], alloy.law);
        for (name, value, scale) in Self::truth(alloy, laboratory) {
            assert_near(self.constant(name), value, 0.03 * scale);
            assert!(!self.lists("undetermined", name), "{name}");
        }
        assert_near(self.ratio, 0.98, 0.03);
    }
}

#[test]
fn recovers_every_constant_of_the_full_model() {
    let laboratory = Laboratory {
        stresses: vec![10.0, 50.0, 100.0, 200.0, 350.0],
        superheats: vec![10.0],
        noise: [0.0, 3e-5, 0.0],
        ..Laboratory::default()
    };
    let fit = Fit::new(&FULL, &laboratory, "");
    fit.assert_recovers(&FULL, &laboratory);
    let rest = [
        ("H_min", FULL.h_min),
        ("k", FULL.k),
        ("sigma_crit", FULL.sigma_crit),
        ("D", FULL.d),
        ("alpha", FULL.alpha),
    ];
    for (name, value) in rest
        .into_iter()
        .chain(["n1", "n2", "n3", "n4"].into_iter().zip(FULL.n))
    {
        assert_near(fit.constant(name), value, 0.08 * value);
    }
    assert_eq!(fit.json["undetermined"], serde_json::json!(["nu"]));
    // The files that it wrote agree with each other.
    for host in ["abaqus", "calculix"] {
        assert_eq!(
            fit.scratch
                .sma(&format!("card fit/material.toml --host {host}")),
            fit.scratch.read(&format!("fit/{host}.inp"))
        );
    }
}

#[test]
fn a_plain_alloy_gets_the_plain_model_from_either_kind_of_test() {
    let cycles = Laboratory {
        starts_cold: true,
        percent: true,
        ..Laboratory::default()
    };
    let loops = Laboratory {
        stresses: Vec::new(),
        superheats: vec![5.0, 30.0],
        pascal: true,
        ..Laboratory::default()
    };
    for laboratory in [cycles, loops] {
        let fit = Fit::new(&PAPER, &laboratory, "");
        fit.assert_recovers(&PAPER, &laboratory);
        assert_eq!(fit.json["props"].as_array().unwrap().len(), 11);
    }
}

/// E_A, E_M, H, the slope in MPa/K, and the hysteresis.
fn plain_alloy([e_a, e_m, h, slope, hysteresis]: [f64; 5]) -> Alloy {
    Alloy {
        e_a,
        e_m,
        h,
        rho_ds0: -h * slope,
        alpha: 1e-5,
        t0: 85.0,
        temperatures: [30.0, 10.0, 10.0 + hysteresis, 30.0 + hysteresis],
        ..PAPER
    }
}

fn two_loops() -> Laboratory {
    Laboratory {
        stresses: Vec::new(),
        superheats: vec![5.0, 20.0],
        noise: [0.0, 5e-5, 0.0],
        ..Laboratory::default()
    }
}

#[test]
fn alloys_far_from_niti_are_recovered() {
    for constants in [
        [20e3, 10e3, 0.03, 2.7, 35.0],
        [15e3, 8e3, 0.03, 7.0, 35.0],
        [9e3, 5e3, 0.04, 1.4, 35.0],
        [25e3, 20e3, 0.085, 2.0, 8.0],
        [180e3, 150e3, 0.01, 2.0, 110.0],
        [90e3, 80e3, 0.005, 15.0, 20.0],
    ] {
        let alloy = plain_alloy(constants);
        let fit = Fit::new(&alloy, &two_loops(), "");
        fit.assert_recovers(&alloy, &two_loops());
        assert!(!fit.json["notes"].to_string().contains("poor"));
    }
}

#[test]
fn a_fixed_value_that_spoils_the_fit_is_called_poor() {
    let alloy = plain_alloy([20e3, 10e3, 0.03, 2.7, 35.0]);
    let fit = Fit::new(&alloy, &two_loops(), "--fix E_A=30000");
    let [misfit, span] = ["rms_strain", "strain_span"].map(|name| fit.json[name].as_f64().unwrap());
    assert!(misfit < 0.03 * span && fit.json["notes"].to_string().contains("The fit is poor"));
}

/// Rewrites the first `files` of a laboratory. `change` gets the file's first row, and the row to change.
fn rewrite(scratch: &Scratch, files: usize, header: &str, change: impl Fn(&[f64], &mut Vec<f64>)) {
    for name in (0..files).map(|index| format!("{index}.txt")) {
        let numbers = |line: &str| line.split(' ').map(|cell| cell.parse().unwrap()).collect();
        let rows: Vec<Vec<f64>> = scratch.read(&name).lines().map(numbers).collect();
        let mut text = format!("{header}\n");
        for mut row in rows.clone() {
            change(&rows[0], &mut row);
            text += &(row.iter().map(f64::to_string).collect::<Vec<_>>().join(",") + "\n");
        }
        scratch.write(&name, text);
    }
}

#[test]
fn a_stress_in_ksi_or_a_force_gets_a_question_and_no_card() {
    const KSI: f64 = 1.0 / 6.894757;
    let alloy = plain_alloy([60e3, 30e3, 0.05, 6.5, 35.0]);
    let (loops, cycles) = (two_loops(), Laboratory::default());
    for (laboratory, factor, options, question) in [
        (&loops, KSI, "", "Is the stress in ksi"),
        (&cycles, KSI, "", "Is the stress in ksi"),
        (&cycles, KSI, "--offset-per-file", "Is the stress in ksi"),
        // Newtons on wires of 0.5, 0.1 and 2.7 mm.
        (&loops, 0.196, "", "is it a force?"),
        (&loops, 0.00785, "--stress-unit MPa", "not a force?"),
        (&cycles, 5.73, "", "not a force?"),
    ] {
        let scratch = Scratch::with(&[]);
        let (command, floor) = laboratory.measure(&alloy, &mut Random(1), &scratch);
        let files = laboratory.stresses.len() + laboratory.superheats.len();
        rewrite(&scratch, files, "", |_, row| row[2] *= factor);
        scratch.refuses(&format!("{command} {options}"), question);
        assert!(!scratch.path("fit/abaqus.inp").exists());
        if factor == KSI && options.is_empty() {
            let fit = Fit::run(scratch, &format!("{command} --stress-unit ksi"), floor);
            assert_near(fit.constant("E_A") / KSI, alloy.e_a, 0.03 * alloy.e_a);
        }
    }
}

#[test]
fn zeroed_tests_are_pointed_to_an_offset_each() {
    // Zeroed on the first row, and a moment before it.
    for (starts_cold, residue) in [(false, 0.0), (false, 5e-5), (true, 0.0), (true, 5e-5)] {
        let laboratory = Laboratory {
            starts_cold,
            ..Laboratory::default()
        };
        let scratch = Scratch::with(&[]);
        let (command, _) = laboratory.measure(&FULL, &mut Random(1), &scratch);
        rewrite(&scratch, 4, "", |first, row| row[1] += residue - first[1]);
        scratch.refuses(
            &command,
            "zeroed at the start of each test? Then pass --offset-per-file",
        );
    }
}

#[test]
fn a_small_t_is_the_time_beside_a_temperature_and_refused_alone() {
    let (scratch, laboratory) = (Scratch::with(&[]), Laboratory::default());
    let (command, floor) = laboratory.measure(&PAPER, &mut Random(1), &scratch);
    scratch.write(
        "lone.txt",
        format!("t eps sigma\n{}", scratch.read("0.txt")),
    );
    scratch.refuses(
        "calibrate lone.txt --out fit",
        "`t` could be the time or the temperature",
    );
    rewrite(&scratch, 4, "t,T,eps,sigma", |first, row| {
        row.insert(0, first[0] - row[0])
    });
    Fit::run(scratch, &command, floor).assert_recovers(&PAPER, &laboratory);
}

#[test]
fn one_loop_does_not_determine_the_phase_diagram() {
    let laboratory = Laboratory {
        stresses: Vec::new(),
        superheats: vec![10.0],
        ..Laboratory::default()
    };
    let fit = Fit::new(&PAPER, &laboratory, "");
    for name in ["Ms", "Mf", "C_M", "C_A", "rho_ds0", "alpha"] {
        assert!(fit.lists("undetermined", name), "{name}");
    }
    assert!(!fit.lists("undetermined", "E_A") && !fit.lists("undetermined", "H"));
    // With the slope known, it does.
    Fit::new(
        &PAPER,
        &laboratory,
        "--fix rho_ds0=-0.1155 --fix D=0 --fix k=0",
    )
    .assert_recovers(&PAPER, &laboratory);
}

#[test]
fn fixed_and_bounded_constants_stay_put() {
    let options = "--fix E_A=40000.123456 --fix nu=0.3 --fix c_m=3.5 --bound H=0.01:0.03 --bound Af=295: --hardening cosine";
    let fit = Fit::new(&PAPER, &Laboratory::default(), options);
    assert_eq!(
        ["E_A", "nu", "C_M", "H"].map(|name| fit.constant(name)),
        [40000.123456, 0.3, 3.5, 0.03]
    );
    assert!(fit.constant("Af") >= 295.0 && fit.lists("at_bound", "H") && fit.lists("fixed", "E_A"));
    assert_eq!(fit.json["hardening"], "cosine");
    assert!(fit.scratch.read("fit/material.toml").contains("C_M = 3.5 "));
}

#[test]
fn tests_zeroed_one_by_one_get_an_offset_each() {
    let laboratory = Laboratory {
        offsets: [0.0, -0.004],
        superheats: vec![10.0],
        ..Laboratory::default()
    };
    Fit::new(&PAPER, &laboratory, "--offset-per-file").assert_recovers(&PAPER, &laboratory);
}

#[test]
fn cooling_alone_gives_the_forward_branch_and_says_so() {
    let scratch = Scratch::with(&[]);
    let (command, floor) = Laboratory::default().measure(&FULL, &mut Random(1), &scratch);
    for name in (0..4).map(|index| format!("{index}.txt")) {
        scratch.write(
            &name,
            scratch
                .read(&name)
                .lines()
                .take(110)
                .collect::<Vec<_>>()
                .join("\n"),
        );
    }
    let fit = Fit::run(scratch, &command, floor);
    assert_near(fit.ratio, 1.0, 0.1);
    assert_near(fit.constant("Ms"), 150.0, 1.0);
    assert!(
        ["As", "Af", "C_A"]
            .iter()
            .all(|name| fit.lists("undetermined", name))
    );
}

#[test]
fn flat_plateaus_are_found_through_noise_in_the_stress() {
    let alloy = Alloy {
        temperatures: [226.0, 225.5, 260.0, 260.5],
        ..PAPER
    };
    let laboratory = Laboratory {
        stresses: Vec::new(),
        superheats: vec![10.0, 40.0],
        noise: [0.0, 1e-4, 2.0],
        ..Laboratory::default()
    };
    let fit = Fit::new(&alloy, &laboratory, "");
    for (name, value, scale) in Fit::truth(&alloy, &laboratory) {
        assert_near(fit.constant(name), value, 0.1 * scale);
    }
}

#[test]
fn wrong_units_and_impossible_constraints_get_a_question() {
    let scratch = Scratch::with(&[]);
    Laboratory::default().measure(&FULL, &mut Random(1), &scratch);
    let clean = scratch.read("2.txt");
    let changed = |header: &str, change: fn([f64; 3]) -> [f64; 3]| {
        let row = |line: &str| {
            line.split(' ')
                .map(|cell| cell.parse().unwrap())
                .collect::<Vec<f64>>()
                .try_into()
                .unwrap()
        };
        let rows = clean
            .lines()
            .map(|line| change(row(line)).map(|value| value.to_string()).join(",") + "\n");
        rows.fold(format!("{header}\n"), |text, row| text + &row)
    };
    for (text, options, question) in [
        (
            changed("", |[t, e, s]| [t, 100.0 * e, s]),
            "",
            "Is it in percent?",
        ),
        (changed("", |[t, e, s]| [t, 1e6 * e, s]), "", "microstrain?"),
        (
            changed("", |row| row),
            "--strain-unit percent",
            "Is it a fraction",
        ),
        (
            changed("", |[t, e, s]| [t - 200.0, e, s]),
            "--temperature-unit K",
            "Is it in °C?",
        ),
        (
            changed("", |[t, e, s]| [t + 273.15, e, s]),
            "0.txt",
            "Is one in °C and the other in K?",
        ),
        (
            changed("", |[t, e, s]| [t, e, 1e6 * s]),
            "0.txt",
            "Is that really in Pa?",
        ),
        (
            changed("", |[t, e, s]| [t, e, 1e3 * s]),
            "",
            "Is that really in MPa?",
        ),
        (
            changed("", |[t, e, s]| [t, e, 1e-3 * s]),
            "",
            "Is it in GPa?",
        ),
        (changed("", |[t, e, s]| [t, s, e]), "", "another order"),
        (changed("", |[t, e, s]| [s, e, t]), "", "another order"),
        (changed("", |[t, e, s]| [t, -e, s]), "", "sign convention?"),
        (
            changed("T (C),strain,stress", |row| row),
            "--temperature-unit K",
            "Which is right?",
        ),
        (
            changed("T,strain,force", |row| row),
            "",
            "no column named stress",
        ),
        (
            (0..20)
                .map(|i| format!("20,{}e-4,{}\n", 3 * i, 18 * i))
                .collect(),
            "",
            "no transformation",
        ),
        (clean.clone(), "--fix Hmax=0.03", "did you mean `H`?"),
        (clean.clone(), "--fix E_A=70", "another unit?"),
        (
            clean.clone(),
            "--fix Mf=150 --bound Ms=100:140",
            "Mf must lie below Ms",
        ),
        (clean.clone(), "--fix D=0 --fix C_M=7", "one pair only"),
        (clean.clone(), "--fix calibration_stress=0", "under load"),
        (clean.clone(), "--fix nu=0.7", "nu = 0.7"),
    ] {
        scratch.write("odd.csv", text);
        scratch.refuses(&format!("calibrate --out fit odd.csv {options}"), question);
    }
}

/// The walk-through of the manual. Its lightest cycle is above σ_crit, so it cannot show H_min.
#[test]
fn the_example_goes_from_lab_files_to_a_job() {
    let scratch = Scratch::with(&[]);
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/calibration");
    for entry in std::fs::read_dir(examples).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), scratch.folder().join(entry.file_name())).unwrap();
    }
    let fit = Fit::run(
        scratch,
        "calibrate 25MPa.csv 75MPa.csv 150MPa.csv 300MPa.csv --out fit",
        1.5e-4,
    );
    assert_eq!(
        fit.json["undetermined"],
        serde_json::json!(["nu", "H_min", "sigma_crit"])
    );
    fit.scratch
        .write("fit/wire.inp", fit.scratch.read("wire.inp"));
    fit.scratch.sma("run fit/wire.inp --out job");
    let results = fit.scratch.read("job/wire.dat");
    let stretches = results
        .lines()
        .filter(|line| line.trim_start().starts_with("19 "));
    let longest = stretches
        .map(|line| line.split_whitespace().last().unwrap().parse().unwrap())
        .fold(0.0, f64::max);
    // The mean of the 150 MPa file's rows at full transformation, near 50 °C.
    assert_near(longest, 4.78, 0.03);
}

/// Fits random alloys in random laboratories. Each fit must come near the error of the true constants, and a
/// constant that it calls determined must be right.
fn survey(seeds: std::ops::Range<u64>) {
    let trial = |seed: u64| {
        let mut random = Random(seed);
        let alloy = if seed.is_multiple_of(4) {
            Alloy::random(&mut random)
        } else {
            Alloy::of_any_family(&mut random)
        };
        let laboratory = Laboratory::random(&alloy, &mut random);
        let fit = Fit::new(&alloy, &laboratory, "");
        let mut truth = Fit::truth(&alloy, &laboratory);
        truth.retain(|(name, ..)| !fit.lists("undetermined", name));
        let claimed = truth.len();
        // A loop shows E_A if it is still austenite at a strain well above the noise.
        let [ms, .., af] = alloy.temperatures;
        let rise = alloy.forward_shift(10.0 * laboratory.noise[1] * alloy.e_a);
        let shows_e_a = |superheat: &f64| ms + rise < af + superheat;
        let shirked =
            laboratory.superheats.iter().any(shows_e_a) && fit.lists("undetermined", "E_A");
        let claim = |name: &str| 3.0 * fit.json["standard_errors"][name].as_f64().unwrap_or(0.0);
        truth.retain(|(name, value, scale)| {
            (fit.constant(name) - value).abs() > claim(name).max(0.1 * scale)
        });
        let poor = fit.ratio > 1.1 || shirked;
        if poor || !truth.is_empty() {
            println!(
                "seed {seed}: ratio {:.3}, wrong {truth:?}\n{alloy:.4?}\n{laboratory:.4?}\n{}",
                fit.ratio,
                fit.scratch.read("fit/material.toml")
            );
        }
        (fit.ratio, [usize::from(poor), truth.len(), claimed])
    };
    let (mut ratios, counts): (Vec<_>, Vec<_>) = seeds.into_par_iter().map(trial).unzip();
    let [poor, wrong, claimed] =
        [0, 1, 2].map(|i| counts.iter().map(|count| count[i]).sum::<usize>());
    ratios.sort_by(f64::total_cmp);
    let (count, median, worst) = (
        ratios.len(),
        ratios[ratios.len() / 2],
        ratios[ratios.len() - 1],
    );
    println!(
        "{count} alloys: RMS over the true constants' is {median:.3} in the median, {worst:.3} at worst and above 1.1 in {poor}"
    );
    println!(
        "{wrong} of {claimed} constants called determined are off by over 3 standard errors, and over 10% or 3 degrees"
    );
    assert!(100 * poor <= count && 50 * wrong <= claimed);
}

#[test]
fn random_alloys_are_fitted_down_to_their_noise() {
    survey(0..8);
    survey(1000..1016);
}

#[test]
#[ignore = "takes minutes"]
fn two_hundred_random_alloys() {
    survey(1000..1200);
}

#[test]
fn measured_nitico_is_fitted_to_2_6_percent() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/nitico-isobaric");
    if !folder.is_dir() {
        return writeln!(std::io::stderr(), "SKIPPED: ../shared/data/nitico-isobaric").unwrap();
    }
    let scratch = Scratch::with(&[]);
    let files = [7, 50, 150, 200].map(|stress| folder.join(format!("{stress} MPa.txt")));
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sma"));
    assert!(
        command
            .arg("calibrate")
            .args(&files)
            .arg("--out")
            .arg(scratch.path("fit"))
            .output()
            .unwrap()
            .status
            .success()
    );
    let json: Value = serde_json::from_str(&scratch.read("fit/fit.json")).unwrap();
    let [reported, span] = ["rms_strain", "strain_span"].map(|name| json[name].as_f64().unwrap());
    assert!(reported <= 0.026 * span, "{}", reported / span);
    assert!(!json["notes"].to_string().contains("poor"));

    // The written material has that error in the 3D point driver too.
    let (offset, mut misfits) = (
        json["curves"][0]["strain_offset"].as_f64().unwrap(),
        Vec::new(),
    );
    for file in files {
        let text = std::fs::read_to_string(file).unwrap();
        let path = format!("temperature measured stress\n{text}");
        let run = crate::point::Run::new(&scratch.read("fit/material.toml"), &path, "--steps 1");
        let measured = text.lines().map(|line| {
            line.split_whitespace()
                .nth(1)
                .unwrap()
                .parse::<f64>()
                .unwrap()
        });
        misfits.extend(
            run.at_rows("e11")
                .into_iter()
                .zip(measured)
                .map(|(model, measured)| model + offset - measured),
        );
    }
    let rms =
        (misfits.iter().map(|misfit| misfit * misfit).sum::<f64>() / misfits.len() as f64).sqrt();
    assert_near(rms, reported, 1e-4 * reported);
}
