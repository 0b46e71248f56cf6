//! The list of laws. A new one is added here, and nowhere else outside its folder.

use super::lagoudas::{self, Alloy};
use super::superelastic::{self, Card};
use crate::interface::Law;
use crate::interface::props::{PropsError, PropsWarning, Table};
use std::ops::Range;

/// The Boyd-Lagoudas law.
pub const SMA_LAW_LAGOUDAS: i32 = 0;
/// The superelastic law of Abaqus's nitinol cards.
pub const SMA_LAW_SUPERELASTIC: i32 = 1;

/// The law that these constants are meant for.
#[inline(always)]
pub(crate) fn law_of(props: &[f64]) -> i32 {
    if superelastic::props::claims(props) {
        SMA_LAW_SUPERELASTIC
    } else {
        SMA_LAW_LAGOUDAS
    }
}

pub(crate) fn table(law: i32) -> Option<&'static Table> {
    match law {
        SMA_LAW_LAGOUDAS => Some(lagoudas::props::TABLE),
        SMA_LAW_SUPERELASTIC => Some(superelastic::props::TABLE),
        _ => None,
    }
}

/// The checked constants of any law.
#[derive(Clone, Debug)]
pub(crate) enum Material<'a> {
    Lagoudas(Alloy),
    Superelastic(Card<'a>),
}

/// Evaluates `$body` with `$law` bound to the material's law, compiled once for each.
macro_rules! with_law {
    ($material:expr, $law:ident => $body:expr) => {
        match $material {
            $crate::laws::Material::Lagoudas($law) => $body,
            $crate::laws::Material::Superelastic($law) => $body,
        }
    };
}
pub(crate) use with_law;

impl<'a> Material<'a> {
    /// Cheap enough to call at every point: a UMAT gets its constants anew each time.
    ///
    /// A warning goes to `warn`, so that a card without one pays nothing for it.
    #[inline(always)]
    pub fn new(props: &'a [f64], warn: impl FnOnce(PropsWarning)) -> Result<Self, PropsError> {
        match law_of(props) {
            SMA_LAW_SUPERELASTIC => Card::new(props, warn).map(Self::Superelastic),
            _ => Alloy::new(props).map(Self::Lagoudas),
        }
    }

    /// A copy that borrows what it does not hold itself.
    #[inline(always)]
    pub fn borrowed(&self) -> Material<'_> {
        match self {
            Self::Lagoudas(alloy) => Material::Lagoudas(*alloy),
            Self::Superelastic(card) => Material::Superelastic(card.borrowed()),
        }
    }

    /// A copy that outlives its constants.
    pub fn into_owned(self) -> Material<'static> {
        match self {
            Self::Lagoudas(alloy) => Material::Lagoudas(alloy),
            Self::Superelastic(card) => Material::Superelastic(card.into_owned()),
        }
    }

    #[inline(always)]
    pub fn nstatv(&self) -> usize {
        fn of<L: Law>(_: &L) -> usize {
            L::NSTATV
        }
        with_law!(self, law => of(law))
    }

    /// Where the state holds strains, which turn with the body.
    pub fn strains(&self) -> &'static [Range<usize>] {
        fn of<L: Law>(_: &L) -> &'static [Range<usize>] {
            L::STRAINS
        }
        with_law!(self, law => of(law))
    }

    #[inline(always)]
    pub fn reference_temp(&self) -> f64 {
        with_law!(self, law => law.reference_temp())
    }
}
