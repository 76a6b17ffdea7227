//! The words that a text with holes can hold, in a form that is quick to search.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{BagId, BagKind, Hole, Texts, has_holes, holes, is_hole};

/// Up to this many mixed words, a name may be put together from any of their substrings.
const MAX_SCRAPS: usize = 24;

/// A word with more segments than this is no name, and is not cut up.
const MAX_SEGMENTS: usize = 8;

/// All in ASCII lower case.
#[derive(Default)]
pub struct Lexicon {
    pub words: FxHashSet<Box<str>>,
    /// The runs of whole segments of mixed words, without their separators.
    pub runs: FxHashSet<Box<str>>,
    /// The mixed words, while there are few.
    pub scraps: Vec<Box<str>>,
    /// Words with holes in them.
    pub patterns: IndexSet<(Box<str>, Cut), FxBuildHasher>,
    pub has_numbers: bool,
    /// Holds data of which nothing is known.
    pub has_unknown: bool,
    /// Outside data may be a whole word.
    pub has_outside: bool,
    /// Holds outside data in an open world.
    pub is_anything: bool,
    /// May hold several words.
    pub has_spaces: bool,
}

pub fn is_separator(character: char) -> bool {
    !character.is_alphanumeric()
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

impl Lexicon {
    pub fn of(texts: &Texts, text: &str, cut: Cut) -> Self {
        let mut builder = Builder {
            texts,
            lexicon: Self::default(),
            seen: FxHashSet::default(),
            open: Vec::new(),
        };
        builder.add_text(text, cut);
        while let Some((bag, cut)) = builder.open.pop() {
            for &member in &texts.bag(bag).members {
                builder.add_text(&texts[member], cut);
            }
        }
        if builder.lexicon.scraps.len() > MAX_SCRAPS {
            builder.lexicon.scraps.clear();
        }
        builder.lexicon
    }

    /// Whether a name can be put together from substrings of the few mixed words.
    pub fn scraps_spell(&self, name: &str) -> bool {
        let occurs = |piece: &str| self.scraps.iter().any(|scrap| scrap.contains(piece));
        let is_run = |piece: &str| self.runs.contains(piece);
        let joins_two = |run: &str| {
            let mut cuts = (1..run.len()).filter(|&at| run.is_char_boundary(at));
            cuts.any(|at| is_run(&run[..at]) && is_run(&run[at..]))
        };
        !self.scraps.is_empty()
            && name.matches(is_separator).all(occurs)
            && name.split(is_separator).all(|run| occurs(run) || joins_two(run))
    }
}

/// Where a text may be cut into words, from the fewest places to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cut {
    Spaces,
    Names,
    Segments,
}

struct Builder<'a> {
    texts: &'a Texts,
    lexicon: Lexicon,
    seen: FxHashSet<(BagId, Cut)>,
    /// Bags still to read, and where their members get cut.
    open: Vec<(BagId, Cut)>,
}

impl Builder<'_> {
    fn add_text(&mut self, text: &str, cut: Cut) {
        self.lexicon.has_spaces |=
            cut > Cut::Spaces || text.contains(|c: char| c.is_ascii_whitespace());
        for word in text.split_ascii_whitespace() {
            self.add_word(word, cut);
            if cut > Cut::Spaces && !word.chars().all(is_name_character) {
                // Names such as `md:w-1/2` hold punctuation, but never that of markup.
                let quoted = word.split(['"', '\'', '`', '<', '>', '=', '{', '}', ',']);
                for part in quoted.chain(word.split(|c| !is_name_character(c))) {
                    self.add_word(part, cut);
                }
            }
        }
    }

    fn add_word(&mut self, word: &str, cut: Cut) {
        if has_holes(word) {
            return self.add_pattern(word, cut);
        }
        let lower: Box<str> = word.to_ascii_lowercase().into();
        if cut == Cut::Segments && !word.is_empty() {
            let scraps = &mut self.lexicon.scraps;
            if scraps.len() <= MAX_SCRAPS && !scraps.contains(&lower) {
                scraps.push(lower.clone());
            }
            let segments = segments(word);
            for first in (0..segments.len()).filter(|_| segments.len() <= MAX_SEGMENTS) {
                let runs = (first..segments.len()).map(|last| segments[first..=last].concat());
                self.lexicon.runs.extend(runs.map(|run| run.to_ascii_lowercase().into()));
            }
        }
        self.lexicon.words.insert(lower);
    }

    fn add_pattern(&mut self, word: &str, cut: Cut) {
        let only_holes = word.chars().all(is_hole);
        if !only_holes || word.chars().nth(1).is_some() {
            self.lexicon.patterns.insert((word.to_ascii_lowercase().into(), cut));
        }
        if cut > Cut::Spaces {
            word.split(is_hole).for_each(|literal| self.add_word(literal, cut));
        }
        for hole in holes(word) {
            match hole {
                Hole::Number => self.lexicon.has_numbers |= only_holes || cut > Cut::Spaces,
                Hole::Outside | Hole::Idle => {
                    let is_anything = hole == Hole::Outside && self.texts.open_world;
                    self.lexicon.has_unknown |= only_holes || cut > Cut::Spaces || is_anything;
                    self.lexicon.has_outside |=
                        hole == Hole::Outside && (only_holes || cut > Cut::Spaces);
                    self.lexicon.is_anything |= is_anything;
                }
                // A bag's words also stand alone, if it has spaces or nothing is beside it.
                Hole::Bag(bag) if only_holes || cut > Cut::Spaces || self.may_have_spaces(bag) => {
                    let cut = cut.max(match self.texts.bag(bag).kind {
                        BagKind::Choice => Cut::Spaces,
                        BagKind::Words | BagKind::Markup { .. } => Cut::Names,
                        BagKind::Mixed | BagKind::Plain => Cut::Segments,
                    });
                    if self.seen.insert((bag, cut)) {
                        self.open.push((bag, cut));
                    }
                }
                Hole::Bag(_) => {}
            }
        }
    }

    fn may_have_spaces(&self, bag: BagId) -> bool {
        let texts = self.texts;
        let is_spaced = |&member: &super::TextId| {
            texts[member].contains(|c: char| c.is_ascii_whitespace())
                || holes(&texts[member]).any(|hole| hole != Hole::Number)
        };
        texts.bag(bag).kind != BagKind::Choice || texts.bag(bag).members.iter().any(is_spaced)
    }
}
