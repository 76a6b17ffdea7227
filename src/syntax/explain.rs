//! Turns the place where the parser stopped into a message about what the writer did.

use super::diagnostic::{Diagnostic, Problem};
use super::hint;
use super::parser::Phrase;
use super::spelling::{self, shorten};
use super::token::{Kind, Token};
use crate::model::Span;

/// Where a phrase stops making sense, and what could have come there.
pub struct Mistake<'a> {
    pub phrase: Phrase<'a>,
    /// The number of the token, or of all tokens if the text ended too soon.
    pub at: usize,
    /// Terminals, by their names in the grammar.
    expected: Vec<String>,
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
        let is_keyword = |at: usize| {
            Kind::keyword(tokens[at].text(text)).is_some_and(|kind| kind.starts_statement())
        };
        if tokens.first()?.kind == Kind::Classes {
            // Keywords are classes here, so the parser has read on into the next statement.
            let starts_line = |at: usize| text[tokens[at - 1].end..tokens[at].start].contains('\n');
            if let Some(next) = (1..self.at).rfind(|&at| is_keyword(at) && starts_line(at)) {
                return Some(next);
            }
        }
        let ends_here = self.at == tokens.len() || is_keyword(self.at);
        (self.expects(";") && ends_here).then_some(self.at)
    }

    /// Where the next statement most likely starts.
    pub fn resume_offset(&self) -> usize {
        let Phrase { text, tokens, .. } = self.phrase;
        let starts_statement = |&at: &usize| tokens[at].starts_statement(text);
        let next = (self.at.max(1)..tokens.len()).find(starts_statement).unwrap_or(tokens.len());
        next.checked_sub(1).map_or(text.len(), |last| tokens[last].end)
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let found = self.found();
        if let Some(token) = found.filter(|token| token.kind == Kind::Invalid) {
            return self.invalid_text(token);
        }
        let Phrase { file, text, tokens } = self.phrase;
        let gap = |length: usize| {
            let end = length.checked_sub(1).map_or(0, |last| tokens[last].end);
            Span { file, start: end, end }
        };
        if tokens.first().is_some_and(|first| first.kind.starts_statement())
            && let Some(length) = self.missing_semicolon()
        {
            return Diagnostic::new(Problem::MissingSemicolon, gap(length)).help("add `;` here");
        }
        let problem = Problem::Unexpected {
            expected: self.describe_expected(),
            found: found.map_or("the end of the input".into(), |token| {
                format!("`{}`", shorten(token.text(text)))
            }),
        };
        let span = found.map_or(gap(self.at), |token| token.span(file));
        let related = self.unclosed_bracket().map(|open| (open.span(file), "this is still open"));
        Diagnostic { problem, span, related, help: hint::for_misplaced_token(self) }
    }

    fn invalid_text(&self, token: Token) -> Diagnostic {
        let (text, span) = (token.text(self.phrase.text), token.span(self.phrase.file));
        if text.starts_with("/*") {
            let opening = Span { end: span.start + "/*".len(), ..span };
            return Diagnostic::new(Problem::Unclosed("comment"), opening).help("end it with `*/`");
        }
        if !text.starts_with('"') {
            let shown = match text.chars().next().filter(|first| !first.is_ascii_graphic()) {
                Some(first) if first.len_utf8() == text.len() => {
                    format!("`{text}` (U+{:04X})", u32::from(first))
                }
                _ => format!("`{}`", shorten(text)),
            };
            let help = hint::for_invalid_text(self, token);
            return Diagnostic { help, ..Diagnostic::new(Problem::InvalidText(shown), span) };
        }
        let has_both_quotes = text.len() > 1 && text.ends_with('"');
        match has_both_quotes.then(|| spelling::unquote(text)) {
            Some(Err(escape)) if escape.len() > 1 => {
                let (start, end) = (span.start + escape.start, span.start + escape.end);
                Diagnostic::new(
                    Problem::BadEscape(text[escape].into()),
                    Span { start, end, ..span },
                )
                .help(r#"the escapes are `\"`, `\\`, `\n` and `\u{…}`"#)
            }
            _ if text.contains(['”', '“']) => {
                Diagnostic::new(Problem::Unclosed("string"), span).help(hint::TYPOGRAPHIC_QUOTES)
            }
            _ => Diagnostic::new(Problem::Unclosed("string"), span)
                .help("end it with `\"` on the same line"),
        }
    }

    /// The innermost open bracket, if the phrase goes on as though it were closed.
    fn unclosed_bracket(&self) -> Option<Token> {
        use Kind::*;
        let moved_on = self.found().is_none_or(|token| {
            let closes = matches!(token.kind, CloseParen | CloseBracket | CloseBrace);
            closes || token.kind.is_keyword() || matches!(token.kind, Semicolon | Arrow | OpenBrace)
        });
        if !moved_on || ![")", "]", "}"].iter().any(|closer| self.expects(closer)) {
            return None;
        }
        let mut open = Vec::new();
        for token in &self.phrase.tokens[..self.at] {
            match token.kind {
                OpenParen | OpenBracket | OpenBrace => open.push(*token),
                CloseParen | CloseBracket | CloseBrace => drop(open.pop()),
                _ => {}
            }
        }
        open.pop()
    }

    fn describe_expected(&self) -> String {
        let summaries = [
            ("true", "a guard"),
            ("classes", "a statement"),
            ("]", "a class or `]`"),
            (",", "a class or `;`"),
            ("word", "a name"),
            ("string", "a string"),
        ];
        if let Some((_, summary)) = summaries.iter().find(|(terminal, _)| self.expects(terminal)) {
            return (*summary).into();
        }
        // Naming every optional clause would bury what most likely comes next.
        let is_aside = |name: &str| matches!(name, "expect" | "from" | ":");
        let likely = self.expected.iter().filter(|name| !is_aside(name));
        let names: Vec<String> = likely.map(|name| format!("`{name}`")).collect();
        match names.split_last() {
            None => "nothing more".into(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }
}
