//! How classes, names and strings are written, and which of several a slip was meant to be.

use std::borrow::Cow;
use std::ops::Range;

use super::token::Kind;
use crate::files::{is_unprintable, printable};

/// The length in bytes of the word that `text` starts with.
pub fn word_length(text: &str) -> usize {
    text.find(|character| !is_word_character(character)).unwrap_or(text.len())
}

fn is_word_character(character: char) -> bool {
    // Accents, viramas and tone marks are written as part of a letter, but are not alphabetic.
    let combines = matches!(
        character,
        '\u{300}'..='\u{36f}' | '\u{900}'..='\u{e4e}' | '\u{3099}' | '\u{309a}'
    );
    character.is_alphanumeric() || matches!(character, '_' | '-') || combines
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && word_length(text) == text.len()
}

/// The name of a rule, check or `let`, quoted if it must be.
pub fn name(name: &str) -> Cow<'_, str> {
    if is_word(name) && Kind::keyword(name).is_none() { name.into() } else { quote(name).into() }
}

/// A class in a guard, quoted if it must be.
pub fn class(class: &str) -> Cow<'_, str> {
    if class.strip_prefix(['.', '#']).is_some_and(is_word) { class.into() } else { name(class) }
}

/// A class inside `[…]`, where a keyword needs no quotes.
pub fn class_in_label(text: &str) -> Cow<'_, str> {
    if is_word(text) { text.into() } else { class(text) }
}

pub fn quote(text: &str) -> String {
    if text.contains(|character| matches!(character, '"' | '\\') || is_unprintable(character)) {
        format!("\"{}\"", printable(&text.replace('\\', r"\\").replace('"', "\\\"")))
    } else {
        ["\"", text, "\""].concat()
    }
}

/// The value of a string written with both its quotes, or the range of its first bad escape.
pub fn unquote(quoted: &str) -> Result<Cow<'_, str>, Range<usize>> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if !rest.contains('\\') {
        return Ok(rest.into());
    }
    let mut value = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        let Some((character, after)) = unescape(escape) else {
            let letter = quoted.len() - 1 - escape.len();
            return Err(letter - 1..letter + escape.chars().next().map_or(0, char::len_utf8));
        };
        value.push(character);
        rest = after;
    }
    Ok((value + rest).into())
}

/// Reads what follows a backslash.
fn unescape(text: &str) -> Option<(char, &str)> {
    match text.split_at_checked(1)? {
        ("\"", rest) => Some(('"', rest)),
        ("\\", rest) => Some(('\\', rest)),
        ("n", rest) => Some(('\n', rest)),
        ("u", rest) => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
            Some((char::from_u32(code)?, rest))
        }
        _ => None,
    }
}

/// The candidate that `typed` is most likely a slip for, if any is close.
pub fn nearest<'c>(typed: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    const LONGEST_COMPARED: usize = 100;
    if typed.len() > LONGEST_COMPARED {
        return None;
    }
    let lowered = typed.to_lowercase();
    let length = typed.trim_start_matches(['.', '#']).chars().count();
    // Names of one or two letters, such as `p1` and `p2`, are close without being slips.
    let tolerance = length / 3;
    let plain = |text: &str| text.trim_start_matches(['.', '#']).to_lowercase();
    candidates
        .into_iter()
        .filter(|&other| other != typed && other.len().abs_diff(lowered.len()) <= 2 * tolerance + 1)
        .map(|other| (strsim::osa_distance(&plain(typed), &plain(other)), other))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// Text cut to a length that fits in a message.
pub fn shorten(text: &str) -> String {
    const LONGEST_SHOWN: usize = 60;
    match text.char_indices().nth(LONGEST_SHOWN) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.into(),
    }
}
