//! The Boyd-Lagoudas law. Start at `equations`.
//!
//! Imports point one way: constants and hardening, the `equations`, the `local` problem, its `response`,
//! `return_mapping` and the `kernel` that accepts it, `detwinning`, the paper's `schemes`, and last `law`
//! and `fast_path`, which put them behind the interface.

mod alloy;
mod detwinning;
mod elastic_predictor;
mod equations;
mod fast_path;
mod fraction;
mod hardening;
mod kernel;
mod law;
mod local;
pub(crate) mod props;
mod reorientation;
mod response;
mod return_mapping;
mod schemes;
mod state;

pub(crate) use alloy::Alloy;
