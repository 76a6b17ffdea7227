//! Text to model and back.
//!
//! The reader cuts a text into statements. Each goes through the lexer and the generated parser,
//! and is lowered into the model at once. The formatter and the printer share one layout.

mod ast;
mod diagnostic;
mod document;
mod encoding;
mod explain;
mod format;
pub mod fragment;
mod hint;
mod layout;
mod lexer;
pub mod lint;
mod lower;
mod outline;
mod parser;
mod print;
mod reader;
mod render;
mod source;
pub mod spelling;
#[cfg(test)]
mod tests;
mod token;

pub use diagnostic::{Diagnostic, ParseError, Problem};
pub use document::Document;
pub use encoding::decode_text;
pub use format::{format, format_file};
pub use outline::{Entry, EntryKind};
pub use print::{print_guard, print_label, print_model};
pub use source::Sources;

use crate::budget::Budget;
use crate::model::{GuardId, Model};
use outline::Outline;

/// Reads a model. Its includes are relative to the working folder.
pub fn parse_model(text: &str) -> Result<Model, ParseError> {
    Document::read("<model>", None, text.into(), &Budget::default()).map(|document| document.model)
}

/// Reads a guard into a model, whose `let`s it may use.
pub fn parse_guard(model: &mut Model, text: &str) -> Result<GuardId, ParseError> {
    let outline = Outline::of(model);
    let mut document = Document { model: std::mem::take(model), outline, ..Document::default() };
    let check = document.read_guard("<guard>", text);
    *model = document.model;
    Ok(check?.guard)
}
