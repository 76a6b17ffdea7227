//! The characters that stand for unknown parts of a text.

use std::borrow::Cow;

const FIRST_HOLE: u32 = 0xF0000;
const FIRST_BAG: u32 = FIRST_HOLE + 5;
pub(super) const MAX_BAGS: usize = (char::MAX as u32 - FIRST_BAG) as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BagId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hole {
    Number,
    /// Data from outside the site's files.
    Outside,
    /// Any string that has escaped the value flow.
    Escaped,
    /// One of those that is no join. Only escaped joins have it.
    EscapedWord,
    /// The same, in a join that counts although it has no known word.
    Stem,
    Bag(BagId),
}

impl Hole {
    pub fn of(character: char) -> Option<Self> {
        Some(match (character as u32).checked_sub(FIRST_HOLE)? {
            0 => Hole::Number,
            1 => Hole::Outside,
            2 => Hole::Escaped,
            3 => Hole::EscapedWord,
            4 => Hole::Stem,
            _ => Hole::Bag(BagId(character as u32 - FIRST_BAG)),
        })
    }

    pub fn character(self) -> char {
        let code = match self {
            Hole::Number => FIRST_HOLE,
            Hole::Outside => FIRST_HOLE + 1,
            Hole::Escaped => FIRST_HOLE + 2,
            Hole::EscapedWord => FIRST_HOLE + 3,
            Hole::Stem => FIRST_HOLE + 4,
            Hole::Bag(bag) => FIRST_BAG + bag.0,
        };
        char::from_u32(code).unwrap_or(char::MAX)
    }
}

pub fn is_hole(character: char) -> bool {
    character as u32 >= FIRST_HOLE
}

pub fn has_holes(text: &str) -> bool {
    !text.is_ascii() && text.chars().any(is_hole)
}

pub fn holes(text: &str) -> impl Iterator<Item = Hole> {
    text.chars().filter_map(Hole::of)
}

/// A site's own text, with any character that would read as a hole replaced.
pub fn without_holes(text: &str) -> Cow<'_, str> {
    if has_holes(text) { text.replace(is_hole, "\u{FFFD}").into() } else { text.into() }
}

/// Compares the names of two attributes as far as both are known. Either may have a namespace.
pub fn may_be_same_name(left: &str, right: &str) -> bool {
    let [(left, left_is_open), (right, right_is_open)] = [left, right].map(|name| {
        let known = name.split(is_hole).next().unwrap_or_default();
        (known.strip_prefix("xlink:").unwrap_or(known).as_bytes(), known.len() < name.len())
    });
    let shared = left.len().min(right.len());
    left[..shared].eq_ignore_ascii_case(&right[..shared])
        && (left_is_open || left.len() >= right.len())
        && (right_is_open || right.len() >= left.len())
}
