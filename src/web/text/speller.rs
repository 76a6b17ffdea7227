//! Whether a text with holes can spell a given name.
//!
//! A join is matched from left to right, with the places that it has reached in the name as bits.
//! A join that has escaped counts only if it is *anchored*, by a known word among its pieces:
//! otherwise `a + '-' + b` anywhere in a library would spell nearly every name.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::grammar::{BagKind, Grammar, TextId};
use super::hole::{BagId, Hole};
use super::lexicon::{NameHash, WordHash, has_letter, is_joint, is_name_character, is_number};
use super::spans::{Cut, Part};
use super::word_set::{Heap, Join, Operand, SetKey, Source, WordSet, WordSets};

type Places = u128;

/// Longer names are taken to match.
const MAX_NAME: usize = Places::BITS as usize - 1;

/// A shorter word of a heap must be a whole segment of the name, or letters would spell anything.
const MIN_FREE_PIECE: usize = 3;

/// In a heap with more joins than this, they count only if they are anchored.
const MAX_FREE_JOINS: usize = 16;

/// The pieces of longer strings are joined only as whole words, or they would spell anything.
const MAX_FREELY_CUT: usize = 1_500;

/// Knows the names of [`Hole::Outside`] and [`Hole::Escaped`].
pub trait Oracle: Send + Sync {
    fn spells(&self, hole: Hole, name: &str) -> bool;
    /// Leaves out the names that only a join makes.
    fn has_escaped_word(&self, word: WordHash) -> bool;
}

/// Where the names of outside data and of escaped strings are.
#[derive(Clone)]
pub enum Unknowns {
    /// In these bags of the same grammar.
    Bags {
        outside: BagId,
        escaped: BagId,
    },
    Shared(Arc<dyn Oracle>),
}

/// The places that a match has reached, by what it has used on the way.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Reached {
    plain: Places,
    /// It has a known word.
    anchored: Places,
    /// It has outside data, or words run together, which count only beside a known word.
    wild: Places,
}

impl Reached {
    fn any(self) -> Places {
        self.plain | self.anchored | self.wild
    }

    fn add(&mut self, other: Self) {
        self.plain |= other.plain;
        self.anchored |= other.anchored;
        self.wild |= other.wild;
    }

    /// Where `piece` leads from the place with this bit.
    fn then(self, bit: Places, piece: Self) -> Self {
        let from = |places: Places, to: Places| if places & bit != 0 { to } else { 0 };
        Self {
            plain: from(self.plain, piece.plain),
            anchored: from(self.anchored, piece.any()) | from(self.any(), piece.anchored),
            wild: from(self.plain | self.wild, piece.wild) | from(self.wild, piece.plain),
        }
    }
}

/// The heap whose joins are being matched, if only anchored ones count, and whether it has escaped.
type Anchoring = Option<(BagId, bool)>;

/// One name, and what is known of its pieces.
struct Attempt<'n> {
    name: &'n str,
    hash: NameHash,
    heap: Anchoring,
    /// The places of each ASCII character, and at 0 those of all others.
    places: [Places; 128],
    /// By set and start.
    visits: FxHashMap<(SetKey, usize), Visit>,
    round: u32,
    has_grown: bool,
    is_recursive: bool,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    reached: Reached,
    round: u32,
    /// Its joins are being followed.
    is_open: bool,
}

impl Attempt<'_> {
    /// Where the literal may start. A script may change the joints in a word, but seldom those that
    /// it has just put between words.
    fn places_of(&self, literal: &str) -> Places {
        let (is_word, mut starts) = (literal.starts_with(char::is_alphabetic), !0);
        for (at, byte) in literal.bytes().enumerate() {
            let places = match byte {
                b'-' | b'_' if is_word => {
                    self.places[usize::from(b'-')] | self.places[usize::from(b'_')]
                }
                _ => self.places[slot(byte)],
            };
            starts &= places.checked_shr(at as u32).unwrap_or(0);
            if starts == 0 {
                break;
            }
        }
        starts
    }

    /// Each nonempty piece from a place, with its end and its hash.
    fn pieces(&self, from: usize) -> impl Iterator<Item = (usize, WordHash)> + use<'_> {
        let hashes =
            self.name.as_bytes()[from..].iter().scan(WordHash::default(), |hash, &byte| {
                *hash = hash.then(byte);
                Some(*hash)
            });
        (from + 1..).zip(hashes).filter(|&(to, _)| self.name.is_char_boundary(to))
    }
}

/// Its answers hold until bags grow.
#[derive(Default)]
pub struct Memo {
    sets: WordSets,
    pub unknowns: FxHashMap<TextId, [bool; 2]>,
    /// Where each hole leads from each place in each name.
    pieces: FxHashMap<(NameHash, u8, Hole, Anchoring), Reached>,
    text_names: FxHashMap<(TextId, NameHash), bool>,
    heap_names: FxHashMap<(BagId, NameHash, bool), bool>,
}

pub struct Speller<'a> {
    pub grammar: &'a Grammar,
    pub unknowns: &'a Unknowns,
    pub open_world: bool,
    pub memo: &'a mut Memo,
}

impl Speller<'_> {
    pub fn heap(&mut self, bag: BagId) -> Arc<Heap> {
        self.memo.sets.heap(self.grammar, bag)
    }

    /// Whether one of the text's words can be `name`, which is in lower case.
    pub fn spells(&mut self, text: TextId, name: &str) -> bool {
        let hash = NameHash::of(name);
        if let Some(&known) = self.memo.text_names.get(&(text, hash)) {
            return known;
        }
        let set = self.memo.sets.set(self.grammar, (Source::Text(text), Part::Any, Cut::Spaces));
        let spells = set.words.contains_key(&WordHash::of(name))
            || set.others.iter().any(|&hole| self.hole_spells(hole, name, false))
            || self.any_join_spells(set.joins.iter(), name, None);
        self.memo.text_names.insert((text, hash), spells);
        spells
    }

    pub fn hole_spells(&mut self, hole: Hole, name: &str, is_escaped: bool) -> bool {
        match (hole, self.unknowns) {
            (Hole::Number, _) => is_number(name),
            (Hole::EscapedWord | Hole::Stem, _) => {
                is_number(name) || self.is_plain_word(hole, WordHash::of(name))
            }
            (Hole::Outside, _) if self.open_world => true,
            (Hole::Bag(bag), _) => self.heap_spells(bag, name, is_escaped),
            (_, Unknowns::Shared(oracle)) => oracle.spells(hole, name),
            (Hole::Outside, _) if is_escaped => false,
            (Hole::Outside, &Unknowns::Bags { outside: bag, .. })
            | (Hole::Escaped, &Unknowns::Bags { escaped: bag, .. }) => {
                is_number(name) || self.heap_spells(bag, name, true)
            }
        }
    }

    fn heap_spells(&mut self, bag: BagId, name: &str, is_escaped: bool) -> bool {
        let key = (bag, NameHash::of(name), is_escaped);
        if let Some(&known) = self.memo.heap_names.get(&key) {
            return known;
        }
        // A heap that needs the whole name from itself gains nothing by that.
        self.memo.heap_names.insert(key, false);
        let heap = self.memo.sets.heap(self.grammar, bag);
        let is_substring = || heap.strings.contains(name);
        let spells = heap.lexicon.has(name)
            || !is_escaped && is_substring()
            || heap.rest.others.iter().any(|&hole| self.hole_spells(hole, name, is_escaped))
            || self.heap_joins_spell(bag, &heap, name, is_escaped)
            || camel_case(name)
                .is_some_and(|it| self.heap_joins_spell(bag, &heap, &it, is_escaped))
            || self.extends_name(bag, &heap, name, is_escaped)
            || name.contains(|it| !is_name_character(it))
                && (name.split(|it| !is_name_character(it)))
                    .all(|piece| !has_letter(piece) || self.heap_spells(bag, piece, is_escaped));
        self.memo.heap_names.insert(key, spells);
        spells
    }

    /// Whether a join without a known word can make the name, from a shorter one and a word.
    fn extends_name(&mut self, bag: BagId, heap: &Heap, name: &str, is_escaped: bool) -> bool {
        if !heap.has_loose_join || !is_escaped && heap.rest.joins.len() <= MAX_FREE_JOINS {
            return false;
        }
        let is_joint = |it: char| matches!(it, '-' | '_');
        let has_escaped = !is_escaped && heap.rest.others.contains(&Hole::Escaped);
        name.match_indices(is_joint).any(|(at, _)| {
            let (left, right) =
                (name[..at].trim_end_matches(is_joint), name[at..].trim_start_matches(is_joint));
            let (is_double, hash) =
                (name.len() - left.len() - right.len() > 1, WordHash::of(right));
            let is_stem =
                heap.joins_unknown_words || is_double || name.matches(is_joint).count() > 1;
            left.len() == at
                && is_stem
                && has_letter(left)
                && (is_number(right)
                    || heap.lexicon.has_hash(hash)
                    || has_escaped && self.is_plain_word(Hole::Escaped, hash))
                && self.heap_spells(bag, left, is_escaped)
        })
    }

    fn heap_joins_spell(&mut self, bag: BagId, heap: &Heap, name: &str, is_escaped: bool) -> bool {
        let is_traced = self.grammar.has_traced_joins && self.grammar.common_heap == Some(bag);
        if !is_escaped && !is_traced && heap.rest.joins.len() <= MAX_FREE_JOINS {
            return self.any_join_spells(heap.rest.joins.iter(), name, None);
        }
        let anchored = self.memo.sets.anchors(self.grammar, heap);
        let mut candidates = anchored.get(&WordHash::default()).cloned().unwrap_or_default();
        for from in (0..name.len().min(MAX_NAME)).filter(|_| !anchored.is_empty()) {
            let mut hash = WordHash::default();
            for (to, &byte) in (from + 1..).zip(&name.as_bytes()[from..]) {
                hash = hash.then(byte);
                // A letter or two from the middle of a word would make most joins candidates.
                if to - from >= MIN_FREE_PIECE
                    || is_boundary(name, from) && is_boundary(name, to)
                    || from == 0
                    || to == name.len()
                {
                    candidates.extend(anchored.get(&hash).into_iter().flatten());
                }
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        self.any_join_spells(
            candidates.iter().map(|&it| &heap.rest.joins[it]),
            name,
            Some((bag, is_escaped)),
        )
    }

    fn any_join_spells<'j>(
        &mut self,
        joins: impl Iterator<Item = &'j Join> + Clone,
        name: &str,
        heap: Anchoring,
    ) -> bool {
        if name.len() > MAX_NAME {
            return joins.count() > 0;
        }
        if joins.clone().next().is_none() {
            return false;
        }
        let (visits, round, has_grown, is_recursive) = Default::default();
        let mut places = [0; 128];
        name.bytes().enumerate().for_each(|(at, byte)| places[slot(byte)] |= 1 << at);
        let mut attempt = Attempt {
            name,
            hash: NameHash::of(name),
            heap,
            places,
            visits,
            round,
            has_grown,
            is_recursive,
        };
        loop {
            (attempt.round, attempt.has_grown) = (attempt.round + 1, false);
            for join in joins.clone() {
                let Reached { plain, anchored, .. } =
                    self.follow_join(join, 0, 1 << name.len(), &mut attempt);
                if (anchored | if heap.is_some() { 0 } else { plain }) >> name.len() & 1 == 1 {
                    return true;
                }
            }
            if !(attempt.is_recursive && attempt.has_grown) {
                return false;
            }
        }
    }

    /// Only the places among `ends` are sure to be found.
    fn follow_join(
        &mut self,
        join: &Join,
        from: usize,
        ends: Places,
        attempt: &mut Attempt,
    ) -> Reached {
        let mut places: SmallVec<[Places; 8]> = SmallVec::new();
        for (position, operand) in join.iter().enumerate() {
            places.push(match operand {
                Operand::Literal(literal) => {
                    let mut starts = attempt.places_of(literal) >> from << from;
                    starts &= if position == 0 { 1 << from } else { !0 };
                    starts &= if position + 1 == join.len() {
                        ends.checked_shr(literal.len() as u32).unwrap_or(0)
                    } else {
                        !0
                    };
                    if starts == 0 {
                        return Reached::default();
                    }
                    starts
                }
                Operand::Words(_) => !0,
            });
        }
        let mut reached = Reached { plain: 1 << from, ..Reached::default() };
        for (position, operand) in join.iter().enumerate() {
            let (before, mut starts) = (reached, reached.any() & places[position]);
            reached = Reached::default();
            while starts != 0 {
                let at = starts.trailing_zeros() as usize;
                starts &= starts - 1;
                let piece = match *operand {
                    Operand::Literal(ref literal) => {
                        word_to(at + literal.len(), has_letter(literal))
                    }
                    Operand::Words((Source::Hole(hole), ..)) if !matches!(hole, Hole::Bag(_)) => {
                        let mut own = self.follow_hole(
                            hole,
                            at,
                            places.get(position + 1).copied().unwrap_or(ends),
                            attempt,
                        );
                        own.plain |= Places::from(hole != Hole::Number) << at;
                        own
                    }
                    Operand::Words(key) => self.follow_set(key, at, attempt),
                };
                reached.add(before.then(1 << at, piece));
            }
            if reached.any() == 0 {
                break;
            }
        }
        reached
    }

    fn follow_set(&mut self, key: SetKey, from: usize, attempt: &mut Attempt) -> Reached {
        let visit = attempt.visits.entry((key, from)).or_default();
        let Visit { reached: known, round, is_open } = *visit;
        if round == attempt.round {
            attempt.is_recursive |= is_open;
            return known;
        }
        let set = self.memo.sets.set(self.grammar, key);
        let mut reached = if round == 0 { self.follow_words(&set, from, attempt) } else { known };
        if !set.joins.is_empty() {
            attempt
                .visits
                .insert((key, from), Visit { reached, round: attempt.round, is_open: true });
            for join in &set.joins {
                reached.add(self.follow_join(join, from, !0, attempt));
            }
            attempt.has_grown |= reached != known;
        }
        attempt.visits.insert((key, from), Visit { reached, round: attempt.round, is_open: false });
        reached
    }

    fn follow_words(&mut self, set: &WordSet, from: usize, attempt: &Attempt) -> Reached {
        let mut reached =
            Reached { plain: Places::from(set.has_empty) << from, ..Reached::default() };
        if !attempt.name.is_char_boundary(from) {
            return reached;
        }
        for (to, hash) in attempt.pieces(from).filter(|_| !set.words.is_empty()) {
            if let Some(&has_letter) = set.words.get(&hash) {
                reached.add(word_to(
                    to,
                    has_letter && (set.can_anchor(self.grammar) || attempt.heap.is_none()),
                ));
            }
        }
        for &hole in &set.others {
            let hole = match (hole, attempt.heap) {
                (Hole::Bag(bag), Some((own, _))) if self.grammar.common_heap != Some(bag) => {
                    Hole::Bag(own)
                }
                _ => hole,
            };
            let key = (attempt.hash, from as u8, hole, attempt.heap);
            let own = self
                .memo
                .pieces
                .get(&key)
                .copied()
                .unwrap_or_else(|| self.follow_hole(hole, from, !0, attempt));
            self.memo.pieces.insert(key, own);
            reached.add(own);
        }
        reached
    }

    fn follow_hole(&mut self, hole: Hole, from: usize, ends: Places, attempt: &Attempt) -> Reached {
        let (name, mut reached) = (attempt.name, Reached::default());
        let is_escaped = attempt.heap.is_some_and(|it| it.1);
        let cut = match hole {
            Hole::Bag(bag)
                if attempt.heap.is_none() && self.grammar.bag(bag).kind == BagKind::Substrings =>
            {
                Some(self.heap(bag))
            }
            _ => None,
        };
        let cut = cut.filter(|heap| heap.strings.len() <= MAX_FREELY_CUT);
        if !name.is_char_boundary(from) {
            return reached;
        }
        let follows_joint = from == 0 || is_joint(name.as_bytes()[from - 1]);
        for (to, hash) in attempt.pieces(from).filter(|it| ends >> it.0 & 1 == 1) {
            let piece = &name[from..to];
            let is_segment = is_boundary(name, from) && is_boundary(name, to);
            let is_cut = cut.as_ref().is_some_and(|heap| heap.strings.contains(piece));
            let is_negative = !follows_joint && piece.starts_with('-') && is_number(piece);
            let is_spelled = match hole {
                Hole::Number => is_number(piece),
                // Minifiers give short names to keys, which would start many a name.
                Hole::EscapedWord if from == 0 && piece.len() < MIN_FREE_PIECE => false,
                Hole::EscapedWord if is_segment && !is_negative => {
                    self.is_plain_word(hole, hash) || is_number(piece)
                }
                _ if is_cut => true,
                _ if is_negative => false,
                _ if is_segment => {
                    piece.bytes().any(|byte| !is_joint(byte))
                        && self.hole_spells(hole, piece, is_escaped)
                }
                _ => piece.len() >= MIN_FREE_PIECE && self.is_plain_word(hole, hash),
            };
            let is_apart = follows_joint && name.as_bytes().get(to).is_none_or(|&it| is_joint(it));
            if is_spelled
                && (is_apart
                    || is_cut
                    || hole == Hole::Number && !is_negative && attempt.heap.is_none())
            {
                reached.add(word_to(to, (is_cut || hole == Hole::Stem) && has_letter(piece)));
            } else if is_spelled || hole == Hole::Outside && (is_segment || attempt.heap.is_none())
            {
                reached.wild |= 1 << to;
            }
        }
        reached
    }

    /// A quicker test for the pieces that no join is likely to make.
    fn is_plain_word(&mut self, hole: Hole, hash: WordHash) -> bool {
        match (hole, self.unknowns) {
            (Hole::Bag(bag), _)
            | (
                Hole::Escaped | Hole::EscapedWord | Hole::Stem,
                &Unknowns::Bags { escaped: bag, .. },
            ) => self.memo.sets.heap(self.grammar, bag).lexicon.has_hash(hash),
            (Hole::Escaped, Unknowns::Shared(oracle)) => oracle.has_escaped_word(hash),
            _ => false,
        }
    }
}

/// The name as it was before a script put a joint in front of its last capital, in lower case.
fn camel_case(name: &str) -> Option<String> {
    let (start, end) = name.rsplit_once('-')?;
    (start.ends_with(char::is_alphabetic) && end.starts_with(char::is_alphabetic))
        .then(|| [start, end].concat())
}

fn is_boundary(name: &str, at: usize) -> bool {
    let bytes = name.as_bytes();
    let (Some(&before), Some(&after)) = (bytes.get(at.wrapping_sub(1)), bytes.get(at)) else {
        return true;
    };
    let class = |byte: u8| (byte.is_ascii_alphabetic() || !byte.is_ascii(), byte.is_ascii_digit());
    class(before) != class(after) || is_joint(before)
}

fn slot(byte: u8) -> usize {
    if byte.is_ascii() { byte.into() } else { 0 }
}

fn word_to(end: usize, is_anchor: bool) -> Reached {
    let (plain, anchored) = if is_anchor { (0, 1 << end) } else { (1 << end, 0) };
    Reached { plain, anchored, wild: 0 }
}
