//! The tree at one moment of a run, and the exact effect of each operation on it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::matching::Matcher;
use super::{Label, Model, Operation, Query, Step, Tree};

/// Why a rule cannot fire at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FireError {
    /// The model has fewer rules.
    #[error("there is no such rule")]
    NoSuchRule,
    /// The node was never made, or was deleted.
    #[error("there is no node {0}")]
    NoSuchNode(usize),
    /// The rule's guard does not hold at the node.
    #[error("the guard does not match node {0}")]
    GuardFails(usize),
    /// The rule deletes, and the node is the root.
    #[error("the root cannot be deleted")]
    DeletesRoot,
}

/// A reachable tree, stored as its difference from the initial tree so that starting or copying
/// a run costs nothing on a large page. Every method takes the model that the run started from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    height: Option<usize>,
    appended: Vec<Appended>,
    appended_children: BTreeMap<usize, Vec<usize>>,
    /// The labels of appended nodes, and of initial nodes that changed.
    labels: BTreeMap<usize, Label>,
    deleted: BTreeSet<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Appended {
    parent: usize,
    depth: usize,
}

impl State {
    /// The initial tree. No node deeper than `height` will be made.
    pub fn new(height: Option<usize>) -> Self {
        Self {
            height,
            appended: Vec::new(),
            appended_children: BTreeMap::new(),
            labels: BTreeMap::new(),
            deleted: BTreeSet::new(),
        }
    }

    /// The number that the next new node will get.
    pub fn next_node(&self, model: &Model) -> usize {
        model.tree.len() + self.appended.len()
    }

    pub fn contains(&self, model: &Model, node: usize) -> bool {
        node < self.next_node(model) && !self.deleted.contains(&node)
    }

    /// The nodes that exist, by number.
    pub fn nodes(&self, model: &Model) -> impl Iterator<Item = usize> {
        (0..self.next_node(model)).filter(|node| !self.deleted.contains(node))
    }

    pub fn label<'a>(&'a self, model: &'a Model, node: usize) -> &'a Label {
        self.labels.get(&node).unwrap_or_else(|| model.tree.label(node))
    }

    pub fn parent(&self, model: &Model, node: usize) -> Option<usize> {
        match node.checked_sub(model.tree.len()) {
            Some(index) => Some(self.appended[index].parent),
            None => model.tree.parent(node),
        }
    }

    /// The children that exist, oldest first.
    pub fn children(&self, model: &Model, node: usize) -> impl Iterator<Item = usize> {
        let appended = self.appended_children.get(&node).into_iter().flatten().copied();
        model.tree.children(node).chain(appended).filter(|child| !self.deleted.contains(child))
    }

    pub fn depth(&self, model: &Model, node: usize) -> usize {
        match node.checked_sub(model.tree.len()) {
            Some(index) => self.appended[index].depth,
            None => std::iter::successors(Some(node), |&n| model.tree.parent(n)).count() - 1,
        }
    }

    /// Whether `node` exists and answers `query`.
    pub fn matches(&self, model: &Model, query: Query, node: usize) -> bool {
        Matcher::new(model, self).answers(query, node)
    }

    /// The nodes that answer `query`, by number.
    pub fn matching<'a>(&'a self, model: &'a Model, query: Query) -> impl Iterator<Item = usize> {
        let mut matcher = Matcher::new(model, self);
        self.nodes(model).filter(move |&node| matcher.answers(query, node))
    }

    /// Fires a rule, and returns the nodes that it made. On failure nothing changes.
    pub fn fire(&mut self, model: &Model, step: Step) -> Result<Range<usize>, FireError> {
        let rule = model.rules.get(step.rule).ok_or(FireError::NoSuchRule)?;
        if self.contains(model, step.node)
            && !self.matches(model, Query::Guard(rule.guard), step.node)
        {
            return Err(FireError::GuardFails(step.node));
        }
        self.apply(model, step)
    }

    /// As [`State::fire`], without testing the guard: for a step of a witness.
    pub fn apply(&mut self, model: &Model, step: Step) -> Result<Range<usize>, FireError> {
        let Step { rule, node } = step;
        let rule = model.rules.get(rule).ok_or(FireError::NoSuchRule)?;
        if !self.contains(model, node) {
            return Err(FireError::NoSuchNode(node));
        }
        if node == 0 && rule.deletes() {
            return Err(FireError::DeletesRoot);
        }
        let first_new = self.next_node(model);
        for operation in &rule.operations {
            match operation {
                Operation::Add(classes) => {
                    self.labels.insert(node, self.label(model, node).union(classes));
                }
                Operation::Remove(classes) => {
                    self.labels.insert(node, self.label(model, node).without(classes));
                }
                Operation::Append(subtree) => self.append(model, node, subtree),
                Operation::Delete => self.delete(model, node),
            }
        }
        Ok(first_new..self.next_node(model))
    }

    fn append(&mut self, model: &Model, node: usize, subtree: &Tree) {
        let numbers = subtree.numbers_when_appended(
            self.next_node(model),
            self.height.map(|height| height.saturating_sub(self.depth(model, node))),
        );
        for (written, number) in numbers.iter().enumerate() {
            let Some(number) = *number else { continue };
            let parent = subtree.parent(written).and_then(|parent| numbers[parent]).unwrap_or(node);
            self.appended.push(Appended { parent, depth: self.depth(model, parent) + 1 });
            self.appended_children.entry(parent).or_default().push(number);
            self.labels.insert(number, subtree.label(written).clone());
        }
    }

    fn delete(&mut self, model: &Model, node: usize) {
        let mut doomed = vec![node];
        while let Some(node) = doomed.pop() {
            doomed.extend(self.children(model, node));
            self.deleted.insert(node);
        }
    }
}
