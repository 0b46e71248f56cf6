//! What a law and the code around it agree on: the trait [`Law`], and the data that crosses it.

pub(crate) mod checks;
pub(crate) mod error;
pub(crate) mod input;
mod law;
pub(crate) mod pass;
pub(crate) mod points;
pub(crate) mod props;
pub(crate) mod report;
mod spring;
pub(crate) mod status;
pub(crate) mod status_text;

pub(crate) use law::{Law, Step};
pub(crate) use spring::Spring;
