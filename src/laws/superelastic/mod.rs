//! The superelastic law of Abaqus's nitinol cards: asymmetry, inner loops and plasticity.
//!
//! Martensite follows the strain, so the local problem has only scalars. Imports point one way:
//! constants, state, the Drucker-Prager stress F, kinetics and plasticity, the local problem, and `law`.

mod card;
mod dissipation;
mod drucker_prager;
mod kinetics;
mod lag_limit;
mod law;
mod local;
mod output;
mod plasticity;
pub(crate) mod props;
mod solve;
mod state;

pub(crate) use card::Card;
