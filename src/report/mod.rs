//! Results as text, JSON and pictures.

pub mod comparison;
#[cfg(feature = "web")]
pub mod site;
