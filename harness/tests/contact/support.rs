//! Meshes and runs that the tests share.

use std::collections::HashMap;
use std::fs;

use crate::job::Job;

/// A block of 2 × 1 × 1 with E = 1000 and ν = 0. Its punch goes down by 0.001, so it carries 2.
pub const TOOLS: &str = include_str!("../decks/tools.inp");

/// `deck` with each text replaced once.
pub fn edit(deck: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(deck.to_owned(), |deck, (old, new)| {
        assert!(deck.contains(old), "the deck has no {old}");
        deck.replacen(old, new, 1)
    })
}

/// A step of four increments.
pub fn step(cards: &str) -> String {
    format!("*STEP\n*STATIC, DIRECT\n0.25, 1.\n{cards}\n*END STEP\n")
}

pub struct Run {
    pub printed: String,
    pub history: HashMap<String, Vec<f64>>,
    pub summary: serde_json::Value,
    pub job: Job,
}

impl Run {
    pub fn new(deck: &str) -> Self {
        let job = Job::new();
        job.write("job.inp", deck);
        let printed = job.sma("run job.inp --out .").unwrap();
        let summary = fs::read_to_string(job.directory().join("summary.json")).unwrap();
        Self {
            printed,
            history: job.history("job"),
            summary: serde_json::from_str(&summary).unwrap(),
            job,
        }
    }

    /// The column of the history ends with these values, each within `tolerance`.
    #[track_caller]
    pub fn ends_with(&self, column: &str, expected: &[f64], tolerance: f64) {
        let found = &self.history[column];
        let pairs = found[found.len() - expected.len()..].iter().zip(expected);
        assert!(
            pairs
                .map(|(a, b)| (a - b).abs())
                .all(|error| error <= tolerance),
            "{column}: {found:?}"
        );
    }
}

/// Bricks over the unit cube, mapped by `place`, and numbered from `first`.
///
/// The node sets `<name>X0` to `<name>Z1` are its sides, and the surfaces of the same names their faces.
pub fn bricks(
    name: &str,
    kind: &str,
    first: usize,
    cells: [usize; 3],
    place: impl Fn([f64; 3]) -> [f64; 3],
) -> String {
    let [nx, ny, nz] = cells;
    let number = |[i, j, k]: [usize; 3]| first + i + (nx + 1) * (j + (ny + 1) * k);
    let mut deck = String::new();
    for at in (0..=nz).flat_map(|k| (0..=ny).flat_map(move |j| (0..=nx).map(move |i| [i, j, k]))) {
        let ([x, y, z], own) = (
            place([0, 1, 2].map(|a| at[a] as f64 / cells[a] as f64)),
            number(at),
        );
        deck += &format!("*NODE, NSET={name}\n{own}, {x:.12}, {y:.12}, {z:.12}\n");
        let is_cell = (0..3).all(|a| at[a] < cells[a]);
        if is_cell {
            let corners = [[0, 0], [1, 0], [1, 1], [0, 1]];
            let nodes = [0, 1].map(|k| {
                corners.map(|[i, j]| number([at[0] + i, at[1] + j, at[2] + k]).to_string())
            });
            deck += &format!(
                "*ELEMENT, TYPE={kind}, ELSET={name}\n{own}, {}\n",
                nodes.concat().join(", ")
            );
        }
        for (axis, side) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
            let set = format!("{name}{}{side}", ["X", "Y", "Z"][axis]);
            if at[axis] == side * cells[axis] {
                deck += &format!("*NSET, NSET={set}\n{own}\n");
            }
            if is_cell && at[axis] == side * (cells[axis] - 1) {
                deck += &format!("*ELSET, ELSET={set}\n{own}\n");
            }
        }
    }
    for (side, face) in [
        ("X0", 6),
        ("X1", 4),
        ("Y0", 3),
        ("Y1", 5),
        ("Z0", 1),
        ("Z1", 2),
    ] {
        deck += &format!("*SURFACE, NAME={name}{side}\n{name}{side}, S{face}\n");
    }
    deck + &format!("*SOLID SECTION, ELSET={name}, MATERIAL=ELASTIC\n")
}

pub fn elastic(poisson: f64) -> String {
    format!("*MATERIAL, NAME=ELASTIC\n*ELASTIC\n1000., {poisson}\n")
}
