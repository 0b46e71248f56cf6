//! The Abaqus UMAT, and the dialects of it that CalculiX, Kratos, OOFEM, MOOSE and Elmer speak.

mod call;
#[allow(unsafe_code, reason = "it takes the host's pointers")]
mod entry;
mod plain;
mod request;
mod serve;

pub use entry::*;
