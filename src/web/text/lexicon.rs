//! The names in a heap of strings, kept as hashes: a collision only keeps a selector.

use std::borrow::Cow;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

/// A hash that ignores ASCII case, and the difference between `-` and `_`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordHash(u64);

impl WordHash {
    pub fn of(word: &str) -> Self {
        let lower = (!word.is_ascii()).then(|| word.to_lowercase());
        lower.as_deref().unwrap_or(word).bytes().fold(Self::default(), Self::then)
    }

    pub fn then(self, byte: u8) -> Self {
        Self((self.0.rotate_left(23) ^ u64::from(fold(byte))).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }
}

/// Stands for a name in a table of answers. Unlike a word's hash, it tells the joints apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameHash(u64);

impl NameHash {
    pub fn of(name: &str) -> Self {
        Self(FxBuildHasher.hash_one(name))
    }
}

fn fold(byte: u8) -> u8 {
    if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() }
}

/// What stands between the words of a name.
pub const JOINTS: [char; 2] = ['-', '_'];

pub fn is_joint(byte: u8) -> bool {
    matches!(byte, b'-' | b'_')
}

pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '-' | '_') || !character.is_ascii()
}

pub fn has_letter(word: &str) -> bool {
    word.bytes().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
}

pub fn is_number(piece: &str) -> bool {
    let digits = piece.strip_prefix('-').unwrap_or(piece);
    matches!(digits, "nan" | "infinity")
        || digits.starts_with(|c: char| c.is_ascii_digit())
            && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

#[derive(Default)]
pub struct Lexicon {
    words: FxHashSet<WordHash>,
    /// The words that end with `-` or `_`, and those that start so: scripts join others to them.
    prefixes: FxHashSet<WordHash>,
    suffixes: FxHashSet<WordHash>,
}

impl Lexicon {
    /// Adds the names in a word, each as written, in kebab case and in camel case.
    pub fn add(&mut self, word: &str) {
        if word.contains("&#") {
            self.add_names(&without_references(word));
        }
        self.add_names(word);
    }

    fn add_names(&mut self, word: &str) {
        let mut previous = "";
        for name in word.split_inclusive(|it| !is_name_character(it)) {
            let is_escaped = std::mem::replace(&mut previous, name).ends_with('\\');
            let name = name.trim_end_matches(|it| !is_name_character(it));
            self.add_name(name);
            if is_escaped {
                let skipped = if name.starts_with('u') { 5 } else { 1 };
                self.add_name(name.get(skipped..).unwrap_or_default());
            }
        }
    }

    /// Adds the name that a short phrase gives as a slug.
    pub fn add_phrase(&mut self, phrase: &str) {
        const MAX_LENGTH: usize = 60;
        if phrase.len() <= MAX_LENGTH && phrase.contains(' ') {
            let words = phrase.split(|it| !is_name_character(it)).filter(|it| !it.is_empty());
            self.add_name(&words.collect::<Vec<_>>().join("-"));
        }
    }

    fn add_name(&mut self, name: &str) {
        let bytes = name.as_bytes();
        let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return };
        let hash = WordHash::of(name);
        self.words.insert(hash);
        if !bytes.iter().any(|&byte| is_joint(byte) || byte.is_ascii_uppercase()) {
            return;
        }
        if has_letter(name) || name == "--" {
            self.prefixes.extend(is_joint(last).then_some(hash));
            self.suffixes.extend((is_joint(first) && name != "--").then_some(hash));
        }
        let (mut kebab, mut camel, mut previous) = (WordHash::default(), WordHash::default(), b'-');
        for &byte in bytes {
            if byte.is_ascii_uppercase() && previous.is_ascii_lowercase() {
                kebab = kebab.then(b'-');
            }
            (kebab, previous) = (kebab.then(byte), byte);
            if !is_joint(byte) {
                camel = camel.then(byte);
            }
        }
        self.words.extend([kebab, camel]);
    }

    pub fn has_hash(&self, word: WordHash) -> bool {
        self.words.contains(&word)
    }

    /// Whether the name is a word, or a prefix or suffix beside a word or number.
    pub fn has(&self, name: &str) -> bool {
        let is_word = |word: &str| self.has_hash(WordHash::of(word)) || is_number(word);
        let mut joints = name.bytes().enumerate().filter(|&(_, byte)| is_joint(byte));
        self.has_hash(WordHash::of(name))
            || joints.any(|(at, _)| {
                self.prefixes.contains(&WordHash::of(&name[..=at])) && is_word(&name[at + 1..])
                    || self.suffixes.contains(&WordHash::of(&name[at..])) && is_word(&name[..at])
            })
    }
}

/// The word with the character for each numeric reference.
fn without_references(word: &str) -> String {
    let mut pieces = word.split("&#");
    let mut decoded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (radix, digits) = piece.strip_prefix(['x', 'X']).map_or((10, piece), |it| (16, it));
        let (digits, rest) =
            digits.split_at(digits.find(|it: char| !it.is_digit(radix)).unwrap_or(digits.len()));
        decoded.extend(u32::from_str_radix(digits, radix).ok().and_then(char::from_u32));
        decoded.push_str(rest.strip_prefix(';').unwrap_or(rest));
    }
    decoded
}

/// The text without its sentences: runs of plain words, among which is one that only prose has.
pub fn without_prose(text: &str) -> Cow<'_, str> {
    const MIN_WORDS: usize = 5;
    const OF_PROSE: [&str; 12] =
        ["the", "The", "of", "to", "is", "that", "you", "be", "this", "with", "are", "and"];
    let is_plain = |word: &str| {
        word.trim_ascii_end()
            .trim_end_matches(['.', ',', ':', ';', '!', '?'])
            .chars()
            .all(char::is_alphabetic)
    };
    if text.len() < 3 * MIN_WORDS || !text.contains(' ') {
        return text.into();
    }
    let words: Vec<&str> = text.split_inclusive(|it: char| it.is_ascii_whitespace()).collect();
    let is_prose = |run: &[&str]| {
        run.len() >= MIN_WORDS
            && is_plain(run[0])
            && run.iter().any(|it| OF_PROSE.contains(&it.trim_ascii_end()))
    };
    let runs = words.chunk_by(|left, right| is_plain(left) && is_plain(right));
    runs.flat_map(|run| if is_prose(run) { &[" "] } else { run })
        .copied()
        .collect::<String>()
        .into()
}
