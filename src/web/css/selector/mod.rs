//! Selectors: their syntax tree, and parsing them.

mod parser;
mod tree;

pub(super) use parser::parse_one;
pub use parser::{parse_list, parse_query};
pub use tree::*;
