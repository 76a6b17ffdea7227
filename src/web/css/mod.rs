//! Stylesheets and selectors.

pub mod selector;
