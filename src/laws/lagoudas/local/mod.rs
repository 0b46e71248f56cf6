//! The local problem of one increment, and the pieces from which every scheme solves it.

pub(crate) mod bracket;
pub(crate) mod linear;
pub(crate) mod non_radial;
mod problem;
pub(crate) mod reduction;
pub(crate) mod safeguard;
mod task;

pub(crate) use problem::*;
pub(crate) use task::{Attempt, Task};
