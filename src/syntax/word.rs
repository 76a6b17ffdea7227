//! What a word is, and what a string stands for.

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use crate::files::{is_unprintable, printable};

/// Accents that are stored after their letter.
pub const ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36f}';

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

pub fn is_word(text: &str) -> bool {
    !text.is_empty() && word_length(text) == text.len()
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
