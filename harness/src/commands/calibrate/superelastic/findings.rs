//! What the tests show that the law cannot follow, and what they leave open.

use super::constants::*;
use super::search::Test;

/// A smaller residual strain is within an extensometer's drift.
const LEAST_RESIDUAL: f64 = 5e-4;
/// An elastic line whose slope changes by more than this factor is bent.
const MAX_MODULUS_RATIO: f64 = 1.25;

pub fn of(tests: &[Test], model: &MaterialModel) -> Vec<String> {
    let mut notes = vec![
        "The law has no R phase, no residual strain short of yield, and no change from cycle to cycle.".to_owned(),
    ];
    let yielded =
        |test: &Test| model.form.plastic.is_some() && test.plateau.peak_stress > model[YIELD[0]];
    for test in tests {
        let (file, plateau) = (&test.curve.file, &test.plateau);
        if let Some(residual) = plateau
            .residual
            .filter(|&residual| residual > LEAST_RESIDUAL && !yielded(test))
        {
            notes.push(format!(
                "{file}: unloading leaves a residual strain of {:.2}%, which the law cannot follow unless its lower \
                 plateau falls to no stress.",
                100.0 * residual
            ));
        }
        if let Some(modulus_ratio) = plateau.modulus_ratio.filter(|modulus_ratio| {
            !(MAX_MODULUS_RATIO.recip()..MAX_MODULUS_RATIO).contains(modulus_ratio)
        }) {
            notes.push(format!(
                "{file}: near the plateau the curve has {modulus_ratio:.2} times the slope that it starts with, as with an R \
                 phase or slack in the grips. The law draws a straight line there, so E_A is a mean."
            ));
        }
    }
    if model.form.plastic.is_none() {
        notes.push("No test yields, so the card has no plasticity. To add it, pull a specimen on to failure.".into());
    }
    if !model.form.asymmetric {
        notes.push(
            "The tests load one way only, so the card is the same in tension and compression. Nitinol is usually 1.3 to \
             1.5 times as strong in compression: add such a test, or --fix sigma_CL."
                .into(),
        );
    }
    notes
}
