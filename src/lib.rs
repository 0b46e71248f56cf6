//! Shape memory alloy materials behind a C ABI.
//!
//! The Rust interface is that ABI: see [`sma_update`]. Inside, imports point one way: `hosts`, `abi`,
//! `update`, `laws`, `interface`, `tensor`, `simd`.

#![deny(unsafe_code)]

#[allow(unsafe_code, reason = "it takes the callers' pointers")]
mod abi;
/// cbindgen:ignore
mod hosts;
#[forbid(unsafe_code)]
mod interface;
#[forbid(unsafe_code)]
mod laws;
#[cfg(test)]
#[allow(unsafe_code, reason = "it calls the entries")]
#[path = "../tests/new_law/entries.rs"]
mod new_law;
mod simd;
#[forbid(unsafe_code)]
mod tensor;
#[forbid(unsafe_code)]
mod update;

pub use abi::*;
pub use hosts::*;
pub use interface::blocks::{SMA_BLOCK_LAW, SMA_BLOCK_OFFSET};
pub use interface::points::{SMA_NITERATE, SMA_NSTATV, SMA_NSTATV_MAX};
pub use interface::report::*;
pub use interface::status::*;
pub use laws::lagoudas::props::{SMA_NPROPS, SMA_NPROPS_MIN};
pub use laws::{SMA_LAW_LAGOUDAS, SMA_LAW_SUPERELASTIC};
pub use tensor::matrix::SMA_TANGENT_FLOOR;
