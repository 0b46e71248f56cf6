//! The Boyd-Lagoudas law.
//!
//! Imports point one way: constants and hardening, the `equations`, the local problem, its response, the schemes,
//! the kernel and its passes, the elastic predictor, detwinning, and `law`, which puts them behind the interface.

mod alloy;
mod detwinning;
mod elastic_predictor;
mod equations;
mod fraction;
mod hardening;
mod kernel;
mod law;
mod local;
mod passes;
pub(crate) mod props;
mod reorientation;
mod response;
mod schemes;
mod state;

pub(crate) use alloy::Alloy;
