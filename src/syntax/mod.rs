//! Text to model and back.
//!
//! The reader cuts a text into statements. Each goes through the lexer and the generated parser,
//! and is expanded into the model at once, or in a loop at its `}`.
//! The formatter and the printer share one layout.

mod ast;
mod diagnostic;
mod document;
mod encoding;
mod error;
mod expand;
mod expander;
mod explain;
mod format;
pub mod fragment;
mod hint;
mod layout;
mod lexer;
mod limits;
pub mod lint;
mod lower;
mod mistake;
pub mod names;
mod outline;
mod parser;
mod phrase;
mod print;
mod reader;
mod render;
mod source;
pub mod spelling;
#[cfg(test)]
mod tests;
mod token;
pub mod typing;
mod value;
mod word;

pub use diagnostic::{Diagnostic, Lint, Problem};
pub use document::{Document, format_file};
pub use encoding::decode_text;
pub use error::ParseError;
pub use format::format;
pub use outline::{Entry, EntryKind};
pub use print::{print_guard, print_label, print_model};
pub use reader::Reading;
pub use source::{Source, Sources};
pub use token::{OPERATION_KEYWORDS, STATEMENT_KEYWORDS};
pub use value::Setting;

#[cfg(test)]
pub use tests::{parse_guard, parse_model};
