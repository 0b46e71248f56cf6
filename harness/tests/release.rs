//! The `sma` command against each release: its flags, its output files and its material files.
//! tests/release/record took the expected values from those releases.

#[path = "../../tests/release/folders.rs"]
mod folders;
#[allow(dead_code, reason = "shared with the other tests of the command")]
mod job;

use folders::RELEASES;
use job::Job;
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn find(release: &str, path: &str) -> Option<PathBuf> {
    folders::old(&checkout(), release, path).map(|path| checkout().join(path))
}

fn old(release: &str, path: &str) -> PathBuf {
    find(release, path).expect(path)
}

fn read(path: PathBuf) -> String {
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// A job whose folder holds the inputs of commands.txt.
fn job_with_inputs(release: &str) -> Job {
    let job = Job::new();
    for (from, to) in [
        ("materials", "materials"),
        ("examples/abaqus", "examples/abaqus"),
        ("../../../examples/calibration", "calibration"),
        ("../../../examples/paths", "paths"),
    ] {
        let folder = job.directory().join(to);
        fs::create_dir_all(&folder).unwrap();
        for file in fs::read_dir(old(release, from))
            .unwrap()
            .map(Result::unwrap)
        {
            if file.path().is_file() {
                fs::copy(file.path(), folder.join(file.file_name())).unwrap();
            }
        }
    }
    job
}

#[test]
fn every_flag_keeps_its_name_and_its_values() {
    for (release, count) in RELEASES.into_iter().zip([25, 39]) {
        let job = Job::new();
        let values = |line: &str| {
            let listed = line.split("[possible values: ").nth(1).unwrap_or("]");
            let listed = listed.split(']').next().unwrap().split_terminator(", ");
            Vec::from_iter(listed.map(String::from))
        };
        let mut flags = 0;
        for help in read(old(release, "help.txt")).split("Usage: sma ").skip(1) {
            let command = help.split(' ').next().unwrap();
            let today = job.sma(&format!("{command} -h")).unwrap();
            for line in help.lines().filter(|line| line.trim().starts_with("--")) {
                let flag = line.split_whitespace().next().unwrap();
                let (_, after) = today.split_once(&format!("  {flag} ")).expect(flag);
                let kept = values(after.split("  --").next().unwrap());
                for value in values(line) {
                    assert!(kept.contains(&value), "sma {command} {flag} {value}");
                }
                flags += 1;
            }
        }
        assert_eq!(flags, count);
    }
}

/// Every key of `then` is in `now`, at any depth, with a value of the same kind.
fn assert_keys_kept(then: &Value, now: Option<&Value>, key: &str) {
    let now = now.unwrap_or_else(|| panic!("{key} is gone"));
    let kind = std::mem::discriminant::<Value>;
    assert_eq!(kind(then), kind(now), "{key}: {then} is now {now}");
    for (name, value) in then.as_object().into_iter().flatten() {
        assert_keys_kept(value, now.get(name), &format!("{key}.{name}"));
    }
    if let (Some(then), Some(now)) = (then.get(0), now.get(0)) {
        assert_keys_kept(then, Some(now), &format!("{key}[0]"));
    }
}

/// The same fields, and numbers that differ only in their last digits.
#[track_caller]
fn assert_same_fields<'a>(then: &str, now: impl IntoIterator<Item = &'a str>, floor: f64) {
    let now = Vec::from_iter(now);
    let same = |(a, b): (&str, &&str)| match (a.trim().parse::<f64>(), b.trim().parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() <= floor + 1e-9 * a.abs(),
        _ => a == *b,
    };
    let kept = then.split(',').count() == now.len() && then.split(',').zip(&now).all(same);
    assert!(kept, "was {then}\nis {now:?}");
}

#[test]
fn its_command_lines_write_the_same_files_keys_and_numbers() {
    for release in RELEASES {
        let job = job_with_inputs(release);
        let commands = read(old(release, "commands.txt"));
        for command in commands.lines().filter(|line| !line.starts_with('#')) {
            job.sma(command).unwrap();
        }
        let new = |file: &str| job.directory().join(file);
        for file in read(old(release, "outputs.txt")).lines() {
            assert!(new(file).is_file(), "{file} is no longer written");
        }
        for file in ["out/run/summary.json", "out/fit/fit.json"] {
            let [then, now] =
                [old(release, file), new(file)].map(|f| read(f).parse::<Value>().unwrap());
            assert_keys_kept(&then, Some(&now), file);
        }

        job.write("old.dat", read(old(release, "out/run/cube.dat")));
        job.sma("compare old.dat out/run/cube.dat --strict --tolerance 1e-6 --absolute 1e-9")
            .unwrap();

        // Columns may be added at the end.
        for file in ["out/point/point.csv", "out/run/cube_history.csv"] {
            let Some(then) = find(release, file) else {
                continue;
            };
            let [then, now] = [then, new(file)].map(read);
            assert_eq!(then.lines().count(), now.lines().count());
            for (then, now) in then.lines().zip(now.lines()) {
                assert_same_fields(then, now.split(',').take(then.split(',').count()), 1e-6);
            }
        }
    }
}

#[test]
fn its_material_files_give_the_same_cards() {
    for release in RELEASES {
        let job = job_with_inputs(release);
        let cards = |text: &str| {
            let lines = text.lines().filter(|line| !line.starts_with("**"));
            Vec::from_iter(lines).join(",")
        };
        let files = fs::read_dir(old(release, "materials"))
            .unwrap()
            .map(|file| file.unwrap().file_name());
        let names = Vec::from_iter(
            files.filter_map(|name| Some(name.to_str()?.strip_suffix(".toml")?.to_owned())),
        );
        assert!(names.len() >= 4);
        for material in names {
            for host in ["abaqus", "calculix"] {
                let then = read(old(release, &format!("materials/{material}.{host}")));
                let now = job.sma(&format!("card materials/{material}.toml --host {host}"));
                assert_same_fields(&cards(&then), cards(&now.unwrap()).split(','), 0.);
            }
        }
    }
}
