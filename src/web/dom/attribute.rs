//! Deciding tags, classes, ids and attribute tests on the values that nodes may have.

use rustc_hash::FxHashMap;

use super::{Action, Atom, Attribute, DOCUMENT, Dom, MarkerId, Node, NodeId, ROOT, Write};
use crate::model::ClassId;
use crate::web::css::selector::{AttributeCase, AttributeOperator, AttributeTest};
use crate::web::html::Namespace;
use crate::web::text::{TextId, Texts, without_holes};

/// The attributes whose values HTML compares without regard to case.
const CASELESS: &str = "accept accept-charset align alink axis bgcolor charset checked clear \
    codetype color compact declare defer dir direction disabled enctype face frame hreflang \
    http-equiv lang language link media method multiple nohref noresize noshade nowrap readonly \
    rel rev rules scope scrolling selected shape target text type valign valuetype vlink";

/// Where a class of the model comes from.
#[derive(Default)]
pub(super) struct Sources {
    /// The nodes that are born with it.
    pub certain: Vec<NodeId>,
    /// The nodes that may be born with it.
    pub possible: Vec<NodeId>,
    /// The writes that may bring it about, by position.
    pub adding: Vec<usize>,
}

/// Nodes and writes, as candidates for a test.
#[derive(Default)]
struct Holders {
    nodes: Vec<NodeId>,
    writes: Vec<usize>,
}

/// Narrows a test to the few nodes and writes that could pass it.
#[derive(Default)]
pub(super) struct Index {
    tags: FxHashMap<TextId, Vec<NodeId>>,
    vague_tags: Vec<NodeId>,
    /// By the name of an attribute.
    names: FxHashMap<TextId, Holders>,
    vague_names: Holders,
    /// By the lower-case words of exact classes and ids.
    words: FxHashMap<Box<str>, Holders>,
    /// Those with a class or id that has holes.
    vague_words: Holders,
    /// While a model is written, a choice of all the values with holes that may be classes or ids.
    pub vague_values: Option<TextId>,
    /// Of the writes that differ only in their targets, the lists above have just the first.
    firsts: FxHashMap<(TextId, TextId, Action), usize>,
    alike: FxHashMap<usize, Vec<usize>>,
}

impl Index {
    pub(super) fn add_node(&mut self, texts: &Texts, id: NodeId, node: &Node) {
        if !texts.is_exact(node.tag) {
            self.vague_tags.push(id);
        }
        self.tags.entry(node.tag).or_default().push(id);
        for attribute in &node.attributes {
            self.add(texts, attribute.name, attribute.value, |holders| {
                if holders.nodes.last() != Some(&id) {
                    holders.nodes.push(id);
                }
            });
        }
    }

    pub(super) fn add_write(&mut self, texts: &Texts, position: usize, write: &Write) {
        let first = *self.firsts.entry((write.name, write.value, write.action)).or_insert(position);
        let alike = self.alike.entry(first).or_default();
        if write.target == MarkerId::ANY {
            alike.clear();
        }
        alike.push(position);
        if first != position {
            return;
        }
        self.add(texts, write.name, write.value, |holders| {
            if holders.writes.last() != Some(&position) {
                holders.writes.push(position);
            }
        });
    }

    fn alike(&self, first: usize) -> impl Iterator<Item = usize> {
        self.alike.get(&first).into_iter().flatten().copied()
    }

    fn add(
        &mut self,
        texts: &Texts,
        name: TextId,
        value: TextId,
        mut note: impl FnMut(&mut Holders),
    ) {
        if !texts.is_exact(name) {
            return note(&mut self.vague_names);
        }
        note(self.names.entry(name).or_default());
        match &texts[name] {
            "class" | "id" if !texts.is_exact(value) => note(&mut self.vague_words),
            "class" | "id" => {
                for word in texts[value].split_ascii_whitespace() {
                    note(self.words.entry(word.to_ascii_lowercase().into()).or_default());
                }
            }
            _ => {}
        }
    }
}

/// A test on one attribute.
struct Test<'a> {
    name: &'a str,
    operator: AttributeOperator,
    value: &'a str,
    ignore_case: bool,
}

impl Test<'_> {
    fn may_pass(&self, texts: &Texts, text: TextId) -> bool {
        use AttributeOperator::*;
        let Test { operator, value, ignore_case, .. } = *self;
        match operator {
            Exists => true,
            // Only of classes and ids is outside data assumed to use the site's names.
            _ if !matches!(self.name, "class" | "id")
                && texts.unknowns_in(text) == [true, false] =>
            {
                operator != Equals || texts.may_start_with(text, value, true)
            }
            Equals => texts.may_equal(text, value, ignore_case),
            Includes => !value.is_empty() && texts.may_hold_word(text, value, ignore_case),
            Prefix | DashMatch if !texts.is_exact(text) => texts.may_start_with(text, value, false),
            Suffix if !texts.is_exact(text) => texts.may_end_with(text, value),
            Substring if !texts.is_exact(text) => true,
            _ if ignore_case => {
                holds(operator, &texts[text].to_ascii_lowercase(), &value.to_ascii_lowercase())
            }
            _ => holds(operator, &texts[text], value),
        }
    }

    /// Whether the test looks at single words, so that their order and number do not matter.
    fn is_by_word(&self) -> bool {
        matches!(self.operator, AttributeOperator::Includes | AttributeOperator::Exists)
    }

    /// Whether some arrangement of a list that includes these words may pass.
    fn may_pass_rearranged(&self, texts: &Texts, words: TextId) -> bool {
        let piece = self.value.split_ascii_whitespace().next().unwrap_or_default();
        !texts.is_exact(words)
            || texts[words].to_ascii_lowercase().contains(&piece.to_ascii_lowercase())
    }
}

fn holds(operator: AttributeOperator, actual: &str, value: &str) -> bool {
    match operator {
        AttributeOperator::DashMatch => {
            actual.strip_prefix(value).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
        }
        AttributeOperator::Prefix => !value.is_empty() && actual.starts_with(value),
        AttributeOperator::Suffix => !value.is_empty() && actual.ends_with(value),
        _ => !value.is_empty() && actual.contains(value),
    }
}

impl Dom {
    fn with_test<T>(&self, class: ClassId, decide: impl FnOnce(&Test) -> T) -> Option<T> {
        let by_word = |name, operator| Test {
            name,
            operator,
            value: self.word(class),
            ignore_case: self.quirks,
        };
        match &self.atoms[class.index()] {
            Atom::Class => Some(decide(&by_word("class", AttributeOperator::Includes))),
            Atom::Id => Some(decide(&by_word("id", AttributeOperator::Equals))),
            Atom::Attribute(test) => {
                let AttributeTest { name, operator, value, case } = &**test;
                let ignore_case = match case {
                    AttributeCase::Default => CASELESS.split(' ').any(|known| known == &**name),
                    explicit => *explicit == AttributeCase::Insensitive,
                };
                let (name, value) = (&without_holes(name), &without_holes(value));
                Some(decide(&Test { name, operator: *operator, value, ignore_case }))
            }
            _ => None,
        }
    }

    fn holders_of(&self, name: &str) -> [Option<&Holders>; 2] {
        let exact = self.texts.find(name).and_then(|name| self.index.names.get(&name));
        [exact, Some(&self.index.vague_names)]
    }

    fn candidates(&self, test: &Test) -> [Option<&Holders>; 3] {
        let is_one_word = !test.value.is_empty() && !test.value.contains(char::is_whitespace);
        match (test.name, test.operator) {
            ("class", AttributeOperator::Includes) | ("id", AttributeOperator::Equals)
                if is_one_word =>
            {
                let exact = match test.value.contains(|c: char| c.is_ascii_uppercase()) {
                    true => self.index.words.get(&*test.value.to_ascii_lowercase()),
                    false => self.index.words.get(test.value),
                };
                let is_spelled = |all| self.texts.may_hold_word(all, test.value, true);
                if self.index.vague_values.is_none_or(is_spelled) {
                    [exact, Some(&self.index.vague_words), Some(&self.index.vague_names)]
                } else {
                    [exact, None, None]
                }
            }
            _ => {
                let [exact, vague] = self.holders_of(test.name);
                [exact, vague, None]
            }
        }
    }

    /// Most names are spelled by none of these values, which one question about all of them tells.
    pub(super) fn vague_values(&mut self) -> TextId {
        let mut values = Vec::new();
        for holders in [&self.index.vague_words, &self.index.vague_names] {
            let writes = holders.writes.iter().filter_map(|&it| self.writes.get_index(it));
            values.extend(writes.map(|it| it.0.value));
            let attributes = holders.nodes.iter().flat_map(|&it| &self.nodes[it].attributes);
            let is_name =
                |name| !self.texts.is_exact(name) || matches!(&self.texts[name], "class" | "id");
            values.extend(attributes.filter(|it| is_name(it.name)).map(|it| it.value));
        }
        values.sort_unstable();
        values.dedup();
        self.texts.choice_of(values)
    }

    pub fn may_be_named(&self, name: TextId, wanted: &str) -> bool {
        let unprefixed =
            || self.texts[name].strip_suffix(wanted).is_some_and(|it| it.ends_with(':'));
        self.texts.may_equal(name, wanted, false) || unprefixed()
    }

    /// Where a class that is not a marker or a placement comes from.
    pub(super) fn sources(&self, class: ClassId) -> Sources {
        match self.atoms[class.index()] {
            Atom::Root => {
                let into_document =
                    self.shape.edges.iter().filter(|it| it.parents.contains(DOCUMENT));
                let possible = into_document
                    .flat_map(|it| it.children.ones())
                    .filter(|&it| it != ROOT)
                    .collect();
                Sources { certain: vec![ROOT], possible, adding: Vec::new() }
            }
            Atom::Tag => self.tag_sources(self.word(class)),
            _ => self.with_test(class, |test| self.test_sources(test)).unwrap_or_default(),
        }
    }

    fn tag_sources(&self, tag: &str) -> Sources {
        let exact = self.texts.find(tag).and_then(|tag| self.index.tags.get(&tag));
        // Outside HTML the case of a name matters, and it is not kept here.
        let (certain, mut possible): (Vec<_>, Vec<_>) = exact
            .into_iter()
            .flatten()
            .partition(|&&node| self.nodes[node].namespace == Namespace::Html);
        possible.extend(self.index.vague_tags.iter().filter(|&&node| self.may_be_tag(node, tag)));
        Sources { certain, possible, adding: Vec::new() }
    }

    fn test_sources(&self, test: &Test) -> Sources {
        let texts = &self.texts;
        let mut sources = Sources::default();
        let mut rearranged = Rearranged::default();
        let candidates = self.candidates(test);
        for holders in candidates.into_iter().flatten() {
            for &position in &holders.writes {
                let Some((write, _)) = self.writes.get_index(position) else { continue };
                if !self.may_be_named(write.name, test.name) {
                    continue;
                }
                let edits_words = matches!(write.action, Action::AddWords | Action::RemoveWords);
                let adds = match write.action {
                    Action::Set => test.may_pass(texts, write.value),
                    Action::AddWords if test.is_by_word() => test.may_pass(texts, write.value),
                    Action::AddWords => test.may_pass_rearranged(texts, write.value),
                    // jQuery may leave an empty attribute where there was none.
                    Action::RemoveWords => test.value.trim().is_empty(),
                    Action::Remove => false,
                };
                let keeps_some =
                    || write.action == Action::Set && test.may_pass_rearranged(texts, write.value);
                if adds {
                    sources.adding.extend(self.index.alike(position));
                } else if !test.is_by_word() && keeps_some() {
                    rearranged.writes.extend(self.index.alike(position));
                }
                if edits_words && !test.is_by_word() {
                    for (alike, _) in
                        self.index.alike(position).filter_map(|it| self.writes.get_index(it))
                    {
                        rearranged.nodes.union_with(&self.affected(alike.target));
                    }
                }
            }
        }
        if !rearranged.nodes.is_clear() {
            sources.adding.append(&mut rearranged.writes);
        }
        // A write to every node leaves nothing for the others to add.
        let is_widest =
            |&at: &usize| self.writes.get_index(at).is_some_and(|it| it.0.target == MarkerId::ANY);
        if let Some(widest) = sources.adding.iter().copied().find(is_widest) {
            sources.adding = vec![widest];
        }
        for &id in candidates.into_iter().flatten().flat_map(|holders| &holders.nodes) {
            let node = &self.nodes[id];
            let named =
                || node.attributes.iter().filter(|it| self.may_be_named(it.name, test.name));
            let is_sure = |it: &Attribute| {
                it.certain
                    && texts.is_exact(it.value)
                    && &texts[it.name] == test.name
                    && (node.namespace == Namespace::Html || matches!(test.name, "class" | "id"))
            };
            match named().find(|it| test.may_pass(texts, it.value)) {
                Some(passing) if is_sure(passing) => sources.certain.push(id),
                Some(_) => sources.possible.push(id),
                None if rearranged.nodes.contains(id)
                    && named().any(|it| test.may_pass_rearranged(texts, it.value)) =>
                {
                    sources.possible.push(id);
                }
                None => {}
            }
        }
        sources
    }

    /// The writes that may make a class stop holding, by position.
    pub(super) fn removals(&self, class: ClassId) -> Vec<usize> {
        let removals = self.with_test(class, |test| {
            let removes = |write: &Write| match write.action {
                Action::Remove if self.texts.is_partly_unknown(write.name) => true,
                _ if !self.may_be_named(write.name, test.name) => false,
                Action::Remove => true,
                _ if test.operator == AttributeOperator::Exists => false,
                Action::Set => true,
                _ if !test.is_by_word() => true,
                Action::AddWords => false,
                Action::RemoveWords => {
                    self.texts.is_partly_unknown(write.value)
                        || test.may_pass(&self.texts, write.value)
                }
            };
            let all = self.holders_of(test.name).into_iter().flatten().flat_map(|it| &it.writes);
            let is_removal =
                |&at: &usize| self.writes.get_index(at).is_some_and(|it| removes(it.0));
            all.copied().filter(is_removal).flat_map(|it| self.index.alike(it)).collect()
        });
        removals.unwrap_or_default()
    }

    /// The writes that may give a value to this attribute.
    pub fn writes_to(&self, name: &str) -> impl Iterator<Item = &Write> {
        let all = self.holders_of(name).into_iter().flatten().flat_map(|holders| &holders.writes);
        let writes = all
            .flat_map(|&it| self.index.alike(it))
            .filter_map(|position| Some(self.writes.get_index(position)?.0));
        writes.filter(move |write| self.may_be_named(write.name, name))
    }

    /// The nodes that may be born with this attribute, each with its value.
    pub fn births_of(&self, name: &str) -> impl Iterator<Item = (NodeId, &Attribute)> {
        let all = self.holders_of(name).into_iter().flatten().flat_map(|holders| &holders.nodes);
        let attributes =
            all.flat_map(|&node| self.nodes[node].attributes.iter().map(move |it| (node, it)));
        attributes.filter(move |(_, attribute)| self.may_be_named(attribute.name, name))
    }
}

/// The nodes whose list of words is edited, and the written values that editing may make pass.
#[derive(Default)]
struct Rearranged {
    nodes: super::NodeSet,
    writes: Vec<usize>,
}
