//! Decks as people save them give the same model as clean ones.

use std::fs;

use super::support::{BAR, CAE, ROD, STEPS, edit, normalised, parse};
use crate::fe::deck::read;

#[test]
fn spelling_and_encoding_do_not_matter() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("job.inp");
    for deck in [BAR, ROD, STEPS, CAE] {
        let lines = |change: fn(&str) -> String| {
            deck.lines()
                .map(|line| change(line) + "\n")
                .collect::<String>()
                .into_bytes()
        };
        let variants = [
            deck.to_lowercase().into_bytes(),
            deck.to_uppercase().into_bytes(),
            deck.replace('\n', "\r\n").into_bytes(),
            deck.replace('\n', "\r").into_bytes(),
            deck.replace('\n', "\n\n").into_bytes(),
            deck.replace(',', "\t,\t").into_bytes(),
            deck.replace("E-", "D-").into_bytes(),
            deck.trim_end().into(),
            format!("\u{feff}{deck}").into_bytes(),
            format!("\u{feff}{deck}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            [b"** 20 \xb0C\n", deck.as_bytes()].concat(),
            lines(|line| format!("  {line},")),
            lines(|line| format!("{line},,,")),
            lines(|line| {
                if line.starts_with('*') {
                    line.into()
                } else {
                    line.replace(',', "\t")
                }
            }),
            lines(|line| {
                if line.starts_with("**") || !line.starts_with('*') {
                    line.into()
                } else {
                    line.replace(',', ",\n")
                }
            }),
        ];
        let clean = normalised(parse(deck).unwrap());
        for (index, bytes) in variants.iter().enumerate() {
            fs::write(&path, bytes).unwrap();
            let model = read(&path).unwrap_or_else(|error| panic!("variant {index}: {error}"));
            assert!(normalised(model) == clean, "variant {index}");
        }
    }
}

#[test]
fn element_lines_continue_and_names_may_come_before_their_definition() {
    let clean = normalised(parse(STEPS).unwrap());
    let continued = edit(STEPS, "1, 1, 2, 3, 4, 5,", "1, 1, 2, 3,\n** more\n4, 5\n");
    assert_eq!(normalised(parse(&continued).unwrap()), clean);
    let section = "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL\n";
    let early = format!("{section}{}", edit(STEPS, section, ""));
    assert_eq!(normalised(parse(&early).unwrap()), clean);
}

#[test]
fn includes_nest_and_may_hold_bare_data() {
    let directory = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(directory.path().join(name), text).unwrap();
    let nodes = &STEPS[STEPS.find("1, 0., 0., 0.").unwrap()..STEPS.find("*ELEMENT").unwrap()];
    fs::create_dir(directory.path().join("my mesh")).unwrap();
    write("my mesh/nodes.txt", nodes);
    write("my mesh/all.inp", "*include, input=NODES.TXT");
    write(
        "job.inp",
        &edit(STEPS, nodes, "*INCLUDE, INPUT=\"my mesh\\all.inp\"\n"),
    );
    let read = || read(&directory.path().join("job.inp"));
    assert_eq!(
        normalised(read().unwrap()),
        normalised(parse(STEPS).unwrap())
    );

    write("my mesh/nodes.txt", "1, 0., 0., 0.\n2, x");
    assert!(
        read()
            .unwrap_err()
            .to_string()
            .contains("nodes.txt:2: the coordinate \"x\"")
    );
    write("my mesh/nodes.txt", "*INCLUDE, INPUT=../job.inp");
    assert!(
        read()
            .unwrap_err()
            .to_string()
            .contains("nodes.txt:1: the includes form a cycle")
    );
}
