//! Documents and fragments of markup.

mod conditional;
mod foreign;
mod lines;
mod markup;
mod merge;
mod parse;
mod reading;
mod sink;
#[cfg(test)]
mod tests;
mod tree;

pub use lines::{Cursor, Milestones, Position};
pub use markup::{Attribute, Element, Markup, Namespace};
pub use parse::{MarkupError, parse_document, parse_fragment};
