//! Turns the place where the parser stopped into a message about what the writer did.

use super::diagnostic::{Diagnostic, Problem};
use super::hint;
use super::mistake::Mistake;
use super::phrase::Phrase;
use super::spelling::shorten;
use super::token::{Kind, Token};
use super::word::unquote;
use crate::model::Span;

pub fn diagnostic(mistake: &Mistake) -> Diagnostic {
    let found = mistake.found();
    if let Some(token) = found.filter(|token| token.kind == Kind::Invalid) {
        return invalid_text(mistake, token);
    }
    let Phrase { file, text, tokens } = mistake.phrase;
    let gap = |length: usize| {
        let end = length.checked_sub(1).map_or(0, |last| tokens[last].end);
        Span { file, start: end, end }
    };
    if tokens.first().is_some_and(|first| first.kind.starts_statement())
        && let Some(length) = mistake.missing_semicolon()
    {
        return Diagnostic::new(Problem::MissingSemicolon, gap(length)).help("add `;` here");
    }
    let problem = Problem::Unexpected {
        expected: describe_expected(mistake),
        found: found.map_or("the end of the input".into(), |token| {
            format!("`{}`", shorten(token.text(text)))
        }),
    };
    let span = found.map_or(gap(mistake.at), |token| token.span(file));
    let related = unclosed_bracket(mistake).map(|open| (open.span(file), "this is still open"));
    let error = Diagnostic { related, ..Diagnostic::new(problem, span) };
    match hint::keyword_meant(mistake) {
        Some(keyword) => error.suggest(keyword),
        None => Diagnostic { help: hint::for_misplaced_token(mistake), ..error },
    }
}

fn invalid_text(mistake: &Mistake, token: Token) -> Diagnostic {
    let (text, span) = (token.text(mistake.phrase.text), token.span(mistake.phrase.file));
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
        let help = hint::for_invalid_text(mistake, token);
        return Diagnostic { help, ..Diagnostic::new(Problem::InvalidText(shown), span) };
    }
    let has_both_quotes = text.len() > 1 && text.ends_with('"');
    match has_both_quotes.then(|| unquote(text)) {
        Some(Err(escape)) if escape.len() > 1 => {
            let (start, end) = (span.start + escape.start, span.start + escape.end);
            Diagnostic::new(Problem::BadEscape(text[escape].into()), Span { start, end, ..span })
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
fn unclosed_bracket(mistake: &Mistake) -> Option<Token> {
    use Kind::*;
    let moved_on = mistake.found().is_none_or(|token| {
        let closes = matches!(token.kind, CloseParen | CloseBracket | CloseBrace);
        closes || token.kind.is_keyword() || matches!(token.kind, Semicolon | Arrow | OpenBrace)
    });
    if !moved_on || ![")", "]", "}"].iter().any(|closer| mistake.expects(closer)) {
        return None;
    }
    let mut open = Vec::new();
    for token in &mistake.phrase.tokens[..mistake.at] {
        match token.kind {
            OpenParen | OpenIndex | OpenBracket | OpenBrace => open.push(*token),
            CloseParen | CloseBracket | CloseBrace => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}

fn describe_expected(mistake: &Mistake) -> String {
    let summaries = [
        ("true", "a guard"),
        ("classes", "a statement"),
        ("]", "a class or `]`"),
        ("class comma", "a class or `;`"),
        ("operand", "a number or a word"),
        ("word", "a name"),
        ("string", "a string"),
    ];
    if let Some((_, summary)) = summaries.iter().find(|(terminal, _)| mistake.expects(terminal)) {
        return (*summary).into();
    }
    // Naming every optional clause would bury what most likely comes next.
    let is_aside = |name: &str| {
        matches!(name, "expect" | "from" | "index(" | "->" | "for")
            || matches!(name, "+" | "-" | "hyphen" | "*" | "/" | "%")
            || (name == ":" && mistake.expects("&"))
            || (name == "," && mistake.expects("from"))
    };
    let likely = mistake.expected.iter().filter(|name| !is_aside(name));
    let names: Vec<String> = likely.map(|name| format!("`{name}`")).collect();
    match names.split_last() {
        None => "nothing more".into(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}
