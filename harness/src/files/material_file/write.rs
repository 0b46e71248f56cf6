//! Writes a material file.

use super::assignments::FORMAT;
use super::lagoudas::Scheme;
use super::material::{Constants, MaterialFile};
use super::superelastic::{ANNEALING_STEPS, PLASTICITY};
use crate::files::units::Named;

pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// `value` to at most `digits` significant digits, in a form that TOML and Fortran both read as real.
pub fn short_number(value: f64, digits: usize) -> String {
    let rounded = rounded(value, digits);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        return format!("{:?}", rounded + 0.0);
    }
    let text = format!("{rounded:e}");
    if text.contains('.') {
        text
    } else {
        text.replace('e', ".0e")
    }
}

impl MaterialFile {
    /// The file's text, with the comment that `remark` gives beside each constant.
    pub fn to_toml(&self, remark: impl Fn(&str) -> Option<String>) -> String {
        let lagoudas = self.constants.lagoudas();
        let scheme = lagoudas
            .map(|law| law.scheme)
            .filter(|&scheme| scheme != Scheme::Scalar);
        let words = [
            (
                "law",
                lagoudas.is_none().then(|| self.constants.law().name()),
            ),
            (
                "name",
                self.name
                    .as_ref()
                    .map(|name| name.replace(char::is_control, " ")),
            ),
            ("stress_unit", self.stress_unit.map(|unit| unit.name())),
            (
                "temperature_unit",
                self.temperature_unit.map(|unit| unit.name()),
            ),
            ("hardening", lagoudas.map(|law| law.hardening.name())),
            ("scheme", scheme.map(|scheme| scheme.name())),
        ];
        let mut text = format!("format = {FORMAT}\n");
        for (name, word) in words {
            text.extend(word.map(|word| format!("{name} = {}\n", toml::Value::from(word))));
        }
        text.push('\n');
        let mut numbers = match &self.constants {
            Constants::Lagoudas(constants) => constants.named(),
            Constants::Superelastic(constants) => constants.named(),
        };
        for (name, value) in [
            ("density", self.density),
            ("specific_heat", self.specific_heat),
        ] {
            numbers.extend(value.map(|value| (name, value)));
        }
        for (name, value) in numbers {
            let line = format!("{name} = {}", short_number(value, 17));
            text += &remark(name).map_or_else(
                || format!("{line}\n"),
                |remark| format!("{line:<26} # {remark}\n"),
            );
        }
        if let Constants::Superelastic(constants) = &self.constants {
            if !constants.annealing_steps.is_empty() {
                text += &format!("{ANNEALING_STEPS} = {:?}\n", constants.annealing_steps);
            }
            if !constants.plasticity.is_empty() {
                text += &format!("{PLASTICITY} = [  # yield stress, total strain\n");
                for pair in &constants.plasticity {
                    let [stress, strain] = pair.map(|value| short_number(value, 17));
                    text += &format!("    [{stress}, {strain}],\n");
                }
                text += "]\n";
            }
        }
        text
    }
}
