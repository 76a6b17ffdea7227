//! How classes, names and strings are written, and which of several a slip was meant to be.

use std::borrow::Cow;

use super::token::Kind;
use super::word::{ACCENTS, is_word, quote};

/// Whether a class or name reads the same without quotes, as `may(read,2)` does.
fn is_indexed(text: &str) -> bool {
    let is_index = |index: &str| match index.parse::<u64>() {
        Ok(number) => number.to_string() == index,
        Err(_) => is_word(index) && !index.contains('-') && !index.starts_with(char::is_numeric),
    };
    text.strip_suffix(')').and_then(|text| text.split_once('(')).is_some_and(|(base, indexes)| {
        is_word(base) && Kind::keyword(base).is_none() && indexes.split(',').all(is_index)
    })
}

/// A class or name for a reader, who needs no quotes around one with indexes.
pub fn shown<'t>(text: &'t str, spell: fn(&str) -> Cow<'_, str>) -> Cow<'t, str> {
    if is_indexed(text) { text.into() } else { spell(text) }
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

/// What to write in place of a slip.
#[derive(Clone, Debug)]
pub struct Suggestion {
    pub replacement: String,
    /// It looks the same as the slip.
    differs_in_accents: bool,
}

impl Suggestion {
    pub fn new(replacement: impl Into<String>) -> Self {
        Self { replacement: replacement.into(), differs_in_accents: false }
    }
}

impl std::fmt::Display for Suggestion {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let why = ", whose accents are stored differently (NFC and NFD)";
        let why = if self.differs_in_accents { why } else { "" };
        write!(formatter, "did you mean `{}`{why}?", self.replacement)
    }
}

/// The class among `known` that is close to one that is not. One that differs only in its indexes
/// is no slip of the pen.
pub fn suggest_class<'c>(
    typed: &str,
    known: impl IntoIterator<Item = &'c str>,
) -> Option<Suggestion> {
    let digitless = |name: &str| name.replace(|character: char| character.is_ascii_digit(), "");
    let is_sibling = |other: &str| typed.ends_with(')') && digitless(other) == digitless(typed);
    let other = nearest(typed, known.into_iter().filter(|other| !is_sibling(other)))?;
    let has_loose_accent = |name: &str| name.contains(|character| ACCENTS.contains(&character));
    let differs_in_accents = has_loose_accent(typed) != has_loose_accent(other);
    Some(Suggestion { replacement: class(other).into(), differs_in_accents })
}

/// Text cut to a length that fits in a message.
pub fn shorten(text: &str) -> String {
    const LONGEST_SHOWN: usize = 60;
    match text.char_indices().nth(LONGEST_SHOWN) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.into(),
    }
}
