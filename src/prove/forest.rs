//! Trees up to the order of siblings, hash-consed so that a step only builds one path anew.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::problem::Action;
use crate::model::{Label, Tree};

/// A tree, as its position in a [`Forest`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TreeId(u32);

impl TreeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The different subtrees below a node, sorted, each with its number of copies.
type Children = SmallVec<[(TreeId, u32); 3]>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    label: u32,
    children: Children,
}

/// Equal siblings, which match the same guards. A tree is laid out as a list of groups, each after
/// its parent's.
#[derive(Clone, Copy)]
pub struct Group {
    pub tree: TreeId,
    pub parent: usize,
    pub copies: u32,
    pub depth: u32,
}

pub struct Forest {
    labels: IndexSet<Label, FxBuildHasher>,
    nodes: IndexSet<Node, FxBuildHasher>,
    sizes: Vec<u32>,
    /// This many copies stand for this many or more.
    many: u32,
    /// By label and rule.
    relabelled: FxHashMap<(u32, usize), u32>,
    /// By rule, and the levels that are left below the node.
    appended: FxHashMap<(usize, Option<usize>), Vec<TreeId>>,
}

impl Forest {
    /// Without `many`, all counts are exact.
    pub fn new(many: Option<u32>) -> Self {
        Self {
            labels: IndexSet::default(),
            nodes: IndexSet::default(),
            sizes: Vec::new(),
            many: many.unwrap_or(u32::MAX),
            relabelled: FxHashMap::default(),
            appended: FxHashMap::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn label(&self, tree: TreeId) -> &Label {
        &self.labels[self.nodes[tree.index()].label as usize]
    }

    /// The number of nodes.
    pub fn size(&self, tree: TreeId) -> u32 {
        self.sizes[tree.index()]
    }

    /// The tree with this label and these children.
    pub fn join(&mut self, label: Label, subtrees: &mut [TreeId]) -> TreeId {
        subtrees.sort_unstable();
        let equal = subtrees.chunk_by(|one, other| one == other);
        let children = equal.map(|run| (run[0], self.many.min(run.len() as u32))).collect();
        let label = self.labels.insert_full(label).0 as u32;
        self.intern(Node { label, children })
    }

    /// The part of a tree that fits in so many levels, if any does.
    pub fn plant(&mut self, tree: &Tree, levels: Option<usize>) -> Option<TreeId> {
        let depths = tree.depths();
        let mut planted = vec![None; tree.len()];
        for node in (0..tree.len()).rev() {
            if levels.is_none_or(|levels| depths[node] < levels) {
                let mut subtrees: Vec<_> = tree.children(node).filter_map(|c| planted[c]).collect();
                planted[node] = Some(self.join(tree.label(node).clone(), &mut subtrees));
            }
        }
        planted[0]
    }

    pub fn lay_out(&self, tree: TreeId, groups: &mut Vec<Group>) {
        groups.clear();
        groups.push(Group { tree, parent: 0, copies: 1, depth: 0 });
        let mut parent = 0;
        while let Some(&Group { tree, depth, .. }) = groups.get(parent) {
            let children = self.nodes[tree.index()].children.iter();
            groups.extend(children.map(|&(tree, copies)| Group {
                tree,
                parent,
                copies,
                depth: depth + 1,
            }));
            parent += 1;
        }
    }

    /// The trees that an action at one node of a group can lead to. There are several if the node
    /// or an ancestor is one of many, since that may leave many or one fewer. Past `most`, it gives
    /// up and returns nothing.
    pub fn rewrite(
        &mut self,
        groups: &[Group],
        mut at: usize,
        (action, height): (&Action, Option<usize>),
        most: usize,
    ) -> Option<SmallVec<[TreeId; 2]>> {
        let room = height.map(|height| height.saturating_sub(groups[at].depth as usize));
        let changed = (!action.deletes).then(|| self.change(groups[at].tree, action, room));
        if changed == Some(groups[at].tree) {
            return Some(SmallVec::new());
        }
        let mut versions: SmallVec<[Option<TreeId>; 2]> = smallvec![changed];
        while at != 0 {
            let Group { tree: old, parent, copies, .. } = groups[at];
            let leftovers = [Some(copies - 1), (copies == self.many).then_some(copies)];
            for new in std::mem::take(&mut versions) {
                for left in leftovers.into_iter().flatten() {
                    let mut node = self.nodes[groups[parent].tree.index()].clone();
                    node.children.retain(|(tree, copies)| {
                        *copies = if *tree == old { left } else { *copies };
                        *copies > 0
                    });
                    new.into_iter().for_each(|new| self.adopt(&mut node, new));
                    versions.push(Some(self.intern(node)));
                }
            }
            if versions.len() > most {
                return None;
            }
            at = parent;
        }
        Some(versions.into_iter().flatten().collect())
    }

    fn change(&mut self, tree: TreeId, action: &Action, room: Option<usize>) -> TreeId {
        let mut node = self.nodes[tree.index()].clone();
        node.label = *self.relabelled.entry((node.label, action.rule)).or_insert_with(|| {
            let label = self.labels[node.label as usize].without(&action.removed);
            self.labels.insert_full(label.union(&action.added)).0 as u32
        });
        if !action.appended.is_empty() {
            let key = (action.rule, room);
            if !self.appended.contains_key(&key) {
                let planted = action.appended.iter().filter_map(|tree| self.plant(tree, room));
                let planted = planted.collect();
                self.appended.insert(key, planted);
            }
            self.appended[&key].iter().for_each(|&child| self.adopt(&mut node, child));
        }
        self.intern(node)
    }

    fn adopt(&self, node: &mut Node, child: TreeId) {
        match node.children.binary_search_by_key(&child, |&(tree, _)| tree) {
            Ok(at) => node.children[at].1 = self.many.min(node.children[at].1 + 1),
            Err(at) => node.children.insert(at, (child, 1)),
        }
    }

    fn intern(&mut self, node: Node) -> TreeId {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            let below = self.nodes[index].children.iter();
            let below = below.map(|&(tree, copies)| self.size(tree).saturating_mul(copies));
            self.sizes.push(below.fold(1, u32::saturating_add));
        }
        TreeId(index as u32)
    }
}
