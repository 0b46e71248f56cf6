//! The superelastic law of Abaqus's nitinol cards: asymmetry, inner loops and plasticity. Start at
//! `equations`.
//!
//! Martensite follows the strain, so the local problem has only scalars. Imports point one way:
//! constants, state, the equations, their symmetric form, plasticity, the local problem, and `law`.

mod card;
mod dissipation;
mod equations;
mod lag_limit;
mod law;
mod local;
mod output;
mod plasticity;
pub(crate) mod props;
mod solve;
mod state;
mod symmetric;

pub(crate) use card::Card;
