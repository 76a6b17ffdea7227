//! Verdicts to stylesheets.
//!
//! A survey solves the model of each page and collates the verdicts. Snapshots may correct them,
//! and pruning plans the cuts. The outcome holds all that reports show.

mod assumptions;
mod compressed;
pub mod config;
pub mod insight;
mod keep;
mod models;
mod outcome;
mod pages;
pub mod prune;
mod question;
pub mod savings;
mod snapshot;
mod survey;
mod templates;
pub mod write;

pub use assumptions::Assumed;
pub use compressed::CompressedCopies;
pub use keep::KeepPattern;
pub use outcome::{Outcome, UnusedRule};
pub use pages::{Progress, Site};
pub use snapshot::Snapshot;
pub use survey::{Depth, Survey, Verdict};
