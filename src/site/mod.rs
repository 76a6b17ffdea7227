//! Verdicts to stylesheets.

pub mod prune;
