//! The graph of possible parents and children.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Change, Dom, MarkerId, NodeId, NodeKind, NodeSet};
use crate::model::Direction;

/// Every node of `children` may become a child of every node of `parents`.
pub(super) struct Edges {
    pub parents: NodeSet,
    pub children: NodeSet,
}

#[derive(Default)]
pub(super) struct Shape {
    /// One entry for each change, with the parents and children that it may join.
    pub edges: Vec<Edges>,
    /// The same edges, with those of equal parents joined.
    links: Vec<Edges>,
    /// The nodes whose children may come, go or move.
    pub restless: NodeSet,
    /// The nodes that may lose children or text.
    pub shrinking: NodeSet,
    /// The nodes that may be put somewhere.
    pub inserted: NodeSet,
}

impl Dom {
    /// The marker's nodes and their clones.
    pub fn affected(&self, marker: MarkerId) -> NodeSet {
        let mut nodes = self.extent(marker).clone();
        for (_, &clone) in
            self.clones.iter().filter(|(original, _)| self.extent(marker).contains(**original))
        {
            nodes.grow_and_insert(clone);
        }
        nodes
    }

    /// Tells whether one of the nodes is a marker's, or a clone of one.
    pub fn affects<'d>(&'d self, nodes: &NodeSet) -> impl Fn(MarkerId) -> bool + use<'d> {
        let mut reached = nodes.clone();
        let originals = self.clones.iter().filter(|it| nodes.contains(*it.1));
        originals.for_each(|(&original, _)| reached.grow_and_insert(original));
        move |marker| !self.extent(marker).is_disjoint(&reached)
    }

    /// Works out the edges and the sets of unsettled nodes from the changes.
    pub(super) fn connect(&mut self) {
        let none = NodeSet::with_capacity(self.nodes.len());
        let mut edges = Vec::with_capacity(self.changes.len());
        let (mut leaving, mut shrinking) = (none.clone(), none.clone());
        for change in self.changes.keys() {
            let (mut parents, mut children) = Default::default();
            match *change {
                Change::Insert(to, nodes) => {
                    (parents, children) = (self.affected(to), self.extent(nodes).clone())
                }
                Change::Detach(nodes) => leaving.union_with(&self.affected(nodes)),
                Change::Clear(nodes) => shrinking.union_with(&self.affected(nodes)),
                Change::AddText(nodes, _) => parents = self.affected(nodes),
            }
            edges.push(Edges { parents, children });
        }
        self.shape.edges = edges;
        self.link();
        self.open_fragments();
        self.link();
        self.note_text_changes(&leaving, &mut shrinking);
        let (mut restless, mut inserted) = (none.clone(), none);
        for Edges { parents, children } in
            self.shape.edges.iter().filter(|it| !it.parents.is_clear())
        {
            if children.ones().any(|child| self.nodes[child].is_element()) {
                restless.union_with(parents);
            }
            inserted.union_with(children);
        }
        // A node that is put somewhere leaves the place where it was, and so may its clone.
        leaving.union_with(&inserted);
        for (&original, &clone) in &self.clones {
            leaving.set(clone, leaving.contains(clone) || leaving.contains(original));
        }
        shrinking.union_with(&self.step(Direction::Up, &leaving, false));
        for (id, node) in self.nodes.iter().enumerate() {
            let is_unsure = node.optional || leaving.contains(id) || !self.texts.is_exact(node.tag);
            if let Some(parent) = node.parent.filter(|_| is_unsure) {
                restless.insert(parent);
            }
        }
        (self.shape.restless, self.shape.shrinking, self.shape.inserted) =
            (restless, shrinking, inserted);
    }

    fn link(&mut self) {
        let mut by_parents: IndexMap<NodeSet, NodeSet, FxBuildHasher> = IndexMap::default();
        let widest = self
            .shape
            .edges
            .iter()
            .max_by_key(|it| it.parents.count_ones(..).min(it.children.count_ones(..)));
        for Edges { parents, children } in widest.into_iter().chain(&self.shape.edges) {
            let is_covered = widest.is_some_and(|it| {
                parents.is_subset(&it.parents) && children.is_subset(&it.children)
            });
            if !parents.is_clear() && !children.is_clear() && (!is_covered || by_parents.is_empty())
            {
                let mut parents = parents.clone();
                parents.grow(self.nodes.len());
                by_parents.entry(parents).or_default().union_with(children);
            }
        }
        self.shape.links =
            by_parents.into_iter().map(|(parents, children)| Edges { parents, children }).collect();
    }

    /// A text node stands for the text of many parents, so those lose what it does, or if it moves.
    fn note_text_changes(&mut self, leaving: &NodeSet, shrinking: &mut NodeSet) {
        let mut changed = leaving | &*shrinking;
        let mut placed = NodeSet::new();
        for edges in &self.shape.edges {
            let texts = &edges.children & self.extent(MarkerId::TEXT);
            changed.union_with(&(&texts & &placed));
            placed.union_with(&texts);
        }
        changed.intersect_with(self.extent(MarkerId::TEXT));
        if !changed.is_clear() {
            shrinking.union_with(&self.step(Direction::Up, &changed, true));
        }
    }

    /// Replaces each inserted fragment by the children that it may have.
    fn open_fragments(&mut self) {
        let is_fragment = |&node: &NodeId| self.nodes[node].kind == NodeKind::Fragment;
        let fragments: NodeSet = (0..self.nodes.len()).filter(is_fragment).collect();
        for position in 0..self.shape.edges.len() {
            let mut children = self.shape.edges[position].children.clone();
            while !children.is_disjoint(&fragments) {
                let inside = self.children_of(&(&children & &fragments));
                if inside.is_subset(&children) {
                    break;
                }
                children.union_with(&inside);
            }
            children.grow(1);
            children.remove(super::DOCUMENT);
            self.shape.edges[position].children = children;
        }
        self.shape.edges.iter_mut().for_each(|edges| edges.children.difference_with(&fragments));
    }

    pub fn may_be_childless(&self, node: NodeId) -> bool {
        self.shape.shrinking.contains(node)
            || self.nodes[node].children.first().is_none_or(|&first| self.nodes[first].optional)
    }

    /// Whether any node may be moved into any other, so that the page's shape says nothing.
    pub fn is_shapeless(&self) -> bool {
        self.changes.contains_key(&Change::Insert(MarkerId::ANY, MarkerId::ANY))
    }

    fn all_if_shapeless(&self, from: &NodeSet) -> Option<NodeSet> {
        (self.is_shapeless() && !from.is_clear()).then(|| {
            let mut all = NodeSet::with_capacity(self.nodes.len());
            all.insert_range(..);
            all
        })
    }

    pub fn parents_of(&self, nodes: &NodeSet) -> NodeSet {
        self.step(Direction::Up, nodes, true)
    }

    pub fn children_of(&self, nodes: &NodeSet) -> NodeSet {
        self.step(Direction::Down, nodes, true)
    }

    /// The nodes one step away, by birth and with `inserted` by insertion too.
    pub(super) fn step(&self, direction: Direction, from: &NodeSet, inserted: bool) -> NodeSet {
        if inserted && let Some(all) = self.all_if_shapeless(from) {
            return all;
        }
        let mut reached = NodeSet::with_capacity(self.nodes.len());
        for node in from.ones().map(|node| &self.nodes[node]) {
            match direction {
                Direction::Up => reached.extend(node.parent),
                Direction::Down => reached.extend(node.children.iter().copied()),
            }
        }
        for Edges { parents, children } in self.shape.links.iter().filter(|_| inserted) {
            let (near, far) =
                if direction == Direction::Up { (children, parents) } else { (parents, children) };
            if !near.is_disjoint(from) {
                reached.union_with(far);
            }
        }
        reached
    }

    /// The nodes one or more steps away.
    pub fn beyond(&self, direction: Direction, from: &NodeSet) -> NodeSet {
        if let Some(all) = self.all_if_shapeless(from) {
            return all;
        }
        let mut reached = self.step(direction, from, true);
        let mut open: Vec<NodeId> = reached.ones().collect();
        while !open.is_empty() {
            while let Some(node) = open.pop() {
                let node = &self.nodes[node];
                let next = if direction == Direction::Up {
                    node.parent.as_slice()
                } else {
                    &node.children
                };
                open.extend(next.iter().filter(|&&next| !reached.put(next)));
            }
            for Edges { parents, children } in &self.shape.links {
                let (near, far) = if direction == Direction::Up {
                    (children, parents)
                } else {
                    (parents, children)
                };
                if !near.is_disjoint(&reached) && !far.is_subset(&reached) {
                    open.extend(far.difference(&reached));
                    reached.union_with(far);
                }
            }
        }
        reached
    }
}
