//! The simple system: rules that only add, and see only a node, its parent or one child.

use super::FormulaId;
use crate::model::{ClassId, Label, Query, Tree};

/// A model after the reductions. Its classes are its own, numbered from 0 without gaps. Its trees
/// have the same nodes, with the same numbers, as the model's.
#[derive(Clone, Debug)]
pub struct System {
    /// What each class stands for, by [`ClassId::index`].
    pub classes: Vec<Meaning>,
    pub tree: Tree,
    pub rules: Vec<SimpleRule>,
    /// The model is not monotonic, and the system may reach more than it does.
    pub approximate: bool,
}

/// What a class of a [`System`] stands for. The classes inside are the model's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Class(ClassId),
    /// The node was born without the class, or a rule removed it.
    Absent(ClassId),
    /// A rule removed the class. Only in [`System::of_rules`].
    Removed(ClassId),
    /// Only the root has it.
    Root,
    Subformula(FormulaId),
}

/// Where a rule looks for the classes that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Here,
    /// The parent, which must exist even if no class is needed.
    Parent,
    /// Some one child, which must exist even if no class is needed.
    Child,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Add(Label),
    /// Only with [`Scope::Here`].
    Append {
        tree: Tree,
        /// Which of the trees that the model's rule appends this is.
        position: usize,
    },
}

#[derive(Clone, Debug)]
pub struct SimpleRule {
    pub scope: Scope,
    pub needs: Label,
    pub effect: Effect,
    /// The model's rule that this one is part of. Absent if it only works out a subformula.
    pub source: Option<usize>,
}

impl SimpleRule {
    /// The classes that the rule adds to its node.
    #[inline]
    pub fn adds(&self) -> &[ClassId] {
        match &self.effect {
            Effect::Add(label) => label.classes(),
            Effect::Append { .. } => &[],
        }
    }
}

/// What the target class of a system means.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// A node can get the target if it can answer the query.
    Here(Query),
    /// The root can get the target if any node can answer the query.
    Anywhere(Query),
    /// The target is this class of the model.
    Class(ClassId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    /// Keep only the classes and rules that the goal depends on.
    Sliced,
    /// Keep every class, and every rule that adds or appends.
    Unsliced,
}
