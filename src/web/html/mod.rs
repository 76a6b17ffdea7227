//! Documents and fragments of markup.

mod browser;
mod conditional;
mod error;
mod foreign;
mod lines;
mod markup;
mod merge;
mod parse;
mod plain;
mod reading;
mod sink;
mod template;
#[cfg(test)]
mod tests;
mod tree;

pub use error::MarkupError;
pub use lines::{Cursor, Milestones, Position};
pub use markup::{Attribute, Element, Markup, Namespace};
pub use parse::{parse_document, parse_fragment};
pub use template::ServerTemplate;
