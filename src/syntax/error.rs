//! All the errors of a text, as one error.

use std::fmt;

use super::diagnostic::{Diagnostic, Problem};
use super::source::Sources;
use crate::budget::Limit;

/// The errors in a model's text. Displaying it shows each on its source line, with a hint.
pub struct ParseError {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) sources: Sources,
}

impl ParseError {
    pub(crate) fn unless_empty(errors: Vec<Diagnostic>, sources: &Sources) -> Result<(), Self> {
        if errors.is_empty() {
            return Ok(());
        }
        Err(Self { diagnostics: errors, sources: sources.clone() })
    }

    /// The file, line, column and message of each error. Lines and columns count from 1.
    pub fn errors(&self) -> impl Iterator<Item = (&str, usize, usize, String)> {
        self.diagnostics.iter().map(|Diagnostic { problem, span, .. }| {
            let source = self.sources.get(span.file);
            let (line, column) = (source.line_number(span.start), source.column_number(span.start));
            (source.name.as_str(), line, column, problem.to_string())
        })
    }

    pub(crate) fn render(&self, colored: bool) -> String {
        self.diagnostics.iter().map(|error| error.render(&self.sources, colored)).collect()
    }

    /// The limit that stopped the reading, if nothing else was wrong.
    pub(crate) fn limit(&self) -> Option<Limit> {
        match self.diagnostics[..] {
            [Diagnostic { problem: Problem::Stopped(limit), .. }] => Some(limit),
            _ => None,
        }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.render(false).trim_end())
    }
}

/// Shows the errors, since this is what `unwrap` and `main` print.
impl fmt::Debug for ParseError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for ParseError {}
