//! The finite element model that a deck becomes, with every name and label resolved.
//!
//! Nodes, elements and materials are referred to by index. Degree of freedom `3 * node + axis` is
//! the displacement of a node along an axis, which is its own if it has a frame.
//! A node that no element holds has no stiffness.

mod axes;
mod contact;
mod elastic;
mod history;
mod loading;
mod parts;
mod piecewise_linear;
mod profile;

pub use axes::{Axes, Orientation, VOIGT, tensor, transform_tensor};
pub use contact::*;
pub use elastic::{Elastic, Stiffness};
pub use history::{Amplitude, IncrementControls, LoadHistory};
pub use loading::Loading;
pub use parts::*;
pub use piecewise_linear::PiecewiseLinear;
pub use profile::{Profile, Segment};
