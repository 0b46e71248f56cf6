//! Every keyword that a deck may hold: when it is read, by what, and with which parameters.

use anyhow::{Result, bail};

use super::{
    axes, contact, equation, instance, interaction, loads, material, mesh, model_change, prints,
    rigid_body, section, sets, step, superelastic, surface,
};
use crate::fe::deck::draft::Reader;
use crate::fe::deck::syntax::{Card, canonical, excerpt, suggestion};

/// Cards are read stage by stage, so a name may be used above its definition, as in the hosts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Belongs to the whole deck wherever it stands.
    Global,
    /// Opens or closes a part, the assembly or an instance.
    Wrapping,
    Nodes,
    Elements,
    /// Sets and orientations.
    Sets,
    /// Model data that refers to sets.
    Properties,
    /// These refer to surfaces.
    RigidBodies,
    /// These refer to rigid bodies.
    Pairs,
    /// Steps and what is in them, in the deck's order.
    History,
}

pub struct Keyword {
    pub name: &'static str,
    pub stage: Stage,
    pub read: fn(&mut Reader, &Card) -> Result<()>,
    /// Blank-separated; `*` allows any.
    parameters: &'static str,
}

#[rustfmt::skip]
const KEYWORDS: &[Keyword] = {
    use Stage::*;
    const fn row(name: &'static str, stage: Stage, read: fn(&mut Reader, &Card) -> Result<()>, parameters: &'static str) -> Keyword {
        Keyword { name, stage, read, parameters }
    }
    &[
        row("*HEADING", Global, heading, "*"),
        row("*MATERIAL", Global, material::material, "NAME"),
        row("*USER MATERIAL", Global, material::user, "CONSTANTS TYPE UNSYMM HYBRIDFORMULATION"),
        row("*DEPVAR", Global, material::depvar, ""),
        row("*ELASTIC", Global, material::elastic, "TYPE"),
        row("*EXPANSION", Global, material::expansion, "TYPE ZERO"),
        row("*SUPERELASTIC", Global, superelastic::superelastic, "NONASSOCIATED"),
        row("*SUPERELASTIC HARDENING", Global, superelastic::hardening, ""),
        row("*SUPERELASTIC HARDENING MODIFICATIONS", Global, superelastic::modifications, "*"),
        row("*AMPLITUDE", Global, loads::amplitude, "NAME TIME DEFINITION VALUE SMOOTH SHIFTX SHIFTY"),
        row("*SECTION CONTROLS", Global, section::controls, "*"),
        row("*SURFACE INTERACTION", Global, interaction::interaction, "NAME"),
        row("*SURFACE BEHAVIOR", Global, interaction::behavior, "PRESSURE-OVERCLOSURE PENALTY AUGMENTEDLAGRANGE DIRECT"),
        row("*FRICTION", Global, interaction::friction, "SLIPTOLERANCE ELASTICSLIP"),
        row("*SYSTEM", Global, mesh::system, ""),
        row("*PART", Wrapping, no_data, "NAME"),
        row("*END PART", Wrapping, no_data, ""),
        row("*ASSEMBLY", Wrapping, no_data, "NAME"),
        row("*END ASSEMBLY", Wrapping, no_data, ""),
        row("*INSTANCE", Wrapping, instance::instance, "NAME PART"),
        row("*END INSTANCE", Wrapping, no_data, ""),
        row("*NODE", Nodes, mesh::nodes, "NSET SYSTEM"),
        row("*ELEMENT", Elements, mesh::elements, "TYPE ELSET"),
        row("*NSET", Sets, sets::node_set, "NSET GENERATE INSTANCE INTERNAL UNSORTED"),
        row("*ELSET", Sets, sets::element_set, "ELSET GENERATE INSTANCE INTERNAL UNSORTED"),
        row("*ORIENTATION", Sets, axes::orientation, "NAME SYSTEM DEFINITION"),
        row("*SURFACE", Properties, surface::surface, "NAME TYPE INTERNAL FILLETRADIUS"),
        row("*SURFACE SECTION", Properties, surface::section, "ELSET DENSITY"),
        row("*TRANSFORM", Properties, axes::transform, "NSET TYPE"),
        row("*SOLID SECTION", Properties, section::section, "ELSET MATERIAL ORIENTATION CONTROLS"),
        row("*HOURGLASS STIFFNESS", Properties, section::hourglass_stiffness, ""),
        row("*EQUATION", Properties, equation::equation, ""),
        row("*INITIAL CONDITIONS", Properties, loads::initial_conditions, "TYPE"),
        row("*RIGID BODY", RigidBodies, rigid_body::rigid_body, "REFNODE ELSET ANALYTICALSURFACE"),
        row("*SURFACE SMOOTHING", RigidBodies, contact::smoothing, "NAME"),
        row("*CONTACT PAIR", Pairs, contact::pair, "INTERACTION TYPE SMOOTH GEOMETRICCORRECTION SMALLSLIDING"),
        row("*STEP", History, step::begin, "NAME INC INCF NLGEOM AMPLITUDE UNSYMM EXTRAPOLATION SOLVER CONVERTSDI"),
        row("*STATIC", History, step::procedure, "DIRECT SOLVER"),
        row("*BOUNDARY", History, loads::boundary, "OP AMPLITUDE FIXED TYPE"),
        row("*CLOAD", History, loads::force, "OP AMPLITUDE"),
        row("*DLOAD", History, loads::pressure, "OP AMPLITUDE"),
        row("*DSLOAD", History, loads::pressure, "OP AMPLITUDE"),
        row("*TEMPERATURE", History, loads::temperature, "OP AMPLITUDE"),
        row("*MODEL CHANGE", History, model_change::model_change, "TYPE ADD REMOVE ACTIVATE"),
        row("*CHANGE FRICTION", History, interaction::change_friction, "INTERACTION RESET"),
        row("*FRICTION", History, interaction::friction, "SLIPTOLERANCE ELASTICSLIP"),
        row("*NODE PRINT", History, prints::nodes, "*"),
        row("*EL PRINT", History, prints::elements, "*"),
        row("*NODE FILE", History, prints::frequency, "*"),
        row("*EL FILE", History, prints::frequency, "*"),
        row("*END STEP", History, step::end, ""),
    ]
};

/// These cannot change a static answer.
const IGNORED: &str = "*DENSITY,*CONDUCTIVITY,*SPECIFIC HEAT,*LATENT HEAT,*DAMPING,*PHYSICAL CONSTANTS,\
    *PREPRINT,*RESTART,*CONTROLS,*SOLVER CONTROLS,*MONITOR,*PRINT,*FILE FORMAT,*TIME POINTS,*OUTPUT,\
    *NODE OUTPUT,*ELEMENT OUTPUT,*ENERGY OUTPUT,*ENERGY PRINT,*ENERGY FILE,*CONTACT OUTPUT,*CONTACT PRINT,\
    *CONTACT FILE,*SECTION PRINT,*SECTION FILE,*INTEGRATED OUTPUT,*INTEGRATED OUTPUT SECTION,*FILTER,\
    *USER OUTPUT VARIABLES";

impl Keyword {
    /// The entry that serves after the first `*STEP`, if the keyword has one of its own there.
    pub fn within_steps(&'static self) -> &'static Self {
        let serves = |other: &&Self| other.name == self.name && other.stage == Stage::History;
        KEYWORDS.iter().find(serves).unwrap_or(self)
    }
}

/// The entry for a card's keyword, whatever its parameters.
pub fn named(card: &Card) -> Option<&'static Keyword> {
    let name = canonical(&card.keyword);
    KEYWORDS
        .iter()
        .find(|keyword| canonical(keyword.name) == name)
}

/// The entry for a card whose parameters are all supported, or `None` for a card to pass over.
pub fn find(card: &Card) -> Result<Option<&'static Keyword>> {
    let Card {
        at, keyword: shown, ..
    } = card;
    let name = canonical(shown);
    let Some(keyword) = named(card) else {
        if IGNORED.split(',').any(|ignored| canonical(ignored) == name) {
            return Ok(None);
        }
        let known = KEYWORDS
            .iter()
            .map(|keyword| keyword.name)
            .chain(IGNORED.split(','));
        // *PLASTIC is one letter from *ELASTIC, but is no typing error.
        let mut remedy = if name == "*PLASTIC" {
            String::new()
        } else {
            suggestion(&name, known.chain(["*INCLUDE"]))
        };
        if remedy.is_empty() {
            remedy = format!("; {HOSTS_JOB}");
        }
        bail!("{at}: {shown} is not supported{remedy}");
    };
    let allowed = || keyword.parameters.split_whitespace();
    for (parameter, _) in &card.parameters {
        if !allowed().any(|name| name == "*" || name == parameter) {
            let hint = suggestion(parameter, allowed());
            bail!(
                "{at}: parameter {} of {shown} is not supported{hint}",
                excerpt(parameter)
            );
        }
    }
    Ok(Some(keyword))
}

const HOSTS_JOB: &str = "this solver does statics of solids and trusses, with *CONTACT PAIR against tools, so run such a model in a host with the plugin";

fn heading(reader: &mut Reader, card: &Card) -> Result<()> {
    if let Some((_, line)) = card.lines.first().filter(|_| reader.model.title.is_empty()) {
        reader.model.title.clone_from(line);
    }
    Ok(())
}

fn no_data(_: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(0)
}
