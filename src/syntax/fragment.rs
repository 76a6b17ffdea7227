//! Questions about text that is still being typed.

use std::ops::Range;

use super::lexer::Lexer;
use super::parser::{Phrase, next_phrase};
use super::token::{Kind, Token};
use crate::budget::Budget;

/// What some lines of input amount to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fragment {
    /// Only spaces and comments.
    Blank,
    /// The start of a guard or statement.
    Unfinished,
    /// Statements, of which the last would be whole with a `;` at this offset.
    LacksSemicolon(usize),
    /// Whole statements, or one with an error.
    Statements,
    /// A whole guard, or one with an error.
    Guard,
}

fn code(text: &str) -> impl Iterator<Item = Token> {
    Lexer::new(text).filter(|token| !token.kind.is_comment())
}

impl Fragment {
    pub fn of(text: &str) -> Self {
        if code(text).next().is_none() {
            return Self::Blank;
        }
        let is_guard = is_guard(text);
        let whole = if is_guard { Self::Guard } else { Self::Statements };
        let budget = Budget::default();
        let mut last = Vec::new();
        let mut offset = 0;
        loop {
            let Ok(tokens) = next_phrase(0, text, offset, &budget) else { return whole };
            let Some(end) = tokens.last() else { break };
            offset = end.end;
            last = tokens;
        }
        let phrase = Phrase { file: 0, text, tokens: &last };
        let mistake = if is_guard { phrase.guard().err() } else { phrase.statement(|| true).err() };
        match mistake {
            Some(end) if end.found().is_none() && end.expects(";") => Self::LacksSemicolon(offset),
            Some(mistake) if mistake.is_unfinished() => Self::Unfinished,
            _ => whole,
        }
    }
}

pub fn is_guard(text: &str) -> bool {
    code(text).next().is_some_and(|first| !first.kind.starts_statement())
}

/// Whether the text stops inside a `/* … */`.
pub fn ends_in_comment(text: &str) -> bool {
    code(text).last().is_some_and(|last| last.text(text).starts_with("/*"))
}

/// Whether `line` goes on with the last statement of `text`, which lacks only its `;`.
pub fn continues(text: &str, line: &str) -> bool {
    use Kind::*;
    let Some(first) = code(line).next() else { return !line.trim().is_empty() };
    let lists_classes = || {
        code(text).filter(|token| token.kind.starts_statement()).last().map(|token| token.kind)
            == Some(Classes)
    };
    matches!(first.kind, OpenBrace | And | Or | Expect | From | Semicolon | Comma)
        || (first.kind.is_class() && lists_classes())
}

/// Whether the text is a guard with an operator, a constant or a `let` in it.
pub fn has_operator(text: &str) -> bool {
    use Kind::*;
    let tokens: Vec<_> = code(text).collect();
    let is_operator =
        |token: &Token| matches!(token.kind, And | Or | Not | Modality(_) | Dollar | True | False);
    tokens.iter().any(is_operator) && Phrase { file: 0, text, tokens: &tokens }.guard().is_ok()
}

/// The words in a text that may be classes, and that need no quotes.
pub fn bare_classes(text: &str) -> impl Iterator<Item = &str> {
    let words = code(text).filter(|token| matches!(token.kind, Kind::Word | Kind::PrefixedWord));
    words.map(|token| token.text(text))
}

/// The names of the `let`s that a statement uses.
pub fn lets_used(text: &str) -> Vec<String> {
    let pairs = code(text).zip(code(text).skip(1));
    let uses = pairs.filter(|(dollar, _)| dollar.kind == Kind::Dollar);
    uses.map(|(_, name)| name.value(text).into_owned()).collect()
}

/// What a token is, as far as highlighting cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Keyword,
    Operator,
    String,
    Comment,
}

/// The tokens of a text that stand out, in order.
pub fn roles(text: &str) -> impl Iterator<Item = (Range<usize>, Role)> {
    Lexer::new(text).filter_map(|token| {
        let role = match token.kind {
            Kind::Modality(_) | Kind::And | Kind::Or | Kind::Not | Kind::Arrow => Role::Operator,
            Kind::String => Role::String,
            kind if kind.is_keyword() => Role::Keyword,
            kind if kind.is_comment() => Role::Comment,
            _ => return None,
        };
        Some((token.start..token.end, role))
    })
}

pub fn keywords() -> impl Iterator<Item = &'static str> {
    Kind::keywords()
}
