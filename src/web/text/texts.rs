//! The texts of one page or site, and the questions that selectors ask of them.

use std::cell::RefCell;
use std::sync::Arc;

use super::grammar::{BagKind, Grammar, TextId};
use super::hole::{BagId, Hole, is_hole};
use super::speller::{Memo, Oracle, Speller, Unknowns};
use super::word_set::Heap;

pub struct Texts {
    grammar: Grammar,
    unknowns: Unknowns,
    /// Outside data may be anything.
    pub open_world: bool,
    memo: RefCell<Memo>,
    /// The version of the grammar at the last [`Texts::refresh`].
    refreshed_at: u64,
}

impl std::ops::Deref for Texts {
    type Target = Grammar;

    fn deref(&self) -> &Grammar {
        &self.grammar
    }
}

impl std::ops::DerefMut for Texts {
    fn deref_mut(&mut self) -> &mut Grammar {
        &mut self.grammar
    }
}

impl Texts {
    /// Texts with bags of their own for the names of outside data and of escaped strings.
    pub fn new(open_world: bool) -> Self {
        let mut grammar = Grammar::default();
        let [outside, escaped] = [(); 2].map(|()| grammar.new_bag(BagKind::Words));
        let unknowns = Unknowns::Bags { outside, escaped };
        Self { grammar, unknowns, open_world, memo: RefCell::default(), refreshed_at: 0 }
    }

    /// Texts that ask the oracle for those names.
    pub(super) fn asking(oracle: Arc<dyn Oracle>, open_world: bool) -> Self {
        Self { unknowns: Unknowns::Shared(oracle), ..Self::new(open_world) }
    }

    pub fn copy(&self) -> Self {
        Self {
            grammar: self.grammar.clone(),
            unknowns: self.unknowns.clone(),
            ..Self::new(self.open_world)
        }
    }

    /// The bag with the names of [`Hole::Outside`] or [`Hole::Escaped`], if it is in these texts.
    pub fn bag_behind(&self, hole: Hole) -> Option<BagId> {
        match (hole, &self.unknowns) {
            (Hole::Outside, &Unknowns::Bags { outside: bag, .. })
            | (Hole::Escaped, &Unknowns::Bags { escaped: bag, .. }) => Some(bag),
            _ => None,
        }
    }

    pub fn put_behind(&mut self, hole: Hole, text: TextId) {
        self.bag_behind(hole).into_iter().for_each(|bag| self.grammar.put(bag, text));
    }

    /// Lets later answers see all that has been put in bags.
    pub fn refresh(&mut self) {
        if std::mem::replace(&mut self.refreshed_at, self.grammar.version())
            != self.grammar.version()
        {
            *self.memo.get_mut() = Memo::default();
        }
    }

    fn ask<T>(&self, question: impl FnOnce(&mut Speller) -> T) -> T {
        let Self { grammar, unknowns, open_world, memo, .. } = self;
        let memo = &mut *memo.borrow_mut();
        question(&mut Speller { grammar, unknowns, open_world: *open_world, memo })
    }

    pub(super) fn escaped_heap(&self) -> Option<Arc<Heap>> {
        self.bag_behind(Hole::Escaped).map(|bag| self.ask(|speller| speller.heap(bag)))
    }

    /// `name` is in lower case.
    pub(super) fn hole_spells(&self, hole: Hole, name: &str) -> bool {
        self.ask(|speller| speller.hole_spells(hole, name, false))
    }

    /// Whether one of the text's space-separated words can be `name`. Holes ignore case.
    pub fn may_hold_word(&self, text: TextId, name: &str, ignore_case: bool) -> bool {
        if self.is_exact(text) {
            return self[text].split_ascii_whitespace().any(|word| same(word, name, ignore_case));
        }
        let lower = name.contains(char::is_uppercase).then(|| name.to_lowercase());
        self.ask(|speller| speller.spells(text, lower.as_deref().unwrap_or(name)))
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

    /// Whether some of the text is data of which nothing is known.
    pub fn is_partly_unknown(&self, text: TextId) -> bool {
        self.unknowns_in(text) != [false; 2]
    }

    /// Whether the text has outside data, and whether it has escaped strings.
    pub fn unknowns_in(&self, text: TextId) -> [bool; 2] {
        let find = || [Hole::Outside, Hole::Escaped].map(|hole| self.reaches(text, hole));
        if self.is_exact(text) {
            [false; 2]
        } else {
            *self.memo.borrow_mut().unknowns.entry(text).or_insert_with(find)
        }
    }
}

fn same(left: &str, right: &str, ignore_case: bool) -> bool {
    if ignore_case { left.eq_ignore_ascii_case(right) } else { left == right }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The `names` that `pattern` spells, with `N` for a number, `O` for outside data, `E` for an
    /// escaped string and `B` for a bag of `members`. The members have escaped too.
    fn spelled(pattern: &str, kind: BagKind, members: &[&str], names: &str) -> String {
        let mut texts = Texts::new(false);
        let (bag, escaped) = (texts.new_bag(kind), texts.bag_behind(Hole::Escaped).unwrap());
        let holes = [
            ('N', Hole::Number),
            ('O', Hole::Outside),
            ('E', Hole::Escaped),
            ('B', Hole::Bag(bag)),
        ];
        let fill = |text: &str| {
            holes.iter().fold(text.to_owned(), |text, (letter, hole)| {
                text.replace(*letter, &hole.character().to_string())
            })
        };
        for member in members {
            let member = texts.intern(&fill(member));
            [bag, escaped].into_iter().for_each(|bag| texts.put(bag, member));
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
        assert_eq!(choice("aBd", &["b c"], "ab cd abd ax bc"), "ab cd");
        assert_eq!(choice("B", &["x", "B-y"], "x x-y-y y x-x"), "x x-y-y");
    }

    #[test]
    fn heaps_give_their_names_or_their_substrings() {
        let markup = ["<b class=\"fooCar is-\">"];
        assert_eq!(spelled("B", BagKind::Words, &markup, "foo-car is-b car"), "foo-car is-b");
        assert_eq!(spelled("B", BagKind::Substrings, &markup, "car zed"), "car");
    }

    #[test]
    fn an_escaped_join_needs_a_known_word_or_a_joint() {
        let escaped = ["red", "big", "btn-E", "E-E", "E-enter"];
        let spelled_names = "red btn-red btn-2 btn-big-enter btn-red-big big--red big-red";
        let names = format!("{spelled_names} btn-blue bigred");
        assert_eq!(spelled("E", BagKind::Choice, &escaped[..3], "btn-red big-red"), "btn-red");
        assert_eq!(spelled("E", BagKind::Choice, &escaped, &names), spelled_names);
        assert_eq!(spelled("B_B", BagKind::Choice, &escaped[..2], "big-red big_red"), "big_red");
        assert_eq!(spelled("E-E", BagKind::Choice, &escaped, "big-red big-blue"), "big-red");
    }
}
