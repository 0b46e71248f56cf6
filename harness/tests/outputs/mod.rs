//! Runs a deck as `job.inp`, and reads what it leaves in `out`.

use std::fs;

use base64::{Engine, engine::general_purpose::STANDARD};

use crate::job::Job;

pub fn read(job: &Job, name: &str) -> String {
    fs::read_to_string(job.directory().join("out").join(name)).unwrap()
}

pub fn field(frame: &str, name: &str) -> Vec<f64> {
    array(frame, name, |bytes| f32::from_le_bytes(bytes).into())
}

pub fn array<const N: usize>(frame: &str, name: &str, number: fn([u8; N]) -> f64) -> Vec<f64> {
    let data = frame
        .split(&format!("Name=\"{name}\""))
        .nth(1)
        .unwrap()
        .split(['>', '<'])
        .nth(1)
        .unwrap();
    let bytes = STANDARD.decode(data).unwrap();
    assert_eq!(bytes[..8], (bytes.len() as u64 - 8).to_le_bytes());
    bytes[8..]
        .chunks(N)
        .map(|value| number(value.try_into().unwrap()))
        .collect()
}

pub fn assert_close(found: &[f64], expected: &[f64]) {
    let peak = expected
        .iter()
        .fold(0.0, |peak, value| value.abs().max(peak));
    assert_eq!(found.len(), expected.len());
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= 1e-6 * peak),
        "{found:?} is not {expected:?}"
    );
}

pub fn run(deck: &str, options: &str) -> (Job, Result<String, String>) {
    let job = Job::new();
    job.write("job.inp", deck);
    let outcome = job.sma(format!("run job.inp --out out {options}").trim());
    (job, outcome)
}
