//! The paper's four local schemes, one file each, with its own form of parallel projection.
//!
//! They are here to reproduce the paper. The default scheme and its fast path do not use them.

mod closest_point;
mod cutting_plane;
mod driver;
mod iterate;
mod newton_raphson;
mod radial_return;
mod system;

pub(super) use driver::update;
