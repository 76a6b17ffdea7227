//! Text to tokens, deciding from its place whether a word is a keyword.

use logos::Logos;

use super::token::{Kind, Token};

/// The tokens of a text, comments among them. Whatever is no token is [`Kind::Invalid`].
pub struct Lexer<'t> {
    inner: logos::Lexer<'t, Kind>,
    /// Inside `[…]` or after `classes`.
    among_classes: bool,
    /// After `$` or `let`.
    expects_name: bool,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self::starting_at(text, 0)
    }

    /// `start` is where a statement may begin.
    pub fn starting_at(text: &'t str, start: usize) -> Self {
        let mut inner = Kind::lexer(text);
        inner.bump(start);
        Self { inner, among_classes: false, expects_name: false }
    }

    fn classify_word(&self) -> Kind {
        if self.among_classes || self.expects_name {
            return Kind::Word;
        }
        Kind::keyword(self.inner.slice())
            .filter(|_| !self.inner.remainder().trim_start().starts_with(':'))
            .unwrap_or(Kind::Word)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let kind = match self.inner.next()? {
            Ok(Kind::Word) => self.classify_word(),
            other => other.unwrap_or(Kind::Invalid),
        };
        if !kind.is_comment() {
            let continues_list = kind.is_class() || matches!(kind, Kind::Comma | Kind::Dollar);
            self.among_classes = matches!(kind, Kind::Classes | Kind::OpenBracket)
                || (self.among_classes && continues_list);
            self.expects_name = matches!(kind, Kind::Dollar | Kind::Let);
        }
        let range = self.inner.span();
        Some(Token { kind, start: range.start, end: range.end })
    }
}
