//! The lines of a solver's input that define a material.

use anyhow::Result;

use super::material_file::{Constants, MaterialFile, Superelastic, short_number};
use super::units::Named;
use crate::plugin::Material;

/// CalculiX silently cuts a field after this many characters.
const FIELD_WIDTH: usize = 20;
const FIELDS_PER_LINE: usize = 8;

const ANSYS_FIELDS_PER_LINE: usize = 6;
/// What `@SMA_PP` keeps for each point: the state, and the iterate of parallel projection.
const PROJECTION_STATE_VARIABLES: usize = 64;
const LAW_BLOCK: [&str; 3] = ["law", "values in this block", "mark of the law's block"];
const LABEL_LENGTH: usize = 38;
const UMAT_SUFFIX: &str = "_UMAT";

/// How a solver reaches the library.
#[derive(Clone, Copy, PartialEq)]
pub enum Interface {
    Abaqus,
    Calculix,
    CalculixNlgeom,
    CalculixProjection,
    Ansys,
}

/// As many digits as fit, so that every host gets the same constants.
fn field(value: f64) -> String {
    let mut forms = (1..=17).rev().map(|digits| short_number(value, digits));
    forms
        .find(|text| text.len() <= FIELD_WIDTH)
        .unwrap_or_default()
}

/// A label that Abaqus accepts: a letter, then letters, digits and underscores.
fn label(name: &str) -> String {
    let words: Vec<&str> = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let prefix = words
        .first()
        // Abaqus gives a name that begins with ABQ its own law.
        .is_none_or(|word| {
            word.starts_with(|c: char| c.is_ascii_digit()) || word.eq_ignore_ascii_case("ABQ")
        })
        .then_some("SMA");
    let words: Vec<&str> = prefix.into_iter().chain(words).collect();
    words
        .join("_")
        .to_uppercase()
        .chars()
        .take(LABEL_LENGTH)
        .collect()
}

fn data_lines(values: &[f64]) -> String {
    let line = |values: &[f64]| {
        values
            .iter()
            .copied()
            .map(field)
            .collect::<Vec<_>>()
            .join(", ")
            + "\n"
    };
    values.chunks(FIELDS_PER_LINE).map(line).collect()
}

struct Card<'a> {
    material: &'a MaterialFile,
    label: String,
    props: Vec<f64>,
    names: Vec<&'static str>,
    state_variables: usize,
    unsymmetric: bool,
}

impl<'a> Card<'a> {
    fn new(material: &'a MaterialFile) -> Result<Self> {
        let props = material.constants.props();
        let (mut names, unsymmetric) = match &material.constants {
            Constants::Lagoudas(law) => (
                material.constants.law().names(),
                law.k > 0.0 || law.entropy().1 != 0.0,
            ),
            Constants::Superelastic(law) => (law.labels(), true),
        };
        let constants = material.constants.without_blocks().len();
        names.truncate(constants);
        if props.len() > constants {
            names.resize(props.len() - LAW_BLOCK.len(), "unused");
            names.extend(LAW_BLOCK);
        }
        Ok(Self {
            material,
            label: label(material.name.as_deref().unwrap_or("")),
            state_variables: Material::new(&props)?.nstatv(),
            props,
            names,
            unsymmetric,
        })
    }

    /// `expansion` is the solver's own keyword for it.
    fn comments(&self, mark: &str, expansion: &str) -> String {
        let Self {
            material, label, ..
        } = self;
        let (law, advice) = match &material.constants {
            Constants::Lagoudas(law) => (
                format!("{} hardening", law.hardening.name()),
                format!(". Add no {expansion}: alpha is among the constants"),
            ),
            Constants::Superelastic(law) => (
                "superelastic".into(),
                format!(": the stresses are those at T0 = {}", field(law.t0)),
            ),
        };
        let mut text = format!("{mark} {label}: {law}");
        for (quantity, unit) in [
            ("stress", material.stress_unit.map(|unit| unit.name())),
            (
                "temperature",
                material.temperature_unit.map(|unit| unit.name()),
            ),
        ] {
            text.extend(unit.map(|unit| format!(", {quantity} in {unit}")));
        }
        text + &format!("\n{mark} Give every node a temperature{advice}.\n")
    }

    fn legend(&self, mark: &str, per_line: usize) -> String {
        let line = |names: &[&str]| format!("{mark} {}\n", names.join(", "));
        self.names.chunks(per_line).map(line).collect()
    }

    fn user_material(&self, name: &str, count: usize, option: &str) -> String {
        format!(
            "{}*MATERIAL, NAME={name}\n*USER MATERIAL, CONSTANTS={count}{option}\n{}*DEPVAR\n{}\n",
            self.legend("**", FIELDS_PER_LINE),
            data_lines(&self.props),
            self.state_variables
        )
    }

    fn abaqus(&self) -> String {
        let option = if self.unsymmetric { ", UNSYMM" } else { "" };
        let (text, label) = (self.comments("**", "*EXPANSION"), &self.label);
        let Constants::Superelastic(law) = &self.material.constants else {
            return text + &self.user_material(label, self.props.len(), option);
        };
        let ours = format!("{label:.0$}{UMAT_SUFFIX}", LABEL_LENGTH - UMAT_SUFFIX.len());
        let ours = if ours == *label {
            format!("SMA{UMAT_SUFFIX}")
        } else {
            ours
        };
        format!(
            "{text}** Two materials follow. Name one in your section, and delete the other.\n\
             **\n** {label} is Abaqus's built-in law, which needs no library.\n{}\
             **\n** {ours} is the same law from the library's UMAT.\n{}",
            built_in(label, law),
            self.user_material(&ours, self.props.len(), option)
        )
    }

    fn calculix(mut self, name: &str) -> String {
        let count = self.props.len();
        // CalculiX wants this after the constants, even if it then needs a line of its own.
        self.names.push("temperature (unused)");
        self.props
            .push(self.material.constants.basic_constants().t0);
        self.comments("**", "*EXPANSION") + &self.user_material(name, count, "")
    }

    fn ansys(&self, number: usize) -> String {
        let mut text = self.comments("!", "MP,ALPX") + &self.legend("!", ANSYS_FIELDS_PER_LINE);
        text += &format!("TB,USER,{number},1,{}\nTBTEMP,0\n", self.props.len());
        for (line, values) in self.props.chunks(ANSYS_FIELDS_PER_LINE).enumerate() {
            let first = 1 + line * ANSYS_FIELDS_PER_LINE;
            text += &format!("TBDATA,{first},{}", data_lines(values).replace(' ', ""));
        }
        text += &format!("TB,STATE,{number},,{}\n", self.state_variables);
        if self.unsymmetric {
            text += "! The tangent is unsymmetric.\nNROPT,UNSYM\n";
        }
        text
    }
}

fn built_in(label: &str, law: &Superelastic) -> String {
    let flow = if law.eps_v == law.eps_l {
        String::new()
    } else {
        format!(", NONASSOCIATED={}", field(law.eps_v))
    };
    let compression = if law.sigma_cl == 0.0 {
        law.sigma_ls
    } else {
        law.sigma_cl
    };
    let constants = [
        law.e_m,
        law.nu_m,
        law.eps_l,
        law.sigma_ls,
        law.sigma_le,
        law.sigma_us,
        law.sigma_ue,
        compression,
        law.t0,
        law.c_l,
        law.c_u,
    ];
    let mut text = String::new();
    if !law.annealing_steps.is_empty() {
        text += "** Its keywords have no annealing steps, so this one is never annealed.\n";
    }
    text += &format!(
        "*MATERIAL, NAME={label}\n*ELASTIC\n{}*SUPERELASTIC{flow}\n{}",
        data_lines(&[law.e_a, law.nu_a]),
        data_lines(&constants)
    );
    if !law.plasticity.is_empty() {
        text += "*SUPERELASTIC HARDENING\n";
        text.extend(law.plasticity.iter().map(|pair| data_lines(pair)));
    }
    text
}

/// `number` tells several materials of one deck apart, where their names cannot.
pub fn cards(
    material: &MaterialFile,
    interface: Interface,
    number: Option<usize>,
) -> Result<String> {
    let mut card = Card::new(material)?;
    let name = match interface {
        Interface::Abaqus => return Ok(card.abaqus()),
        Interface::Ansys => return Ok(card.ansys(number.unwrap_or(1))),
        Interface::Calculix => "@ABAQUS_SMA_UMAT",
        Interface::CalculixNlgeom => "@ABAQUSNL_SMA_UMAT",
        Interface::CalculixProjection => {
            card.state_variables = PROJECTION_STATE_VARIABLES;
            "@SMA_PP"
        }
    };
    let suffix = number.map_or_else(String::new, |number| format!("@{number}"));
    Ok(card.calculix(&format!("{name}{suffix}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_fits_and_keeps_thirteen_digits() {
        for value in [
            1.234_567_890_123_456e-5,
            -1.0e-100 / 3.0,
            -0.001 / 0.7,
            1e11 / 3.0,
            -273.15,
        ] {
            let text = field(value);
            assert!(text.len() <= 20, "{text}");
            assert!(
                (text.parse::<f64>().unwrap() / value - 1.0).abs() < 1e-12,
                "{text}"
            );
        }
        assert_eq!(
            [field(22e-6), field(32500.0), field(-0.0)],
            ["2.2e-5", "32500.0", "0.0"]
        );
    }

    #[test]
    fn any_name_makes_a_label() {
        assert_eq!(
            ["Ni 50.8, lot\n*7", "55 NiTi", "合金"].map(label),
            ["NI_50_8_LOT_7", "SMA_55_NITI", "SMA"]
        );
    }
}
