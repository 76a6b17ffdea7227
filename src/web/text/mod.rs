//! Strings that may be only partly known.
//!
//! A text is a string in which some characters, from Unicode's last two private-use planes, are
//! holes. So `'col-' + n` is an ordinary string, and survives joining and the HTML parser. A hole
//! may name a bag of other texts, which makes the texts a grammar and keeps every set finite.

mod joining;
mod lexicon;
mod pattern;
mod spell;

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

const FIRST_HOLE: u32 = 0xF0000;
const FIRST_BAG: u32 = FIRST_HOLE + 3;
const MAX_BAGS: usize = (char::MAX as u32 - FIRST_BAG) as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(pub u32);

impl TextId {
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BagId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hole {
    Number,
    /// Data from outside the site's files.
    Outside,
    /// Whatever a function that nothing calls would be given.
    Idle,
    Bag(BagId),
}

impl Hole {
    pub fn of(character: char) -> Option<Self> {
        Some(match (character as u32).checked_sub(FIRST_HOLE)? {
            0 => Hole::Number,
            1 => Hole::Outside,
            2 => Hole::Idle,
            _ => Hole::Bag(BagId(character as u32 - FIRST_BAG)),
        })
    }

    pub fn character(self) -> char {
        let code = match self {
            Hole::Number => FIRST_HOLE,
            Hole::Outside => FIRST_HOLE + 1,
            Hole::Idle => FIRST_HOLE + 2,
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

/// A text as people may read it, with `…` for each hole.
pub fn readable(text: &str) -> String {
    text.replace(is_hole, "…")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BagKind {
    /// Any one of the members.
    Choice,
    /// The members, or any of the names in them.
    Words,
    /// Anything cut from the members and put together again.
    Mixed,
    /// Mixed, with every `<` escaped.
    Plain,
    /// Words, which are joined by a rule of thumb and not as their patterns say.
    Rough,
    /// The markup inside the elements of a marker, or with `outer` of the elements themselves.
    /// The members are the strings in that markup.
    Markup { marker: u32, outer: bool },
}

#[derive(Debug)]
pub struct Bag {
    pub kind: BagKind,
    pub members: IndexSet<TextId, FxBuildHasher>,
    /// One of its texts may be several words.
    has_spaces: bool,
    /// The holes of its members.
    holes: IndexSet<Hole, FxBuildHasher>,
}

/// The texts and bags of one page.
pub struct Texts {
    strings: IndexSet<Arc<str>, FxBuildHasher>,
    exact: Vec<bool>,
    bags: Vec<Bag>,
    all_words: Option<TextId>,
    word_bags: FxHashMap<TextId, BagId>,
    /// Counts additions to bags.
    version: u64,
    /// Outside data may be anything.
    pub open_world: bool,
    spelling: RefCell<spell::Memo>,
    /// For a bag, the version after that at which it was last searched, and the marks that it had.
    marks: RefCell<FxHashMap<BagId, (u64, [bool; 4])>>,
    /// Some text had so many patterns that it was matched by the rule for rough bags.
    pub was_rough: Cell<bool>,
    /// The work done in searches of texts and nodes, since this was last taken.
    pub work: Cell<usize>,
}

impl std::ops::Index<TextId> for Texts {
    type Output = str;

    fn index(&self, text: TextId) -> &str {
        &self.strings[text.0 as usize]
    }
}

impl Texts {
    pub fn new(open_world: bool) -> Self {
        let mut texts = Self {
            strings: IndexSet::default(),
            exact: Vec::new(),
            bags: Vec::new(),
            all_words: None,
            word_bags: FxHashMap::default(),
            version: 0,
            open_world,
            spelling: RefCell::default(),
            work: Cell::default(),
            was_rough: Cell::default(),
            marks: RefCell::default(),
        };
        texts.intern("");
        texts
    }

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
        if self.is_exact(text) {
            return None;
        }
        let mut characters = self[text].chars();
        characters.next().and_then(Hole::of).filter(|_| characters.next().is_none())
    }

    pub fn new_bag(&mut self, kind: BagKind) -> BagId {
        // When the characters run out, the last bag serves for all the rest.
        if self.bags.len() < MAX_BAGS {
            let kind = if self.bags.len() + 1 == MAX_BAGS { BagKind::Mixed } else { kind };
            self.bags.push(Bag {
                kind,
                members: IndexSet::default(),
                has_spaces: kind != BagKind::Choice,
                holes: IndexSet::default(),
            });
        }
        BagId(self.bags.len() as u32 - 1)
    }

    /// Any of the names in the text.
    pub fn words_of(&mut self, text: TextId) -> TextId {
        let bag =
            self.word_bags.get(&text).copied().unwrap_or_else(|| self.new_bag(BagKind::Words));
        self.word_bags.insert(text, bag);
        self.put(bag, text);
        self.hole(Hole::Bag(bag))
    }

    pub fn bag(&self, bag: BagId) -> &Bag {
        &self.bags[bag.0 as usize]
    }

    pub fn put(&mut self, bag: BagId, text: TextId) {
        let (own, whole) = (&mut self.bags[bag.0 as usize], &self.strings[text.0 as usize]);
        if own.members.insert(text) {
            self.version += 1;
            own.has_spaces = own.has_spaces
                || whole.contains(|c: char| c.is_ascii_whitespace())
                || holes(whole).any(|hole| hole != Hole::Number);
            if !self.exact[text.0 as usize] {
                own.holes.extend(holes(whole));
            }
        }
    }

    /// Whether any text that has been made may have the name among its words.
    pub fn any_may_hold(&mut self, name: &str) -> bool {
        let all = self.all_words.unwrap_or_else(|| {
            let bag = self.new_bag(BagKind::Words);
            (0..self.exact.len() as u32).for_each(|text| self.put(bag, TextId(text)));
            self.hole(Hole::Bag(bag))
        });
        self.all_words = Some(all);
        name.split_ascii_whitespace().all(|word| self.may_hold_word(all, word, true))
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    /// The bags that the text refers to, at any depth.
    pub fn bags_under(&self, text: &str) -> Vec<BagId> {
        self.bags_under_except(text, None)
    }

    fn bags_under_except(&self, text: &str, skipped: Option<BagKind>) -> Vec<BagId> {
        let (mut seen, mut found) = (FixedBitSet::with_capacity(self.bags.len()), Vec::new());
        let mut note = |hole: Hole, found: &mut Vec<BagId>| {
            if let Hole::Bag(bag) = hole
                && Some(self.bag(bag).kind) != skipped
                && !seen.put(bag.0 as usize)
            {
                found.push(bag);
            }
        };
        holes(text).for_each(|hole| note(hole, &mut found));
        let mut next = 0;
        while let Some(&bag) = found.get(next) {
            let Bag { holes, members, .. } = self.bag(bag);
            holes.iter().for_each(|&hole| note(hole, &mut found));
            // Most callers go on to read the members.
            self.work.update(|work| work + 2 + members.len() / 4);
            next += 1;
        }
        found
    }

    /// Whether outside data is in the text, or in a bag under it that is not of the `skipped` kind.
    fn has_outside_data(&self, text: TextId, skipped: Option<BagKind>) -> bool {
        let is_in = |bag| self.bag(bag).holes.contains(&Hole::Outside);
        !self.is_exact(text)
            && (holes(&self[text]).any(|hole| hole == Hole::Outside)
                || self.bags_under_except(&self[text], skipped).into_iter().any(is_in))
    }

    /// The text itself and every member of a bag under it.
    pub fn parts_of(&self, text: TextId) -> Vec<TextId> {
        self.members_of(text, self.bags_under(&self[text]))
    }

    /// The parts that can bring markup.
    pub fn unescaped_parts_of(&self, text: TextId) -> Vec<TextId> {
        self.members_of(text, self.bags_under_except(&self[text], Some(BagKind::Plain)))
    }

    /// Whether the bag may bring `<`, `>` or a quote unescaped.
    pub fn may_bring(&self, bag: BagId, character: char) -> bool {
        const MARKS: [char; 4] = ['<', '>', '"', '\''];
        let mut known = self.marks.borrow_mut();
        let (version, marks) = known.entry(bag).or_default();
        if std::mem::replace(version, self.version + 1) != self.version + 1 {
            let parts = self.unescaped_parts_under(bag);
            *marks = MARKS.map(|mark| parts.iter().any(|&part| self[part].contains(mark)));
        }
        MARKS.iter().zip(marks).all(|(&mark, &mut is_there)| mark != character || is_there)
    }

    fn unescaped_parts_under(&self, bag: BagId) -> Vec<TextId> {
        let hole = Hole::Bag(bag).character().to_string();
        self.members_of(TextId::EMPTY, self.bags_under_except(&hole, Some(BagKind::Plain)))
    }

    pub fn may_hold_unescaped_outside_data(&self, text: TextId) -> bool {
        self.has_outside_data(text, Some(BagKind::Plain))
    }

    fn members_of(&self, text: TextId, bags: Vec<BagId>) -> Vec<TextId> {
        let members = bags.iter().flat_map(|&bag| self.bag(bag).members.iter().copied());
        let parts: IndexSet<TextId, FxBuildHasher> = [text].into_iter().chain(members).collect();
        parts.into_iter().collect()
    }

    pub fn may_hold_outside_data(&self, text: TextId) -> bool {
        self.has_outside_data(text, None)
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
        let (mut done, mut open) = (Vec::new(), vec![text.to_owned()]);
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
            if done.len() + open.len() + members.len() > limit {
                return None;
            }
            let (before, after) = (&text[..at], &text[at + char::MAX.len_utf8()..]);
            open.extend(members.iter().map(|&member| [before, &self[member], after].concat()));
        }
        None
    }
}
