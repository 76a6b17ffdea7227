//! Making, copying, moving and removing nodes.

use super::Axis;
use crate::model::GuardId;
use crate::web::dom::{Change, DOCUMENT, MarkerId, Node, NodeKind, ROOT};
use crate::web::html::Namespace;
use crate::web::script::flow::{Flow, Value, Values};
use crate::web::text::TextId;

/// Where nodes are put, seen from others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spot {
    Inside,
    Beside,
    Instead,
}

impl Flow<'_> {
    /// The parents of what is put at that spot.
    pub fn parents_at(&mut self, marker: MarkerId, spot: Spot) -> MarkerId {
        if spot == Spot::Inside { marker } else { self.parents_of(marker) }
    }

    pub fn put(&mut self, nodes: MarkerId, spot: Spot, marker: MarkerId) {
        let parents = self.parents_at(marker, spot);
        self.change(Change::Insert(parents, nodes));
        // A model has one root, so a new root of the document goes under the old.
        if parents != MarkerId::ANY && self.nodes(parents).contains(DOCUMENT) {
            let root = self.marker("root");
            self.dom.seed(root, ROOT);
            self.change(Change::Insert(root, nodes));
        }
        if spot == Spot::Instead {
            self.detach(marker);
        }
    }

    /// The nodes among the values, and a text node for the rest.
    pub(super) fn nodes_or_text(&mut self, values: &Values) -> MarkerId {
        let others = values.filter(|value| !matches!(value, Value::Nodes(..)));
        let text = if others.is_empty() { MarkerId::NOTHING } else { self.text_node(&others) };
        let nodes = self.marker_as("given", values);
        self.note_text_leaving(nodes);
        self.union("content", [nodes, text])
    }

    pub fn detach(&mut self, marker: MarkerId) {
        self.change(Change::Detach(marker));
        self.note_text_leaving(marker);
    }

    /// One text node stands for the text of many parents, so those are told of the loss directly.
    pub fn note_text_leaving(&mut self, marker: MarkerId) {
        let nodes = self.nodes(marker);
        if nodes
            .ones()
            .map(|node| &self.dom.nodes[node])
            .any(|it| it.kind == NodeKind::Text && it.text == TextId::EMPTY)
        {
            let parents = self.parents_of(marker);
            self.change(Change::Clear(parents));
        }
    }

    pub fn clones(&mut self, marker: MarkerId) -> MarkerId {
        let clones = self.marker("clones");
        for original in self.nodes(marker).ones() {
            let clone = self.dom.clone_of(original);
            self.dom.seed(clones, clone);
        }
        clones
    }

    /// The marker's nodes and the clones made of them anywhere, which keep their handlers.
    pub fn with_clones(&mut self, marker: MarkerId) -> MarkerId {
        self.watch(self.signals.document);
        let clones: Vec<_> =
            self.dom.affected(marker).difference(self.dom.extent(marker)).collect();
        if clones.is_empty() {
            return marker;
        }
        let own = self.marker("cloned");
        clones.into_iter().for_each(|clone| self.dom.seed(own, clone));
        self.union("with clones", [marker, own])
    }

    pub fn create_elements(&mut self, tags: &Values, namespace: Namespace) -> MarkerId {
        let made = self.marker("made");
        for tag in self.as_names(tags) {
            let tag = self.with_vocabulary(tag);
            let name = self.dom.texts[tag].to_ascii_lowercase();
            // Old scripts give a start tag, and `createElementNS` may give a prefix.
            let bare = name
                .trim_start_matches('<')
                .split([' ', '>'])
                .next()
                .and_then(|it| it.rsplit(':').next())
                .unwrap_or_default();
            let tag = self.dom.texts.intern(bare);
            let content = (bare == "template")
                .then(|| self.node("content", || Node::new(NodeKind::Fragment)));
            let node =
                self.node((tag, namespace), || Node { content, ..Node::element(tag, namespace) });
            self.dom.seed(made, node);
        }
        made
    }

    pub fn create_element(&mut self, tag: &str) -> MarkerId {
        let tags = self.text(tag).into();
        self.case(tag, |flow| flow.create_elements(&tags, Namespace::Html))
    }

    pub fn create_fragment(&mut self) -> MarkerId {
        self.create("fragment", || Node::new(NodeKind::Fragment))
    }

    /// A fragment that holds the markup, as the body of another document would.
    pub fn fragment_of(&mut self, values: &Values, contexts: &[&'static str]) -> MarkerId {
        let (fragment, made) = (self.create_fragment(), self.markup_of(values, contexts));
        self.change(Change::Insert(fragment, made));
        fragment
    }

    /// `insertRow`, `insertCell` and the `createT…` methods.
    pub(super) fn add_table_part(&mut self, marker: MarkerId, tag: &str) -> MarkerId {
        let made = self.create_element(tag);
        let mut parents = marker;
        if tag == "tr" {
            let (table, sections) = (self.tagged("table"), self.tagged("tbody thead tfoot"));
            let (tables, implied) =
                (self.step(marker, Axis::Same, table), self.create_element("tbody"));
            self.change(Change::Insert(tables, implied));
            let inner = self.step(marker, Axis::Children, sections);
            parents = self.union("sections", [marker, inner]);
        }
        self.change(Change::Insert(parents, made));
        // `createTHead` and its like give the one that is there, if any.
        let own = if matches!(tag, "thead" | "tfoot" | "caption") {
            self.tagged(tag)
        } else {
            GuardId::FALSE
        };
        let present = self.case("present", |flow| flow.step(marker, Axis::Children, own));
        self.union("part", [made, present])
    }
}
