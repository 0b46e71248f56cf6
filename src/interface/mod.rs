//! What a law and the code around it agree on, and the data that passes between them.
//!
//! [`Law`] is the physics. [`FastPath`], [`SeriesSpring`] and [`HostSupport`] are optional: an empty
//! `impl` of each gives a law every family, entry and host.

pub(crate) mod blocks;
pub(crate) mod checks;
pub(crate) mod error;
mod fast_path;
mod host_support;
pub(crate) mod input;
mod law;
pub(crate) mod points;
pub(crate) mod props;
pub(crate) mod report;
mod spring;
pub(crate) mod status;
pub(crate) mod status_text;

pub(crate) use fast_path::{FastPath, MaskedPoints, Pass};
pub(crate) use host_support::{HostSupport, Step, Temperature};
pub(crate) use law::{Law, write_elastic};
pub(crate) use spring::{SeriesSpring, Spring};

/// A law with its optional parts, as the updates and the hosts take it.
pub(crate) trait Model: FastPath + SeriesSpring + HostSupport {}

impl<L: FastPath + SeriesSpring + HostSupport> Model for L {}
