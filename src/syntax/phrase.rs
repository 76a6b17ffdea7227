//! Cuts a text into phrases: statements, and the two ends of each loop of statements.

use super::diagnostic::{Diagnostic, Problem};
use super::lexer::Lexer;
use super::token::{Kind, Token};
use crate::budget::Budget;
use crate::files::limits::MAX_NESTING;
use crate::model::Span;

/// The budget is polled once in this many bytes, so a small model is always read whole.
pub const POLL_BYTES: usize = 1 << 16;

/// The tokens of one statement or guard, without comments, and the text they are in.
#[derive(Clone, Copy)]
pub struct Phrase<'a> {
    pub file: usize,
    pub text: &'a str,
    pub tokens: &'a [Token],
}

impl Phrase<'_> {
    pub fn span(self) -> Span {
        let start = self.tokens.first().map_or(0, |token| token.start);
        Span { file: self.file, start, end: self.tokens.last().map_or(0, |token| token.end) }
    }

    /// Whether it is the head of a loop, or was meant as one.
    pub fn opens_loop(self) -> bool {
        opens_loop(self.text, self.tokens)
    }
}

fn opens_loop(text: &str, tokens: &[Token]) -> bool {
    matches!(tokens, [first, .., last] if last.kind == Kind::OpenBrace && first.text(text) == "for")
}

/// Reads the tokens from `start` through the next `;` or brace of a loop, or the first token of the
/// next statement if that comes sooner. Fails if they nest too deeply or the budget runs out.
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
        let is_inside = !nesting.brackets.is_empty();
        if nesting.after(token.kind) > MAX_NESTING {
            return Err(fail(Problem::TooDeep));
        }
        tokens.push(token);
        let ends = match token.kind {
            Kind::Semicolon => true,
            Kind::OpenBrace => opens_loop(text, &tokens),
            Kind::CloseBrace => !is_inside,
            Kind::For if is_inside => false,
            _ => tokens.len() > 1 && token.starts_statement(text),
        };
        if ends {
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
            _ if kind.is_prefix() => self.depth += 1,
            Kind::OpenParen | Kind::OpenIndex | Kind::OpenBrace => {
                self.depth += 1;
                self.brackets.push(self.depth);
            }
            Kind::CloseParen | Kind::CloseBrace => {
                self.brackets.pop();
                self.depth = self.brackets.last().copied().unwrap_or(0);
            }
            Kind::And | Kind::Or | Kind::Implies | Kind::Arrow => {
                self.depth = self.brackets.last().copied().unwrap_or(0);
            }
            _ => {}
        }
        self.depth
    }
}
