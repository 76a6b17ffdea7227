//! Matching a name against one word with holes.

use super::lexicon::{Cut, key_of};
use super::{BagId, Hole, Texts, is_hole};

/// The places in a name that a match has reached, as bits.
type Places = u128;

/// Longer names are taken to match.
pub const MAX_NAME: usize = Places::BITS as usize - 1;

#[derive(PartialEq, Eq, Hash)]
pub struct Pattern {
    /// In ASCII lower case. Each but the last is followed by a hole.
    literals: Vec<Box<str>>,
    /// The characters of each literal that is not empty.
    masks: Vec<u64>,
    holes: Vec<Hole>,
    cut: Cut,
    /// Some literal has a letter or a digit.
    is_anchored: bool,
}

/// The characters of a text, roughly, as bits.
pub fn mask(text: &str) -> u64 {
    text.bytes().fold(0, |mask, byte| mask | 1 << ((byte & 31) | (byte & 64) >> 1))
}

impl Pattern {
    pub fn new(word: &str, cut: Cut) -> Self {
        let literals: Vec<Box<str>> =
            word.split(is_hole).map(|it| it.to_ascii_lowercase().into()).collect();
        Self {
            masks: literals.iter().filter(|it| !it.is_empty()).map(|it| mask(it)).collect(),
            is_anchored: literals.iter().any(|it| it.contains(char::is_alphanumeric)),
            holes: super::holes(word).collect(),
            literals,
            cut,
        }
    }

    fn is_only_holes(&self) -> bool {
        self.masks.is_empty()
    }

    /// Whether the pattern gives `name`. A hole with spaces in it starts and ends words.
    pub fn matches(&self, texts: &Texts, name: &str, name_mask: u64) -> bool {
        let shares_a_literal = || {
            self.masks.iter().any(|mask| mask & !name_mask == 0)
                && self.literals.iter().any(|it| !it.is_empty() && name.contains(&**it))
        };
        if !self.is_only_holes() && !shares_a_literal() {
            return false;
        }
        let end: Places = 1 << name.len();
        let mut places = past_literal(1, name, &self.literals[0]);
        for (position, &hole) in self.holes.iter().enumerate() {
            match hole {
                Hole::Number => {
                    places =
                        advance(places, name, |from, to| name.get(from..to).is_some_and(is_number))
                }
                // Beside a known part, unknown data may complete any name. Alone it brings none.
                Hole::Outside | Hole::Idle if self.is_anchored => {
                    places = advance(places, name, |_, _| true)
                }
                Hole::Outside | Hole::Idle => {}
                Hole::Bag(bag) => {
                    let has_spaces = texts.reach(key_of(texts, bag, self.cut)).traits.has_spaces;
                    places = self.fill(texts, position, bag, places, name);
                    if has_spaces && places & end != 0 {
                        return true;
                    }
                    if has_spaces {
                        places |= self.fill(texts, position, bag, 1, name);
                    }
                }
            }
            places = past_literal(places, name, &self.literals[position + 1]);
        }
        places & end != 0
    }

    /// The places reached by one word of the bag in the hole at this position.
    fn fill(
        &self,
        texts: &Texts,
        position: usize,
        bag: BagId,
        places: Places,
        name: &str,
    ) -> Places {
        let (after, key) = (&*self.literals[position + 1], key_of(texts, bag, self.cut));
        let takes_any = self.is_anchored && places != 0 && texts.reach(key).traits.has_unknown;
        advance(places, name, |from, to| {
            let Some(piece) = name.get(from..to) else { return false };
            // A bag that gives the whole name is among the words already.
            let fits =
                piece.len() < name.len() && (to == name.len() || name[to..].starts_with(after));

            piece.is_empty() || fits && (takes_any || texts.bag_spells(key, piece))
        })
    }
}

fn past_literal(places: Places, name: &str, literal: &str) -> Places {
    if literal.is_empty() || places == 0 {
        return places;
    }
    let starts = (0..name.len()).filter(|&at| {
        places >> at & 1 == 1 && name.as_bytes()[at..].starts_with(literal.as_bytes())
    });
    starts.fold(0, |reached, at| reached | 1 << (at + literal.len()))
}

/// The places reached from `places` by one piece that `fits`.
fn advance(places: Places, name: &str, mut fits: impl FnMut(usize, usize) -> bool) -> Places {
    let mut reached: Places = 0;
    let mut starts = places;
    while starts != 0 {
        let from = starts.trailing_zeros() as usize;
        starts &= starts - 1;
        for to in from..=name.len() {
            if reached >> to & 1 == 0 && fits(from, to) {
                reached |= 1 << to;
            }
        }
    }
    reached
}

pub fn is_number(piece: &str) -> bool {
    let digits = piece.strip_prefix('-').unwrap_or(piece);
    matches!(digits, "nan" | "infinity")
        || digits.starts_with(|c: char| c.is_ascii_digit())
            && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}
