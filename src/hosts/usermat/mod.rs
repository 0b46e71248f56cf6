//! Ansys's USERMAT, on the incremental form. Its frame turns with the material.

#[allow(unsafe_code, reason = "it takes the host's pointers")]
mod entry;
mod serve;

pub use entry::sma_usermat;
