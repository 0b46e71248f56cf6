//! `report.html`, and what it remembers of a run.

mod body;
mod fatigue;
mod history;
mod page;
mod tools;
mod view;

pub use history::RunHistory;
pub use page::page;
