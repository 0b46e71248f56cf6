//! Runs in the CalculiX that `SMA_CCX` names, which must be able to load external behaviours.

use crate::process::{skip, succeed};
use crate::{Deck, LIBRARIES, REAL_ALLOY, niti50, tables};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const UMAT: &str = "@ABAQUS_SMA_UMAT";
pub const LARGE: &str = "@ABAQUSNL_SMA_UMAT";
pub const NATIVE: &str = "@SMA_FUNC";
pub const PROJECTION: &str = "@SMA_PP";

pub struct Ccx(PathBuf);

impl Ccx {
    pub fn find() -> Option<Self> {
        let program = std::env::var_os("SMA_CCX").filter(|path| !path.is_empty());
        if program.is_none() {
            skip("SMA_CCX does not name a ccx with external behaviours");
        }
        program.map(|path| Self(path.into()))
    }

    fn command(&self, folder: &Path, threads: &str) -> Command {
        let mut ccx = Command::new(&self.0);
        ccx.current_dir(folder).arg("job");
        ccx.env("LD_LIBRARY_PATH", &*LIBRARIES)
            .env("OMP_NUM_THREADS", threads);
        ccx
    }

    /// Returns the .dat file of a job that ran to its end with no complaint from the plugin.
    pub fn run(&self, name: &str, deck: &Deck) -> PathBuf {
        self.run_allowing(name, deck, false)
    }

    /// The same for a job so harsh that the plugin may ask for a smaller increment.
    pub fn run_with_retries(&self, name: &str, deck: &Deck) -> PathBuf {
        self.run_allowing(name, deck, true)
    }

    fn run_allowing(&self, name: &str, deck: &Deck, retries: bool) -> PathBuf {
        let folder = deck.write(name);
        let output = succeed(&mut self.command(&folder, "1"));
        assert!(String::from_utf8_lossy(&output.stdout).contains("Job finished"));
        let stderr = String::from_utf8_lossy(&output.stderr);
        // The paper's card has no detwinning.
        let is_harmless = |line: &str| {
            line.contains("has no detwinning") || retries && line.contains("must retry")
        };
        assert!(
            stderr
                .lines()
                .all(|line| !line.contains("SMA ") || is_harmless(line)),
            "{stderr}"
        );
        folder.join("job.dat")
    }

    /// Runs a job on two threads. Returns whether it succeeded, and the plugin's one message.
    pub fn complaint(&self, name: &str, deck: &Deck) -> (bool, String) {
        let output = self.command(&deck.write(name), "2").output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let lines = Vec::from_iter(
            stderr
                .lines()
                .filter(|line| line.starts_with("SMA ") && !line.contains("has no detwinning")),
        );
        assert_eq!(lines.len(), 1, "{stderr}");
        (output.status.success(), lines[0].to_owned())
    }

    /// At CalculiX's default tolerances, under each small-strain name.
    fn assert_matches_harness(&self, name: &str, deck: &Deck) {
        let ours = deck.run_in_harness(name);
        for interface in [UMAT, NATIVE, PROJECTION] {
            let theirs = self.run(
                &format!("{name}{interface}"),
                &deck.replace(PROJECTION, interface),
            );
            let mut sma = Command::new(env!("CARGO_BIN_EXE_sma"));
            let output = succeed(
                sma.arg("compare")
                    .args([&ours, &theirs])
                    .args(["--tolerance", "1e-3"]),
            );
            println!(
                "{name}, {interface}\n{}",
                String::from_utf8_lossy(&output.stdout)
            );
        }
    }
}

/// The one-element Abaqus example, under a name that CalculiX can load.
fn cube(interface: &str) -> Deck {
    let section = "*SOLID SECTION, ELSET=EALL, MATERIAL=NITI50\n";
    let deck = Deck::example("abaqus/cube.inp").replace(section, "");
    deck.replace("*INITIAL", &format!("{section}*INITIAL"))
        .replace("NITI50", interface)
}

/// Checks the answer that the Abaqus example promises: σ = E_M (ε − H) at 6 % strain.
fn assert_cube_peaks_and_recovers(dat: &Path) {
    let axial = Vec::from_iter(tables(dat, "stresses").iter().map(|table| table[0][4]));
    let peak = axial.iter().copied().fold(0., f64::max);
    assert!((peak - 23000. * (0.06 - 0.033)).abs() < 0.01, "{axial:?}");
    assert!(axial.last().unwrap().abs() < 0.01, "{axial:?}");
}

#[test]
fn the_abaqus_example_gives_its_promised_stress_in_the_harness() {
    assert_cube_peaks_and_recovers(&Deck::example("abaqus/cube.inp").run_in_harness("cube"));
}

#[test]
fn the_papers_bar_matches_the_harness() {
    let Some(ccx) = Ccx::find() else { return };
    let bar = Deck::example("calculix/bar.inp");
    ccx.assert_matches_harness("bar", &bar);
    ccx.assert_matches_harness(
        "bar-real-alloy",
        &bar.with_props(&niti50(300., &REAL_ALLOY)),
    );
}

#[test]
fn the_spring_matches_the_harness() {
    let Some(ccx) = Ccx::find() else { return };
    let spring = Deck::example("calculix/spring.inp");
    ccx.assert_matches_harness("spring", &spring);
    ccx.assert_matches_harness(
        "spring-real-alloy",
        &spring.with_props(&niti50(340., &REAL_ALLOY)),
    );
}

#[test]
fn the_cantilever_turns_far_shows_hysteresis_and_comes_back() {
    let Some(ccx) = Ccx::find() else { return };
    let tips = tables(
        &ccx.run("cantilever", &Deck::example("calculix/cantilever.inp")),
        "displacements",
    );
    assert_eq!(tips.len(), 80, "no increment should be cut back");

    // The set's first and last nodes are on the bottom and the top of the 1 mm tip.
    let (bottom, top) = (&tips[39][0], tips[39].last().unwrap());
    let angle = (bottom[2] - top[2])
        .atan2(1. + top[3] - bottom[3])
        .to_degrees();
    let [loading, unloading, end] = [23, 55, 79].map(|increment| tips[increment][0][3]);
    println!(
        "cantilever: {angle:.1} degrees; {loading} mm out, {unloading} mm back, {end} mm left"
    );
    assert!(angle > 45. && unloading > 1.1 * loading && end.abs() < 1e-3);
}

#[test]
fn a_rigid_quarter_turn_under_abaqusnl_only_turns_the_stress() {
    let Some(ccx) = Ccx::find() else { return };
    // The cube is stretched along x with its volume kept, then turned about z in ten steps.
    let corners = [(0., 0.), (1., 0.), (1., 1.), (0., 1.)];
    let step = |turn: i32| {
        let (sin, cos) = (9. * f64::from(turn)).to_radians().sin_cos();
        let held = (0..8).map(|n| {
            let (x, y) = corners[n % 4];
            let (u, v) = (
                1.025 * x * cos - y / 1.025 * sin - x,
                1.025 * x * sin + y / 1.025 * cos - y,
            );
            format!(
                "{0}, 1, 1, {u:.12}\n{0}, 2, 2, {v:.12}\n{0}, 3, 3, 0.\n",
                n + 1
            )
        });
        let held = String::from_iter(held);
        format!(
            "*STEP, NLGEOM\n*STATIC\n*BOUNDARY\n{held}*EL PRINT, ELSET=EALL\nS, SDV\n*END STEP\n"
        )
    };
    let dat = ccx.run(
        "turn",
        &cube(LARGE).with_steps(&String::from_iter((0..=10).map(step))),
    );

    let (stress, state) = (
        tables(&dat, "stresses"),
        tables(&dat, "internal state variables"),
    );
    let (before, after) = (&stress[0][0], &stress[10][0]);
    assert!(state[0][0][2] > 0.3 && (state[10][0][2] - state[0][0][2]).abs() < 1e-6);
    assert!(before[2] > 100. && (after[3] - before[2]).hypot(after[2] - before[3]) < 1e-3);
}

#[test]
fn frequencies_follow_the_elastic_modulus_of_the_current_state() {
    let Some(ccx) = Ccx::find() else { return };
    let bar = Deck::example("calculix/bar.inp")
        .replace(PROJECTION, UMAT)
        .replace("*USER", "*DENSITY\n6.5e-3\n*USER");
    // All martensite, with no net transformation strain.
    let cool = "*STEP\n*STATIC\n*BOUNDARY\nNALL, 1, 3\n*TEMPERATURE\nNALL, 150.\n*END STEP\n";
    let modes = |step| format!("{step}\n*FREQUENCY\n2\n*BOUNDARY, OP=NEW\nROOT, 1, 3\n*END STEP\n");
    let first_eigenvalue = |name: &str, deck: Deck| {
        let text = std::fs::read_to_string(ccx.run(name, &deck)).unwrap();
        let mut fields = text
            .lines()
            .map(|line| Vec::from_iter(line.split_whitespace()));
        fields.find(|row| row.first() == Some(&"1")).unwrap()[1]
            .parse::<f64>()
            .unwrap()
    };

    // With alpha = 0 nothing is under stress, which would stiffen the bar too.
    let mut props = niti50(300., &[]);
    props[3] = 0.;
    let bar = bar.with_props(&props);
    let card = &bar.0[bar.0.find("*USER MATERIAL").unwrap()..bar.0.find("*DEPVAR").unwrap()];
    let hooke = bar
        .replace(card, "*ELASTIC\n1., 0.33\n")
        .replace(UMAT, "HOOKE");
    let unit = first_eigenvalue("modes-hooke", hooke.with_steps(&modes("*STEP")));
    // Under @ABAQUSNL, CalculiX itself stops at the logarithm of a mode shape.
    for interface in [UMAT, NATIVE, PROJECTION] {
        for (steps, modulus) in [
            (modes("*STEP"), 32500.),
            (format!("{cool}{}", modes("*STEP, PERTURBATION")), 23000.),
        ] {
            let deck = bar.replace(UMAT, interface).with_steps(&steps);
            let ratio = first_eigenvalue("modes", deck) / (unit * modulus);
            assert!(
                (ratio - 1.).abs() < 1e-5,
                "{interface} at E = {modulus}: {ratio}"
            );
        }
    }
}

#[test]
fn a_numbered_name_and_sixteen_constants_with_a_line_for_their_temperature_run() {
    let Some(ccx) = Ccx::find() else { return };
    let deck = cube("@ABAQUS_SMA_UMAT@2").with_props(&niti50(310., &[3., 0.5, 0.5, 0.5, 0.5]));
    assert!(deck.0.contains("0.5\n0.0\n*DEPVAR"));
    assert_cube_peaks_and_recovers(&ccx.run("sixteen", &deck));
}

#[test]
fn each_mistake_in_a_deck_stops_the_job_with_one_message() {
    let Some(ccx) = Ccx::find() else { return };
    let bar = Deck::example("calculix/bar.inp").replace(PROJECTION, UMAT);
    let modes = "*STEP\n*FREQUENCY\n2\n*END STEP\n";
    for interface in [UMAT, NATIVE, PROJECTION] {
        let bar = bar.replace(UMAT, interface);
        let bad_mf = bar.replace("194.", "236.");
        for (deck, words) in [
            (
                bad_mf
                    .replace("*DEPVAR", "*DENSITY\n1.\n*DEPVAR")
                    .with_steps(modes),
                "Mf = 236",
            ),
            (bad_mf, "Mf = 236"),
            (bar.replace("*DEPVAR\n64", "*DEPVAR\n7"), "NSTATV = 7"),
            (bar.replace("*DEPVAR\n64\n", ""), "NSTATV = 0"),
            // CalculiX cuts a field at 20 characters.
            (
                bar.replace("22.e-6", "2.200000000000000e-05"),
                "alpha = 2.2 ",
            ),
            (bar.replace(interface, "@SMA_UMAT"), UMAT),
            (bar.replace(interface, "@SMA"), UMAT),
            (bar.replace(interface, "@ABAQUS_SMA_FUNC"), UMAT),
        ] {
            let (finished, message) = ccx.complaint("slip", &deck);
            assert!(
                !finished && message.contains(words),
                "{interface}, {finished}: {message}"
            );
        }
    }
}

#[test]
fn a_deck_without_temperatures_is_warned_of_or_runs_at_t0() {
    let Some(ccx) = Ccx::find() else { return };
    let without =
        |name| cube(name).replace("*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 310.\n", "");
    assert!(
        ccx.complaint("no-temperature", &without(UMAT))
            .1
            .contains("temperature field")
    );
    assert_cube_peaks_and_recovers(&ccx.run("no-temperature-native", &without(NATIVE)));
}
