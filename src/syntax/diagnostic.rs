//! Errors and warnings about a model's text.

use std::fmt;

use super::Sources;
use crate::budget::Limit;
use crate::files::FileError;
use crate::files::limits::{MAX_INCLUDE_DEPTH, MAX_NESTING, MAX_SPLICED_CLASSES};
use crate::model::Span;

/// What is wrong. Names in it are spelled as they would be written.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("this file is not in UTF-8, and does not say which encoding it is in")]
    LegacyEncoding,
    #[error("this file is in UTF-32")]
    Utf32,
    #[error("this file starts as UTF-16, but is damaged")]
    BrokenUtf16,
    #[error("this file is not text: it holds a zero byte")]
    Binary,

    #[error("{0} is not part of the language")]
    InvalidText(String),
    #[error("this {0} is never closed")]
    Unclosed(&'static str),
    #[error("`{0}` is not a valid escape")]
    BadEscape(String),
    #[error("missing `;` at the end of the statement")]
    MissingSemicolon,
    #[error("expected {expected}, found {found}")]
    Unexpected { expected: String, found: String },

    #[error("class `{0}` is not declared")]
    UndeclaredClass(String),
    #[error("`${0}` is not defined")]
    UndefinedLet(String),
    #[error("`${0}` is not a label, so it cannot stand inside `[…]`")]
    NotALabel(String),
    #[error("there is already a {kind} called `{name}`")]
    DuplicateName { kind: &'static str, name: String },
    #[error("the model has no `tree`")]
    NoTree,
    #[error("the model has a second `tree`")]
    SecondTree,

    #[error(transparent)]
    File(FileError),
    #[error("`{0}` includes itself")]
    IncludeCycle(String),
    #[error("includes are nested deeper than the limit of {MAX_INCLUDE_DEPTH}")]
    IncludesTooDeep,
    #[error("this is nested deeper than the limit of {MAX_NESTING}")]
    TooDeep,
    #[error("labels take more than the limit of {MAX_SPLICED_CLASSES} classes from `let`s")]
    LabelsTooLarge,
    #[error("stopped here, after too many errors")]
    TooManyErrors,
    #[error("stopped reading here: {0}")]
    Stopped(Limit),

    #[error(transparent)]
    Lint(Lint),
}

/// What is allowed, but probably not meant.
#[derive(Debug, thiserror::Error)]
pub enum Lint {
    #[error("class `{0}` is tested but never made")]
    NeverMade(String),
    #[error("class `{0}` is declared but never used")]
    UnusedClass(String),
    #[error("`${0}` is never used")]
    UnusedLet(String),
    #[error("`{0}` repeats an earlier rule")]
    DuplicateRule(String),
    #[error("this removal cannot affect any verdict")]
    IdleRemoval,
    #[error("this `!` is approximated")]
    ApproximatedNegation,
}

/// A problem, its place, and what may mend it.
#[derive(Debug)]
pub struct Diagnostic {
    pub problem: Problem,
    pub span: Span,
    /// Another place that explains the problem.
    pub related: Option<(Span, &'static str)>,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(problem: Problem, span: Span) -> Self {
        Self { problem, span, related: None, help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn related(self, span: Span, message: &'static str) -> Self {
        Self { related: Some((span, message)), ..self }
    }
}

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
