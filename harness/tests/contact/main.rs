//! Contact with tools and `*MODEL CHANGE`, against closed forms and CalculiX.

mod calculix;
mod friction;
#[path = "../job/mod.rs"]
mod job;
mod model_change;
mod pressing;
#[allow(dead_code, reason = "it serves other tests too")]
#[path = "../../../tests/hosts/process.rs"]
mod process;
mod support;
