//! The material through its C ABI, against closed forms, differences and dense solves.

mod allocation;
mod bad_input;
mod batch;
mod blocks;
mod closed_form;
mod dense;
mod derivatives;
mod detwinning;
mod energy;
mod exceptions;
mod finite;
mod projection;
mod properties;
mod superelastic;
mod support;
