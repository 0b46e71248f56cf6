//! What was written against each release still works with today's library. The folder of its
//! name holds its sources and its results, as `record` took them. harness/tests/release.rs holds
//! the `sma` command to them.
#![cfg(feature = "standard-names")]

#[path = "../hosts/process.rs"]
mod process;
#[path = "../hosts/programs/mod.rs"]
mod programs;
#[path = "../hosts/programs/python.rs"]
mod python;

mod folders;
mod interface;
mod results;

use folders::RELEASES;

fn old(release: &str, path: &str) -> String {
    folders::old(&programs::source(""), release, path).expect(path)
}

fn read(path: &str) -> String {
    std::fs::read_to_string(programs::source(path)).unwrap()
}
