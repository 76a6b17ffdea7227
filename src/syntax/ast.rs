//! One statement as written, before names are resolved.

use std::ops::Range;

use super::token::Token;
use crate::model::Expectation;

/// A statement has at most one guard and one tree, which are in its [`Parts`].
#[derive(Debug)]
pub enum Statement {
    Classes(Vec<Token>),
    Tree,
    Let(Token),
    Rule {
        name: Option<Token>,
        operation: Operation,
        origin: Option<Token>,
    },
    Check {
        name: Option<Token>,
        guard_tokens: Range<usize>,
        expect: Option<Expectation>,
        origin: Option<Token>,
    },
    Include(Token),
}

#[derive(Debug)]
pub enum Operation {
    Add(Label),
    Append,
    Remove(Label),
    Delete,
}

pub type Label = Vec<LabelItem>;

#[derive(Debug)]
pub enum LabelItem {
    Class(Token),
    Let(Token),
}

/// Operands are positions in [`Parts::guards`].
#[derive(Debug)]
pub enum GuardNode {
    True,
    False,
    Class(Token),
    Label(Label),
    Let(Token),
    Not(Token, usize),
    Modal(Token, usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

#[derive(Debug)]
pub struct Node {
    pub label: Label,
    pub parent: usize,
}

/// The nested parts of a statement, stored flat so that no depth needs recursion.
#[derive(Debug, Default)]
pub struct Parts {
    /// Operands come first, so the last is the whole guard.
    pub guards: Vec<GuardNode>,
    /// In pre-order.
    pub nodes: Vec<Node>,
}

impl Parts {
    pub fn guard(&mut self, node: GuardNode) -> usize {
        self.guards.push(node);
        self.guards.len() - 1
    }

    pub fn join(&mut self, operator: fn(Vec<usize>) -> GuardNode, operands: Vec<usize>) -> usize {
        if let [only] = operands[..] { only } else { self.guard(operator(operands)) }
    }

    /// The classes that the guard names, in the order written.
    pub fn tested_classes(&self) -> Vec<Token> {
        let mut classes = Vec::new();
        for node in &self.guards {
            match node {
                GuardNode::Class(class) => classes.push(*class),
                GuardNode::Label(items) => {
                    classes.extend(items.iter().filter_map(|item| match item {
                        LabelItem::Class(class) => Some(*class),
                        LabelItem::Let(_) => None,
                    }))
                }
                _ => {}
            }
        }
        classes
    }

    /// Each `!` with its position, and whether it is under an odd number of others.
    pub fn negations(&self) -> Vec<(usize, Token, bool)> {
        let mut negations = Vec::new();
        let mut pending = Vec::from_iter(self.guards.len().checked_sub(1).map(|top| (top, false)));
        while let Some((node, negated)) = pending.pop() {
            match &self.guards[node] {
                GuardNode::Not(bang, operand) => {
                    negations.push((node, *bang, negated));
                    pending.push((*operand, !negated));
                }
                GuardNode::Modal(_, operand) => pending.push((*operand, negated)),
                GuardNode::And(operands) | GuardNode::Or(operands) => {
                    pending.extend(operands.iter().rev().map(|&operand| (operand, negated)));
                }
                _ => {}
            }
        }
        negations
    }

    pub fn node(&mut self, label: Label) -> usize {
        self.nodes.push(Node { label, parent: 0 });
        self.nodes.len() - 1
    }

    pub fn adopt(&mut self, parent: usize, children: Vec<usize>) -> usize {
        for child in children {
            self.nodes[child].parent = parent;
        }
        parent
    }
}
