//! Cuts a text into statements, and runs the generated parser on each.

use std::convert::Infallible;

use super::ast::{Parts, Statement};
use super::diagnostic::{Diagnostic, Problem};
use super::explain::Mistake;
use super::lexer::Lexer;
use super::token::{Kind, Token};
use crate::budget::Budget;
use crate::files::limits::MAX_NESTING;
use crate::model::Span;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports, reason = "the code is generated")]
    trs
);

/// The budget is polled once in this many bytes, so a small model is always read whole.
const POLL_BYTES: usize = 1 << 16;

type Failure = lalrpop_util::ParseError<usize, Token, Infallible>;

/// The tokens of one statement or guard, without comments, and the text they are in.
#[derive(Clone, Copy)]
pub struct Phrase<'a> {
    pub file: usize,
    pub text: &'a str,
    pub tokens: &'a [Token],
}

impl<'a> Phrase<'a> {
    pub fn span(self) -> Span {
        let start = self.tokens.first().map_or(0, |token| token.start);
        Span { file: self.file, start, end: self.tokens.last().map_or(0, |token| token.end) }
    }

    /// A long statement polls `goes_on`, and is cut short once that fails.
    pub fn statement(
        self,
        goes_on: impl FnMut() -> bool,
    ) -> Result<(Statement, Parts), Mistake<'a>> {
        let mut parts = Parts::default();
        let statement = trs::StatementParser::new().parse(&mut parts, self.numbered(goes_on));
        statement.map(|statement| (statement, parts)).map_err(|failure| self.mistake(failure))
    }

    pub fn guard(self) -> Result<Parts, Mistake<'a>> {
        let mut parts = Parts::default();
        let parsed = trs::QueryParser::new().parse(&mut parts, self.numbered(|| true));
        parsed.map(|()| parts).map_err(|failure| self.mistake(failure))
    }

    /// The tokens as the parser takes them.
    fn numbered(
        self,
        mut goes_on: impl FnMut() -> bool,
    ) -> impl Iterator<Item = (usize, Token, usize)> {
        let tokens = self.tokens.iter().enumerate();
        tokens
            .take_while(move |(index, _)| (index + 1) % POLL_BYTES != 0 || goes_on())
            .map(|(index, &token)| (index, token, index + 1))
    }

    fn mistake(self, failure: Failure) -> Mistake<'a> {
        let (at, expected) = match failure {
            Failure::UnrecognizedToken { token: (at, ..), expected } => (at, expected),
            Failure::UnrecognizedEof { expected, .. } => (self.tokens.len(), expected),
            Failure::ExtraToken { token: (at, ..) } | Failure::InvalidToken { location: at } => {
                (at, Vec::new())
            }
        };
        Mistake::new(self, at, &expected)
    }
}

/// Reads the tokens from `start` through the next `;`, or the first token of the next statement if
/// that comes sooner. Fails if they nest too deeply or the budget runs out.
pub fn next_phrase(
    file: usize,
    text: &str,
    start: usize,
    budget: &Budget,
) -> Result<Vec<Token>, Box<Diagnostic>> {
    let mut tokens = Vec::new();
    let mut nesting = Nesting::default();
    let mut polled = start / POLL_BYTES;
    for token in Lexer::starting_at(text, start) {
        let fail = |problem| Box::new(Diagnostic::new(problem, token.span(file)));
        if token.end / POLL_BYTES > polled {
            polled = token.end / POLL_BYTES;
            budget.check().map_err(|limit| fail(Problem::Stopped(limit)))?;
        }
        if token.kind.is_comment() {
            continue;
        }
        if nesting.after(token.kind) > MAX_NESTING {
            return Err(fail(Problem::TooDeep));
        }
        tokens.push(token);
        let starts_next = tokens.len() > 1 && token.starts_statement(text);
        if token.kind == Kind::Semicolon || starts_next {
            break;
        }
    }
    Ok(tokens)
}

/// Counts the brackets and prefix operators that are open at a token.
#[derive(Default)]
struct Nesting {
    depth: usize,
    /// The depth just inside each open bracket.
    brackets: Vec<usize>,
}

impl Nesting {
    fn after(&mut self, kind: Kind) -> usize {
        match kind {
            Kind::Not | Kind::Modality(_) => self.depth += 1,
            Kind::OpenParen | Kind::OpenBrace => {
                self.depth += 1;
                self.brackets.push(self.depth);
            }
            Kind::CloseParen | Kind::CloseBrace => {
                self.brackets.pop();
                self.depth = self.brackets.last().copied().unwrap_or(0);
            }
            Kind::And | Kind::Or | Kind::Arrow => {
                self.depth = self.brackets.last().copied().unwrap_or(0);
            }
            _ => {}
        }
        self.depth
    }
}
