//! Nodes as they are born: from markup, from `createElement`, or as clones.

use super::{DOCUMENT, Dom, MarkerId};
use crate::web::html::{self, Markup, Namespace};
use crate::web::text::{TextId, has_holes};

pub type NodeId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Document,
    Element,
    /// Inserting it inserts its children.
    Fragment,
    /// Text and comments. They are in no model, but scripts find elements through them.
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attribute {
    pub name: TextId,
    pub value: TextId,
    /// Every element that the node stands for has it.
    pub certain: bool,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: NodeKind,
    /// In lower case.
    pub tag: TextId,
    pub namespace: Namespace,
    pub attributes: Vec<Attribute>,
    /// Its own text nodes, joined.
    pub text: TextId,
    pub parent: Option<NodeId>,
    pub children: Vec<NodeId>,
    /// The fragment of a `<template>`.
    pub content: Option<NodeId>,
    /// It may be missing from its parent.
    pub optional: bool,
    pub is_clone: bool,
}

impl Node {
    pub fn new(kind: NodeKind) -> Self {
        Self {
            kind,
            tag: TextId::EMPTY,
            namespace: Namespace::Html,
            attributes: Vec::new(),
            text: TextId::EMPTY,
            parent: None,
            children: Vec::new(),
            content: None,
            optional: false,
            is_clone: false,
        }
    }

    pub fn element(tag: TextId, namespace: Namespace) -> Self {
        Self { tag, namespace, ..Self::new(NodeKind::Element) }
    }

    pub fn is_element(&self) -> bool {
        self.kind == NodeKind::Element
    }
}

impl Dom {
    /// Adds a node as the last child of its `parent`.
    pub fn add_node(&mut self, node: Node) -> NodeId {
        let id = self.nodes.len();
        if let Some(parent) = node.parent {
            self.nodes[parent].children.push(id);
        }
        self.index.add_node(&self.texts, id, &node);
        let is_text = node.kind == NodeKind::Text;
        self.nodes.push(node);
        if is_text {
            self.seed(MarkerId::TEXT, id);
        }
        self.evaluation.is_stale = true;
        id
    }

    /// Adds a node without a parent, which is born with the marker.
    pub fn create(&mut self, marker: MarkerId, node: Node) {
        let node = self.add_node(node);
        self.seed(marker, node);
    }

    /// Gives `copies` to the clones of the nodes of `originals`.
    pub fn copy(&mut self, originals: MarkerId, copies: MarkerId) {
        for original in self.extent(originals).clone().ones().filter(|&it| it != DOCUMENT) {
            let clone = self.clone_of(original);
            self.seed(copies, clone);
        }
    }

    /// Adds a node for each element, in order, and returns the first. Markup with a `parent` is
    /// the site's own text; in any other, hole characters are holes.
    pub fn add_markup(&mut self, markup: &Markup, parent: Option<NodeId>) -> NodeId {
        let first = self.nodes.len();
        for element in &markup.elements {
            let mut node = self.node_of(element, parent.is_some());
            node.parent = element.parent.map(|own| first + own).or(parent);
            node.parent = node.parent.filter(|_| !element.in_template);
            self.add_node(node);
        }
        for (node, element) in (first..).zip(&markup.elements) {
            if element.is_html("template") {
                self.nodes[node].content = Some(self.add_node(Node::new(NodeKind::Fragment)));
            }
            let template = element.parent.filter(|_| element.in_template);
            if let Some(content) = template.and_then(|own| self.nodes[first + own].content) {
                self.nodes[node].parent = Some(content);
                self.nodes[content].children.push(node);
            }
        }
        first
    }

    fn node_of(&mut self, element: &html::Element, is_literal: bool) -> Node {
        let texts = &mut self.texts;
        let mut intern =
            |text: &str| if is_literal { texts.literal(text) } else { texts.intern(text) };
        let mut node = Node::element(intern(&element.tag), element.namespace);
        node.text = intern(&element.text);
        // The parser takes a declarative shadow root out of its parent.
        node.optional = element.optional || element.attribute("shadowrootmode").is_some();
        for attribute in &element.attributes {
            let name = intern(&attribute.name);
            let certain = !attribute.optional && !has_holes(&attribute.name);
            node.attributes.push(Attribute { name, value: intern(&attribute.value), certain });
        }
        node
    }

    /// The node for copies of this one, with copies of all that is born inside it. Effects on a
    /// node reach its clone too, since they may have happened before the copy was made.
    pub fn clone_of(&mut self, original: NodeId) -> NodeId {
        if self.nodes[original].is_clone {
            return original;
        }
        if let Some(&clone) = self.clones.get(&original) {
            return clone;
        }
        let mut node = self.nodes[original].clone();
        let children = std::mem::take(&mut node.children);
        (node.parent, node.is_clone) = (None, true);
        let clone = self.add_node(node);
        self.clones.insert(original, clone);
        for child in children {
            let child = self.clone_of(child);
            self.nodes[child].parent = Some(clone);
            self.nodes[clone].children.push(child);
        }
        clone
    }

    pub fn tag(&self, node: NodeId) -> &str {
        &self.texts[self.nodes[node].tag]
    }

    pub fn may_be_tag(&self, node: NodeId, tag: &str) -> bool {
        self.texts.may_equal(self.nodes[node].tag, tag, false)
    }
}
