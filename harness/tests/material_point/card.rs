//! The cards, read back by the solvers.

use std::io::Write;
use std::process::Command;

use crate::alloy::{Alloy, Bar, PAPER};
use crate::scratch::{ACTUATOR, NITI50, NITINOL, Scratch, assert_near};

/// With 11, 16 and 21 constants, and an α whose digits would not fit a field.
fn alloys() -> [Alloy; 3] {
    let plain = Alloy {
        alpha: 1.234_567_890_123_456e-5,
        n: [0.0; 4],
        ..PAPER
    };
    let smooth = Alloy {
        law: "smooth",
        n: [0.5, 0.6, 0.7, 0.4],
        ..plain
    };
    [
        plain,
        smooth,
        Alloy {
            h_min: 0.01,
            k: 0.02,
            sigma_crit: 10.0,
            d: 0.05,
            ..smooth
        },
    ]
}

/// A unit cube that is loaded to 120 MPa when hot, cooled, and heated part of the way.
fn cube(alloy: &Alloy, host: &str) -> Scratch {
    let scratch = Scratch::with(&[("m.toml", &alloy.toml())]);
    let card = scratch.sma(&format!("card m.toml --host {host}"));
    let mut deck = cube_of(&card, names(&card)[0], 340.0);
    for temperature in [340, 232, 295] {
        deck += &format!(
            "*STEP, INC=1000\n*STATIC\n0.1,1.,1e-5,0.1\n*DLOAD\n1,P2,-120.\n*TEMPERATURE\nALL,{temperature}.\n\
             *NODE PRINT, NSET=TIP\nU\n*END STEP\n"
        );
    }
    scratch.write("cube.inp", deck);
    scratch
}

pub fn names(card: &str) -> Vec<&str> {
    card.lines()
        .filter_map(|line| line.strip_prefix("*MATERIAL, NAME="))
        .collect()
}

/// The model of a unit cube that is free to stretch along z.
pub fn cube_of(card: &str, name: &str, temperature: f64) -> String {
    format!(
        "*NODE, NSET=ALL\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n\
         *ELEMENT, TYPE=C3D8, ELSET=CUBE\n1,1,2,3,4,5,6,7,8\n*NSET, NSET=BASE\n1,2,3,4\n*NSET, NSET=TIP\n7\n\
         {card}*SOLID SECTION, ELSET=CUBE, MATERIAL={name}\n*BOUNDARY\nBASE,3,3\n1,1,2\n2,2,2\n\
         *INITIAL CONDITIONS, TYPE=TEMPERATURE\nALL,{temperature:?}\n"
    )
}

/// A CalculiX that loads libraries.
pub fn calculix() -> Option<impl Fn(&Scratch)> {
    let Some(ccx) = std::env::var_os("SMA_CCX") else {
        // Unlike `eprintln!`, this gets past the test runner's capture.
        let _ = writeln!(
            std::io::stderr(),
            "SKIPPED: SMA_CCX does not name a ccx with external behaviours"
        );
        return None;
    };
    Some(move |scratch: &Scratch| {
        let library = std::env::current_exe().unwrap().with_file_name("libsma.so");
        std::fs::copy(&library, scratch.path("libSMA.so")).unwrap();
        let output = Command::new(&ccx)
            .arg("cube")
            .current_dir(scratch.folder())
            .env("LD_LIBRARY_PATH", scratch.folder())
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&output.stdout);
        assert!(
            log.contains("Job finished") && !log.contains("*ERROR"),
            "{log}"
        );
    })
}

fn assert_closed_form(alloy: &Alloy, results: &str) {
    let mut bar = Bar::default();
    let expected = [232.0, 295.0].map(|temperature| alloy.strain(&mut bar, temperature, 120.0))[1];
    let stretch: f64 = results.split_whitespace().last().unwrap().parse().unwrap();
    assert_near(stretch, expected, 1e-3 * expected);
}

#[test]
fn the_harness_reads_both_cards() {
    for (alloy, host) in alloys()
        .into_iter()
        .flat_map(|alloy| [(alloy, "abaqus"), (alloy, "calculix")])
    {
        let scratch = cube(&alloy, host);
        scratch.sma("run cube.inp --out out");
        assert_closed_form(&alloy, &scratch.read("out/cube.dat"));
    }
}

#[test]
fn calculix_reads_its_card() {
    let Some(solve) = calculix() else { return };
    for alloy in alloys() {
        let scratch = cube(&alloy, "calculix");
        solve(&scratch);
        assert_closed_form(&alloy, &scratch.read("cube.dat"));
    }
}

#[test]
fn parallel_projection_is_offered_and_not_imposed() {
    let scratch = Scratch::with_exports();
    scratch.calibrate("one-loop.csv");
    assert_eq!(
        names(&scratch.read("fit/calculix.inp")),
        ["@ABAQUS_SMA_UMAT"]
    );
    scratch.calibrate("one-loop.csv --parallel-projection");
    let card = scratch.sma("card fit/material.toml --host calculix --parallel-projection --nlgeom");
    assert!(names(&card) == ["@SMA_PP"] && card.ends_with("*DEPVAR\n64\n"));
    assert_eq!(card, scratch.read("fit/calculix.inp"));
    scratch.refuses(
        "card fit/material.toml --host abaqus --pp",
        "a CalculiX material",
    );
}

#[test]
fn ansys_gets_six_constants_a_line() {
    let scratch = Scratch::with(&[("plain.toml", NITI50), ("tube.toml", NITINOL)]);
    let commands = |card: String| {
        card.lines()
            .filter(|line| !line.starts_with('!'))
            .collect::<Vec<_>>()
            .join("\n")
    };
    assert_eq!(
        commands(scratch.sma("card plain.toml --host ansys")),
        "TB,USER,1,1,11\nTBTEMP,0\nTBDATA,1,32500.0,23000.0,0.33,2.2e-5,300.0,226.0\n\
         TBDATA,7,194.0,241.0,290.0,0.033,-0.1155\nTB,STATE,1,,12"
    );
    assert!(
        commands(scratch.sma("card tube.toml --host ansys"))
            .ends_with("TBDATA,31,1510.0,0.128\nTB,STATE,1,,24\nNROPT,UNSYM")
    );
}

#[test]
fn cards_follow_each_hosts_rules() {
    let scratch = Scratch::with(&[
        ("plain.toml", NITI50),
        ("smooth.toml", &alloys()[1].toml()),
        ("full.toml", ACTUATOR),
    ]);
    let sixteen = scratch.sma("card smooth.toml --host calculix");
    let data: Vec<_> = sixteen
        .lines()
        .filter(|line| !line.starts_with('*'))
        .collect();
    assert_eq!(
        data.iter()
            .map(|line| line.split(',').count())
            .collect::<Vec<_>>(),
        [8, 8, 1, 1]
    );
    assert!(
        data.iter()
            .flat_map(|line| line.split(", "))
            .all(|field| field.len() <= 20)
    );
    assert!(
        scratch
            .sma("card plain.toml --host calculix --nlgeom")
            .contains("NAME=@ABAQUSNL_SMA_UMAT\n")
    );
    assert!(
        scratch
            .sma("card plain.toml --host abaqus")
            .contains("NAME=NITI50\n*USER MATERIAL, CONSTANTS=11\n")
    );
    assert!(
        scratch
            .sma("card full.toml --host abaqus")
            .contains("CONSTANTS=24, UNSYMM\n")
    );
}

#[test]
fn a_card_names_its_law_where_its_units_would_hide_it() {
    // In N/µm², E_M could be a Poisson's ratio.
    let file = "law = 'superelastic'\nE_A = 0.06\nE_M = 0.03\neps_L = 0.04\nT0 = 37\n\
                sigma_LS = 460e-6\nsigma_LE = 500e-6\nsigma_US = 240e-6\nsigma_UE = 210e-6\n";
    let scratch = Scratch::with(&[("m.toml", file)]);
    let card = scratch.sma("card m.toml --host calculix");
    assert!(
        card.contains("CONSTANTS=28") && card.contains("\n0.0, 1.0, 1.0, -7001.0, 37.0\n"),
        "{card}"
    );

    // Read back from a deck, it is the same law and the same card.
    scratch.write("m.inp", &card);
    let numbers = |card: &str| card[card.find("CONSTANTS").unwrap()..].to_owned();
    assert_eq!(
        numbers(&scratch.sma("card m.inp --host calculix")),
        numbers(&card)
    );
}
