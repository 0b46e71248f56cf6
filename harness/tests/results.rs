//! The files that `sma run` writes, against closed forms.

mod job;
mod outputs;

use std::fs;

use job::Job;
use outputs::{assert_close, field, read, run};

const CAE: &str = include_str!("decks/cae.inp");
const ROD: &str = include_str!("../../examples/bar1d.inp");

/// The frames that the series lists.
fn frames(job: &Job) -> Vec<String> {
    let series = read(job, "job.pvd");
    assert!(
        series.ends_with("/>\n</Collection>\n</VTKFile>\n") && series.matches("</").count() == 2
    );
    series
        .split("file=\"")
        .skip(1)
        .map(|rest| read(job, rest.split('"').next().unwrap()))
        .collect()
}

/// One cube is pulled along z through an equation; its turned twin along x by a surface load.
#[test]
fn an_assembly_from_cae_is_in_uniaxial_stress() {
    let (job, outcome) = run(CAE, "");
    outcome.unwrap();
    let last = frames(&job).pop().unwrap();
    assert_close(
        &field(&last, "stress"),
        &[0.0, 0.0, 65.0, 0.0, 0.0, 0.0, 32.5, 0.0, 0.0, 0.0, 0.0, 0.0],
    );
    assert_close(&field(&last, "displacement")[48..], &[0.0, 0.0, 0.002]);
    assert!(
        read(&job, "job.dat").contains("      1007  1.000000E-03 -3.300000E-04  3.300000E-04\n")
    );
}

/// The rod lies along (0, 0.6, 0.8), where σ and εt have a yz component and no xz.
#[test]
fn tensors_are_global_and_in_paraview_order() {
    let mut deck = ROD
        .replace("1, 1\nNALL, 2, 3", "1, 3\nNALL, 1, 2")
        .replace("TIP, 1, 5.", "TIP, 3, 4.");
    for node in 0..=10 {
        let along = f64::from(node) / 10.0;
        deck = deck.replace(
            &format!("{along:.1}, 0., 0."),
            &format!("0., {:.2}, {:.2}", 0.6 * along, 0.8 * along),
        );
    }
    let (job, outcome) = run(&deck[..deck.find("** Heat.").unwrap()], "");
    outcome.unwrap();
    let cold = frames(&job).pop().unwrap();
    assert_close(&field(&cold, "martensite_fraction"), &[1.0; 10]);
    assert_close(
        &field(&cold, "stress")[..6],
        &[0.0, 18.0, 32.0, 0.0, 24.0, 0.0],
    );
    assert_close(
        &field(&cold, "transformation_strain")[..6],
        &[-0.5, 0.04, 0.46, 0.0, 0.72, 0.0].map(|share| 0.033 * share),
    );
}

#[test]
fn a_long_run_keeps_few_frames_and_a_small_report() {
    let (job, outcome) = run(&ROD.replace("0.01", "0.002"), "");
    outcome.unwrap();
    assert_eq!(frames(&job).len(), 1 + 4 * 12);
    let report = read(&job, "report.html");
    assert!(report.len() < 200_000 && report.contains("2001 increments"));
    for title in [
        "The deformed body",
        "Stress against strain",
        "ξ against temperature",
        "Residual histories",
    ] {
        assert!(
            report.contains(&format!("aria-label=\"{title}\"")),
            "{title}"
        );
    }
    assert!(!report.contains("NaN"));
    // A second run leaves no frame of the first.
    job.sma("run job.inp --out out --frames 3").unwrap();
    assert_eq!(frames(&job).len(), 3);
    assert!(!job.directory().join("out/job_0004.vtu").exists());
}

#[test]
fn text_from_a_deck_stays_text() {
    let markup = "<script>alert(1)</script>";
    let deck = CAE
        .replace("*Heading", &format!("*Heading\n{markup}"))
        .replace("\nU,", &format!("\n{markup}"));
    let (job, outcome) = run(&deck, "");
    outcome.unwrap();
    let report = read(&job, "report.html").to_lowercase();
    assert_eq!(report.matches("&lt;script&gt;").count(), 3);
    assert!(!report.contains("<script") && !report.contains("src=") && !report.contains("url("));
}

#[test]
fn a_failed_run_shows_its_last_converged_increment() {
    let (job, outcome) = run(&ROD.replacen("INC=1000", "INC=3", 1), "");
    outcome.unwrap_err();
    assert_close(
        &field(&frames(&job).pop().unwrap(), "temperature"),
        &[306.1; 11],
    );
    assert!(read(&job, "report.html").contains("The run stopped early"));
}

#[test]
fn an_input_file_named_like_the_results_is_not_overwritten() {
    let job = Job::new();
    job.write("job.dat", ROD);
    assert!(
        job.sma("run job.dat --out .")
            .unwrap_err()
            .contains("is not a result file")
    );
    assert_eq!(
        fs::read_to_string(job.directory().join("job.dat")).unwrap(),
        ROD
    );
}

#[test]
fn another_programs_tables_are_moved_aside() {
    let job = Job::new();
    job.write("job.inp", CAE);
    job.write("job.dat", "\n theirs");
    job.sma("run job.inp --out .").unwrap();
    assert_eq!(
        fs::read_to_string(job.directory().join("job.dat.bak")).unwrap(),
        "\n theirs"
    );
}

#[cfg(unix)]
#[test]
fn the_series_finds_its_frames_under_an_odd_name() {
    let (job, name) = (Job::new(), "a&\"<\t\n\u{1}\\é");
    job.write(&format!("{name}.inp"), CAE);
    job.sma(&format!("run {name}.inp --out out")).unwrap();
    assert!(read(&job, &format!("{name}.pvd")).contains("file=\"a&amp;&quot;&lt;____é_0002.vtu\""));
    assert!(read(&job, "a&\"<____é_0002.vtu").contains("<Piece"));
}

/// The file is sparse, and reading it would find NUL bytes.
#[test]
fn a_deck_past_the_size_limit_is_refused_unread() {
    let job = Job::new();
    job.write("job.inp", "*INCLUDE, INPUT=mesh.inp\n");
    let mesh = fs::File::create(job.directory().join("mesh.inp")).unwrap();
    for (size, deck) in [((1 << 30) - 1, "job"), ((1 << 30) + 1, "mesh")] {
        mesh.set_len(size).unwrap();
        let refusal = job.sma(&format!("run {deck}.inp")).unwrap_err();
        assert!(
            refusal.contains(&format!("mesh.inp: with its {size} bytes")),
            "{refusal}"
        );
    }
}

/// The left cube is pulled through its pilot node, which a second step lets go of.
#[test]
fn the_history_follows_a_driven_node_as_abaqus_ramps_its_support_away() {
    let supports = &CAE[CAE.find("Left.Base").unwrap()..CAE.find("*Initial").unwrap()];
    let deck = CAE.replace(
        "*Cload, amplitude=Amp-1\nRP, 3, 65.",
        "*Boundary\nRP, 3, 3, 0.002",
    );
    let deck = deck.replace("*Node Print\nU,\n", "")
        + &format!("*Step\n*Static, direct\n0.25, 1.\n*Boundary, op=NEW\n{supports}*End Step\n");
    let (job, outcome) = run(&deck, "");
    outcome.unwrap();
    let history = job.history("out/job");
    assert_close(&history["F3 RP"], &[32.5, 65.0, 48.75, 32.5, 16.25, 0.0]);
    assert_close(&history["U3 RP"], &[1e-3, 2e-3, 1.5e-3, 1e-3, 0.5e-3, 0.0]);
    assert_close(
        &history["peak_principal_strain"],
        &[1e-3, 2e-3, 1.5e-3, 1e-3, 1e-3, 1e-3],
    );
    let report = read(&job, "report.html");
    assert!(
        report.contains("aria-label=\"Force against displacement\"")
            && report.contains("is 0.200%, at time 1 in element 1,")
    );
}

/// A lone brick has nothing but its hourglass control to bend with.
#[test]
fn much_hourglass_energy_gets_a_warning() {
    let pulled = CAE.replace("C3D8", "C3D8R");
    assert!(!run(&pulled, "").1.unwrap().contains("hourglass"));
    let bent = pulled.replace("RP, 3, 65.", "RP, 3, 65.\nLeft.7, 1, 5.");
    assert!(
        run(&bent, "")
            .1
            .unwrap()
            .contains("hourglass control of the C3D8R elements holds")
    );
}

/// The strut is crimped far from where it began, and lies along no global axis.
#[test]
fn a_strut_fills_its_picture() {
    let (job, outcome) = run(include_str!("../../examples/frame.inp"), "");
    outcome.unwrap();
    let report = read(&job, "report.html");
    let picture = report.split("The deformed body").nth(1).unwrap();
    let body = picture.split("<g ").nth(1).unwrap();
    let numbers: Vec<f64> = (body.split("d=\"M").skip(1))
        .flat_map(|path| path.split('Z').next().unwrap().split(' '))
        .map(|number| number.parse().unwrap())
        .collect();
    let across = || numbers.iter().step_by(2).copied();
    let (left, right) = (across().fold(560.0, f64::min), across().fold(0.0, f64::max));
    assert!((0.0..30.0).contains(&left) && (530.0..560.0).contains(&right));
}
