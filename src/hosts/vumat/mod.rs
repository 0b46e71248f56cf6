//! Abaqus/Explicit's VUMAT, on the incremental form. Its frame turns with the material.

mod block;
mod columns;
#[allow(unsafe_code, reason = "it takes the host's pointers")]
mod entry;
mod layout;
mod rows;
mod transfer;

pub use entry::*;
