//! Rules and checks.

use super::{GuardId, Label, Tree};

/// A range of bytes in one of the files that a model was read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add(Label),
    Append(Tree),
    Remove(Label),
    Delete,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// `rule N` where the source gives no name.
    pub name: String,
    pub guard: GuardId,
    /// Done in order at one node, as one step. There is at least one, and `Delete` is only last.
    pub operations: Vec<Operation>,
    /// The text after `from`.
    pub origin: Option<String>,
    /// Absent in a model that was not read from text.
    pub span: Option<Span>,
}

impl Rule {
    pub fn deletes(&self) -> bool {
        self.operations.last() == Some(&Operation::Delete)
    }

    /// The classes that the node has after the step, whatever it had before.
    pub fn added(&self) -> Label {
        self.lasting().iter().fold(Label::default(), |added, operation| match operation {
            Operation::Add(label) => added.union(label),
            Operation::Remove(label) => added.without(label),
            Operation::Append(_) | Operation::Delete => added,
        })
    }

    /// The classes that the node lacks after the step, whatever it had before.
    pub fn removed(&self) -> Label {
        self.lasting().iter().fold(Label::default(), |removed, operation| match operation {
            Operation::Add(label) => removed.without(label),
            Operation::Remove(label) => removed.union(label),
            Operation::Append(_) | Operation::Delete => removed,
        })
    }

    /// The subtrees that the node has gained after the step, in order.
    pub fn appended(&self) -> impl Iterator<Item = &Tree> {
        self.lasting().iter().filter_map(|operation| match operation {
            Operation::Append(tree) => Some(tree),
            _ => None,
        })
    }

    /// Whether the step both gives and takes away, so that no run can have one without the other.
    pub fn trades(&self) -> bool {
        let gives =
            |operation: &Operation| matches!(operation, Operation::Add(_) | Operation::Append(_));
        self.operations.iter().any(gives) && !self.operations.iter().all(gives)
    }

    /// Nothing that is done to a node outlasts its deletion.
    fn lasting(&self) -> &[Operation] {
        if self.deletes() { &[] } else { &self.operations }
    }
}

/// The verdict that a check says it should get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expectation {
    /// `expect reachable`
    Reachable,
    /// `expect redundant`
    Redundant,
}

#[derive(Clone, Debug)]
pub struct Check {
    /// The printed guard where the source gives no name.
    pub name: String,
    pub guard: GuardId,
    pub expect: Option<Expectation>,
    /// The text after `from`.
    pub origin: Option<String>,
    /// Absent in a model that was not read from text.
    pub span: Option<Span>,
}
