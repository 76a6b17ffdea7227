//! The summary's sets of strings, as [`Texts`].
//!
//! A join becomes a text at once. Any term that reads a document or edits a string gets a bag, and
//! whoever owns the document keeps that bag filled.

use rustc_hash::FxHashMap;

use super::summary::{Summary, Text, TextSource, TextTerm};
use crate::web::text::{BagId, BagKind, Edit, Grammar, Hole, TextId, Texts};

/// A longer join gets a bag, so that joins of joins cannot double in length without end.
const MAX_INLINE: usize = 1 << 14;

/// An edit that has given more results than this is applied roughly, which ends its growth.
const MAX_EDITED: usize = 96;
const MAX_EDITED_VAGUE: usize = 4;

#[derive(Clone, Copy)]
enum Progress {
    /// With the bag that a cycle back to the set has made for it.
    Started(Option<BagId>),
    Done(TextId),
}

/// A term whose strings are put in a bag from outside.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub term: u32,
    pub bag: BagId,
}

pub struct Strings<'s> {
    summary: &'s Summary,
    /// What stands for the strings that have escaped.
    escaped: TextId,
    sets: FxHashMap<Text, Progress>,
    terms: FxHashMap<u32, TextId>,
    pub leaves: Vec<Leaf>,
    /// For each edit, the size of its inputs when it was last applied.
    edited_at: FxHashMap<u32, usize>,
}

impl<'s> Strings<'s> {
    pub fn new(summary: &'s Summary, escaped: TextId) -> Self {
        let (sets, terms, leaves, edited_at) = Default::default();
        Self { summary, escaped, sets, terms, leaves, edited_at }
    }

    /// One text for all the strings of the set.
    pub fn text(&mut self, grammar: &mut Grammar, set: Text) -> TextId {
        match self.sets.get(&set).copied() {
            _ if set == Text::ESCAPED => return self.escaped,
            Some(Progress::Done(text)) => return text,
            Some(Progress::Started(bag)) => {
                let bag = bag.unwrap_or_else(|| grammar.new_bag(BagKind::Choice));
                self.sets.insert(set, Progress::Started(Some(bag)));
                return grammar.hole(Hole::Bag(bag));
            }
            None => {}
        }
        self.sets.insert(set, Progress::Started(None));
        let members = self.alternatives(grammar, set);
        let text = match (self.sets[&set], &members[..]) {
            (Progress::Started(Some(bag)), _) => {
                members.into_iter().for_each(|member| grammar.put(bag, member));
                grammar.hole(Hole::Bag(bag))
            }
            (_, &[only]) if grammar.is_exact(only) || grammar[only].len() <= MAX_INLINE => only,
            _ => grammar.choice_of(members),
        };
        self.sets.insert(set, Progress::Done(text));
        text
    }

    /// A text for each of the set's sources.
    pub fn alternatives(&mut self, grammar: &mut Grammar, set: Text) -> Vec<TextId> {
        let sources = self.summary.text_sets[set.0 as usize].iter();
        let texts = sources.map(|source| match source {
            TextSource::Literal(literal) => grammar.shared_literal(literal),
            TextSource::Number => grammar.hole(Hole::Number),
            TextSource::Escaped => self.escaped,
            TextSource::Term(term) => self.term(grammar, *term),
        });
        let mut texts: Vec<TextId> = texts.collect();
        texts.sort_unstable();
        texts.dedup();
        texts
    }

    pub fn term(&mut self, grammar: &mut Grammar, term: u32) -> TextId {
        if let Some(&known) = self.terms.get(&term) {
            return known;
        }
        let text = match self.summary.text_terms[term as usize].what {
            TextTerm::Hole(hole) => grammar.hole(hole),
            TextTerm::Same(set) => self.text(grammar, set),
            TextTerm::OneOf(words) => {
                let words = words.iter().map(|word| grammar.intern(word)).collect();
                grammar.choice_of(words)
            }
            TextTerm::Concat(ref parts) => {
                let parts: Vec<TextId> =
                    parts.iter().map(|&part| self.text(grammar, part)).collect();
                let joined: String = parts.into_iter().map(|part| &grammar[part]).collect();
                grammar.intern(&joined)
            }
            TextTerm::Words(set) => {
                let text = self.text(grammar, set);
                grammar.wrap(BagKind::Words, text)
            }
            _ => {
                let bag = grammar.new_bag(BagKind::Choice);
                self.leaves.push(Leaf { term, bag });
                grammar.hole(Hole::Bag(bag))
            }
        };
        self.terms.insert(term, text);
        text
    }

    /// Brings the bag of an edit up to date with its inputs.
    pub fn edit(
        &mut self,
        grammar: &mut Grammar,
        Leaf { term, bag }: Leaf,
        edit: &Edit,
        inputs: [Text; 2],
    ) -> Vec<TextId> {
        let [subject, new] = inputs.map(|input| self.text(grammar, input));
        if self.edited_at.get(&term) == Some(&usize::MAX) {
            return Vec::new();
        }
        let size = grammar.size_under(subject) + grammar.size_under(new);
        match self.edited_at.insert(term, size) {
            Some(before) if before == size => Vec::new(),

            _ if grammar.bag(bag).members.len() > MAX_EDITED => {
                self.edited_at.insert(term, usize::MAX);
                vec![edit.roughly(grammar, subject, new)]
            }
            // An edit of its own results would make a new hole for each hole that it has made.
            _ if grammar.bag(bag).members.iter().filter(|&&it| !grammar.is_exact(it)).count()
                > MAX_EDITED_VAGUE =>
            {
                self.edited_at.insert(term, usize::MAX);
                vec![edit.roughly(grammar, subject, new)]
            }
            _ => edit.apply(grammar, subject, new),
        }
    }
}

/// The words that the CSS declares for these properties, or for animations if `names` is empty. Only
/// the values of custom properties, `content` and animations are taken to hold names.
pub fn declared_values<'c>(
    texts: &mut Texts,
    css: impl Iterator<Item = &'c str>,
    names: TextId,
) -> TextId {
    texts.refresh();
    let is_vague = texts.is_partly_unknown(names);
    let declarations =
        css.flat_map(|it| it.split([';', '{', '}'])).filter_map(|it| it.split_once(':'));
    let mut values = Vec::new();
    for (name, value) in declarations {
        let name =
            name.rsplit(['/', ' ', '\n', '\t']).find(|it| !it.is_empty()).unwrap_or_default();
        let is_wanted = match names {
            TextId::EMPTY => name.contains("animation") || name.contains("transition"),
            _ => {
                (name.starts_with("--") || name == "content" || name.ends_with("-name"))
                    && (is_vague || texts.may_equal(names, name, true))
            }
        };
        values.extend(is_wanted.then_some(value));
    }
    let values = values.into_iter().map(|it| texts.literal(it)).collect();
    let all = texts.choice_of(values);
    texts.wrap(BagKind::Words, all)
}
