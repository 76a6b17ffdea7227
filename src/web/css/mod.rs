//! Stylesheets and selectors.

mod ignore;
pub mod selector;
mod sheet_parser;
mod stylesheet;
#[cfg(test)]
mod tests;
pub mod tokens;

pub use ignore::Ignore;
pub use sheet_parser::StylesheetError;
pub use stylesheet::{Block, Rule, RuleKind, SheetSelector, Stylesheet, Variable};
