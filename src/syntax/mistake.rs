//! The place where the parser stopped, and where to go on from it.

use super::phrase::Phrase;
use super::token::{Kind, STATEMENT_KEYWORDS, Token};

/// Where a phrase stops making sense, and what could have come there.
pub struct Mistake<'a> {
    pub phrase: Phrase<'a>,
    /// The number of the token, or of all tokens if the text ended too soon.
    pub at: usize,
    /// Terminals, by their names in the grammar.
    pub expected: Vec<String>,
}

impl<'a> Mistake<'a> {
    pub fn new(phrase: Phrase<'a>, at: usize, expected: &[String]) -> Self {
        let expected = expected.iter().map(|name| name.trim_matches('"').to_owned()).collect();
        Self { phrase, at, expected }
    }

    pub fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|name| name == terminal)
    }

    pub fn found(&self) -> Option<Token> {
        self.phrase.tokens.get(self.at).copied()
    }

    pub fn previous(&self) -> Option<Token> {
        Some(self.phrase.tokens[self.at.checked_sub(1)?])
    }

    /// Whether more text could still make the phrase right.
    pub fn is_unfinished(&self) -> bool {
        self.found().is_none_or(|token| token.text(self.phrase.text).starts_with("/*"))
    }

    /// The number of tokens before a `;` that was left out, if that is the mistake.
    pub fn missing_semicolon(&self) -> Option<usize> {
        let Phrase { text, tokens, .. } = self.phrase;
        let is_keyword = |at: usize| STATEMENT_KEYWORDS.contains(&tokens[at].text(text));
        if tokens.first()?.kind == Kind::Classes {
            // Keywords are classes here, so the parser has read on into the next statement.
            let starts_line = |at: usize| text[tokens[at - 1].end..tokens[at].start].contains('\n');
            if let Some(next) = (1..self.at).rfind(|&at| is_keyword(at) && starts_line(at)) {
                return Some(next);
            }
        }
        let ends_here =
            self.found().is_none_or(|token| token.kind == Kind::CloseBrace || is_keyword(self.at));
        (self.expects(";") && ends_here).then_some(self.at)
    }

    /// Where the next statement most likely starts.
    pub fn resume_offset(&self) -> usize {
        let Phrase { text, tokens, .. } = self.phrase;
        let starts_statement = |&at: &usize| match tokens[at].kind {
            // Only as the last token are these known to belong to a loop of statements.
            Kind::For | Kind::CloseBrace => at + 1 == tokens.len(),
            _ => tokens[at].starts_statement(text),
        };
        let next = (self.at.max(1)..tokens.len()).find(starts_statement).unwrap_or(tokens.len());
        next.checked_sub(1).map_or(text.len(), |last| tokens[last].end)
    }
}
