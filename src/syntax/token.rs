//! The tokens of the language.

use std::borrow::Cow;

use logos::Logos;

use super::spelling;
use crate::model::{Direction, Modality, Span, Steps};

pub const STATEMENT_KEYWORDS: [&str; 6] = ["classes", "tree", "let", "rule", "check", "include"];
pub const OPERATION_KEYWORDS: [&str; 4] = ["add", "append", "remove", "delete"];

/// Words are matched by their first character and then read by [`spelling::word_length`], since a
/// table of all Unicode letters makes the lexer slow to compile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"[\s\u{feff}]+")]
pub enum Kind {
    #[regex(r"[A-Za-z0-9_\-]|[^\x00-\x7f]", finish_word, priority = 0)]
    Word,
    #[regex(r"[.#]", finish_prefixed_word)]
    PrefixedWord,
    #[token("\"", finish_string)]
    String,
    #[regex(r"[<⟨\u{2329}\u{3008}] *(up|down|↑|↓) *\^?[*∗+⁺]? *[>⟩\u{232a}\u{3009}]", modality)]
    Modality(Modality),
    #[token("//", finish_line_comment)]
    LineComment,
    #[token("/*", finish_block_comment)]
    BlockComment,
    Classes,
    Tree,
    Let,
    Rule,
    Check,
    Include,
    Add,
    Append,
    Remove,
    Delete,
    Expect,
    Reachable,
    Redundant,
    From,
    #[token("⊤")]
    True,
    #[token("⊥")]
    False,
    #[regex("[&∧]")]
    And,
    #[regex("[|∨]")]
    Or,
    #[regex("[!¬]")]
    Not,
    #[token("$")]
    Dollar,
    #[token("=>")]
    Arrow,
    #[token("=")]
    Equals,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    /// Text that is no token. Likely slips are matched whole, so that errors can name them.
    #[regex(r"->|&&|\|\||==|:=|[<⟨][A-Za-z*+]{1,20}[>⟩]")]
    Invalid,
}

const KEYWORDS: [(&str, Kind); 16] = [
    ("classes", Kind::Classes),
    ("tree", Kind::Tree),
    ("let", Kind::Let),
    ("rule", Kind::Rule),
    ("check", Kind::Check),
    ("include", Kind::Include),
    ("add", Kind::Add),
    ("append", Kind::Append),
    ("remove", Kind::Remove),
    ("delete", Kind::Delete),
    ("expect", Kind::Expect),
    ("reachable", Kind::Reachable),
    ("redundant", Kind::Redundant),
    ("from", Kind::From),
    ("true", Kind::True),
    ("false", Kind::False),
];

impl Kind {
    pub fn keyword(word: &str) -> Option<Kind> {
        KEYWORDS.iter().find(|(keyword, _)| *keyword == word).map(|&(_, kind)| kind)
    }

    pub fn keywords() -> impl Iterator<Item = &'static str> {
        KEYWORDS.iter().map(|&(keyword, _)| keyword)
    }

    pub fn is_keyword(self) -> bool {
        KEYWORDS.iter().any(|&(_, kind)| kind == self)
    }

    pub fn starts_statement(self) -> bool {
        use Kind::*;
        matches!(self, Classes | Tree | Let | Rule | Check | Include)
    }

    pub fn is_class(self) -> bool {
        matches!(self, Kind::Word | Kind::PrefixedWord | Kind::String)
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Kind::LineComment | Kind::BlockComment)
    }

    /// The usual spelling, for a token whose text adds nothing to its kind.
    pub fn spelling(self) -> Option<&'static str> {
        Some(match self {
            Kind::Modality(Modality::UP) => "<up>",
            Kind::Modality(Modality::UP_STAR) => "<up*>",
            Kind::Modality(Modality::UP_PLUS) => "<up+>",
            Kind::Modality(Modality::DOWN) => "<down>",
            Kind::Modality(Modality::DOWN_STAR) => "<down*>",
            Kind::Modality(Modality::DOWN_PLUS) => "<down+>",
            Kind::And => "&",
            Kind::Or => "|",
            Kind::Not => "!",
            Kind::Dollar => "$",
            Kind::Arrow => "=>",
            Kind::Equals => "=",
            Kind::Colon => ":",
            Kind::Comma => ",",
            Kind::Semicolon => ";",
            Kind::OpenParen => "(",
            Kind::CloseParen => ")",
            Kind::OpenBracket => "[",
            Kind::CloseBracket => "]",
            Kind::OpenBrace => "{",
            Kind::CloseBrace => "}",
            _ => KEYWORDS.iter().find(|&&(_, kind)| kind == self)?.0,
        })
    }
}

/// A kind, and a range of bytes in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.start..self.end]
    }

    /// The class, name or string that the token stands for.
    pub fn value(self, source: &str) -> Cow<'_, str> {
        let text = self.text(source);
        match self.kind {
            Kind::String => spelling::unquote(text).unwrap_or(Cow::Borrowed(text)),
            _ => Cow::Borrowed(text),
        }
    }

    /// Whether it is a statement's keyword at the very start of a line.
    pub fn starts_statement(self, source: &str) -> bool {
        self.kind.starts_statement() && source[..self.start].ends_with('\n')
    }

    pub fn span(self, file: usize) -> Span {
        Span { file, start: self.start, end: self.end }
    }
}

type Lexer<'t> = logos::Lexer<'t, Kind>;

fn finish_word(lexer: &mut Lexer) -> bool {
    let is_word = spelling::word_length(lexer.slice()) > 0;
    if is_word {
        lexer.bump(spelling::word_length(lexer.remainder()));
    }
    is_word
}

fn finish_prefixed_word(lexer: &mut Lexer) -> bool {
    let length = spelling::word_length(lexer.remainder());
    lexer.bump(length);
    length > 0
}

/// A string ends on its line, so a lost quote spoils no more than that line.
fn finish_string(lexer: &mut Lexer) -> bool {
    let rest = lexer.remainder();
    let mut escaped = false;
    let end = rest.bytes().position(|byte| {
        let ends = byte == b'\n' || (byte == b'"' && !escaped);
        escaped = byte == b'\\' && !escaped;
        ends
    });
    let end = end.unwrap_or(rest.len());
    let closed = rest[end..].starts_with('"');
    lexer.bump(end + usize::from(closed));
    closed && spelling::unquote(lexer.slice()).is_ok()
}

fn finish_line_comment(lexer: &mut Lexer) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}

fn finish_block_comment(lexer: &mut Lexer) -> bool {
    let rest = lexer.remainder();
    let end = rest.find("*/");
    lexer.bump(end.map_or(rest.len(), |end| end + "*/".len()));
    end.is_some()
}

fn modality(lexer: &mut Lexer) -> Modality {
    let text = lexer.slice();
    let direction = if text.contains(['u', '↑']) { Direction::Up } else { Direction::Down };
    let steps = if text.contains(['*', '∗']) {
        Steps::ZeroOrMore
    } else if text.contains(['+', '⁺']) {
        Steps::OneOrMore
    } else {
        Steps::One
    };
    Modality::new(direction, steps)
}
