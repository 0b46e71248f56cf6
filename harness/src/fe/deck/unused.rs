//! Drops the materials and contact properties that nothing uses. Abaqus/CAE writes its whole library into a deck.

use std::collections::HashSet;

use super::syntax::{Card, canonical};

/// What may follow `*MATERIAL`. Any other keyword ends the material, and is judged as usual.
const MATERIAL_OPTIONS: &str = "*ELASTIC,*PLASTIC,*EXPANSION,*DENSITY,*DAMPING,*CONDUCTIVITY,*SPECIFIC HEAT,\
    *LATENT HEAT,*DEPVAR,*USER MATERIAL,*USER OUTPUT VARIABLES,*SUPERELASTIC,*SUPERELASTIC HARDENING,\
    *SUPERELASTIC HARDENING MODIFICATIONS,*HYPERELASTIC,*ANISOTROPIC HYPERELASTIC,*HYPERFOAM,\
    *VISCOELASTIC,*MULLINS EFFECT,*UNIAXIAL TEST DATA,*BIAXIAL TEST DATA,*PLANAR TEST DATA,\
    *VOLUMETRIC TEST DATA,*CREEP,*CYCLIC HARDENING,*RATE DEPENDENT,*DEFORMATION PLASTICITY,\
    *DAMAGE INITIATION,*DAMAGE EVOLUTION";

/// What may follow `*SURFACE INTERACTION`.
const INTERACTION_OPTIONS: &str = "*SURFACE BEHAVIOR,*FRICTION";

/// The line that opens a definition stays, so that a misspelt name can be matched with it.
pub fn drop_definitions(cards: &mut Vec<Card>) {
    drop_options(cards, "*MATERIAL", "MATERIAL", MATERIAL_OPTIONS);
    drop_options(
        cards,
        "*SURFACEINTERACTION",
        "INTERACTION",
        INTERACTION_OPTIONS,
    );
}

/// Drops the `options` after each `opening` keyword whose name no card gives as its `parameter`.
fn drop_options(cards: &mut Vec<Card>, opening: &str, parameter: &str, options: &str) {
    let used: HashSet<_> = cards
        .iter()
        .filter_map(|card| card.value(parameter))
        .collect();
    let options: HashSet<_> = options.split(',').map(canonical).collect();
    let mut unused = false;
    cards.retain(|card| {
        let keyword = canonical(&card.keyword);
        if options.contains(&keyword) {
            return !unused;
        }
        unused = keyword == opening && card.value("NAME").is_some_and(|name| !used.contains(&name));
        true
    });
}
