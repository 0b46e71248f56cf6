//! The plugin as its hosts meet it: each host's calling pattern replayed, and real C and Fortran
//! programs built against the library. Runs inside real solvers are in harness/tests/real_hosts.
#![cfg(feature = "standard-names")]

mod abaqus;
mod calculix;
mod calculix_native;
mod calculix_superelastic;
mod call;
mod closed_form;
mod drivers;
mod energy;
mod failures;
mod fortran;
mod history;
mod incremental;
mod kratos;
mod process;
mod programs;
mod shim;
mod spare_pairs;
mod usermat;
mod vumat;
