//! The materials that a deck defines, of which the model gains those in use.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};

use crate::fe::deck::syntax::{Card, Location, excerpt, suggestion};
use crate::fe::model::{Behaviour, Material, Model, PiecewiseLinear};
use crate::plugin::{self, constants::Law::Superelastic};

#[derive(Default)]
pub struct Materials {
    pub drafts: HashMap<String, MaterialDraft>,
    /// The name on the last `*MATERIAL`.
    pub current: String,
}

pub struct MaterialDraft {
    pub at: Location,
    pub law: Option<(Location, Behaviour)>,
    /// The coefficients and their reference temperature.
    pub expansion: Option<(Location, PiecewiseLinear<1>, f64)>,
    pub state_variables: usize,
    /// Whether it is written with `*SUPERELASTIC`, which needs no `*DEPVAR`.
    pub built_in: bool,
    /// Its place in the model, once a section uses it.
    pub index: Option<usize>,
}

impl Materials {
    pub fn current(&mut self, card: &Card) -> Result<&mut MaterialDraft> {
        (self.drafts.get_mut(&self.current))
            .with_context(|| format!("{}: {} must follow a *MATERIAL", card.at, card.keyword))
    }

    pub fn set_law(&mut self, card: &Card, law: Behaviour) -> Result<()> {
        if let Some((first, _)) = self.current(card)?.law.replace((card.at.clone(), law)) {
            bail!(
                "{}: material {} already has its constants from {first}",
                card.at,
                excerpt(&self.current)
            );
        }
        Ok(())
    }

    /// The index of a material in the model, which gains it on first use.
    pub fn index(&mut self, name: &str, at: &Location, model: &mut Model) -> Result<usize> {
        let shown = excerpt(name);
        let Some(draft) = self.drafts.get_mut(name) else {
            let hint = suggestion(name, self.drafts.keys().map(String::as_str));
            bail!("{at}: material {shown} is not defined{hint}");
        };
        if let Some(index) = draft.index {
            return Ok(index);
        }
        let (location, mut law) = (draft.law.take()).with_context(|| {
            format!(
                "{}: material {shown} has neither *USER MATERIAL nor *ELASTIC",
                draft.at
            )
        })?;
        let superelastic = law.props(Superelastic).is_some();
        match (&mut law, draft.expansion.take()) {
            (Behaviour::Elastic(elastic), Some((_, table, zero))) => {
                (elastic.expansion, elastic.expansion_zero) = (table, zero)
            }
            (Behaviour::User(_), Some((at, table, _)))
                if table.0.iter().any(|row| row.1 != [0.0]) =>
            {
                if superelastic {
                    bail!(
                        "{at}: *EXPANSION is not supported with the superelastic law; remove it, or run the deck in a host"
                    );
                }
                bail!(
                    "{at}: *EXPANSION is not supported beside *USER MATERIAL, where it would count twice; give the coefficient as constant 4"
                )
            }
            _ => {}
        }
        // Impossible constants are reported when the run starts.
        if let Behaviour::User(props) = &law
            && let Ok(material) = plugin::Material::new(props)
        {
            if let Some(warning) = material.warning() {
                (model.warnings).push(format!("{location}: material {shown}: {warning}"));
            }
            let needed = material.nstatv();
            if !draft.built_in && draft.state_variables < needed {
                model.warnings.push(format!(
                    "{}: material {shown} has {} state variables; a host needs *DEPVAR with {needed}",
                    draft.at, draft.state_variables
                ));
            }
        }
        model.materials.push(Material {
            name: name.to_owned(),
            location: location.to_string(),
            law,
        });
        Ok(*draft.index.insert(model.materials.len() - 1))
    }
}
