//! How classes, names and strings are written, and which of several a slip was meant to be.

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use super::token::Kind;
use crate::files::{is_unprintable, printable};

/// Accents that are stored after their letter.
const ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36f}';

/// The length in bytes of the word that `text` starts with.
pub fn word_length(text: &str) -> usize {
    text.find(|character| !is_word_character(character)).unwrap_or(text.len())
}

fn is_word_character(character: char) -> bool {
    // Accents, viramas and tone marks are written as part of a letter, but are not alphabetic.
    let combines = ACCENTS.contains(&character)
        || matches!(character, '\u{900}'..='\u{e4e}' | '\u{3099}' | '\u{309a}');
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
    // A hint is not worth a wait.
    const LONGEST_COMPARED: usize = 100;
    const MOST_COMPARED: usize = 30_000;
    if typed.len() > LONGEST_COMPARED {
        return None;
    }
    let wanted = outline_of(typed);
    // Names of one or two letters, such as `p1` and `p2`, are close without being slips.
    let tolerance = wanted.chars().count() / 3;
    candidates
        .into_iter()
        .filter(|&other| other != typed && other.len() <= 2 * typed.len() + 1)
        .take(MOST_COMPARED)
        .map(|other| (strsim::osa_distance(&wanted, &outline_of(other)), other))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// A name without its prefix and case, and with one sign for any accented letter, whether the
/// accent is stored with the letter or after it.
fn outline_of(name: &str) -> String {
    const ACCENTED: char = '´';
    let mut outline = String::with_capacity(name.len());
    for character in name.trim_start_matches(['.', '#']).chars().flat_map(char::to_lowercase) {
        if ACCENTS.contains(&character) {
            outline.pop();
        }
        let is_accented = ACCENTS.contains(&character) || ('à'..='ɏ').contains(&character);
        outline.push(if is_accented { ACCENTED } else { character });
    }
    outline
}

/// The hint for a class that is not among `known`, if one of those is close.
pub fn suggest_class<'c>(typed: &str, known: impl IntoIterator<Item = &'c str>) -> Option<String> {
    let other = nearest(typed, known)?;
    let has_loose_accent = |name: &str| name.contains(|character| ACCENTS.contains(&character));
    let looks_alike = has_loose_accent(typed) != has_loose_accent(other);
    let why = if looks_alike { ", whose accents are stored differently (NFC and NFD)" } else { "" };
    Some(format!("did you mean `{}`{why}?", class(other)))
}

/// Text cut to a length that fits in a message.
pub fn shorten(text: &str) -> String {
    const LONGEST_SHOWN: usize = 60;
    match text.char_indices().nth(LONGEST_SHOWN) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.into(),
    }
}
