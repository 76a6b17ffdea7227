//! The mutable tree that the parser builds, and its conversion to [`Markup`].

use std::ops::Range;

use html5ever::tendril::StrTendril;
use html5ever::{LocalName, QualName, local_name, ns};
use smallvec::SmallVec;

use super::browser::Browser;
use super::error::{MAX_ELEMENTS, MarkupError};
use super::markup::{Attribute, Element, Markup, Namespace};
use crate::files::limits::MAX_NESTING;

pub type NodeId = usize;

pub const DOCUMENT: NodeId = 0;

/// The depth past which some parsers stop nesting.
pub const FLATTENED_DEPTH: usize = 513;

pub struct Node {
    pub name: QualName,
    pub attributes: Vec<html5ever::Attribute>,
    pub parent: Option<NodeId>,
    pub children: SmallVec<[NodeId; 2]>,
    pub text: StrTendril,
    /// As of its insertion.
    pub depth: usize,
    pub holds_html: bool,
    pub tag_range: Range<usize>,
    pub line: u32,
}

pub struct Tree {
    pub nodes: Vec<Node>,
    pub comments: Vec<String>,
    pub quirks: bool,
}

/// A node that is yet to become an element.
struct Visit {
    node: NodeId,
    parent: Option<usize>,
    depth: usize,
    optional: bool,
    /// Part of a copy of an option.
    copied: bool,
}

impl Node {
    pub fn new(name: QualName) -> Self {
        Self {
            name,
            attributes: Vec::new(),
            parent: None,
            children: SmallVec::new(),
            text: StrTendril::new(),
            depth: 0,
            holds_html: false,
            tag_range: 0..0,
            line: 1,
        }
    }
}

impl Default for Tree {
    fn default() -> Self {
        let document = Node::new(QualName::new(None, ns!(), local_name!("")));
        Self { nodes: vec![document], comments: Vec::new(), quirks: false }
    }
}

impl Tree {
    pub fn detach(&mut self, node: NodeId) {
        if let Some(parent) = self.nodes[node].parent.take() {
            let siblings = &mut self.nodes[parent].children;
            if let Some(index) = siblings.iter().rposition(|&sibling| sibling == node) {
                siblings.remove(index);
            }
        }
    }

    pub fn insert(&mut self, parent: NodeId, before: Option<NodeId>, node: NodeId) {
        self.detach(node);
        self.nodes[node].parent = Some(parent);
        self.nodes[node].depth = self.nodes[parent].depth + 1;
        let siblings = &mut self.nodes[parent].children;
        let index = before.and_then(|before| siblings.iter().rposition(|&other| other == before));
        siblings.insert(index.unwrap_or(siblings.len()), node);
    }

    /// Returns the elements and their greatest depth.
    pub fn into_markup(
        self,
        is_fragment: bool,
        browser: Browser,
    ) -> Result<(Markup, usize), MarkupError> {
        let html = self.nodes[DOCUMENT].children.first().copied();
        let top = html.filter(|_| is_fragment).unwrap_or(DOCUMENT);
        let root = |&node| Visit { node, parent: None, depth: 1, optional: false, copied: false };
        let mut visits: Vec<Visit> = self.nodes[top].children.iter().rev().map(root).collect();
        let mut elements: Vec<Element> = Vec::with_capacity(self.nodes.len());
        let mut greatest_depth = 0;
        while let Some(visit) = visits.pop() {
            let node = &self.nodes[visit.node];
            if visit.depth > MAX_NESTING {
                return Err(MarkupError::TooDeep { line: node.line });
            }
            if elements.len() > MAX_ELEMENTS {
                return Err(MarkupError::TooLarge { line: node.line });
            }
            greatest_depth = greatest_depth.max(visit.depth);
            let (parent, depth) = if browser.flattens && visit.depth >= FLATTENED_DEPTH {
                (visit.parent, visit.depth)
            } else {
                (Some(elements.len()), visit.depth + 1)
            };
            let child = |node, optional| Visit {
                node,
                parent,
                depth,
                optional,
                copied: optional || visit.copied,
            };
            if &*node.name.local == "selectedcontent" && !visit.copied {
                let contents = self.option_contents(visit.node);
                visits.extend(contents.into_iter().rev().map(|node| child(node, true)));
            }
            visits.extend(node.children.iter().rev().map(|&node| child(node, false)));
            let in_template = visit.parent.is_some_and(|at| elements[at].is_html("template"));
            elements.push(Element {
                parent: visit.parent,
                tag: lower_case(&node.name.local),
                namespace: match node.name.ns {
                    ns!(svg) => Namespace::Svg,
                    ns!(mathml) => Namespace::MathMl,
                    _ => Namespace::Html,
                },
                attributes: node.attributes.iter().map(convert_attribute).collect(),
                text: String::from(&*node.text),
                in_template,
                optional: visit.optional,
                conditional: false,
                scriptless: browser.scriptless,
                line: node.line,
                tag_range: node.tag_range.clone(),
            });
        }
        Ok((
            Markup { elements, comments: self.comments, quirks: self.quirks, template: None },
            greatest_depth,
        ))
    }

    /// The children of every option of the `<select>` around `node`. The browser copies those of
    /// the chosen option into `<selectedcontent>`.
    fn option_contents(&self, node: NodeId) -> Vec<NodeId> {
        let select = std::iter::successors(Some(node), |&node| self.nodes[node].parent)
            .find(|&node| self.nodes[node].name.local == local_name!("select"));
        let mut pending = Vec::from_iter(select);
        let mut contents = Vec::new();
        while let Some(node) = pending.pop() {
            let node = &self.nodes[node];
            if node.name.local == local_name!("option") {
                contents.extend(&node.children);
            } else {
                pending.extend(node.children.iter().rev());
            }
        }
        contents
    }
}

fn lower_case(name: &LocalName) -> Box<str> {
    str::to_ascii_lowercase(name).into()
}

fn convert_attribute(attribute: &html5ever::Attribute) -> Attribute {
    let local = lower_case(&attribute.name.local);
    let name = match attribute.name.prefix.as_deref() {
        None | Some("") => local,
        Some(prefix) => format!("{prefix}:{local}").into(),
    };
    Attribute { name, value: Box::from(&*attribute.value), optional: false }
}
