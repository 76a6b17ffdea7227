//! Whether a text with holes can spell a given name.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::lexicon::{Cut, Lexicon, is_separator};
use super::{BagId, Hole, TextId, Texts, is_hole};

/// The places in a name that a match has reached, as bits.
type Places = u128;

/// Answers that hold until a bag grows.
#[derive(Default)]
pub struct Memo {
    version: u64,
    /// By the text, or by the hole of a bag.
    lexicons: FxHashMap<Key, Rc<Lexicon>>,
    pieces: FxHashMap<Key, FxHashMap<Box<str>, bool>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Text(TextId),
    Bag(BagId, Cut),
}

impl Texts {
    /// Whether one of the text's space-separated words can be `name`.
    pub fn may_hold_word(&self, text: TextId, name: &str, ignore_case: bool) -> bool {
        if self.is_exact(text) {
            return self[text].split_ascii_whitespace().any(|word| same(word, name, ignore_case));
        }
        let name = name.to_ascii_lowercase();
        name.len() >= Places::BITS as usize || self.spells(&self.lexicon(Key::Text(text)), &name)
    }

    pub fn may_equal(&self, text: TextId, value: &str, ignore_case: bool) -> bool {
        if self.is_exact(text) {
            return same(&self[text], value, ignore_case);
        }
        self.may_start_with(text, value, true)
            && value.split_ascii_whitespace().all(|word| self.may_hold_word(text, word, true))
    }

    /// Compares the part before the first hole. With `whole`, `value` is all of the text.
    pub fn may_start_with(&self, text: TextId, value: &str, whole: bool) -> bool {
        let known = self[text].split(is_hole).next().unwrap_or_default();
        let mut pairs = known.bytes().zip(value.bytes());
        !(whole && known.len() > value.len()) && pairs.all(|(a, b)| a.eq_ignore_ascii_case(&b))
    }

    pub fn may_end_with(&self, text: TextId, value: &str) -> bool {
        let known = self[text].rsplit(is_hole).next().unwrap_or_default();
        known.bytes().rev().zip(value.bytes().rev()).all(|(a, b)| a.eq_ignore_ascii_case(&b))
    }

    /// Whether `value` has the known parts of the text in order, whatever its holes stand for.
    pub fn has_outline(&self, text: TextId, value: &str) -> bool {
        let mut rest = value;
        self.may_start_with(text, value, true)
            && self.may_end_with(text, value)
            && self[text]
                .split(is_hole)
                .all(|known| rest.find(known).map(|at| rest = &rest[at + known.len()..]).is_some())
    }

    /// Whether some of the text is data of which nothing is known.
    pub fn is_partly_unknown(&self, text: TextId) -> bool {
        !self.is_exact(text) && self.lexicon(Key::Text(text)).has_unknown
    }

    pub fn has_outside_word(&self, text: TextId) -> bool {
        self.lexicon(Key::Text(text)).has_outside
    }

    fn lexicon(&self, key: Key) -> Rc<Lexicon> {
        let mut memo = self.spelling.borrow_mut();
        if memo.version != self.version {
            *memo = Memo { version: self.version, ..Memo::default() };
        }
        let build = || match key {
            Key::Text(text) => Lexicon::of(self, &self[text], Cut::Spaces),
            Key::Bag(bag, cut) => Lexicon::of(self, &Hole::Bag(bag).character().to_string(), cut),
        };
        Rc::clone(memo.lexicons.entry(key).or_insert_with(|| Rc::new(build())))
    }

    fn spells(&self, lexicon: &Lexicon, name: &str) -> bool {
        lexicon.is_anything
            || lexicon.words.contains(name)
            || lexicon.has_numbers && is_number(name)
            || !lexicon.runs.is_empty() && lexicon.runs.contains(&*name.replace(is_separator, ""))
            || lexicon.scraps_spell(name)
            || lexicon.patterns.iter().any(|(pattern, cut)| self.matches(pattern, *cut, name))
    }

    fn bag_spells(&self, bag: Key, lexicon: &Lexicon, piece: &str) -> bool {
        let known = self.spelling.borrow().pieces.get(&bag).and_then(|all| all.get(piece).copied());
        known.unwrap_or_else(|| {
            let spells = self.spells(lexicon, piece);
            self.spelling.borrow_mut().pieces.entry(bag).or_default().insert(piece.into(), spells);
            spells
        })
    }

    /// Whether a word with holes gives `name`. A hole with spaces in it starts and ends words.
    fn matches(&self, pattern: &str, cut: Cut, name: &str) -> bool {
        let end: Places = 1 << name.len();
        let is_anchored = pattern.contains(|c: char| c.is_alphanumeric() && !is_hole(c));
        let mut places: Places = 1;
        let mut rest = pattern;
        while !rest.is_empty() {
            let (literal, after) = rest.split_at(rest.find(is_hole).unwrap_or(rest.len()));
            places = advance(places, name, |from, to| {
                to == from + literal.len() && name.as_bytes()[from..to] == *literal.as_bytes()
            });
            let mut characters = after.chars();
            match characters.next().and_then(Hole::of) {
                None => {}
                Some(Hole::Number) => {
                    places =
                        advance(places, name, |from, to| name.get(from..to).is_some_and(is_number));
                }
                // Beside a known part, unknown data may complete any name. Alone it brings none.
                Some(Hole::Outside | Hole::Idle) if is_anchored => {
                    places = advance(places, name, |_, _| true)
                }
                Some(Hole::Outside | Hole::Idle) => {}
                Some(Hole::Bag(bag)) => {
                    let bag = Key::Bag(bag, cut);
                    let lexicon = self.lexicon(bag);
                    let is_wild = lexicon.has_unknown && is_anchored;
                    let fill = |places| {
                        advance(places, name, |from, to| {
                            // A bag that gives the whole name is among the words already.
                            from == to
                                || to - from < name.len()
                                    && name.get(from..to).is_some_and(|piece| {
                                        is_wild || self.bag_spells(bag, &lexicon, piece)
                                    })
                        })
                    };
                    places = fill(places);
                    if lexicon.has_spaces && places & end != 0 {
                        return true;
                    }
                    if lexicon.has_spaces {
                        places |= fill(1);
                    }
                }
            }
            rest = characters.as_str();
        }
        places & end != 0
    }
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

fn same(left: &str, right: &str, ignore_case: bool) -> bool {
    if ignore_case { left.eq_ignore_ascii_case(right) } else { left == right }
}

fn is_number(piece: &str) -> bool {
    let digits = piece.strip_prefix('-').unwrap_or(piece);
    matches!(digits, "nan" | "infinity")
        || digits.starts_with(|c: char| c.is_ascii_digit())
            && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

#[cfg(test)]
mod tests {
    use super::super::BagKind;
    use super::*;

    /// `pattern` with `N` for a number, `O` for outside data and `B` for a bag of `members`.
    fn spelled(pattern: &str, kind: BagKind, members: &[&str], names: &str) -> String {
        let mut texts = Texts::new(false);
        let bag = texts.new_bag(kind);
        let holes = [('N', Hole::Number), ('O', Hole::Outside), ('B', Hole::Bag(bag))];
        let fill = |text: &str| {
            holes.iter().fold(text.to_owned(), |text, (letter, hole)| {
                text.replace(*letter, &hole.character().to_string())
            })
        };
        for member in members {
            let member = texts.intern(&fill(member));
            texts.put(bag, member);
        }
        let text = texts.intern(&fill(pattern));
        let names = names.split(' ').filter(|name| texts.may_hold_word(text, name, false));
        names.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn holes_are_filled_by_their_kind() {
        let choice = |pattern, members, names| spelled(pattern, BagKind::Choice, members, names);
        assert_eq!(choice("col-N", &[], "col-12 col--1 col-x col-"), "col-12 col--1");
        assert_eq!(choice("is-O O", &[], "is-open open"), "is-open");
        assert_eq!(choice("aBd", &["b c"], "ab cd abd ac bc"), "ab cd abd");
        assert_eq!(choice("B", &["x", "B-y"], "x x-y-y y x-x"), "x x-y-y");
    }

    #[test]
    fn mixed_text_gives_its_pieces() {
        let names =
            spelled("B", BagKind::Mixed, &["<b class=\"fooCar\">", "-"], "foo-car car b zed");
        assert_eq!(names, "foo-car car b");
    }
}
