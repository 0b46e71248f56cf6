//! `sma calibrate --law superelastic`, on a closed form and on Abaqus's own output.

use std::io::Write;
use std::path::Path;

use crate::alloy::Random;
use crate::point::Run;
use crate::scratch::{Scratch, Summary, assert_near};

/// With equal moduli the law has a closed form under a given stress.
const MODULUS: f64 = 40e3;
const MAX_STRAIN: f64 = 0.045;

/// Loads to `turn`, unloads, and loads to `end`, in stresses that do the same in tension at 37 °C. The plateaus are
/// 400 to 440 and 190 to 160 MPa, with slopes of 6 and 8. Compression takes 1.4 times the stress, at constant
/// volume. Yield begins at 1,100 MPa and saturates at 1,400.
fn test(temperature: f64, sign: f64, turn: f64, end: f64) -> String {
    let step = |t: f64| t.clamp(0.0, 1.0).powi(2) * (3.0 - 2.0 * t.clamp(0.0, 1.0));
    let (mut random, warming) = (Random(7), temperature - 37.0);
    let mut table = String::from("Temperature (C),True strain,True stress (MPa)\n");
    for (from, to) in [(0.0, turn), (turn, 0.0), (0.0, end)] {
        for stress in (0..400)
            .map(|row| from + (to - from) * f64::from(row) / 400.0)
            .filter(|_| from != to)
        {
            let fraction = if to > from {
                step((stress - 6.0 * warming - 400.0) / 40.0)
            } else {
                step((stress - 8.0 * warming - 160.0) / 30.0)
            };
            let plastic = -0.01 * (1.0 - (stress - 1100.0).max(0.0) / 300.0).ln();
            let stress = if sign < 0.0 { -1.4 * stress } else { stress };
            let strain = stress / MODULUS + sign * (MAX_STRAIN * fraction + plastic);
            table += &format!("{temperature},{strain},{}\n", stress + random.normal());
        }
    }
    table
}

fn assert_constants(fit: &Summary, expected: &[(&str, f64)], share: f64) {
    for &(name, value) in expected {
        assert_near(fit.constant(name), value, share * value);
        assert!(!fit.lists("undetermined", name), "{name}");
    }
}

#[test]
fn one_tensile_test_gives_the_card_and_more_give_slopes_and_asymmetry() {
    // The specimen necks, breaks, and throws off its extensometer.
    let broken =
        test(37.0, 1.0, 700.0, 1390.0) + "37,0.115,1350\n37,0.117,1250\n37,0.118,600\n37,-0.4,3\n";
    let scratch = Scratch::with(&[
        ("37.csv", &broken),
        ("57.csv", &test(57.0, 1.0, 800.0, 0.0)),
        ("pushed.csv", &test(37.0, -1.0, 700.0, 0.0)),
    ]);
    let tension = [
        ("E_A", MODULUS),
        ("E_M", MODULUS),
        ("eps_L", MAX_STRAIN),
        ("sigma_LS", 400.0),
        ("sigma_LE", 440.0),
        ("sigma_US", 190.0),
        ("sigma_UE", 160.0),
    ];
    let fit = scratch.calibrate("37.csv --law superelastic");
    assert_constants(&fit, &tension, 0.01);
    assert!(
        ["C_L", "C_U", "sigma_CL"]
            .iter()
            .all(|name| fit.lists("undetermined", name))
    );
    assert!(fit.says("necks or breaks") && !fit.says("poor") && !fit.says("leaves a residual"));
    let props = fit.0["props"].as_array().unwrap();
    assert_eq!(
        [&props[2], &props[8], &props[15]],
        [fit.constant("E_M"), 37.0, 6.0]
    );
    let run = Run::new(&scratch.read("fit/material.toml"), "s11\n0\n1300\n0\n", "");
    assert_near(run.at_rows("e11")[2], 0.01 * 3f64.ln(), 1e-3);

    let fit = scratch.calibrate("57.csv pushed.csv 37.csv --law superelastic --fix T0=37");
    assert_constants(&fit, &tension, 0.01);
    assert_constants(
        &fit,
        &[("C_L", 6.0), ("C_U", 8.0), ("sigma_CL", 560.0)],
        0.01,
    );
    assert_eq!(fit.constant("eps_V"), 0.0);
}

#[test]
fn what_the_law_cannot_follow_or_the_test_cannot_show_is_said() {
    let scratch = Scratch::with_exports();
    let fit = scratch.calibrate("unfinished-plateau.csv --law superelastic");
    assert!(fit.lists("undetermined", "eps_L") && fit.says("No test yields"));
    assert_near(fit.constant("eps_L"), 0.045, 0.005);
    let lasting = scratch
        .read("one-loop.csv")
        .replace("0.072,36.0\n22,0.000,0.0", "0.072,36.0")
        .replace(
            "22,0.360,180.0\n22,0.288,144.0\n22,0.216,108.0\n22,0.144,72.0\n22,0.072,36.0",
            "22,0.660,180.0\n22,0.480,90.0\n22,0.300,0.0",
        );
    scratch.write("lasting.csv", lasting);
    assert!(
        scratch
            .calibrate("lasting.csv --law superelastic")
            .says("residual strain of 0.30%")
    );
    // A force and a displacement are engineering values, and the card is for true ones.
    let fit = scratch.calibrate("instron-time-extension-load.csv --area 0.8 --gauge-length 100 --temperature 22 --law superelastic");
    assert_eq!(fit.0["measures"], "true");
    assert_near(
        0.5 * (fit.constant("sigma_LS") + fit.constant("sigma_LE")),
        440.0 * 1.032,
        4.0,
    );
    scratch.refuses(
        "calibrate rounded-100MPa.csv --law superelastic --out no",
        "is a thermal cycle",
    );
}

/// Output of Abaqus's built-in law, from github.com/kenaycock/Generic-IVC-Filter.
#[test]
fn abaqus_own_curve_gives_its_constants_back() {
    let curve =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/abaqus-uniaxial/curve.csv");
    let Ok(text) = std::fs::read_to_string(curve) else {
        return writeln!(std::io::stderr(), "SKIPPED: ../shared/data/abaqus-uniaxial").unwrap();
    };
    let fit = Scratch::with(&[("curve.csv", &text)])
        .calibrate("curve.csv --law superelastic --temperature 37");
    let plateaus = [
        ("sigma_LS", 395.0),
        ("sigma_LE", 435.0),
        ("sigma_US", 165.0),
        ("sigma_UE", 145.0),
    ];
    assert_constants(&fit, &plateaus, 0.01);
    assert_constants(
        &fit,
        &[("E_A", 59e3), ("E_M", 24750.0), ("eps_L", 0.042)],
        0.01,
    );
}
