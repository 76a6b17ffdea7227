//! The words that bags and texts can hold, in a form that is quick to search.
//!
//! Each bag is read once, member by member as it grows, into a lexicon of its own words. What a
//! text can hold is then the set of lexicons that it reaches.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::pattern::Pattern;
use super::{BagId, BagKind, Hole, TextId, Texts, has_holes, holes, is_hole};

/// Up to this many mixed words, a name may be put together from any of their substrings.
const MAX_SCRAPS: usize = 24;

/// Matching takes time that grows with the cube of the patterns, which may hold each other.
const MAX_PATTERNS: usize = 160;

/// A word with more segments than this is no name, and is not cut up.
const MAX_SEGMENTS: usize = 8;

/// Where a text may be cut into words, from the fewest places to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cut {
    Spaces,
    Names,
    Segments,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Text(TextId, Cut),
    Bag(BagId, Cut),
}

#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub has_numbers: bool,
    /// Holds data of which nothing is known.
    pub has_unknown: bool,
    /// Outside data may be a whole word.
    pub has_outside: bool,
    /// Holds outside data in an open world.
    pub is_anything: bool,
    /// May hold several words.
    pub has_spaces: bool,
    pub has_runs: bool,
}

impl Traits {
    fn include(&mut self, other: Traits) {
        self.has_numbers |= other.has_numbers;
        self.has_unknown |= other.has_unknown;
        self.has_outside |= other.has_outside;
        self.is_anything |= other.is_anything;
        self.has_spaces |= other.has_spaces;
        self.has_runs |= other.has_runs;
    }
}

#[derive(Default)]
struct Lexicon {
    members_read: usize,
    traits: Traits,
    /// The mixed words, while there are few.
    scraps: Vec<Box<str>>,
    patterns: IndexSet<Rc<Pattern>, FxBuildHasher>,
    /// The bags in its words. With `true`, one stands alone even if it has no spaces.
    inner: IndexSet<(BagId, Cut, bool), FxBuildHasher>,
}

/// All that one text or bag can hold.
#[derive(Default)]
pub struct Reach {
    lexicons: FixedBitSet,
    pub traits: Traits,
    /// The mixed words, if there are few.
    pub scraps: Vec<Box<str>>,
    pub patterns: Vec<Rc<Pattern>>,
    /// What is joined by a rule of thumb in place of the patterns: a rough bag, or where the patterns
    /// are too many, the same text with every word cut out.
    pub rough: Option<Key>,
    /// No rough bag is the cause.
    pub is_surprisingly_rough: bool,
}

/// For each word in ASCII lower case, the lexicons that have it.
#[derive(Default)]
pub struct Holders(FxHashMap<Box<str>, SmallVec<[u32; 3]>>);

impl Holders {
    fn add(&mut self, word: &str, lexicon: u32) {
        match self.0.get_mut(word) {
            Some(holders) if holders.contains(&lexicon) => {}
            Some(holders) => holders.push(lexicon),
            None => drop(self.0.insert(word.into(), [lexicon].into_iter().collect())),
        }
    }

    pub fn has(&self, word: &str, reach: &Reach) -> bool {
        let is_reached = |&lexicon: &u32| reach.lexicons.contains(lexicon as usize);
        self.0.get(word).is_some_and(|holders| holders.iter().any(is_reached))
    }
}

#[derive(Default)]
pub struct Dictionary {
    numbers: FxHashMap<Key, usize>,
    lexicons: Vec<Lexicon>,
    pub words: Holders,
    /// The runs of whole segments of mixed words, without their separators.
    pub runs: Holders,
    /// The literals of patterns that stand before a hole, and those that stand after one.
    pub affixes: [Holders; 2],
    /// Those of them whose hole may be any word.
    pub open_affixes: [Holders; 2],
}

pub fn is_separator(character: char) -> bool {
    !character.is_alphanumeric()
}

/// Whether a literal beside a hole reads as the prefix or suffix of a name, as `is-` does.
fn is_evident_affix(literal: &str, is_prefix: bool) -> bool {
    let is_joined =
        if is_prefix { literal.ends_with(['-', '_']) } else { literal.starts_with(['-', '_']) };
    is_joined && literal.contains(char::is_alphanumeric)
}

/// The text with its numeric character references decoded.
fn without_references(text: &str) -> String {
    let decode = |piece: &str| {
        let (number, rest) = piece.split_once(';')?;
        let code = match number.strip_prefix(['x', 'X']) {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => number.parse(),
        };
        Some(format!("{}{rest}", char::from_u32(code.ok()?).filter(|&it| !is_hole(it))?))
    };
    let mut pieces = text.split("&#");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |all, piece| all + &decode(piece).unwrap_or_else(|| format!("&#{piece}")))
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '-' | '_') || !character.is_ascii()
}

/// Cuts at separators, before a capital that follows a small letter, and around digits.
fn segments(word: &str) -> Vec<&str> {
    let mut segments = Vec::new();
    for run in word.split(is_separator).filter(|run| !run.is_empty()) {
        let (bytes, mut start) = (run.as_bytes(), 0);
        for at in (1..bytes.len()).filter(|&at| run.is_char_boundary(at)) {
            let (before, after) = (bytes[at - 1], bytes[at]);
            if before.is_ascii_lowercase() && after.is_ascii_uppercase()
                || before.is_ascii_digit() != after.is_ascii_digit()
            {
                segments.push(&run[start..at]);
                start = at;
            }
        }
        segments.push(&run[start..]);
    }
    segments
}

/// The key of a bag that stands where words are cut so.
pub fn key_of(texts: &Texts, bag: BagId, cut: Cut) -> Key {
    Key::Bag(
        bag,
        match texts.bag(bag).kind {
            BagKind::Choice => cut,
            BagKind::Words | BagKind::Rough | BagKind::Markup { .. } => cut.max(Cut::Names),
            BagKind::Mixed | BagKind::Plain => Cut::Segments,
        },
    )
}

impl Dictionary {
    pub fn reach(&mut self, texts: &Texts, start: Key) -> Reach {
        let (mut reach, mut open) = (Reach::default(), vec![start]);
        let mut scraps = 0;
        while let Some(key) = open.pop() {
            let number = self.read(texts, key);
            if reach.lexicons.contains(number) {
                continue;
            }
            if matches!(key, Key::Bag(bag, _) if texts.bag(bag).kind == BagKind::Rough) {
                reach.rough.get_or_insert(key);
            }
            let lexicon = &self.lexicons[number];
            reach.lexicons.grow_and_insert(number);
            reach.traits.include(lexicon.traits);
            reach.patterns.extend(lexicon.patterns.iter().cloned());
            scraps += lexicon.scraps.len();
            if scraps <= MAX_SCRAPS {
                reach.scraps.extend_from_slice(&lexicon.scraps);
            }
            let standing = lexicon.inner.iter().filter(|it| it.2 || texts.bag(it.0).has_spaces);
            open.extend(standing.map(|&(bag, cut, _)| key_of(texts, bag, cut)));
        }
        if reach.rough.is_some() {
            reach.patterns = Vec::new();
        } else if reach.patterns.len() > MAX_PATTERNS {
            reach.is_surprisingly_rough = true;
            reach.patterns = Vec::new();
            reach.rough = Some(match start {
                Key::Text(text, cut) => Key::Text(text, cut.max(Cut::Names)),
                Key::Bag(bag, cut) => Key::Bag(bag, cut.max(Cut::Names)),
            });
        }
        if scraps > MAX_SCRAPS {
            reach.scraps.clear();
        }
        reach
    }

    /// Brings a lexicon up to date, and gives its number.
    fn read(&mut self, texts: &Texts, key: Key) -> usize {
        let number = *self.numbers.entry(key).or_insert_with(|| {
            self.lexicons.push(Lexicon::default());
            self.lexicons.len() - 1
        });
        loop {
            let next = self.lexicons[number].members_read;
            let (member, cut) = match key {
                Key::Text(text, cut) => ((next == 0).then_some(text), cut),
                Key::Bag(bag, cut) => (texts.bag(bag).members.get_index(next).copied(), cut),
            };
            let Some(member) = member else { return number };
            self.lexicons[number].members_read += 1;
            Reader { texts, dictionary: self, number, cut }.add_text(&texts[member]);
        }
    }
}

struct Reader<'a> {
    texts: &'a Texts,
    dictionary: &'a mut Dictionary,
    number: usize,
    cut: Cut,
}

impl Reader<'_> {
    fn lexicon(&mut self) -> &mut Lexicon {
        &mut self.dictionary.lexicons[self.number]
    }

    fn add_text(&mut self, text: &str) {
        self.add_words(text);
        // The text may end up in markup, where the parser does this.
        if text.contains("&#") {
            self.add_words(&without_references(text));
        }
    }

    fn add_words(&mut self, text: &str) {
        let is_cut = self.cut > Cut::Spaces;
        self.lexicon().traits.has_spaces |=
            is_cut || text.contains(|c: char| c.is_ascii_whitespace());
        for word in text.split_ascii_whitespace() {
            self.add_word(word);
            if is_cut && !word.chars().all(is_name_character) {
                // Names such as `md:w-1/2` hold punctuation, but never that of markup.
                let quoted = word.split(['"', '\'', '`', '<', '>', '=', '{', '}', ',']);
                quoted
                    .chain(word.split(|c| !is_name_character(c)))
                    .for_each(|it| self.add_word(it));
            }
        }
    }

    fn add_word(&mut self, word: &str) {
        if has_holes(word) {
            return self.add_pattern(word);
        }
        let lower = word.to_ascii_lowercase();
        self.dictionary.words.add(&lower, self.number as u32);
        if self.cut < Cut::Segments || word.is_empty() {
            return;
        }
        let Lexicon { scraps, traits, .. } = self.lexicon();
        traits.has_runs = true;
        if scraps.len() <= MAX_SCRAPS && !scraps.iter().any(|scrap| **scrap == lower) {
            scraps.push(lower.into());
        }
        let (segments, mut run) = (segments(word), String::new());
        for first in (0..segments.len()).filter(|_| segments.len() <= MAX_SEGMENTS) {
            run.clear();
            for segment in &segments[first..] {
                run.push_str(segment);
                run.make_ascii_lowercase();
                self.dictionary.runs.add(&run, self.number as u32);
            }
        }
    }

    fn add_affixes(&mut self, word: &str) {
        let lower = word.to_ascii_lowercase();
        let literals: Vec<&str> = lower.split(is_hole).collect();
        for (hole, around) in holes(word).zip(literals.windows(2)) {
            let is_open = match hole {
                Hole::Number => false,
                Hole::Bag(bag) => self.texts.bag(bag).kind != BagKind::Choice,
                Hole::Outside | Hole::Idle => true,
            };
            for (side, literal) in around.iter().enumerate().filter(|it| !it.1.is_empty()) {
                self.dictionary.affixes[side].add(literal, self.number as u32);
                if is_open && is_evident_affix(literal, side == 0) {
                    self.dictionary.open_affixes[side].add(literal, self.number as u32);
                }
            }
        }
    }

    fn add_pattern(&mut self, word: &str) {
        let (cut, open_world) = (self.cut, self.texts.open_world);
        // A hole with spaces in it parts the word, so neighbouring holes may make one by themselves.
        for part in word.split(|c| !is_hole(c)).chain([word]) {
            if part.chars().nth(1).is_some() {
                self.lexicon().patterns.insert(Rc::new(Pattern::new(part, cut)));
            }
        }
        if cut > Cut::Spaces {
            word.split(is_hole).for_each(|literal| self.add_word(literal));
            self.add_affixes(word);
        }

        let stands_alone = cut > Cut::Spaces || word.chars().all(is_hole);
        let Lexicon { traits, inner, .. } = self.lexicon();
        for hole in holes(word) {
            match hole {
                Hole::Number => traits.has_numbers |= stands_alone,
                Hole::Outside | Hole::Idle => {
                    let is_anything = hole == Hole::Outside && open_world;
                    traits.has_unknown |= stands_alone || is_anything;
                    traits.has_outside |= hole == Hole::Outside && stands_alone;
                    traits.is_anything |= is_anything;
                }
                Hole::Bag(bag) => drop(inner.insert((bag, cut, stands_alone))),
            }
        }
    }
}
