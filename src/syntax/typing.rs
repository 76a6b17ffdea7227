//! What an editor asks of a text that may have errors: what it includes, and what may come next.

use std::ops::Range;

use super::lexer::Lexer;
use super::names::{NameKind, occurrences_in};
use super::token::{Kind, Token};
use super::word::{unquote, word_length};

/// The path of each `include`, and where it is written.
pub fn includes(text: &str) -> Vec<(String, Range<usize>)> {
    if !text.contains("include") {
        return Vec::new();
    }
    let mut previous = Kind::Semicolon;
    let paths = Lexer::new(text).filter(|token| !token.kind.is_comment()).filter(|token| {
        std::mem::replace(&mut previous, token.kind) == Kind::Include && token.kind == Kind::String
    });
    paths.map(|path| (path.value(text).into_owned(), path.start..path.end)).collect()
}

/// What a name stands for, whether or not it was typed in quotes.
pub fn unquoted(typed: &str) -> String {
    let is_quoted = typed.len() >= 2 && typed.starts_with('"') && typed.ends_with('"');
    is_quoted.then(|| unquote(typed).ok()).flatten().unwrap_or(typed.into()).into_owned()
}

/// What a word may be at some place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Statement,
    Guard,
    Modality,
    /// In a label, or after `classes`.
    Class,
    AfterDollar,
    /// In an index, a range or a count.
    Number,
    Operation,
    /// After a whole guard or operation.
    Ending,
    Expectation,
}

/// The slot of the word that is being typed at the end of `text`, and where that word starts.
/// Nothing in a comment or a string, or where a new name goes.
pub fn slot_at_end(text: &str) -> Option<(Slot, usize)> {
    use Kind::*;
    let in_word = |character: char| word_length(character.encode_utf8(&mut [0; 4])) > 0;
    let before = text.trim_end_matches(in_word);
    let before = before.strip_suffix(['.', '#']).filter(|it| !it.ends_with('.')).unwrap_or(before);
    let (before, is_modality) = before.strip_suffix('<').map_or((before, false), |it| (it, true));
    // The lexer reads `true` as a keyword, a class or an operand, by where it stands.
    let probe = format!("{before}true");
    let (mut previous, mut last) = (Semicolon, None::<Token>);
    for token in Lexer::new(&probe) {
        let earlier = last.replace(token).filter(|earlier| !earlier.kind.is_comment());
        previous = earlier.map_or(previous, |earlier| earlier.kind);
    }
    let start = before.len();
    let slot = match (previous, last.filter(|last| last.start == start)?.kind) {
        _ if is_modality => Slot::Modality,
        (_, Operand) => {
            let operand = text[start..].rfind('-').map_or(start, |minus| start + minus + 1);
            return Some((Slot::Number, operand));
        }
        (Dollar, _) => Slot::AfterDollar,
        (Let | Const | For | Any | All | From | Include | Tree | Add | Append | Remove, _) => {
            return None;
        }
        (_, Word) => Slot::Class,
        (Semicolon | OpenBrace | CloseBrace, _) => Slot::Statement,
        (Arrow | Comma, _) => Slot::Operation,
        (Expect, _) => Slot::Expectation,
        (Word | PrefixedWord | String | CloseParen | CloseBracket, _) => Slot::Ending,
        (True | False | Delete | Reachable | Redundant, _) => Slot::Ending,
        _ => Slot::Guard,
    };
    Some((slot, start))
}

/// The loop variables and parameters that are bound at the end of `text`.
pub fn variables_at_end(text: &str) -> Vec<String> {
    let variables = |text: &str, from: usize| {
        let found = occurrences_in(0, text).into_iter().filter(|found| found.span.start >= from);
        let found = found.filter(|found| matches!(found.kind, NameKind::Variable(_)));
        let mut names: Vec<_> = found.map(|found| found.name).collect();
        names.sort_unstable();
        names.dedup();
        names
    };
    let uses: String = variables(text, 0).iter().map(|name| format!(" ${name}")).collect();
    variables(&format!("{text}{uses}"), text.len())
}
