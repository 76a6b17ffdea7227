//! Whether a text with holes can spell a given name.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::joining::joins;
use super::lexicon::{Cut, Dictionary, Key, Reach, is_separator};
use super::pattern::{MAX_NAME, is_number, mask};
use super::{TextId, Texts, is_hole};

/// Answers hold until the next [`Texts::refresh`], even if bags grow before then.
#[derive(Default)]
pub struct Memo {
    version: u64,
    dictionary: Dictionary,
    reaches: FxHashMap<Key, Rc<Reach>>,
    /// Whether the words of a text can be joined into a name.
    joined: FxHashMap<Key, FxHashMap<Box<str>, bool>>,
    /// Whether a bag gives a piece of a name.
    pieces: FxHashMap<Key, FxHashMap<Box<str>, bool>>,
}

impl Texts {
    /// Whether one of the text's space-separated words can be `name`.
    pub fn may_hold_word(&self, text: TextId, name: &str, ignore_case: bool) -> bool {
        if self.is_exact(text) {
            return self[text].split_ascii_whitespace().any(|word| same(word, name, ignore_case));
        }
        let lower =
            name.contains(|c: char| c.is_ascii_uppercase()).then(|| name.to_ascii_lowercase());
        let reach = self.reach(Key::Text(text, Cut::Spaces));
        name.len() > MAX_NAME || self.spells(&reach, lower.as_deref().unwrap_or(name))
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
        !self.is_exact(text) && self.reach(Key::Text(text, Cut::Spaces)).traits.has_unknown
    }

    pub fn has_outside_word(&self, text: TextId) -> bool {
        self.reach(Key::Text(text, Cut::Spaces)).traits.has_outside
    }

    /// Lets later answers see all that has been put in bags.
    pub fn refresh(&mut self) {
        let memo = self.spelling.get_mut();
        if std::mem::replace(&mut memo.version, self.version) != self.version {
            memo.reaches.clear();
            memo.pieces.clear();
            memo.joined.values_mut().for_each(|names| names.retain(|_, is_spelled| *is_spelled));
        }
    }

    pub(super) fn reach(&self, key: Key) -> Rc<Reach> {
        let Memo { reaches, dictionary, .. } = &mut *self.spelling.borrow_mut();
        Rc::clone(reaches.entry(key).or_insert_with(|| Rc::new(dictionary.reach(self, key))))
    }

    fn spells(&self, reach: &Reach, name: &str) -> bool {
        self.work.update(|work| work + 1 + reach.patterns.len() / 8);
        let name_mask = mask(name);
        reach.traits.is_anything
            || reach.traits.has_numbers && is_number(name)
            || self.spelling.borrow().dictionary.words.has(name, reach)
            || reach.traits.has_runs && self.pieces_spell(reach, name)
            || reach.patterns.iter().any(|pattern| pattern.matches(self, name, name_mask))
            || reach.rough.is_some_and(|key| {
                self.was_rough.update(|was| was || reach.is_surprisingly_rough);
                self.joins(key, name)
            })
    }

    /// Whether the name is a run of a mixed word's segments, or where those words are few, can be
    /// put together from their substrings.
    fn pieces_spell(&self, reach: &Reach, name: &str) -> bool {
        let is_run = |piece: &str| self.spelling.borrow().dictionary.runs.has(piece, reach);
        let occurs = |piece: &str| reach.scraps.iter().any(|scrap| scrap.contains(piece));
        let joins_two = |run: &str| {
            let mut cuts = (1..run.len()).filter(|&at| run.is_char_boundary(at));
            cuts.any(|at| is_run(&run[..at]) && is_run(&run[at..]))
        };
        is_run(&name.replace(is_separator, ""))
            || !reach.scraps.is_empty()
                && name.matches(is_separator).all(occurs)
                && name.split(is_separator).all(|run| {
                    occurs(run) || joins_two(run) || reach.traits.has_numbers && is_number(run)
                })
    }

    fn joins(&self, key: Key, name: &str) -> bool {
        let reach = self.reach(key);
        let Memo { dictionary, joined, .. } = &mut *self.spelling.borrow_mut();
        let joined = joined.entry(key).or_default();
        joined.get(name).copied().unwrap_or_else(|| {
            self.work.update(|work| work + name.len());
            *joined.entry(name.into()).or_insert(joins(dictionary, &reach, name))
        })
    }

    pub(super) fn bag_spells(&self, bag: Key, piece: &str) -> bool {
        let known = self.spelling.borrow().pieces.get(&bag).and_then(|all| all.get(piece).copied());
        known.unwrap_or_else(|| {
            let spells = self.spells(&self.reach(bag), piece);
            self.spelling.borrow_mut().pieces.entry(bag).or_default().insert(piece.into(), spells);
            spells
        })
    }
}

fn same(left: &str, right: &str, ignore_case: bool) -> bool {
    if ignore_case { left.eq_ignore_ascii_case(right) } else { left == right }
}

#[cfg(test)]
mod tests {
    use super::super::BagKind;
    use super::super::Hole;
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
        assert_eq!(choice("aBd", &["b c"], "ab cd abd ax bc"), "ab cd abd");
        assert_eq!(choice("B", &["x", "B-y"], "x x-y-y y x-x"), "x x-y-y");
    }

    #[test]
    fn mixed_text_gives_its_pieces() {
        let names =
            spelled("B", BagKind::Mixed, &["<b class=\"fooCar\">", "-"], "foo-car car b zed");
        assert_eq!(names, "foo-car car b");
    }
}
