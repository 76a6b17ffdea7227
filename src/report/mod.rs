//! Results as text, JSON and pictures.

pub mod account;
pub mod comparison;
pub mod dot;
#[cfg(feature = "web")]
pub mod site;
pub mod style;
pub mod tree;
pub mod verdicts;
pub mod witness;
