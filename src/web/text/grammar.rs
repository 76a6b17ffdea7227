//! Texts, and the bags that their holes name.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::hole::{BagId, Hole, MAX_BAGS, has_holes, holes, without_holes};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(u32);

impl TextId {
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BagKind {
    /// Any one of the members.
    Choice,
    /// The names in the members, in any order and number.
    Words,
    /// Anything cut from one of the members.
    Substrings,
    /// Markup that is read from the document. The members are the strings in it.
    Markup,
}

#[derive(Clone, Debug)]
pub struct Bag {
    pub kind: BagKind,
    pub members: IndexSet<TextId, FxBuildHasher>,
    /// The holes of its members.
    holes: IndexSet<Hole, FxBuildHasher>,
    /// A bit for each character below `@` that its members have.
    punctuation: u64,
}

impl Bag {
    /// Whether a member has one of the characters, which all come before `@`.
    pub fn has_any(&self, characters: &[char]) -> bool {
        characters
            .iter()
            .any(|&it| self.punctuation.checked_shr(it.into()).is_none_or(|bits| bits & 1 == 1))
    }

    /// The bags that its members name.
    pub fn bags(&self) -> impl Iterator<Item = BagId> {
        self.holes
            .iter()
            .filter_map(|&hole| if let Hole::Bag(bag) = hole { Some(bag) } else { None })
    }
}

#[derive(Clone, Debug)]
pub struct Grammar {
    strings: IndexSet<Arc<str>, FxBuildHasher>,
    exact: Vec<bool>,
    bags: Vec<Bag>,
    /// The bag of each kind that holds just one text.
    wrappers: FxHashMap<(BagKind, TextId), BagId>,
    splices: FxHashMap<(TextId, TextId), TextId>,
    choices: FxHashMap<Vec<TextId>, TextId>,
    /// A heap that nearly every text names. Walks stop at it, or each would visit all the texts.
    pub common_heap: Option<BagId>,
    /// The escaped joins come with words that were traced to them, and count only with those.
    pub has_traced_joins: bool,
    /// Counts additions to bags.
    version: u64,
}

impl std::ops::Index<TextId> for Grammar {
    type Output = str;

    fn index(&self, text: TextId) -> &str {
        &self.strings[text.0 as usize]
    }
}

impl Default for Grammar {
    fn default() -> Self {
        let (strings, exact, bags, wrappers, splices, choices) = Default::default();
        let mut grammar = Self {
            strings,
            exact,
            bags,
            wrappers,
            splices,
            choices,
            common_heap: None,
            has_traced_joins: false,
            version: 0,
        };
        grammar.intern("");
        grammar
    }
}

impl Grammar {
    /// A text whose hole characters are holes.
    pub fn intern(&mut self, text: &str) -> TextId {
        self.find(text).unwrap_or_else(|| self.insert(text.into()))
    }

    /// A text from the site's files.
    pub fn literal(&mut self, text: &str) -> TextId {
        self.intern(&without_holes(text))
    }

    /// Like [`Self::literal`], without copying the text.
    pub fn shared_literal(&mut self, text: &Arc<str>) -> TextId {
        if has_holes(text) { self.literal(text) } else { self.insert(Arc::clone(text)) }
    }

    fn insert(&mut self, text: Arc<str>) -> TextId {
        let (index, is_new) = self.strings.insert_full(text);
        if is_new {
            self.exact.push(!has_holes(&self.strings[index]));
        }
        TextId(index as u32)
    }

    pub fn find(&self, text: &str) -> Option<TextId> {
        self.strings.get_index_of(text).map(|index| TextId(index as u32))
    }

    pub fn hole(&mut self, hole: Hole) -> TextId {
        self.intern(hole.character().encode_utf8(&mut [0; 4]))
    }

    /// The text, for use while more are made.
    pub fn get(&self, text: TextId) -> Arc<str> {
        Arc::clone(&self.strings[text.0 as usize])
    }

    pub fn is_exact(&self, text: TextId) -> bool {
        self.exact[text.0 as usize]
    }

    /// The hole, if the text is one hole and nothing else.
    pub fn only_hole(&self, text: TextId) -> Option<Hole> {
        let mut characters = self[text].chars();
        characters.next().and_then(Hole::of).filter(|_| characters.next().is_none())
    }

    pub fn new_bag(&mut self, kind: BagKind) -> BagId {
        // When the characters run out, the last bag serves for all the rest.
        if self.bags.len() < MAX_BAGS {
            let kind = if self.bags.len() + 1 == MAX_BAGS { BagKind::Substrings } else { kind };
            self.bags.push(Bag {
                kind,
                members: IndexSet::default(),
                holes: IndexSet::default(),
                punctuation: 0,
            });
        }
        BagId(self.bags.len() as u32 - 1)
    }

    /// A hole for a bag that holds just this text.
    pub fn wrap(&mut self, kind: BagKind, text: TextId) -> TextId {
        let bag = self.wrappers.get(&(kind, text)).copied().unwrap_or_else(|| self.new_bag(kind));
        self.wrappers.insert((kind, text), bag);
        self.put(bag, text);
        self.hole(Hole::Bag(bag))
    }

    /// A hole for the subject with `new` in place of any of its parts, between `piece`s of it.
    pub(super) fn splice(&mut self, subject: TextId, piece: TextId, new: TextId) -> TextId {
        if let Some(&known) = self.splices.get(&(piece, new)) {
            return known;
        }
        let bag = self.new_bag(BagKind::Choice);
        let hole = self.hole(Hole::Bag(bag));
        // Pieces with nothing between them would spell any name from the subject's letters.
        let start = if new == TextId::EMPTY { piece } else { hole };
        let spliced = self.intern(&[&self[start], &self[new], &self[piece]].concat());
        [subject, piece, spliced].into_iter().for_each(|text| self.put(bag, text));
        self.splices.insert((piece, new), hole);
        hole
    }

    /// A hole for any one of these texts. Equal choices share their hole, and so do joins of them.
    pub fn choice_of(&mut self, members: Vec<TextId>) -> TextId {
        if let Some(&known) = self.choices.get(&members) {
            return known;
        }
        let bag = self.new_bag(BagKind::Choice);
        members.iter().for_each(|&member| self.put(bag, member));
        let hole = self.hole(Hole::Bag(bag));
        self.choices.insert(members, hole);
        hole
    }

    /// The text for any escaped string, those in the common heap included.
    pub fn escaped(&mut self) -> TextId {
        let holes = [Hole::Escaped].into_iter().chain(self.common_heap.map(Hole::Bag));
        let members = holes.map(|it| self.hole(it)).collect();
        self.choice_of(members)
    }

    /// A text with an escaped part joins the common heap, whose names are worked out only once.
    pub fn pooled(&mut self, text: TextId) -> TextId {
        let Some(heap) = self.common_heap.filter(|_| self.reaches(text, Hole::Escaped)) else {
            return text;
        };
        self.put(heap, text);
        self.escaped()
    }

    pub fn bag(&self, bag: BagId) -> &Bag {
        &self.bags[bag.0 as usize]
    }

    pub fn put(&mut self, bag: BagId, text: TextId) {
        let own = &mut self.bags[bag.0 as usize];
        if own.members.insert(text) {
            self.version += 1;
            let bytes = self.strings[text.0 as usize].bytes();
            own.punctuation |=
                bytes.fold(0, |all, byte| all | 1_u64.checked_shl(byte.into()).unwrap_or(0));
            if !self.exact[text.0 as usize] {
                own.holes.extend(holes(&self.strings[text.0 as usize]));
            }
        }
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    /// The holes of the text, and of the bags that they name at any depth.
    pub fn holes_under(&self, text: &str) -> Vec<Hole> {
        let mut seen: FxHashSet<Hole> = self.common_heap.map(Hole::Bag).into_iter().collect();
        let mut found: Vec<Hole> = holes(text).filter(|&hole| seen.insert(hole)).collect();
        let mut next = 0;
        while let Some(&hole) = found.get(next) {
            if let Hole::Bag(bag) = hole {
                found.extend(self.bag(bag).holes.iter().filter(|&&hole| seen.insert(hole)));
            }
            next += 1;
        }
        found
    }

    pub fn bags_under(&self, text: &str) -> impl Iterator<Item = &Bag> {
        self.holes_under(text).into_iter().filter_map(|hole| match hole {
            Hole::Bag(bag) => Some(self.bag(bag)),
            _ => None,
        })
    }

    /// A number that grows whenever the text comes to stand for more.
    pub fn size_under(&self, text: TextId) -> usize {
        if self.is_exact(text) {
            0
        } else {
            self.bags_under(&self[text]).map(|bag| 1 + bag.members.len()).sum()
        }
    }

    pub fn reaches(&self, text: TextId, hole: Hole) -> bool {
        !self.is_exact(text) && self.holes_under(&self[text]).contains(&hole)
    }

    /// The text itself and every member of a bag under it.
    pub fn parts_of(&self, text: TextId) -> IndexSet<TextId, FxBuildHasher> {
        let members = self.bags_under(&self[text]).flat_map(|bag| &bag.members);
        [text].into_iter().chain(members.copied()).collect()
    }

    /// Every way to fill the text's choices, unless there are more than `limit`. Other holes stay.
    /// So do the choices in a text that `is_done`.
    pub fn expand(
        &self,
        text: &str,
        limit: usize,
        is_done: impl Fn(&str) -> bool,
    ) -> Option<Vec<String>> {
        const MAX_STEPS_PER_RESULT: usize = 8;
        const MAX_BYTES: usize = 1 << 22;
        let (mut done, mut open) = (Vec::new(), vec![text.to_owned()]);
        let (mut seen, mut bytes) = (FxHashSet::default(), 0);
        for _ in 0..limit * MAX_STEPS_PER_RESULT {
            let Some(text) = open.pop() else { return Some(done) };
            let choice =
                text.char_indices().find_map(|(at, character)| match Hole::of(character) {
                    Some(Hole::Bag(bag)) if self.bag(bag).kind == BagKind::Choice => {
                        Some((at, bag))
                    }
                    _ => None,
                });
            let Some((at, bag)) = choice.filter(|_| !is_done(&text)) else {
                done.push(text);
                continue;
            };
            let members = &self.bag(bag).members;
            bytes += members.len() * text.len();
            if done.len() + members.len() > limit || bytes > MAX_BYTES {
                return None;
            }
            let (before, after) = (&text[..at], &text[at + char::MAX.len_utf8()..]);
            let filled = members.iter().map(|&member| [before, &self[member], after].concat());
            open.extend(filled.filter(|it| seen.insert(it.clone())));
        }
        None
    }
}
