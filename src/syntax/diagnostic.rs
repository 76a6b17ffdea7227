//! Errors and warnings about a model's text.

use super::limits::{MAX_EXPANDED_BYTES, MAX_EXPANSION_DEPTH};
use super::spelling::Suggestion;
use crate::budget::Limit;
use crate::files::FileError;
use crate::files::limits::{MAX_INCLUDE_DEPTH, MAX_NESTING, MAX_SPLICED_CLASSES};
use crate::model::Span;

/// More errors than this are noise, and finding a hint for each would be slow.
pub const MAX_ERRORS: usize = 25;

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

    #[error("`{0}` is not a constant or a variable")]
    UndefinedNumber(String),
    #[error("`{name}` is the word `{word}`, and not a number")]
    NotANumber { name: String, word: String },
    #[error("`{0}` is a number, so it cannot be a name")]
    NumberAsName(String),
    #[error("division by zero")]
    DivisionByZero,
    #[error("overflow: this number is too large")]
    Overflow,
    #[error("this comes to the negative number {0}")]
    Negative(i128),
    #[error("a range is only an index inside `[…]` and after `classes`")]
    MisplacedRange,
    #[error("`${name}` takes {takes} {}, but is given {given}", if *takes == 1 { "argument" } else { "arguments" })]
    Arguments { name: String, takes: usize, given: usize },
    #[error("the model expands past the limit of {} MiB of text", MAX_EXPANDED_BYTES >> 20)]
    ExpansionTooLarge,
    #[error(
        "loops and `let`s with parameters are nested deeper than the limit of {MAX_EXPANSION_DEPTH}"
    )]
    ExpansionTooDeep,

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

impl Problem {
    /// Whether classes may be missing, or have lost their indexes, because of it.
    pub fn cuts_expansion_short(&self) -> bool {
        use Problem::*;
        matches!(self, UndefinedNumber(_) | NotANumber { .. } | DivisionByZero | Overflow)
            || matches!(self, Negative(_) | MisplacedRange | ExpansionTooDeep)
    }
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
    #[error("this `{0}` is approximated")]
    Approximated(String),
    #[error("`{0}` stands for itself here, as its `const` comes later")]
    ConstantTooLate(String),
}

/// A problem, its place, and what may mend it.
#[derive(Debug)]
pub struct Diagnostic {
    pub problem: Problem,
    pub span: Span,
    /// Another place that explains the problem.
    pub related: Option<(Span, &'static str)>,
    /// The values of the loop variables and parameters there, as in `i = 2, j = 0`.
    pub variables: Option<String>,
    pub help: Option<String>,
    /// What to write at `span`, if `help` asks "did you mean".
    pub replacement: Option<String>,
}

impl Diagnostic {
    pub fn new(problem: Problem, span: Span) -> Self {
        Self { problem, span, related: None, variables: None, help: None, replacement: None }
    }

    pub fn suggest(self, replacement: &str) -> Self {
        self.advise(Suggestion::new(replacement))
    }

    /// A class with indexes is only named, since its text may stand for many classes.
    pub fn advise(self, suggestion: Suggestion) -> Self {
        let help = Some(suggestion.to_string());
        let replacement = Some(suggestion.replacement).filter(|text| !text.contains('('));
        Self { help, replacement, ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn related(self, span: Span, message: &'static str) -> Self {
        Self { related: Some((span, message)), ..self }
    }
}
