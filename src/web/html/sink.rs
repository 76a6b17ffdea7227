//! Receives html5ever's tree operations.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};
use std::ops::Range;

use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::StrTendril;
use html5ever::{Attribute, QualName, local_name};

use super::error::{MAX_ELEMENTS, MarkupError};
use super::foreign::Disguise;
use super::tree::{DOCUMENT, Node, NodeId, Tree};
use crate::budget::Budget;
use crate::files::limits::MAX_NESTING;

/// Stands for every comment. Their place in the tree is of no interest.
const COMMENT: NodeId = NodeId::MAX;

/// The tree builder searches all open elements for most tags. So that a large file cannot take
/// hours, each tag's depth beyond the usual counts against a total.
const USUAL_DEPTH: usize = 64;
const MAX_TOTAL_DEPTH: usize = MAX_NESTING * MAX_NESTING;

#[derive(Default)]
pub struct Sink {
    tree: RefCell<Tree>,
    tag_range: RefCell<Range<usize>>,
    line: Cell<u32>,
    tags: Cell<usize>,
    latest_depth: Cell<usize>,
    total_depth: Cell<usize>,
    error: Cell<Option<MarkupError>>,
    disguise: RefCell<Option<Disguise>>,
    latest_named: Cell<NodeId>,
}

impl Sink {
    /// A sink with room for the elements of `text`.
    pub fn for_text(text: &str) -> Self {
        let sink = Self::default();
        let tags = memchr::memchr_iter(b'<', text.as_bytes()).count();
        sink.tree.borrow_mut().nodes.reserve((tags * 2 / 3).min(MAX_ELEMENTS));
        sink
    }

    /// Sets the place of the elements created from now on.
    pub fn set_tag(&self, range: Range<usize>, line: u32) {
        self.tag_range.replace(range);
        self.line.set(line);
    }

    pub fn count_tag(&self, budget: &Budget) {
        // Reading the clock costs as much as a small tag.
        if self.tags.replace(self.tags.get() + 1).is_multiple_of(32)
            && let Err(limit) = budget.check()
        {
            self.error.set(Some(limit.into()));
        }
        self.total_depth
            .update(|total| total + self.latest_depth.get().saturating_sub(USUAL_DEPTH));
        if self.total_depth.get() > MAX_TOTAL_DEPTH {
            self.error.set(Some(MarkupError::Laborious { line: self.line.get() }));
        }
    }

    pub fn is_past_limit(&self) -> bool {
        self.error.get().is_some()
    }

    pub fn latest_is_in_table(&self) -> bool {
        let nodes = &self.tree.borrow().nodes;
        std::iter::successors(nodes.last(), |node| nodes.get(node.parent?))
            .any(|node| matches!(&*node.name.local, "table" | "tr" | "td" | "th"))
    }

    /// The node whose name the tree builder last asked for.
    pub fn latest_named(&self) -> NodeId {
        self.latest_named.get()
    }

    pub fn tree(&self) -> Ref<'_, Tree> {
        self.tree.borrow()
    }

    pub fn set_disguise(&self, disguise: Option<Disguise>) {
        self.disguise.replace(disguise);
    }

    pub fn into_tree(self) -> Result<Tree, MarkupError> {
        self.error.get().map_or(Ok(self.tree.into_inner()), Err)
    }

    fn insert(&self, parent: NodeId, before: Option<NodeId>, child: NodeOrText<NodeId>) {
        let mut tree = self.tree.borrow_mut();
        match child {
            // The first piece stays a slice of the input.
            NodeOrText::AppendText(text) if tree.nodes[parent].text.is_empty() => {
                tree.nodes[parent].text = text
            }
            NodeOrText::AppendText(text) => tree.nodes[parent].text.push_tendril(&text),
            NodeOrText::AppendNode(COMMENT) => {}
            NodeOrText::AppendNode(child) => {
                tree.insert(parent, before, child);
                self.latest_depth.set(tree.nodes[child].depth);
                if self.latest_depth.get() > MAX_NESTING {
                    self.error.set(Some(MarkupError::TooDeep { line: self.line.get() }));
                }
            }
        }
    }
}

impl TreeSink for Sink {
    type Handle = NodeId;
    type Output = Self;
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Self {
        self
    }

    fn parse_error(&self, _message: Cow<'static, str>) {}

    fn get_document(&self) -> NodeId {
        DOCUMENT
    }

    fn elem_name<'a>(&'a self, target: &'a NodeId) -> Ref<'a, QualName> {
        self.latest_named.set(*target);
        let node = Ref::map(self.tree.borrow(), |tree| &tree.nodes[*target]);
        Ref::filter_map(self.disguise.borrow(), |disguise| {
            disguise.as_ref().filter(|disguise| disguise.covers(&node)).map(|found| &found.name)
        })
        .unwrap_or_else(|_| Ref::map(node, |node| &node.name))
    }

    fn create_element(&self, name: QualName, attrs: Vec<Attribute>, flags: ElementFlags) -> NodeId {
        let nodes = &mut self.tree.borrow_mut().nodes;
        let line = self.line.get().max(1);
        if nodes.len() > MAX_ELEMENTS {
            self.error.set(Some(MarkupError::TooLarge { line }));
        }
        nodes.push(Node {
            attributes: attrs,
            holds_html: flags.mathml_annotation_xml_integration_point,
            tag_range: self.tag_range.borrow().clone(),
            line,
            ..Node::new(name)
        });
        nodes.len() - 1
    }

    fn create_comment(&self, text: StrTendril) -> NodeId {
        self.tree.borrow_mut().comments.push(text.into());
        COMMENT
    }

    fn create_pi(&self, _target: StrTendril, data: StrTendril) -> NodeId {
        self.create_comment(data)
    }

    fn append(&self, parent: &NodeId, child: NodeOrText<NodeId>) {
        self.insert(*parent, None, child);
    }

    fn append_based_on_parent_node(
        &self,
        element: &NodeId,
        previous: &NodeId,
        child: NodeOrText<NodeId>,
    ) {
        let parent = self.tree.borrow().nodes[*element].parent;
        self.insert(parent.unwrap_or(*previous), parent.map(|_| *element), child);
    }

    fn append_before_sibling(&self, sibling: &NodeId, child: NodeOrText<NodeId>) {
        let parent = self.tree.borrow().nodes[*sibling].parent;
        if let Some(parent) = parent {
            self.insert(parent, Some(*sibling), child);
        }
    }

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}

    /// A parsed template has no children but its content, so one node serves for both.
    fn get_template_contents(&self, target: &NodeId) -> NodeId {
        *target
    }

    fn same_node(&self, left: &NodeId, right: &NodeId) -> bool {
        left == right
    }

    fn set_quirks_mode(&self, mode: QuirksMode) {
        self.tree.borrow_mut().quirks = mode == QuirksMode::Quirks;
    }

    fn add_attrs_if_missing(&self, target: &NodeId, attrs: Vec<Attribute>) {
        let present = &mut self.tree.borrow_mut().nodes[*target].attributes;
        for attribute in attrs {
            if present.iter().all(|other| other.name != attribute.name) {
                present.push(attribute);
            }
        }
    }

    fn remove_from_parent(&self, target: &NodeId) {
        self.tree.borrow_mut().detach(*target);
    }

    fn reparent_children(&self, node: &NodeId, new_parent: &NodeId) {
        let mut tree = self.tree.borrow_mut();
        let text = std::mem::take(&mut tree.nodes[*node].text);
        tree.nodes[*new_parent].text.push_tendril(&text);
        for child in std::mem::take(&mut tree.nodes[*node].children) {
            tree.insert(*new_parent, None, child);
        }
    }

    fn is_mathml_annotation_xml_integration_point(&self, handle: &NodeId) -> bool {
        let node = &self.tree.borrow().nodes[*handle];
        node.holds_html && node.name.local == local_name!("annotation-xml")
    }

    /// Declarative shadow roots are read as plain templates.
    fn allow_declarative_shadow_roots(&self, _parent: &NodeId) -> bool {
        false
    }
}
