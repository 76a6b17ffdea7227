//! Text to tokens, deciding from its place whether a word is a keyword, a class or part of a number.

use logos::Logos;

use super::token::{Kind, Token};

/// Where words are operands and signs are arithmetic.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Arithmetic {
    /// In the parentheses after a class or name, with this many more open.
    Indexes(usize),
    /// In the parentheses after the name of a `let`, where `-` is part of a word.
    Parameters,
    /// After `const N =`, `in` or `<down`, up to the first token that no number has.
    Bare,
}

/// The tokens of a text, comments among them. Whatever is no token is [`Kind::Invalid`].
pub struct Lexer<'t> {
    inner: logos::Lexer<'t, Kind>,
    /// The last two tokens that are no comments, the latest first.
    previous: [Kind; 2],
    /// Inside `[…]` or after `classes`.
    among_classes: bool,
    arithmetic: Option<Arithmetic>,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self::starting_at(text, 0)
    }

    /// `start` is where a statement may begin.
    pub fn starting_at(text: &'t str, start: usize) -> Self {
        let (inner, previous) = (raw_tokens(text, start), [Kind::Semicolon; 2]);
        Self { inner, previous, among_classes: false, arithmetic: None }
    }

    fn classify(&self, kind: Kind) -> Kind {
        match kind {
            Kind::Word => self.classify_word(),
            Kind::OpenParen if self.previous[0].is_class() => Kind::OpenIndex,
            Kind::Comma if self.among_classes => Kind::ClassComma,
            _ => kind,
        }
    }

    fn classify_word(&self) -> Kind {
        use Kind::*;
        let word = self.inner.slice();
        if self.among_classes || matches!(self.previous[0], Dollar | Let | Const | For | Any | All)
        {
            return Word;
        }
        match word {
            "in" if matches!(self.previous[1], For | Any | All) => In,
            "const" if self.precedes_name_and("=") => Const,
            "for" if self.precedes_name_and("in") => For,
            "any" if self.precedes_name_and("in") => Any,
            "all" if self.precedes_name_and("in") => All,
            _ => Kind::keyword(word).filter(|_| !self.is_name()).unwrap_or(Word),
        }
    }

    /// Whether the word just read stands where only the name of a rule or check can.
    fn is_name(&self) -> bool {
        let rest = self.inner.remainder().trim_start();
        rest.starts_with(':')
            || (rest.starts_with('(') && matches!(self.previous[0], Kind::Rule | Kind::Check))
    }

    /// Two words never follow each other in a guard, so this tells a keyword from a class.
    fn precedes_name_and(&self, second: &str) -> bool {
        let ahead = self.inner.clone().spanned();
        let mut ahead = ahead.filter(|(kind, _)| !kind.is_ok_and(Kind::is_comment));
        ahead.next().is_some_and(|(kind, _)| kind == Ok(Kind::Word))
            && ahead.next().is_some_and(|(_, range)| &self.inner.source()[range] == second)
    }

    /// Reads a token as part of a number. A word is cut at its first `-`.
    fn in_number(&mut self, token: Token) -> Token {
        let text = self.inner.source();
        let (kind, length) = match (token.kind, token.text(text)) {
            (Kind::Word, word) if self.arithmetic == Some(Arithmetic::Parameters) => {
                (Kind::Operand, word.len())
            }
            (Kind::Word, word) => match word.find('-') {
                Some(0) if word.len() > 1 && self.follows_operand(token) => (Kind::Hyphen, 1),
                Some(0) => (Kind::Minus, 1),
                hyphen => (Kind::Operand, hyphen.unwrap_or(word.len())),
            },
            (Kind::Invalid, "+") => (Kind::Plus, 1),
            (Kind::Invalid, "*") => (Kind::Times, 1),
            (Kind::Invalid, "/") => (Kind::Divide, 1),
            (Kind::Invalid, "%") => (Kind::Remainder, 1),
            (Kind::Invalid, sign @ (">" | "⟩" | "\u{232a}" | "\u{3009}")) => {
                (Kind::CloseCount, sign.len())
            }
            _ => return token,
        };
        let end = token.start + length;
        if end < token.end {
            self.inner = raw_tokens(text, end);
        }
        Token { kind, end, ..token }
    }

    fn follows_operand(&self, token: Token) -> bool {
        let before = &self.inner.source()[..token.start];
        self.previous[0] == Kind::Operand
            && !before.ends_with(|c: char| c.is_whitespace() || c == '/')
    }

    fn advance(&mut self, kind: Kind) {
        use Arithmetic::*;
        use Kind::*;
        let in_number = kind.is_arithmetic() || matches!(kind, Operand | UpTo);
        self.arithmetic = match (self.arithmetic, kind) {
            (Some(Indexes(0) | Parameters), CloseParen) => None,
            (Some(Indexes(open)), CloseParen) => Some(Indexes(open - 1)),
            (Some(Indexes(open)), OpenParen) => Some(Indexes(open + 1)),
            (Some(mode), _) if in_number || matches!(kind, Comma | OpenParen | CloseParen) => {
                Some(mode)
            }
            (None, OpenIndex) if self.previous[1] == Let => Some(Parameters),
            (None, OpenIndex) => Some(Indexes(0)),
            (None, Equals) if self.previous[1] == Const => Some(Bare),
            (None, In | OpenCount) => Some(Bare),
            (before, _) => {
                let continues_list = kind.is_class() || matches!(kind, ClassComma | Dollar);
                self.among_classes = matches!(kind, Classes | OpenBracket)
                    || (self.among_classes && continues_list && before.is_none());
                None
            }
        };
        self.previous = [kind, self.previous[0]];
    }
}

fn raw_tokens(text: &str, start: usize) -> logos::Lexer<'_, Kind> {
    let mut tokens = Kind::lexer(text);
    tokens.bump(start);
    tokens
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let kind = self.inner.next()?.unwrap_or(Kind::Invalid);
        let range = self.inner.span();
        let token = Token { kind, start: range.start, end: range.end };
        if kind.is_comment() {
            return Some(token);
        }
        let token = match self.arithmetic {
            Some(_) => self.in_number(token),
            None => Token { kind: self.classify(kind), ..token },
        };
        self.advance(token.kind);
        Some(token)
    }
}
