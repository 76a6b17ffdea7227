//! Writing the nodes, markers and effects as a tree and rules.
//!
//! A marker is written as the rules that define it wherever that is sound: its nodes, and those of
//! the markers that it reads, never move. Otherwise it is pinned: its nodes are born with it, so it
//! follows them to every place where a copy is appended, and so do the classes that it brings.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Atom, Cause, Change, Dom, MarkerId, NodeId, NodeSet, ROOT};
use crate::model::{ClassId, Direction, Guard, GuardId, Label, Operation, Tree};

/// Rules that look upward multiply the engine's contexts, so only this many markers keep theirs.
const MAX_DEFINED_MARKERS: usize = 64;

/// An insertion that may move more subtrees than this keeps their labels and forgets their shape.
const MAX_COPIED_SUBTREES: usize = 64;

pub struct Emitted {
    pub tree: Tree,
    pub rules: Vec<EmittedRule>,
    /// For each class, whether the rules decide it, and whether they decide its negation.
    pub decided: Vec<[bool; 2]>,
}

pub struct EmittedRule {
    pub guard: GuardId,
    pub operation: Operation,
    pub cause: Cause,
    /// What was not known exactly, if anything.
    pub fallback: Option<&'static str>,
}

struct Emitter<'d> {
    dom: &'d mut Dom,
    /// The nodes that can be in the document.
    connected: NodeSet,
    /// The connected elements that have one place in it.
    fixed: NodeSet,
    labels: Vec<Vec<ClassId>>,
    /// The classes that a node may be born with or without, where the difference matters.
    optional: IndexMap<NodeId, Vec<ClassId>, FxBuildHasher>,
    decided: Vec<[bool; 2]>,
    seen: Vec<bool>,
    open: Vec<GuardId>,
    defined_markers: usize,
    /// The classes that each write adds, and those that it removes.
    written: IndexMap<usize, [Vec<ClassId>; 2], FxBuildHasher>,
    rules: IndexMap<(GuardId, Operation), (Cause, Option<&'static str>), FxBuildHasher>,
}

impl Dom {
    /// A tree and rules that decide every class in these guards. One that `is_shown` to a reader also
    /// has the names of its nodes.
    pub fn emit(&mut self, guards: impl Iterator<Item = GuardId>, is_shown: bool) -> Emitted {
        self.settle();
        self.index.vague_values = Some(self.vague_values());
        let mut connected: NodeSet = [ROOT].into_iter().collect();
        connected.union_with(&self.beyond(Direction::Down, &connected));
        let mut emitter = Emitter {
            fixed: self.fixed_nodes(&connected),
            connected,
            labels: vec![Vec::new(); self.nodes.len()],
            optional: IndexMap::default(),
            decided: Vec::new(),
            seen: Vec::new(),
            open: guards.collect(),
            defined_markers: 0,
            written: IndexMap::default(),
            rules: IndexMap::default(),
            dom: self,
        };
        emitter.open.reverse();
        if is_shown {
            emitter.name_nodes();
        }
        let insertions = emitter.live_insertions();
        emitter.decide_open_guards();
        let emitted = emitter.finish(insertions);
        self.index.vague_values = None;
        emitted
    }

    fn fixed_nodes(&self, connected: &NodeSet) -> NodeSet {
        let mut parents: Vec<Option<NodeId>> = self.nodes.iter().map(|node| node.parent).collect();
        let mut loose: NodeSet = (0..self.nodes.len())
            .filter(|&id| !connected.contains(id) || !self.nodes[id].is_element())
            .collect();
        for edges in self.shape.edges.iter().filter(|edges| !edges.parents.is_clear()) {
            let only_parent = edges.parents.minimum().filter(|_| edges.parents.count_ones(..) == 1);
            for child in edges.children.ones() {
                if only_parent.is_none()
                    || parents[child].is_some_and(|parent| Some(parent) != only_parent)
                {
                    loose.grow_and_insert(child);
                }
                parents[child] = only_parent;
            }
        }
        loose.remove(super::DOCUMENT);
        loose.union_with(&self.beyond(Direction::Down, &loose));
        connected.difference(&loose).collect()
    }

    /// Whether the class can hold nowhere, so that a model decides it by leaving it out.
    pub fn never_holds(&mut self, class: ClassId) -> bool {
        let guard = self.model.guards.class(class);
        self.evaluate(guard).is_clear()
    }
}

impl Emitter<'_> {
    /// Asks for each node's own tag, id and classes, so that the tree reads like the page.
    fn name_nodes(&mut self) {
        for id in self.connected.clone().ones() {
            let dom = &mut *self.dom;
            let mut words = vec![(Atom::Tag, dom.nodes[id].tag)];
            for attribute in &dom.nodes[id].attributes {
                match &dom.texts[attribute.name] {
                    "id" => words.push((Atom::Id, attribute.value)),
                    "class" => words.push((Atom::Class, attribute.value)),
                    _ => {}
                }
            }
            for (atom, text) in words {
                if !self.dom.texts.is_exact(text) {
                    continue;
                }
                for word in self.dom.texts.get(text).split_ascii_whitespace() {
                    let guard = self.dom.named_guard(atom.clone(), word);
                    self.open.push(guard);
                }
            }
        }
    }

    /// The insertions of elements into the document, each with the guard of its parents.
    fn live_insertions(&mut self) -> Vec<(GuardId, Vec<NodeId>, Cause)> {
        let mut insertions = Vec::new();
        let widest = self.dom.changes.get_index_of(&Change::Insert(MarkerId::ANY, MarkerId::ANY));
        for position in widest.map_or(0..self.dom.changes.len(), |only| only..only + 1) {
            let Some((&Change::Insert(parents, _), &cause)) = self.dom.changes.get_index(position)
            else {
                continue;
            };
            let edges = &self.dom.shape.edges[position];
            let elements: Vec<NodeId> =
                edges.children.ones().filter(|&id| self.dom.nodes[id].is_element()).collect();
            if !elements.is_empty() && !edges.parents.is_disjoint(&self.connected) {
                insertions.push((self.target(parents), elements, cause));
            }
        }
        insertions
    }

    /// The guard for the nodes that an effect reaches.
    fn target(&mut self, marker: MarkerId) -> GuardId {
        let guard = self.dom.marked(marker);
        if guard != GuardId::TRUE {
            let (class, extent) = (self.dom.markers[marker.index()].class, self.dom.extent(marker));
            for (_, &clone) in
                self.dom.clones.iter().filter(|(original, _)| extent.contains(**original))
            {
                self.labels[clone].push(class);
            }
            self.open.push(guard);
        }
        guard
    }

    fn decide_open_guards(&mut self) {
        let mut undecided = Vec::new();
        while let Some(guard) = self.open.pop() {
            self.seen.resize(self.dom.model.guards.len(), false);
            if std::mem::replace(&mut self.seen[guard.index()], true) {
                continue;
            }
            self.decided.resize(self.dom.atoms.len(), [false; 2]);
            match self.dom.model.guards[guard] {
                Guard::Class(class) => undecided.push((class, self.decide(class))),
                Guard::Not(inner) => {
                    if let Guard::Class(class) = self.dom.model.guards[inner] {
                        self.decided[class.index()][1] = true;
                        self.note_writes(class, self.dom.removals(class), 1);
                    }
                    self.open.push(inner);
                }
                ref other => self.open.extend(other.operands().iter().rev()),
            }
        }
        for (class, nodes) in undecided {
            for node in nodes.into_iter().filter(|&node| self.connected.contains(node)) {
                match self.decided[class.index()] {
                    [_, true] => self.optional.entry(node).or_default().push(class),
                    _ => self.labels[node].push(class),
                }
            }
        }
    }

    /// Puts the class where it is certain, and returns the nodes that may be born with it.
    fn decide(&mut self, class: ClassId) -> Vec<NodeId> {
        self.decided[class.index()][0] = true;
        let (certain, possible) = match self.dom.atoms[class.index()] {
            Atom::Marker(marker) => (self.decide_marker(marker, class), Vec::new()),
            Atom::Placed { .. } => {
                let guard = self.dom.model.guards.class(class);
                (self.dom.evaluate(guard).ones().collect(), Vec::new())
            }
            _ => {
                let sources = self.dom.sources(class);
                self.note_writes(class, sources.adding, 0);
                (sources.certain, sources.possible)
            }
        };
        certain.into_iter().for_each(|node| self.labels[node].push(class));
        possible
    }

    fn note_writes(&mut self, class: ClassId, positions: Vec<usize>, side: usize) {
        for position in positions {
            let Some((&write, _)) = self.dom.writes.get_index(position) else { continue };
            if !self.written.contains_key(&position) {
                if self.dom.affected(write.target).is_disjoint(&self.connected) {
                    continue;
                }
                self.target(write.target);
            }
            self.written.entry(position).or_default()[side].push(class);
        }
    }

    /// Writes the marker's rules if it may have them, and returns the nodes born with it.
    fn decide_marker(&mut self, id: MarkerId, class: ClassId) -> Vec<NodeId> {
        let marker = &self.dom.markers[id.index()];
        let is_definable = self.defined_markers < MAX_DEFINED_MARKERS
            && marker.extent.is_subset(&self.fixed)
            && marker.definitions.keys().all(|&guard| self.reads_fixed_markers(guard));
        if !is_definable {
            return marker.extent.ones().collect();
        }
        self.defined_markers += usize::from(!marker.definitions.is_empty());
        for &guard in marker.definitions.keys() {
            let operation = Operation::Add([class].into_iter().collect());
            self.rules.insert((guard, operation), (marker.cause, None));
            self.open.push(guard);
        }
        marker.seeds.clone()
    }

    fn reads_fixed_markers(&self, guard: GuardId) -> bool {
        match &self.dom.model.guards[guard] {
            Guard::Class(class) => match self.dom.atoms[class.index()] {
                Atom::Marker(marker) => self.dom.extent(marker).is_subset(&self.fixed),
                _ => true,
            },
            // A step to any node at all may be a step to the document, or to text.
            Guard::Modal(_, GuardId::TRUE) => false,
            other => other.operands().iter().all(|&operand| self.reads_fixed_markers(operand)),
        }
    }

    fn finish(mut self, insertions: Vec<(GuardId, Vec<NodeId>, Cause)>) -> Emitted {
        // Nodes with the same options share a class, so that equal nodes stay equal for the engines.
        let mut by_options = FxHashMap::default();
        for (node, classes) in std::mem::take(&mut self.optional) {
            let class = *by_options.entry(classes.clone()).or_insert_with(|| self.fresh_class());
            self.labels[node].push(class);
            let guard = self.dom.model.guards.class(class);
            self.add_rule(
                guard,
                Operation::Add(classes.into_iter().collect()),
                Cause::Browser { line: 1 },
                None,
            );
        }
        self.written.sort_keys();
        for (position, [added, removed]) in std::mem::take(&mut self.written) {
            let Some((&write, &cause)) = self.dom.writes.get_index(position) else { continue };
            let (guard, fallback) = (self.dom.marked(write.target), self.write_fallback(&write));
            for (classes, operation) in
                [(added, Operation::Add as fn(_) -> _), (removed, Operation::Remove)]
            {
                if !classes.is_empty() {
                    self.add_rule(guard, operation(classes.into_iter().collect()), cause, fallback);
                }
            }
        }
        let labels: Vec<Label> = self.labels.drain(..).map(Label::from_iter).collect();
        let mut hubs = FxHashMap::default();
        for (guard, nodes, cause) in insertions {
            self.append(guard, nodes, cause, &labels, &mut hubs);
        }
        let tree = self.subtree(ROOT, &labels);
        let rules = self.rules.into_iter().map(|((guard, operation), (cause, fallback))| {
            EmittedRule { guard, operation, cause, fallback }
        });
        Emitted { tree, rules: rules.collect(), decided: self.decided }
    }

    fn write_fallback(&self, write: &super::Write) -> Option<&'static str> {
        let texts = &self.dom.texts;
        match (
            write.target == MarkerId::ANY,
            texts.is_exact(write.value) && texts.is_exact(write.name),
        ) {
            (false, true) => None,
            (true, true) => Some("the target is not known, so any element gets the value"),
            (false, false) => {
                Some("the value is only partly known, so every name that it can spell is added")
            }
            (true, false) => Some("target and value are only partly known"),
        }
    }

    /// A fresh class to tell one node, or the nodes of one rule, from the rest.
    fn fresh_class(&mut self) -> ClassId {
        let marker = self.dom.new_marker(Cause::Browser { line: 1 });
        self.dom.markers[marker.index()].class
    }

    fn add_rule(
        &mut self,
        guard: GuardId,
        operation: Operation,
        cause: Cause,
        fallback: Option<&'static str>,
    ) {
        self.rules.entry((guard, operation)).or_insert((cause, fallback));
    }

    fn subtree(&self, top: NodeId, labels: &[Label]) -> Tree {
        let mut tree = Tree::leaf(labels[top].clone());
        let below = |node: NodeId, number| {
            self.dom.nodes[node]
                .children
                .iter()
                .rev()
                .filter(|&&child| self.dom.nodes[child].is_element())
                .map(move |&child| (child, number))
        };
        let mut open: Vec<(NodeId, usize)> = below(top, 0).collect();
        while let Some((node, parent)) = open.pop() {
            open.extend(below(node, tree.push(parent, labels[node].clone())));
        }
        tree
    }

    /// `hubs` has the class under which each large set of nodes is already appended.
    fn append(
        &mut self,
        guard: GuardId,
        nodes: Vec<NodeId>,
        cause: Cause,
        labels: &[Label],
        hubs: &mut FxHashMap<Vec<NodeId>, ClassId>,
    ) {
        if nodes.len() <= MAX_COPIED_SUBTREES {
            for node in nodes {
                let is_vague = !self.dom.texts.is_exact(self.dom.nodes[node].tag);
                let fallback = is_vague.then_some(
                    "the markup is not known, so any element that its words can spell is made",
                );
                self.add_rule(
                    guard,
                    Operation::Append(self.subtree(node, labels)),
                    cause,
                    fallback,
                );
            }
            return;
        }
        let fallback =
            Some("too many elements may be moved here, so their arrangement is not kept");
        let known = hubs.get(&nodes).copied();
        let hub = known.unwrap_or_else(|| self.fresh_class());
        let hub_guard = self.dom.model.guards.class(hub);
        self.add_rule(guard, Operation::Add([hub].into_iter().collect()), cause, fallback);
        if known.is_some() {
            return;
        }
        let mut moved: NodeSet = nodes.iter().copied().collect();
        let mut open = nodes.clone();
        moved.grow(self.dom.nodes.len());
        while let Some(node) = open.pop() {
            open.extend(self.dom.nodes[node].children.iter().filter(|&&child| !moved.put(child)));
        }
        for node in moved.ones() {
            let mut label = labels[node].clone();
            label.insert(hub);
            self.add_rule(hub_guard, Operation::Append(Tree::leaf(label)), cause, fallback);
        }
        hubs.insert(nodes, hub);
    }
}
