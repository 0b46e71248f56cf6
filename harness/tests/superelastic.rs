//! `sma run` with the superelastic law, against its closed forms in uniaxial stress.

mod job;

use std::fs;

use job::Job;

const FRAME: &str = include_str!("../../examples/frame.inp");
const CUBE: &str = "*NODE, NSET=NALL\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n\
    *ELEMENT, TYPE=C3D8I, ELSET=E\n1,1,2,3,4,5,6,7,8\n*NSET, NSET=TOP\n5,6,7,8\n\
    *SOLID SECTION, ELSET=E, MATERIAL=M\n*BOUNDARY\n1,1,3\n2,2,3\n3,3,3\n4,3,3\n*MATERIAL, NAME=M\n";
const KEYWORDS: &str = "*ELASTIC\n60000., 0.3\n*SUPERELASTIC, NONASSOCIATED=0.\n\
    25000., 0.3, 0.04, 400., 440., 200., 160., 600.\n37., 6., 6.\n*SUPERELASTIC HARDENING\n1000., 0.08\n1200., 0.1\n";
const USER: &str = "*DEPVAR\n31\n*USER MATERIAL, CONSTANTS=20\n60000., 0.3, 25000., 0.3, 0.04, 6., 400., 440.\n\
    37., 6., 200., 160., 600., 0., 0., 2.\n1000., 0.08, 1200., 0.1\n";
const WARM: &str = "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 37.\n";
/// Halfway up the loading plateau, ξ = ½ and E is the mean.
const HALFWAY: f64 = 0.02 + 420.0 / 42500.0;

/// Takes the cube to each strain in a step of its own. Returns what was printed.
fn pull(
    job: &Job,
    material: &str,
    large: bool,
    strains: &[f64],
    flags: &str,
) -> Result<String, String> {
    let step = |strain: &f64| {
        let (step, stretch) = if large {
            ("*STEP, NLGEOM", strain.exp_m1())
        } else {
            ("*STEP", *strain)
        };
        format!(
            "{step}\n*STATIC\n*BOUNDARY\nTOP, 3, 3, {stretch:.13e}\n*EL PRINT, ELSET=E\nSDV\n*END STEP\n"
        )
    };
    job.write(
        "job.inp",
        [
            CUBE,
            material,
            &strains.iter().map(step).collect::<String>(),
        ]
        .concat(),
    );
    job.sma(&format!("run job.inp --out out{flags}"))
}

#[track_caller]
fn assert_stresses(job: &Job, expected: &[f64]) {
    let found = &job.history("out/job")["peak_von_mises"];
    assert_eq!(found.len(), expected.len(), "{found:?}");
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() < 1e-4),
        "{found:?}"
    );
}

/// Elastic, on the plateau, as martensite, yielding, and back with its plastic strain of 0.006.
#[test]
fn both_forms_of_the_card_follow_the_closed_form_in_small_and_large_strain() {
    let job = Job::new();
    for material in [KEYWORDS, USER] {
        for large in [false, true] {
            for flags in ["", " --algorithm return-mapping"] {
                let strains = [0.005, HALFWAY, 0.07, 0.09, 0.007];
                let printed =
                    pull(&job, &[material, WARM].concat(), large, &strains, flags).unwrap();
                assert!(!printed.contains("warning"), "{printed}");
                assert_stresses(&job, &[300.0, 420.0, 750.0, 1100.0, 60.0]);
            }
        }
    }
}

#[test]
fn the_fraction_is_the_first_and_the_21st_state_variable_whatever_the_scheme() {
    let job = Job::new();
    let printed = pull(
        &job,
        &[USER, WARM].concat(),
        false,
        &[HALFWAY],
        " --scheme closest-point",
    );
    assert!(
        printed
            .unwrap()
            .contains("--scheme is for the Boyd-Lagoudas law")
    );
    let dat = fs::read_to_string(job.directory().join("out/job.dat")).unwrap();
    let row: Vec<_> = dat
        .lines()
        .last()
        .unwrap()
        .split_whitespace()
        .skip(2)
        .collect();
    assert_eq!(
        (row.len(), row[0], row[20]),
        (24, "5.000000E-01", "5.000000E-01")
    );
}

#[test]
fn without_a_temperature_it_is_at_zero_and_says_so() {
    let (job, stress) = (Job::new(), 420.0 - 6.0 * 37.0);
    let printed = pull(&job, USER, false, &[0.02 + stress / 42500.0], "").unwrap();
    assert!(printed.contains("so it is at 0, as in Abaqus") && printed.contains("moves by -222"));
    assert_stresses(&job, &[stress]);
    let unmoved = KEYWORDS.replace("37., 6., 6.", "37.");
    assert!(
        !pull(&job, &unmoved, false, &[HALFWAY], "")
            .unwrap()
            .contains("warning")
    );
}

/// Shape setting: the second step makes the stretched shape the free one.
#[test]
fn an_annealing_step_frees_the_shape_of_stress() {
    let (job, annealed) = (Job::new(), USER.replace("=20", "=16"));
    let annealed = annealed.replace("0., 2.\n1000., 0.08, 1200., 0.1", "1., 2.") + WARM;
    for large in [false, true] {
        pull(&job, &annealed, large, &[0.07, 0.07, 0.07 + HALFWAY], "").unwrap();
        assert_stresses(&job, &[750.0, 0.0, 420.0]);
    }
}

#[test]
fn what_the_law_cannot_take_is_named() {
    let job = Job::new();
    for (material, expected) in [
        (
            KEYWORDS.replace("400., 440.", "400., 390."),
            "sigma_LE = 390",
        ),
        (
            KEYWORDS.replace("HARDENING", "HARDENING MODIFICATIONS"),
            "HARDENING MODIFICATIONS is not supported",
        ),
        (
            KEYWORDS.replace("*ELASTIC\n60000., 0.3\n", ""),
            "must follow an isotropic *ELASTIC",
        ),
        (
            USER.to_owned() + "*EXPANSION\n1e-5\n",
            "*EXPANSION is not supported with the superelastic",
        ),
    ] {
        let refusal = pull(&job, &material, false, &[0.01], "").unwrap_err();
        assert!(
            refusal.contains(expected) && refusal.contains("job.inp:"),
            "{refusal}"
        );
    }
    let short = pull(&job, &USER.replace("\n31", "\n12"), false, &[0.01], "").unwrap();
    assert!(short.contains("a host needs *DEPVAR with 24"));
}

#[test]
fn the_example_frame_is_crimped_and_comes_back_on_a_lower_plateau() {
    let job = Job::new();
    job.write("frame.inp", FRAME);
    let printed = job.sma("run frame.inp --out out").unwrap();
    assert!(
        printed.contains("cutbacks: 0") && !printed.contains("warning"),
        "{printed}"
    );
    let history = job.history("out/frame");
    let (force, fraction) = (&history["F1 CROWNS"], &history["peak_martensite_fraction"]);
    assert_eq!(
        [history["U1 CROWNS"][39], fraction[39], fraction[79]],
        [-8.0, 1.0, 0.0]
    );
    // At the same diameter, the force follows the plateaus: 460 to 690 MPa going in, and half that coming out.
    let ratio = force[49] / force[29];
    assert!((0.4..0.7).contains(&ratio), "{ratio}");
    assert!((force[79] / force[39]).abs() < 1e-6, "it does not yield");
}

/// The curve is flat after its second pair. With the third it would give 1262.5.
#[test]
fn a_spare_hardening_pair_is_left_out_with_a_warning() {
    let job = Job::new();
    let material = include_str!("decks/spare-pair.inp");
    let material = &material[material.find("*DEPVAR").unwrap()..];
    let line = CUBE.lines().count() + 3;
    let warning = format!(
        "warning: job.inp:{line}: material M: PROPS(16) N_P = 2, but 3 hardening pairs follow"
    );
    let printed = pull(&job, &[material, WARM].concat(), false, &[0.12], "").unwrap();
    assert_eq!(printed.matches(&warning).count(), 1, "{printed}");
    assert_stresses(&job, &[1150.0]);

    for host in ["abaqus", "calculix", "ansys"] {
        let card = job.sma(&format!("card job.inp --host {host}")).unwrap();
        assert_eq!(card.matches(&warning).count(), 1, "{card}");
        assert!(card.contains("1150") && !card.contains("1300"), "{card}");
    }
}
