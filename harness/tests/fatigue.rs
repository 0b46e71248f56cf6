//! The fatigue results of a unit cube whose deformation is prescribed, against closed forms.

mod job;
mod outputs;

use job::Job;
use nalgebra::{Matrix3, Rotation3, Vector3};
use outputs::{assert_close, field, read, run};
use serde_json::{Value, json};

const CORNERS: [[f64; 3]; 8] = [
    [0., 0., 0.],
    [1., 0., 0.],
    [1., 1., 0.],
    [0., 1., 0.],
    [0., 0., 1.],
    [1., 0., 1.],
    [1., 1., 1.],
    [0., 1., 1.],
];

/// Element 7, which ends each named step with that deformation gradient.
fn cube(nlgeom: &str, steps: &[(&str, Matrix3<f64>)]) -> String {
    let mut deck = String::from("*NODE\n");
    for (node, [x, y, z]) in (1..).zip(CORNERS) {
        deck += &format!("{node}, {x}, {y}, {z}\n");
    }
    deck += "*ELEMENT, TYPE=C3D8, ELSET=ALL\n7, 1, 2, 3, 4, 5, 6, 7, 8\n*MATERIAL, NAME=M\n\
             *ELASTIC\n1000., 0.3\n*SOLID SECTION, ELSET=ALL, MATERIAL=M\n";
    for (name, f) in steps {
        deck +=
            &format!("*STEP, NAME={name}, NLGEOM={nlgeom}\n*STATIC, DIRECT\n0.5, 1.\n*BOUNDARY\n");
        for (node, corner) in (1..).zip(CORNERS.map(Vector3::from)) {
            for (axis, u) in (1..).zip(&(f * corner - corner)) {
                deck += &format!("{node}, {axis}, {axis}, {u:.12}\n");
            }
        }
        deck += "*END STEP\n";
    }
    deck
}

fn stretch(x: f64, y: f64) -> Matrix3<f64> {
    Matrix3::from_diagonal(&Vector3::new(x, y, 1.0))
}

/// The first `count` steps. Over a cycle, y changes most and shortens.
fn pulsed(nlgeom: &str, count: usize) -> String {
    let (systole, diastole) = (stretch(1.03, 0.97), stretch(1.02, 1.0));
    let steps = [
        ("Load", stretch(1.01, 1.0)),
        ("Crimp", stretch(1.08, 1.0)),
        ("Systole-1", systole),
        ("Diastole-1", diastole),
        ("Systole-2", systole),
        ("Diastole-2", diastole),
        ("Burst", stretch(1.2, 1.0)),
    ];
    cube(nlgeom, &steps[..count])
}

/// Checks the columns after `element` and `point` at all eight points.
fn assert_table(job: &Job, expected: [f64; 8]) {
    let table = read(job, "job_fatigue.csv");
    let lines: Vec<_> = table.lines().collect();
    assert_eq!(
        lines[0],
        "element,point,volume,prestrain,mean_strain,strain_amplitude,\
         corotated_mean_strain,corotated_strain_amplitude,scalar_mean_strain,scalar_strain_amplitude"
    );
    assert_eq!(lines.len(), 9);
    for (point, line) in (1..).zip(&lines[1..]) {
        let values = line
            .strip_prefix(&format!("7,{point},"))
            .unwrap()
            .split(',');
        let values: Vec<f64> = values.map(|value| value.parse().unwrap()).collect();
        assert_close(&values, &expected);
    }
}

fn summary(job: &Job) -> Value {
    serde_json::from_str::<Value>(&read(job, "summary.json")).unwrap()["fatigue"].take()
}

fn has_files(job: &Job) -> [bool; 2] {
    ["csv", "vtu"].map(|end| {
        job.directory()
            .join(format!("out/job_fatigue.{end}"))
            .exists()
    })
}

#[test]
fn alternating_steps_give_the_logarithmic_strains_of_a_stretched_cube() {
    let (job, outcome) = run(&pulsed("YES", 6), "");
    let printed = outcome.unwrap();
    let (mean, amplitude) = (0.5 * (1.03f64 * 1.02).ln(), -0.5 * 0.97f64.ln());
    let volume = 0.5 * (1.03 * 0.97 + 1.02);
    assert_table(
        &job,
        [
            volume / 8.0,
            1.08f64.ln(),
            mean,
            amplitude,
            mean,
            amplitude,
            mean,
            0.5 * (1.03f64 / 1.02).ln(),
        ],
    );
    let grid = read(&job, "job_fatigue.vtu");
    assert_close(
        &["volume", "prestrain", "mean_strain", "strain_amplitude"]
            .map(|name| field(&grid, name)[0]),
        &[volume, 1.08f64.ln(), mean, amplitude],
    );
    let summary = summary(&job);
    assert_eq!(summary["cycle"], json!([5, 6]));
    assert_eq!(summary["safety_factor"], Value::Null);
    for text in [
        "step 5 (Systole-2) and step 6 (Diastole-2)",
        "step 2 (Crimp)",
        "1.523%",
    ] {
        assert!(printed.contains(text), "{printed}");
        assert!(read(&job, "report.html").contains(text), "{text}");
    }
}

#[test]
fn chosen_steps_without_nlgeom_give_small_strains() {
    for (options, prestrain) in [
        ("--cycle DIASTOLE-1,3", 0.08),
        ("--cycle 3,4 --prestrain load", 0.01),
        ("--cycle 3,4 --prestrain 7", 0.2),
    ] {
        let (job, outcome) = run(&pulsed("NO", 7), options);
        outcome.unwrap();
        assert_table(
            &job,
            [0.125, prestrain, 0.025, 0.015, 0.025, 0.015, 0.025, 0.005],
        );
    }
}

/// A strain e along x turns by θ. Half the change of ln V has the principal values ±½ e sin θ, and
/// the mean has ½ e (1 ± cos θ).
#[test]
fn a_rigid_rotation_is_an_amplitude_in_ln_v_and_none_in_ln_u() {
    let (strain, angle) = (0.05f64, 0.5f64);
    let stretched = stretch(strain.exp(), 1.0);
    let turned = Rotation3::from_axis_angle(&Vector3::z_axis(), angle) * stretched;
    let (job, outcome) = run(
        &cube("YES", &[("a", stretched), ("b", turned)]),
        "--cycle a,b",
    );
    outcome.unwrap();
    let (mean, amplitude) = (
        0.5 * strain * (1.0 + angle.cos()),
        0.5 * strain * angle.sin(),
    );
    assert_table(
        &job,
        [
            strain.exp() / 8.0,
            strain,
            mean,
            amplitude,
            strain,
            0.0,
            strain,
            0.0,
        ],
    );
}

/// The mean strain is 2.5% and the amplitude 1.5%.
#[test]
fn the_safety_factor_is_the_limit_at_the_mean_strain_over_the_amplitude() {
    for (limit, factor, above) in [
        ("0.006", 0.4, 8),
        ("3%", 2.0, 0),
        ("-1%:1%,0.02:0.01,3%:0.026", 1.2, 0),
        ("0:2%,1%:0.75%", 0.5, 8),
    ] {
        let (job, outcome) = run(&pulsed("NO", 6), &format!("--fatigue-limit {limit}"));
        outcome.unwrap();
        let found = &summary(&job)["safety_factor"];
        assert_close(&[found["value"].as_f64().unwrap()], &[factor]);
        assert_eq!(found["element"], 7);
        let report = read(&job, "report.html");
        assert!(report.contains(&format!("The safety factor is {factor:.2}, in element 7,")));
        assert!(report.contains(&format!("above the limit: {above} of 8")));
    }
}

#[test]
fn steps_that_do_not_alternate_leave_no_fatigue_files() {
    let (job, outcome) = run(&pulsed("NO", 6), "");
    outcome.unwrap();
    assert_eq!(has_files(&job), [true; 2]);
    let held = cube("NO", &[("hold", stretch(1.01, 1.0)); 4]);
    for deck in [pulsed("NO", 5), pulsed("NO", 7), held] {
        job.write("job.inp", deck);
        job.sma("run job.inp --out out").unwrap();
        assert_eq!((has_files(&job), summary(&job)), ([false; 2], Value::Null));
    }
}

#[test]
fn loads_and_temperatures_alternate_too() {
    let supported = cube("NO", &[]) + "*BOUNDARY\n1, 1, 3\n2, 2, 3\n4, 3, 3\n";
    for card in ["*CLOAD\n2, 1,", "*TEMPERATURE\n2,"] {
        for (last, found) in [(2.0, true), (2.001, false)] {
            let step = |value| format!("*STEP\n*STATIC\n{card} {value}\n*END STEP\n");
            let (job, outcome) = run(
                &(supported.clone() + &[1.0, 2.0, 1.0, last].map(step).concat()),
                "",
            );
            outcome.unwrap();
            assert_eq!(has_files(&job), [found; 2], "{card} {last}");
        }
    }
}

#[test]
fn a_failed_run_has_fatigue_results_only_if_it_passed_the_cycle() {
    let deck = pulsed("NO", 6).replace("NAME=Diastole-2,", "NAME=Diastole-2, INC=1,");
    let (job, outcome) = run(&deck, "--cycle 3,4");
    outcome.unwrap_err();
    assert_table(
        &job,
        [0.125, 0.08, 0.025, 0.015, 0.025, 0.015, 0.025, 0.005],
    );
    job.sma("run job.inp --out out").unwrap_err();
    assert_eq!((has_files(&job), summary(&job)), ([false; 2], Value::Null));
    assert!(read(&job, "report.html").contains("stopped before the end of step 6 (Diastole-2)"));
}

#[test]
fn bad_options_are_refused_before_the_solve() {
    let deck = pulsed("NO", 7).replace("Burst", "LOAD");
    for (options, cause) in [
        ("--cycle 3", "two steps with a comma"),
        ("--cycle 3,4,5", "two steps with a comma"),
        ("--cycle 0,1", "no step has the name or number \"0\""),
        ("--cycle 1,8", "no step has the name or number \"8\""),
        ("--cycle 2,crimp", "both ends are step 2 (Crimp)"),
        ("--cycle load,2", "several steps are named \"load\""),
        ("--cycle 3,4 --prestrain crmp", "--prestrain crmp: no step"),
        ("--prestrain 2", "--prestrain needs --cycle"),
        ("--fatigue-limit 0.4%", "--fatigue-limit needs --cycle"),
    ] {
        let (job, outcome) = run(&deck, options);
        let refusal = outcome.unwrap_err();
        assert!(
            refusal.contains(cause) && refusal.contains("\n  step 3 (Systole-1)\n"),
            "{refusal}"
        );
        assert!(!job.directory().join("out/job.dat").exists());
    }
    for (limit, cause) in [
        ("0.4", "write 0.4% or 0.004"),
        ("0:0.004,3:0.004", "the mean strain 3 would be 300%"),
        ("0.004,0.005", "not a pair"),
        ("2%:0.4%,1%:0.4%", "must rise"),
        ("nan", "not a number"),
        ("-0.004", "negative"),
        ("0", "zero everywhere"),
    ] {
        let (_, outcome) = run(&deck, &format!("--cycle 3,4 --fatigue-limit {limit}"));
        let refusal = outcome.unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
