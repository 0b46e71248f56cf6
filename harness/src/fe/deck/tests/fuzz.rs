//! Mutated decks are refused with their file's name, or give a sound model. None panics.
//!
//! `SMA_FUZZ_RUNS=1000000 cargo test -p sma-harness --bin sma mutated` searches for longer.

use std::panic::catch_unwind;

use super::support::{BAR, CAE, ROD, STEPS, TOOLS, parse};
use crate::fe::model::Model;

const AXES: &str = include_str!("../../../../tests/decks/axes.inp");
const DECKS: [&str; 6] = [STEPS, CAE, ROD, BAR, AXES, TOOLS];
#[rustfmt::skip]
const ODD_FIELDS: [&str; 31] = [
    "", "0", "1", "2", "3", "-1", "7", "0.5", "1e308", "-1e100", "1e29", "1e-320", "999999999", "4294967296", "1e19", "nan",
    "*", "\"", "=", ".", "é", "\t", "\n", ",", "Left.", "GENERATE", "OP=NEW", "FIXED", "TYPE=ORTHO", "SHIFTX=1e308",
    "1.0000000000000000000é",
];

/// Knuth's linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, items: impl IntoIterator<Item = &'a str>) -> &'a str {
        let items: Vec<_> = items.into_iter().collect();
        items[self.below(items.len())]
    }
}

fn mutate(random: &mut Random) -> String {
    let deck = random.pick(DECKS);
    let mut lines: Vec<String> = deck
        .lines()
        .filter(|line| !line.starts_with("**"))
        .map(String::from)
        .collect();
    for _ in 0..=random.below(3) {
        let (at, other) = (random.below(lines.len()), random.below(lines.len()));
        let donor = random.pick(DECKS);
        let borrowed = random.pick(donor.lines());
        let mut fields: Vec<_> = lines[at]
            .split_inclusive([',', '='])
            .map(String::from)
            .collect();
        match random.below(10) {
            0 => lines[at].clear(),
            1 => lines.swap(at, other),
            2 => lines.insert(at, borrowed.into()),
            3 => drop(lines.splice(
                at..at,
                lines[other..].iter().take(3).cloned().collect::<Vec<_>>(),
            )),
            4 => lines[at] = lines[at].chars().take(random.below(20)).collect(),
            5 => lines[at] += &format!(",{}", random.pick(ODD_FIELDS)),
            choice if !fields.is_empty() => {
                let new = if choice == 6 {
                    random.pick(borrowed.split(','))
                } else {
                    random.pick(ODD_FIELDS)
                };
                let field = random.below(fields.len());
                fields[field] = format!("{new},");
                lines[at] = fields.concat();
            }
            _ => {}
        }
    }
    lines.join("\n")
}

/// What the solver relies on.
fn check(model: &Model) {
    assert!(
        model
            .nodes
            .iter()
            .flat_map(|node| node.position)
            .all(f64::is_finite)
    );
    for element in &model.elements {
        assert!(element.material < model.materials.len());
        for point in element.kind.points() {
            let geometry = element.kind.geometry(point, &model.positions(element));
            assert!(
                geometry.volume > 0.0
                    && geometry
                        .gradients
                        .as_flattened()
                        .iter()
                        .all(|g| g.is_finite())
            );
        }
    }
    let dependent = |dof| {
        model
            .equations
            .iter()
            .any(|equation| equation.dependent == dof)
    };
    assert!(
        !model
            .equations
            .iter()
            .flat_map(|equation| &equation.terms)
            .any(|term| dependent(term.0))
    );
    for step in &model.steps {
        let controls = step.controls;
        assert!(
            controls.minimum > 0.0
                && [
                    controls.minimum,
                    controls.initial,
                    controls.maximum,
                    controls.period
                ]
                .is_sorted()
        );
        assert!(step.start_time + controls.initial > step.start_time);
        assert!(!step.boundaries.iter().any(|boundary| dependent(boundary.0)));
        let loading = model.loading(
            step,
            0.5 * controls.period,
            &vec![0.0; 3 * model.nodes.len()],
        );
        assert!(
            [loading.force, loading.prescribed, loading.temperature]
                .concat()
                .iter()
                .all(|x| x.is_finite())
        );
    }
}

#[test]
fn mutated_decks_never_panic() {
    let runs = std::env::var("SMA_FUZZ_RUNS").map_or(3000, |runs| runs.parse().unwrap());
    let mut random = Random(1);
    let mut accepted = 0;
    for run in 0..runs {
        let deck = mutate(&mut random);
        let outcome = catch_unwind(|| match parse(&deck) {
            Ok(model) => {
                check(&model);
                1
            }
            Err(error) => {
                assert!(error.to_string().starts_with("job.inp:"), "{error}");
                0
            }
        });
        accepted += outcome.unwrap_or_else(|_| panic!("run {run} failed on:\n{deck}"));
    }
    assert!(
        accepted > runs / 50,
        "only {accepted} decks got past the reader"
    );
}
