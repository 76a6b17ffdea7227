//! The tokens of the language.

use std::borrow::Cow;

use logos::Logos;

use super::word;
use crate::model::{Direction, Modality, Span, Steps};

pub const STATEMENT_KEYWORDS: [&str; 8] =
    ["classes", "tree", "const", "let", "rule", "check", "for", "include"];
pub const OPERATION_KEYWORDS: [&str; 4] = ["add", "append", "remove", "delete"];

/// Words are matched by their first character and then read by [`word::word_length`], since a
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
    #[regex(
        r"[<⟨\u{2329}\u{3008}] *all +(up|down|↑|↓) *\^?[*∗+⁺]? *[>⟩\u{232a}\u{3009}]",
        modality
    )]
    Universal(Modality),
    /// The `<down` of `<down 2>`.
    #[regex(r"[<⟨\u{2329}\u{3008}] *(down|↓)", starts_count)]
    OpenCount,
    CloseCount,
    /// Digits or a word, in a number or an index.
    Operand,
    Plus,
    Minus,
    /// A `-` with no space around it, which may be part of a word.
    Hyphen,
    Times,
    Divide,
    Remainder,
    #[token("..")]
    UpTo,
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
    Const,
    For,
    In,
    Any,
    All,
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
    #[regex("->|→")]
    Implies,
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
    /// A comma between classes, which means nothing.
    ClassComma,
    #[token(";")]
    Semicolon,
    #[token("(")]
    OpenParen,
    /// A `(` after a class or name.
    OpenIndex,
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
    #[regex(r"&&|\|\||==|:=|[<⟨][A-Za-z*+]{1,20}[>⟩]")]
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

/// Keywords only where the grammar has them, and ordinary words elsewhere.
const SOFT_KEYWORDS: [(&str, Kind); 5] = [
    ("const", Kind::Const),
    ("for", Kind::For),
    ("in", Kind::In),
    ("any", Kind::Any),
    ("all", Kind::All),
];

impl Kind {
    /// The keyword that a word is, unless it is quoted or among classes.
    pub fn keyword(word: &str) -> Option<Kind> {
        KEYWORDS.iter().find(|(keyword, _)| *keyword == word).map(|&(_, kind)| kind)
    }

    pub fn keywords() -> impl Iterator<Item = &'static str> {
        KEYWORDS.iter().chain(&SOFT_KEYWORDS).map(|&(keyword, _)| keyword)
    }

    pub fn is_keyword(self) -> bool {
        KEYWORDS.iter().chain(&SOFT_KEYWORDS).any(|&(_, kind)| kind == self)
    }

    pub fn starts_statement(self) -> bool {
        use Kind::*;
        matches!(self, Classes | Tree | Const | Let | Rule | Check | For | Include)
    }

    pub fn is_operation(self) -> bool {
        matches!(self, Kind::Add | Kind::Append | Kind::Remove | Kind::Delete)
    }

    pub fn is_arithmetic(self) -> bool {
        use Kind::*;
        matches!(self, Plus | Minus | Hyphen | Times | Divide | Remainder)
    }

    /// Whether it applies to the guard after it.
    pub fn is_prefix(self) -> bool {
        matches!(self, Kind::Not | Kind::Modality(_) | Kind::Universal(_) | Kind::OpenCount)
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
            Kind::Universal(Modality::UP) => "<all up>",
            Kind::Universal(Modality::UP_STAR) => "<all up*>",
            Kind::Universal(Modality::UP_PLUS) => "<all up+>",
            Kind::Universal(Modality::DOWN) => "<all down>",
            Kind::Universal(Modality::DOWN_STAR) => "<all down*>",
            Kind::Universal(Modality::DOWN_PLUS) => "<all down+>",
            Kind::OpenCount => "<down",
            Kind::CloseCount => ">",
            Kind::Implies => "->",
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
            _ => KEYWORDS.iter().chain(&SOFT_KEYWORDS).find(|&&(_, kind)| kind == self)?.0,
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
            Kind::String => word::unquote(text).unwrap_or(Cow::Borrowed(text)),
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

/// The `-` of `a->b` belongs to the arrow.
fn rest_of_word(text: &str) -> usize {
    let (word, rest) = text.split_at(word::word_length(text));
    word.len() - usize::from(word.ends_with('-') && rest.starts_with('>'))
}

fn starts_count(lexer: &mut Lexer) -> bool {
    lexer.slice().ends_with('↓') || !lexer.remainder().starts_with(char::is_alphabetic)
}

fn finish_word(lexer: &mut Lexer) -> bool {
    let is_word = word::word_length(lexer.slice()) > 0;
    if is_word {
        lexer.bump(rest_of_word(lexer.remainder()));
    }
    is_word
}

fn finish_prefixed_word(lexer: &mut Lexer) -> bool {
    let length = rest_of_word(lexer.remainder());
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
    closed && word::unquote(lexer.slice()).is_ok()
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
