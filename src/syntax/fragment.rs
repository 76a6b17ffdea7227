//! Questions about text that is still being typed.

use std::ops::Range;

use super::lexer::Lexer;
use super::names::{NameKind, occurrences_in};
use super::parser;
use super::phrase::{Phrase, next_phrase};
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
        let (mut offset, mut open_loops) = (0, 0usize);
        loop {
            let Ok(tokens) = next_phrase(0, text, offset, &budget) else { return whole };
            let Some(end) = tokens.last() else { break };
            offset = end.end;
            open_loops += usize::from(Phrase { file: 0, text, tokens: &tokens }.opens_loop());
            let braces = |kind| tokens.iter().filter(|token| token.kind == kind).count();
            let ends_loop = braces(Kind::CloseBrace) > braces(Kind::OpenBrace);
            open_loops = open_loops.saturating_sub(usize::from(ends_loop));
            last = tokens;
        }
        if open_loops > 0 {
            return Self::Unfinished;
        }
        let phrase = Phrase { file: 0, text, tokens: &last };
        let mistake = match is_guard {
            true => parser::guard(phrase).err(),
            false => parser::statement(phrase, || true).err(),
        };
        match mistake {
            Some(end) if end.found().is_none() && end.expects(";") => Self::LacksSemicolon(offset),
            Some(mistake) if mistake.is_unfinished() => Self::Unfinished,
            _ => whole,
        }
    }
}

pub fn is_guard(text: &str) -> bool {
    let mut tokens = code(text);
    let Some(first) = tokens.next() else { return false };
    // No guard has two words in a row, so this is a statement with a slip.
    let is_near_miss = matches!(first.text(text), "const" | "for")
        && tokens.next().is_some_and(|second| second.kind == Kind::Word);
    !first.kind.starts_statement() && !is_near_miss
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
    matches!(first.kind, OpenBrace | And | Or | Implies | Expect | From | Semicolon | Comma)
        || (first.kind.is_class() && lists_classes())
}

/// Whether the text is a guard with an operator, a constant or a `let` in it.
pub fn has_operator(text: &str) -> bool {
    use Kind::*;
    let tokens: Vec<_> = code(text).collect();
    let is_operator = |token: &Token| {
        token.kind.is_prefix()
            || matches!(token.kind, And | Or | Implies | Dollar | True | False | Any | All)
    };
    tokens.iter().any(is_operator)
        && parser::guard(Phrase { file: 0, text, tokens: &tokens }).is_ok()
}

/// The words in a text that may be classes, and that need no quotes.
pub fn bare_classes(text: &str) -> impl Iterator<Item = &str> {
    let words = code(text).filter(|token| matches!(token.kind, Kind::Word | Kind::PrefixedWord));
    words.map(|token| token.text(text))
}

/// Whether a guard or statement in the text may ask for a class to be absent.
pub fn negates(text: &str) -> bool {
    code(text).any(|token| matches!(token.kind, Kind::Not | Kind::Implies | Kind::Universal(_)))
}

/// The `let`s and constants that a statement may use.
pub fn names_used(text: &str) -> Vec<(NameKind, String)> {
    let uses = occurrences_in(0, text).into_iter().filter(|found| !found.defines);
    let uses = uses.filter_map(|found| match found.kind {
        NameKind::Let => Some((NameKind::Let, found.name)),
        NameKind::Word => Some((NameKind::Const, found.name)),
        _ => None,
    });
    uses.collect()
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
            Kind::And | Kind::Or | Kind::Implies | Kind::CloseCount | Kind::Arrow => Role::Operator,
            kind if kind.is_prefix() => Role::Operator,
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
