//! The list of laws. A new one is added here, and nowhere else outside its folder.

use super::lagoudas::{self, Alloy};
use super::superelastic::{self, Card};
#[cfg(test)]
use super::von_mises::{self, VonMises};
use crate::interface::blocks::Blocks;
use crate::interface::props::{PropsError, PropsWarning, Table};
use crate::interface::{HostSupport, Law, Temperature};
use std::ops::Range;

/// The Boyd-Lagoudas law.
pub const SMA_LAW_LAGOUDAS: i32 = 0;
/// The superelastic law of Abaqus's nitinol cards.
pub const SMA_LAW_SUPERELASTIC: i32 = 1;

/// The law that a card names, or else the one that its constants are meant for, and those constants.
#[inline(always)]
pub(crate) fn law_of(props: &[f64]) -> Result<(i32, &[f64]), PropsError> {
    let (constants, blocks) = Blocks::split(props)?;
    let law = match blocks.law.map(|values| (values.start, props[values.start])) {
        Some((_, code)) if code.fract() == 0.0 && table(code as i32).is_some() => code as i32,
        Some((at, code)) => return Err(PropsError::Block(at, code, "names no known law")),
        None if superelastic::props::claims(constants) => SMA_LAW_SUPERELASTIC,
        None => SMA_LAW_LAGOUDAS,
    };
    Ok((law, constants))
}

pub(crate) fn table(law: i32) -> Option<&'static Table> {
    match law {
        SMA_LAW_LAGOUDAS => Some(lagoudas::props::TABLE),
        SMA_LAW_SUPERELASTIC => Some(superelastic::props::TABLE),
        #[cfg(test)]
        von_mises::LAW => Some(von_mises::TABLE),
        _ => None,
    }
}

/// The checked constants of any law. Lists and tables stay in PROPS.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Material<'a> {
    Lagoudas(Alloy),
    Superelastic(Card<'a>),
    #[cfg(test)]
    VonMises(VonMises),
}

/// Evaluates `$body` with `$law` bound to the material's law, compiled once for each.
macro_rules! with_law {
    ($material:expr, $law:ident => $body:expr) => {
        match $material {
            $crate::laws::Material::Lagoudas($law) => $body,
            $crate::laws::Material::Superelastic($law) => $body,
            #[cfg(test)]
            $crate::laws::Material::VonMises($law) => $body,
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
        match law_of(props)? {
            (SMA_LAW_SUPERELASTIC, constants) => Card::new(constants, warn).map(Self::Superelastic),
            #[cfg(test)]
            (von_mises::LAW, constants) => VonMises::new(constants).map(Self::VonMises),
            (_, constants) => Alloy::new(constants).map(Self::Lagoudas),
        }
    }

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

    pub fn temperature(&self) -> Temperature {
        with_law!(self, law => law.temperature())
    }
}
