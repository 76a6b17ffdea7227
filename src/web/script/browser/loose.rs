//! Markup whose pieces may be put together in ways that are not followed, so that its shape is lost.

use rustc_hash::FxHashMap;

use super::tags::{self, Stand};
use crate::model::{Direction, Modality};
use crate::web::dom::{Attribute, Change, MarkerId, Node, NodeSet};
use crate::web::html::Namespace;
use crate::web::script::flow::Flow;
use crate::web::text::{BagId, BagKind, Hole, TextId, has_holes};

impl Flow<'_> {
    /// Charges the present script for a walk over the whole document.
    fn count_walk(&mut self) {
        self.work(self.dom.changes.len() + self.dom.nodes.len() / 4);
    }

    /// Lets the nodes and all inside them nest in any way, among the parser's implied elements.
    pub(super) fn let_nest(&mut self, tops: MarkerId, nodes: MarkerId) {
        self.count_walk();
        let all = self.derive_toward(Modality::UP_STAR, nodes);
        let tops_now = self.nodes(nodes);
        let members = &self.dom.beyond(Direction::Down, &tops_now) | &tops_now;
        for (implied, by) in
            [("tbody", "tr td th"), ("tr", "td th"), ("colgroup", "col"), ("p", "p")]
        {
            if members.ones().any(|node| by.split(' ').any(|tag| self.dom.may_be_tag(node, tag))) {
                let tag = self.dom.texts.intern(implied);
                let node = self.node(implied, || Node::element(tag, Namespace::Html));
                self.dom.seed(tops, node);
            }
        }
        let guard = self.dom.marked(all);
        self.dom.define(tops, guard);
        self.change(Change::Insert(tops, tops));
        self.change(Change::Clear(tops));
    }

    /// Keeps the elements of each whole piece, and makes a loose one of the words of the rest.
    pub(super) fn add_shuffled(&mut self, tops: MarkerId, text: TextId) {
        let parts = self.dom.texts.unescaped_parts_of(text);
        let bags = self.dom.texts.bags_under(&self.dom.texts[text]);
        let texts = &self.dom.texts;
        let is_whole = |&part: &TextId| {
            let reading = tags::read(&texts[part]);
            let stays_text =
                |&(_, hole, stand): &(usize, char, Stand)| match (Hole::of(hole), stand) {
                    (Some(Hole::Bag(bag)), Stand::Quoted(quote)) => !self.bag_holds(bag, &[quote]),
                    (Some(Hole::Bag(_) | Hole::Outside), Stand::Tag) => false,
                    _ => true,
                };
            !reading.is_cut && reading.holes.iter().all(stays_text)
        };
        let is_cut_up = |&bag: &BagId| {
            matches!(texts.bag(bag).kind, BagKind::Mixed | BagKind::Words)
                && self.bag_holds(bag, &['<'])
        };
        if bags.iter().any(is_cut_up) || !parts.iter().all(is_whole) {
            self.add_loose(tops, text, parts);
        } else {
            let is_read = |bag: &BagId| matches!(texts.bag(*bag).kind, BagKind::Markup { .. });
            let read: Vec<TextId> = bags
                .iter()
                .filter(|it| is_read(it))
                .flat_map(|&it| texts.bag(it).members.iter().copied())
                .collect();
            for part in parts.into_iter().filter(|part| !read.contains(part)) {
                self.parse_into(tops, &self.dom.texts.get(part), &["template", "div"], false);
            }
        }
        self.let_nest(tops, tops);
    }

    /// One node for every element whose tag follows a `<` in the parts, with any of their words.
    pub(super) fn add_loose(&mut self, tops: MarkerId, text: TextId, parts: Vec<TextId>) {
        self.work(parts.len());
        let text = self.with_vocabulary(text);
        let words = self.bag_of("loose", BagKind::Words, [text]);
        let mut names = Vec::new();
        for part in parts {
            let own = self.dom.texts.get(part);
            let is_anything = self.dom.texts.open_world && own.contains(Hole::Outside.character());
            names.extend(is_anything.then_some(part));
            for name in tags::tag_names(&own) {
                // What follows a bare `<` is any word, and what follows an unfinished name extends it.
                let is_open = name.is_empty() || name.starts_with(Hole::Outside.character());
                names.push(if is_open {
                    words
                } else {
                    self.dom.texts.intern(&name.to_ascii_lowercase())
                });
                if !is_open && own.ends_with(&format!("<{name}")) {
                    let rest = Hole::Idle.character();
                    names.push(self.dom.texts.intern(&format!("{name}{rest}")));
                }
            }
        }
        self.add_text_to(tops, text);
        if names.is_empty() {
            return;
        }
        let tag = self.bag_of("tags", BagKind::Words, names);
        let attributes = vec![Attribute { name: words, value: words, certain: false }];
        let node = self.node("loose", || Node {
            attributes,
            text: words,
            ..Node::element(tag, Namespace::Html)
        });
        self.dom.seed(tops, node);
    }

    pub(super) fn parses_back(
        &mut self,
        copies: MarkerId,
        parent: &str,
        around: &[String],
    ) -> bool {
        self.count_walk();
        let tops = self.nodes(copies);
        let dom = &self.dom;
        let all = &dom.beyond(Direction::Down, &tops) | &tops;
        let by_tag = |nodes: &NodeSet| {
            let mut groups: FxHashMap<&str, NodeSet> = FxHashMap::default();
            for node in nodes.ones().filter(|&it| dom.nodes[it].is_element()) {
                groups.entry(dom.tag(node)).or_default().grow_and_insert(node);
            }
            groups
        };
        let elements = |nodes: &NodeSet| by_tag(nodes).into_keys().collect::<Vec<_>>();
        // A row directly in a table gets a body around it.
        let stays = |parent: &str, child: &str| {
            tags::may_hold(parent, child) && (parent, child) != ("table", "tr") && !has_holes(child)
        };
        let is_sound_inside = by_tag(&all).into_iter().all(|(tag, own)| {
            let is_strict = !tags::may_enclose(tag, tag) || tag == "svg";
            elements(&dom.children_of(&own)).iter().all(|child| stays(tag, child))
                && (!is_strict
                    || elements(&dom.beyond(Direction::Down, &own))
                        .iter()
                        .all(|it| tags::may_enclose(tag, it)))
        });
        is_sound_inside
            && elements(&tops).iter().all(|child| parent == "template" || stays(parent, child))
            && around
                .iter()
                .all(|outer| elements(&all).iter().all(|inner| tags::may_enclose(outer, inner)))
    }
}
