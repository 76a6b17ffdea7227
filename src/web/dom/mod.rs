//! Everything that may happen to a page's document.
//!
//! A node stands for one element of the page, or for all that one place in a script makes. A
//! marker is a class for the nodes that one value in a script can hold, and is defined by guards.
//! Effects say what is done to a marker's nodes. Evaluating the guards over the graph of possible
//! parents gives each marker's extent, which the value flow needs in order to read attributes and
//! to skip work on nothing. The verdicts themselves come from the model that `emit` writes.

mod atom;
mod attribute;
mod browser;
mod emit;
mod extent;
mod node;
mod order;
mod selector;
mod shape;

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::html::Markup;
use super::text::{TextId, Texts};
use crate::model::{ClassId, GuardId, Guards, Modality, Model};
pub use atom::{Atom, Side};
pub use node::{Attribute, Node, NodeId, NodeKind};
pub use selector::Anchor;

pub type NodeSet = FixedBitSet;

/// The node of the document itself, which is the parent of the root.
pub const DOCUMENT: NodeId = 0;
pub const ROOT: NodeId = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MarkerId(pub u32);

impl MarkerId {
    pub const NOTHING: Self = Self(0);
    pub const DOCUMENT: Self = Self(1);
    /// Every node.
    pub const ANY: Self = Self(2);
    /// Every text and comment node.
    pub const TEXT: Self = Self(3);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Why something may happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// The browser or the user does it, to an element on this line of the page.
    Browser { line: u32 },
    /// A script does it, at this byte of its text.
    Script { script: u32, offset: u32 },
}

struct Marker {
    class: ClassId,
    /// Nodes that are born with the marker.
    seeds: Vec<NodeId>,
    /// Each guard, and the time when it was last evaluated.
    definitions: IndexMap<GuardId, u64, FxBuildHasher>,
    extent: NodeSet,
    grown_at: u64,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Set,
    /// Adds to a space-separated list, as `classList` does.
    AddWords,
    RemoveWords,
    Remove,
}

/// A change to an attribute of a marker's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Write {
    pub target: MarkerId,
    pub name: TextId,
    pub value: TextId,
    pub action: Action,
}

/// A change to the children of a marker's nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    /// The nodes of the second marker become children of those of the first.
    Insert(MarkerId, MarkerId),
    /// The nodes leave their parents.
    Detach(MarkerId),
    /// The nodes lose any of their children and text.
    Clear(MarkerId),
    /// The nodes get this text.
    AddText(MarkerId, TextId),
}

pub struct Dom {
    pub texts: Texts,
    /// Holds the classes and guards. Its tree and rules are written last.
    pub model: Model,
    pub nodes: Vec<Node>,
    /// Classes and ids match without regard to case.
    quirks: bool,
    /// The effects of `contenteditable` have been added.
    is_edited: bool,
    /// What each class of the model means.
    atoms: Vec<Atom>,
    markers: Vec<Marker>,
    pub writes: IndexMap<Write, Cause, FxBuildHasher>,
    pub changes: IndexMap<Change, Cause, FxBuildHasher>,
    /// The clone of each node that has one.
    clones: IndexMap<NodeId, NodeId, FxBuildHasher>,
    index: attribute::Index,
    shape: shape::Shape,
    evaluation: extent::Evaluation,
    /// The guard of each nesting context met, by its address and polarity.
    contexts: FxHashMap<(usize, bool), GuardId>,
    name_buffer: String,
}

impl Dom {
    pub fn new(markup: &Markup, texts: Texts) -> Self {
        let mut dom = Self {
            texts,
            model: Model::default(),
            nodes: vec![Node::new(NodeKind::Document)],
            quirks: markup.quirks,
            is_edited: false,
            atoms: Vec::new(),
            markers: Vec::new(),
            writes: IndexMap::default(),
            changes: IndexMap::default(),
            clones: IndexMap::default(),
            index: attribute::Index::default(),
            shape: shape::Shape::default(),
            evaluation: extent::Evaluation::default(),
            contexts: FxHashMap::default(),
            name_buffer: String::new(),
        };
        dom.add_markup(markup, Some(DOCUMENT));
        let cause = Cause::Browser { line: 1 };
        let [_, document, any, _] = [(); 4].map(|()| dom.new_marker(cause));
        dom.seed(document, DOCUMENT);
        dom.define(any, GuardId::TRUE);
        dom.add_browser_effects(markup);
        dom.settle();
        dom
    }

    pub fn guards(&mut self) -> &mut Guards {
        &mut self.model.guards
    }

    pub fn new_marker(&mut self, cause: Cause) -> MarkerId {
        let id = MarkerId(self.markers.len() as u32);
        let class = self.class_of(Atom::Marker(id));
        let (seeds, definitions, extent) = Default::default();
        self.markers.push(Marker { class, seeds, definitions, extent, grown_at: 0, cause });
        id
    }

    /// The guard that holds on the marker's nodes.
    pub fn marked(&mut self, marker: MarkerId) -> GuardId {
        match marker {
            MarkerId::NOTHING => GuardId::FALSE,
            MarkerId::ANY => GuardId::TRUE,
            _ => self.model.guards.class(self.markers[marker.index()].class),
        }
    }

    /// The guard that holds where a step along `modality` finds one of the marker's nodes.
    pub fn toward(&mut self, modality: Modality, marker: MarkerId) -> GuardId {
        if marker == MarkerId::DOCUMENT
            && modality != Modality::UP
            && modality.direction == Modality::UP.direction
        {
            return GuardId::TRUE;
        }
        let marked = self.marked(marker);
        self.model.guards.modal(modality, marked)
    }

    /// Gives the marker to the nodes of another.
    pub fn include(&mut self, marker: MarkerId, other: MarkerId) {
        let guard = self.marked(other);
        self.define(marker, guard);
    }

    pub fn extent(&self, marker: MarkerId) -> &NodeSet {
        &self.markers[marker.index()].extent
    }

    pub fn write(&mut self, write: Write, cause: Cause) {
        let is_known = [write.target, MarkerId::ANY]
            .iter()
            .any(|&target| self.writes.contains_key(&Write { target, ..write }));
        if write.target != MarkerId::NOTHING && !is_known {
            self.index.add_write(&self.texts, self.writes.len(), &write);
            self.writes.insert(write, cause);
            self.evaluation.is_stale = true;
        }
    }

    pub fn change(&mut self, change: Change, cause: Cause) {
        let (Change::Insert(nodes, _)
        | Change::Detach(nodes)
        | Change::Clear(nodes)
        | Change::AddText(nodes, _)) = change;
        let is_void =
            nodes == MarkerId::NOTHING || matches!(change, Change::Insert(_, MarkerId::NOTHING));
        let widest = match change {
            Change::Insert(..) | Change::Detach(_) => Change::Insert(MarkerId::ANY, MarkerId::ANY),
            Change::Clear(_) => Change::Clear(MarkerId::ANY),
            Change::AddText(_, text) => Change::AddText(MarkerId::ANY, text),
        };
        if !is_void && !self.changes.contains_key(&change) && !self.changes.contains_key(&widest) {
            self.changes.insert(change, cause);
            self.evaluation.is_stale = true;
        }
    }
}
