//! Reading and writing the text and the markup inside elements.

use super::Axis;
use super::tags::{self, RAW_TEXT};
use crate::model::{Direction, Modality};
use crate::web::dom::{Change, MarkerId, Node, NodeKind, NodeSet};
use crate::web::html::Element;
use crate::web::script::builtin::lists;
use crate::web::script::flow::{Flow, Value, Values};
use crate::web::text::{BagId, BagKind, Hole, TextId};

impl Flow<'_> {
    /// A text node that holds any of these values.
    pub fn text_node(&mut self, values: &Values) -> MarkerId {
        let texts = self.texts_of(values);
        let text = self.bag_of("text", BagKind::Choice, texts);
        self.create("text", || Node { text, ..Node::new(NodeKind::Text) })
    }

    /// The text nodes that may be among the children of the marker's nodes.
    pub fn text_children(&mut self, marker: MarkerId) -> MarkerId {
        if marker == MarkerId::NOTHING {
            return marker;
        }
        let text = self.create("text child", || Node::new(NodeKind::Text));
        self.change(Change::Insert(marker, text));
        text
    }

    /// The marker, with the parents of any text nodes that it has.
    pub(super) fn with_text_parents(&mut self, marker: MarkerId) -> MarkerId {
        let texts: Vec<_> = self
            .nodes(marker)
            .ones()
            .filter(|&node| self.dom.nodes[node].kind == NodeKind::Text)
            .collect();
        if texts.is_empty() {
            return marker;
        }
        let own = self.marker(("texts", marker));
        texts.into_iter().for_each(|node| self.dom.seed(own, node));
        let parents = self.parents_of(own);
        self.union(("with parents", marker), [marker, parents])
    }

    pub fn set_text(&mut self, marker: MarkerId, values: &Values) {
        let holders = self.with_text_parents(marker);
        self.change(Change::Clear(holders));
        for text in self.texts_of(values).into_iter().filter(|&text| text != TextId::EMPTY) {
            self.change(Change::AddText(holders, text));
            self.follow_if_loading(holders, "text", text);
        }
    }

    fn subtree(&mut self, marker: MarkerId) -> (NodeSet, NodeSet) {
        self.watch(self.signals.document);
        self.work(16 + self.dom.changes.len() / 2);
        let own = self.nodes(marker);
        let below = self.dom.beyond(Direction::Down, &own);
        (&own | &below, below)
    }

    fn texts_in(&self, nodes: &NodeSet) -> Vec<TextId> {
        let written = self.dom.changes.keys().filter_map(|change| match *change {
            Change::AddText(target, text) if self.dom.affects(target, nodes) => Some(text),
            _ => None,
        });
        nodes.ones().map(|node| self.dom.nodes[node].text).chain(written).collect()
    }

    pub fn text_values(&mut self, marker: MarkerId) -> Values {
        let holders = self.with_text_parents(marker);
        let (all, below) = self.subtree(holders);
        let texts = self.texts_in(&all);
        let values = if below.is_clear() {
            texts.into_iter().map(Value::Text).collect()
        } else {
            self.case("text", |flow| flow.mixed(&texts))
        };
        // One node stands for text and comments alike.
        let comments = if holders == marker { Vec::new() } else { self.comments() };
        let comments = (!comments.is_empty())
            .then(|| Value::Text(self.bag_of("comments", BagKind::Choice, comments)));
        values.with(comments.unwrap_or(Value::Text(TextId::EMPTY))).with(Value::Text(TextId::EMPTY))
    }

    pub fn comments(&mut self) -> Vec<TextId> {
        self.environment
            .page
            .markup
            .comments
            .iter()
            .map(|comment| self.dom.texts.literal(comment))
            .collect()
    }

    /// The nodes whose children are the marker's markup: for a `<template>`, its content.
    pub fn holders_of_children(&mut self, marker: MarkerId) -> MarkerId {
        let contents = self.contents_of(marker);
        self.union("holders", [marker, contents])
    }

    pub(super) fn contents_of(&mut self, marker: MarkerId) -> MarkerId {
        let contents: Vec<_> =
            self.nodes(marker).ones().filter_map(|node| self.dom.nodes[node].content).collect();
        if contents.is_empty() {
            return MarkerId::NOTHING;
        }
        let own = self.marker("contents");
        contents.into_iter().for_each(|node| self.dom.seed(own, node));
        own
    }

    /// `innerHTML`, or with `outer` `outerHTML`.
    pub fn markup_values(&mut self, marker: MarkerId, outer: bool) -> Values {
        let holders = self.holders_of_children(marker);
        let (all, below) = self.subtree(holders);
        let is_raw = |node: &usize| {
            lists(RAW_TEXT, self.dom.tag(*node)) || self.dom.nodes[*node].children.is_empty()
        };
        let raw: NodeSet = self.dom.extent(marker).ones().filter(is_raw).collect();
        let mut values: Values = self.texts_in(&raw).into_iter().map(Value::Text).collect();
        if outer || !below.is_clear() || self.mentions("<!--") {
            let bag = self.bag(marker, BagKind::Markup { marker: marker.0, outer });
            self.fill_with_markup(bag, if outer { &all } else { &below }, &all);
            values.insert(Value::Text(self.dom.texts.hole(Hole::Bag(bag))));
        }
        values
    }

    fn fill_with_markup(&mut self, bag: BagId, elements: &NodeSet, texts: &NodeSet) {
        let mut members = self.texts_in(texts);
        if self.mentions("<!--") {
            members.extend(self.comments());
        }
        for node in elements.ones() {
            if self.dom.nodes[node].is_element() {
                members.push(self.dom.texts.intern(&format!("<{}>", self.dom.tag(node))));
            }
            members
                .extend(self.dom.nodes[node].attributes.iter().flat_map(|it| [it.name, it.value]));
        }
        let writes =
            self.dom.writes.keys().filter(|write| self.dom.affects(write.target, elements));
        members.extend(writes.flat_map(|write| [write.name, write.value]));
        members.into_iter().for_each(|text| self.dom.texts.put(bag, text));
    }

    pub fn set_markup(&mut self, marker: MarkerId, values: &Values) {
        if marker == MarkerId::NOTHING {
            return;
        }
        let (contexts, contents) = (self.contexts_of(marker), self.contents_of(marker));
        let made = self.markup_of(&values.filter(|it| it != Value::Null), &contexts);
        let is_template = |node: usize| self.dom.nodes[node].content.is_some();
        let holders = if self.dom.extent(marker).ones().all(is_template) {
            contents
        } else {
            self.union("holders", [marker, contents])
        };
        self.change(Change::Clear(holders));
        self.change(Change::Insert(holders, made));
        let raw = self.tagged("script textarea style title");
        let raw = self.step(marker, Axis::Same, raw);
        if self.has_nodes(raw) {
            self.set_text(raw, values);
        }
    }

    /// `document.write`. What it leaves open takes in the rest of the script's parent.
    pub(super) fn write_document(&mut self, values: &Values) {
        let scripts = self.tagged("script");
        let scripts = self.derive("scripts", scripts);
        let (around, body) = (self.parents_of(scripts), self.tagged("body"));
        let body = self.derive("body", body);
        let parents = self.union("parents", [around, body]);
        let (texts, contexts) = (self.texts_of(values), self.contexts_of(parents));
        let is_uneven = texts.iter().any(|&text| tags::read(&self.dom.texts[text]).is_uneven);
        let pieces = if is_uneven { self.written_pieces(&texts) } else { values.clone() };
        let made = self.markup_of(&pieces, &contexts);
        let root = self.parents_of(body);
        self.copy_outer_attributes(values, [root, body]);
        self.change(Change::Insert(parents, made));
        if is_uneven {
            let (inside, rest) = (
                self.derive_toward(Modality::UP_STAR, made),
                self.derive_toward(Modality::UP, parents),
            );
            self.change(Change::Insert(inside, rest));
        }
    }

    /// Any sequence of the unbalanced pieces that the page writes.
    fn written_pieces(&mut self, texts: &[TextId]) -> Values {
        let bag = *self.page.written.get_or_insert_with(|| self.dom.texts.new_bag(BagKind::Choice));
        let hole = Hole::Bag(bag).character();
        let repeated = self.dom.texts.intern(&format!("{hole}{hole}"));
        texts.iter().chain([&repeated]).for_each(|&text| self.dom.texts.put(bag, text));
        Value::Text(repeated).into()
    }

    /// The page's attribute values, and the text of its templates.
    pub fn page_vocabulary(&mut self) -> TextId {
        let bag = self.page.vocabulary.unwrap_or_else(|| {
            let (bag, markup) =
                (self.dom.texts.new_bag(BagKind::Words), &self.environment.page.markup);
            let is_data = |it: &&Element| {
                &*it.tag == "script"
                    && it
                        .attribute("type")
                        .is_some_and(|it| !it.contains("javascript") && it != "module")
            };
            let values = markup
                .elements
                .iter()
                .flat_map(|it| &it.attributes)
                .filter(|it| &*it.name != "class")
                .map(|it| &*it.value);
            for text in
                values.chain(markup.elements.iter().filter(is_data).map(|it| it.text.as_str()))
            {
                let text = self.dom.texts.literal(text);
                self.dom.texts.put(bag, text);
            }
            bag
        });
        self.page.vocabulary = Some(bag);
        self.dom.texts.hole(Hole::Bag(bag))
    }
}
