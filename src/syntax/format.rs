//! The formatter. It works on tokens, so comments, order and parentheses stay as written.

use super::layout::{self, Layout, Piece};
use super::lexer::Lexer;
use super::spelling;
use super::token::{Kind, Token};
use super::word::quote;

/// Formats a text that has no syntax errors.
pub fn format(text: &str) -> String {
    let mut layout = Layout::default();
    let mut tokens = Vec::new();
    let (mut start, mut first) = (0, None);
    for token in Lexer::new(text) {
        tokens.push(token);
        first = first.or(Some(token.kind).filter(|kind| !kind.is_comment()));
        let ends_phrase = match token.kind {
            Kind::OpenBrace => first == Some(Kind::For),
            Kind::CloseBrace => first == Some(Kind::CloseBrace),
            kind => kind == Kind::Semicolon,
        };
        if ends_phrase {
            layout.write(&pieces(text, start, &tokens));
            (start, first) = (token.end, None);
            tokens.clear();
        }
    }
    layout.write(&pieces(text, start, &tokens));
    layout.finish()
}

/// A guard's tokens as the formatter writes them, on one line.
pub fn one_line(text: &str, tokens: &[Token]) -> String {
    let mut pieces = pieces(text, tokens.first().map_or(0, |first| first.start), tokens);
    pieces.pop_if(|last| last.kind == Kind::Semicolon);
    layout::one_line(&pieces)
}

/// The tokens that follow the offset `start`, each in its usual spelling, without the commas
/// between classes.
fn pieces<'t>(text: &'t str, mut start: usize, tokens: &[Token]) -> Vec<Piece<'t>> {
    let mut pieces = Vec::with_capacity(tokens.len());
    let mut previous = Kind::Semicolon;
    for (index, &token) in
        tokens.iter().enumerate().filter(|(_, token)| token.kind != Kind::ClassComma)
    {
        let mut piece = match token.kind {
            Kind::String => {
                let next = tokens[index + 1..].iter().find(|next| !next.kind.is_comment());
                let spelled = respell(&token.value(text), previous, next.map(|next| next.kind));
                Piece::new(Kind::String, spelled)
            }
            kind => Piece::new(kind, kind.spelling().unwrap_or(token.text(text).trim_end())),
        };
        piece.newlines = text[start..token.start].matches('\n').count();
        pieces.push(piece);
        start = token.end;
        if !token.kind.is_comment() {
            previous = token.kind;
        }
    }
    pieces
}

/// A string, without its quotes if its place allows.
fn respell(value: &str, previous: Kind, next: Option<Kind>) -> String {
    match (previous, next) {
        (Kind::From | Kind::Include, _) => quote(value),
        (Kind::Let | Kind::Dollar, _) | (_, Some(Kind::Colon | Kind::OpenIndex)) => {
            spelling::name(value).into()
        }
        _ => spelling::class(value).into(),
    }
}
