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
