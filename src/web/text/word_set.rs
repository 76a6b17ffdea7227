//! The words that a text can have, gathered from its grammar into literals and joins.

use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::grammar::{BagKind, Grammar, TextId};
use super::hole::{BagId, Hole};
use super::lexicon::{Lexicon, WordHash, has_letter, is_joint, without_prose};
use super::spans::{Cut, Part, Piece, for_each_word};

/// An operand with more words than this says too little to anchor a join, unless they were traced.
const MAX_ANCHORS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Text(TextId),
    Hole(Hole),
}

pub type SetKey = (Source, Part, Cut);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// In lower case.
    Literal(Box<str>),
    Words(SetKey),
}

pub type Join = Box<[Operand]>;

#[derive(Default)]
pub struct WordSet {
    /// Each literal word, and whether it has a letter.
    pub words: FxHashMap<WordHash, bool>,
    pub has_empty: bool,
    pub joins: IndexSet<Join, FxBuildHasher>,
    /// The holes that are no choice.
    pub others: Vec<Hole>,
    /// In a heap, its bags of substrings.
    cut: Vec<BagId>,
}

/// The names of a bag that is no choice.
#[derive(Default)]
pub struct Heap {
    pub lexicon: Lexicon,
    /// Its literal words are in the lexicon.
    pub rest: WordSet,
    /// Some join has no word written in it.
    pub has_loose_join: bool,
    /// Some join puts `-` or `_` between two strings, of which the first may be any word.
    pub joins_unknown_words: bool,
    anchored: OnceLock<FxHashMap<WordHash, Vec<usize>>>,
    /// The strings under its bags of substrings, in lower case.
    pub strings: String,
}

#[derive(Default)]
pub struct WordSets {
    sets: FxHashMap<SetKey, Arc<WordSet>>,
    heaps: FxHashMap<BagId, Arc<Heap>>,
    separating: FxHashMap<(Hole, Cut), bool>,
}

impl WordSets {
    pub fn set(&mut self, grammar: &Grammar, key: SetKey) -> Arc<WordSet> {
        if let Some(known) = self.sets.get(&key) {
            return Arc::clone(known);
        }
        let set = Arc::new(self.gather(grammar, vec![key], None));
        self.sets.insert(key, Arc::clone(&set));
        set
    }

    pub fn heap(&mut self, grammar: &Grammar, id: BagId) -> Arc<Heap> {
        if let Some(known) = self.heaps.get(&id) {
            return Arc::clone(known);
        }
        let mut heap = Heap::default();
        let whole = (Source::Hole(Hole::Bag(id)), Part::Any, Cut::Markup);
        heap.rest = self.gather(grammar, vec![whole], Some(&mut heap.lexicon));
        let is_word = |it: &Operand| matches!(it, Operand::Literal(literal) if has_letter(literal));
        heap.has_loose_join = !grammar.has_traced_joins
            && heap.rest.joins.iter().any(|join| !join.iter().any(is_word));
        let mut triples = heap.rest.joins.iter().flat_map(|join| join.windows(3));
        heap.joins_unknown_words = triples.any(|triple| match triple {
            [Operand::Words(left), Operand::Literal(joint), Operand::Words(_)]
                if joint.bytes().all(is_joint) =>
            {
                let left = self.set(grammar, *left);
                left.others.iter().any(|&it| it != Hole::Number)
                    || !left.joins.is_empty()
                    || !left.can_anchor(grammar)
            }
            _ => false,
        });
        let (mut cut, mut seen) = (std::mem::take(&mut heap.rest.cut), FxHashSet::default());
        while let Some(bag) = cut.pop() {
            if seen.insert(bag) && grammar.common_heap != Some(bag) {
                let bag = grammar.bag(bag);
                bag.members
                    .iter()
                    .for_each(|&it| heap.strings.extend([&*grammar[it].to_lowercase(), " "]));
                cut.extend(bag.bags());
            }
        }
        let heap = Arc::new(heap);
        self.heaps.insert(id, Arc::clone(&heap));
        heap
    }

    /// For each known word, the heap's joins that have it. Those with a stem are under the empty word.
    pub fn anchors<'h>(
        &mut self,
        grammar: &Grammar,
        heap: &'h Heap,
    ) -> &'h FxHashMap<WordHash, Vec<usize>> {
        heap.anchored.get_or_init(|| {
            let mut anchored: FxHashMap<WordHash, Vec<usize>> = FxHashMap::default();
            for (number, join) in heap.rest.joins.iter().enumerate() {
                let mut anchors = Vec::new();
                self.find_anchors(grammar, join, &mut anchors, &mut FxHashSet::default());
                anchors.sort_unstable();
                anchors.dedup();
                anchors.into_iter().for_each(|it| anchored.entry(it).or_default().push(number));
            }
            anchored
        })
    }

    /// Adds words of which the join must have one, if it is to have any known word.
    fn find_anchors(
        &mut self,
        grammar: &Grammar,
        join: &Join,
        anchors: &mut Vec<WordHash>,
        seen: &mut FxHashSet<SetKey>,
    ) {
        let literals = join.iter().filter_map(|operand| match operand {
            Operand::Literal(literal) if has_letter(literal) => Some(literal),
            _ => None,
        });
        if let Some(longest) = literals.max_by_key(|literal| literal.len()) {
            return anchors.push(WordHash::of(longest));
        }
        for operand in join {
            let &Operand::Words(key) = operand else { continue };
            let set = self.set(grammar, key);
            anchors.extend(set.others.contains(&Hole::Stem).then(WordHash::default));
            if set.can_anchor(grammar) && seen.insert(key) {
                anchors.extend(set.words.iter().filter(|it| *it.1).map(|it| it.0));
                set.joins.iter().for_each(|inner| self.find_anchors(grammar, inner, anchors, seen));
            }
        }
    }

    /// With a `lexicon`, the literal words go there, and so do those of other heaps.
    fn gather(
        &mut self,
        grammar: &Grammar,
        mut open: Vec<SetKey>,
        mut lexicon: Option<&mut Lexicon>,
    ) -> WordSet {
        let (mut set, mut seen, mut searched) =
            (WordSet::default(), FxHashSet::default(), FxHashSet::default());
        while let Some(key @ (source, part, cut)) = open.pop() {
            let text = match source {
                _ if !seen.insert(key) => continue,
                Source::Text(text) => &grammar[text],
                Source::Hole(Hole::Bag(id))
                    if grammar.bag(id).kind == BagKind::Choice
                        || lexicon.is_some()
                            && (seen.len() == 1 || grammar.common_heap != Some(id)) =>
                {
                    let bag = grammar.bag(id);
                    let part = if bag.kind == BagKind::Choice { part } else { Part::Any };
                    open.extend(bag.members.iter().map(|&it| (Source::Text(it), part, cut)));
                    set.cut.extend((bag.kind == BagKind::Substrings).then_some(id));
                    continue;
                }
                Source::Hole(hole) => {
                    set.others.extend((!set.others.contains(&hole)).then_some(hole));
                    set.has_empty |= hole != Hole::Number;
                    continue;
                }
            };
            lexicon.iter_mut().for_each(|lexicon| lexicon.add_phrase(text));
            let text = &*if lexicon.is_some() && grammar.has_traced_joins {
                without_prose(text)
            } else {
                text.into()
            };
            let may_separate = &mut |hole| self.may_separate(grammar, hole, cut);
            for_each_word(
                text,
                (part, cut),
                may_separate,
                &mut |word| match (word, &mut lexicon) {
                    ([Piece::Literal("")], _) => set.has_empty = true,
                    ([Piece::Literal(word)], Some(lexicon)) => lexicon.add(word),
                    ([Piece::Literal(word)], None) => {
                        set.words.insert(WordHash::of(word), has_letter(word));
                    }
                    (&[Piece::Hole(hole, part)], _) => open.push((Source::Hole(hole), part, cut)),
                    (pieces, lexicon) => {
                        if let Some(lexicon) = lexicon {
                            add_enclosed_names(lexicon, pieces);
                            // In an anchored join, this heap stands for any heap among the operands.
                            let operands = pieces.iter().filter_map(|it| {
                                if let Piece::Hole(Hole::Bag(bag), _) = *it {
                                    Some(bag)
                                } else {
                                    None
                                }
                            });
                            let inner = heaps_under(grammar, operands.collect(), &mut searched);
                            open.extend(
                                inner
                                    .into_iter()
                                    .map(|it| (Source::Hole(Hole::Bag(it)), Part::Any, cut)),
                            );
                        }
                        set.joins.insert(pieces.iter().map(|&it| operand_of(it, cut)).collect());
                    }
                },
            );
        }
        set
    }

    fn may_separate(&mut self, grammar: &Grammar, hole: Hole, cut: Cut) -> bool {
        *self.separating.entry((hole, cut)).or_insert_with(|| {
            let under = grammar.holes_under(hole.character().encode_utf8(&mut [0; 4]));
            under.into_iter().any(|hole| match hole {
                Hole::Number | Hole::EscapedWord | Hole::Stem => false,
                Hole::Outside | Hole::Escaped => true,
                Hole::Bag(bag) => {
                    let bag = grammar.bag(bag);
                    bag.kind != BagKind::Choice || bag.has_any(cut.separators())
                }
            })
        })
    }
}

impl WordSet {
    pub fn can_anchor(&self, grammar: &Grammar) -> bool {
        grammar.has_traced_joins || self.words.len() <= MAX_ANCHORS
    }
}

/// The outermost bags that are no choice, among these and under them.
fn heaps_under(grammar: &Grammar, mut open: Vec<BagId>, seen: &mut FxHashSet<BagId>) -> Vec<BagId> {
    let mut heaps = Vec::new();
    while let Some(id) = open.pop() {
        match grammar.bag(id) {
            _ if !seen.insert(id) => {}
            bag if bag.kind == BagKind::Choice => open.extend(bag.bags()),
            _ => heaps.push(id),
        }
    }
    heaps
}

fn operand_of(piece: Piece, cut: Cut) -> Operand {
    match piece {
        Piece::Literal(literal) => Operand::Literal(literal.to_lowercase().into()),
        Piece::Hole(hole @ Hole::Bag(_), part) => Operand::Words((Source::Hole(hole), part, cut)),
        // These have the same words in every part, so equal joins are found equal.
        Piece::Hole(hole, _) => Operand::Words((Source::Hole(hole), Part::Whole, Cut::Spaces)),
    }
}

/// A literal such as `li.row.is-` has names of its own, besides the one that it is joined into.
fn add_enclosed_names(lexicon: &mut Lexicon, pieces: &[Piece]) {
    for piece in pieces {
        if let Piece::Literal(literal) = piece
            && literal.contains(['.', '#', ',', ';', '{', '}', '(', '['])
        {
            lexicon.add(literal);
        }
    }
}
