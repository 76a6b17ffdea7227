//! One statement as written, before names are resolved and loops are expanded.

use smallvec::{SmallVec, smallvec};

use super::token::{Kind, Token};
use crate::model::{Expectation, Modality, Span};

/// A statement has at most one guard, which is in its [`Parts`] with its trees.
#[derive(Debug)]
pub enum Statement {
    Classes(Vec<Indexed>),
    Tree,
    Const(Token, Number),
    Let {
        name: Token,
        parameters: Vec<Token>,
    },
    Rule {
        name: Option<Indexed>,
        operations: Vec<Operation>,
        origin: Option<Token>,
    },
    Check {
        name: Option<Indexed>,
        guard_tokens: std::ops::Range<usize>,
        expect: Option<Expectation>,
        origin: Option<Token>,
    },
    Include(Token),
    /// The head of a loop, through its `{`.
    For(Range),
}

#[derive(Debug)]
pub enum Operation {
    Add(Label),
    /// With the root's position in [`Parts::tree_items`].
    Append(usize),
    Remove(Label),
    Delete,
}

/// Arithmetic, or a bare word.
#[derive(Clone, Debug)]
pub struct Number {
    /// Each operator comes after its two operands.
    pub postfix: SmallVec<[Token; 1]>,
    start: usize,
    end: usize,
}

impl Number {
    pub fn of(operand: Token) -> Self {
        Self { postfix: smallvec![operand], start: operand.start, end: operand.end }
    }

    pub fn then(mut self, operator: Token, right: Self) -> Self {
        self.postfix.extend(right.postfix.into_iter().chain([operator]));
        Self { end: right.end, ..self }
    }

    pub fn between(self, open: Token, close: Token) -> Self {
        Self { start: open.start, end: close.end, ..self }
    }

    pub fn span(&self, file: usize) -> Span {
        Span { file, start: self.start, end: self.end }
    }

    pub fn operands(&self) -> impl Iterator<Item = Token> + Clone {
        self.postfix.iter().copied().filter(|token| token.kind == Kind::Operand)
    }
}

#[derive(Clone, Debug)]
pub enum Index {
    One(Number),
    Range(Number, Number),
}

/// A class or a name, with any indexes.
#[derive(Clone, Debug)]
pub struct Indexed {
    pub token: Token,
    pub indexes: Box<[Index]>,
    end: usize,
}

impl Indexed {
    pub fn new(token: Token, indexes: Option<(Vec<Index>, Token)>) -> Self {
        let (indexes, last) = indexes.unwrap_or((Vec::new(), token));
        Self { token, indexes: indexes.into(), end: last.end }
    }

    pub fn span(&self, file: usize) -> Span {
        Span { file, start: self.token.start, end: self.end }
    }
}

/// A variable, and the values that it takes.
#[derive(Clone, Debug)]
pub struct Range {
    pub variable: Token,
    pub domain: Domain,
}

#[derive(Clone, Debug)]
pub enum Domain {
    Between(Number, Number),
    Listed(Vec<Number>),
}

pub type Label = Vec<LabelItem>;

#[derive(Clone, Debug)]
pub enum LabelItem {
    Class(Indexed),
    /// After `$`: a `let` or a variable.
    Named(Indexed),
}

/// What is nested in an item of a flat list, and so follows it there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub items: usize,
    pub bytes: usize,
}

/// An operator comes after its operands, but a quantifier before its body.
#[derive(Clone, Debug)]
pub enum GuardNode {
    True,
    False,
    Class(Indexed),
    Label(Label),
    /// After `$`: a `let` or a variable.
    Named(Indexed),
    Not(Token),
    Modal(Modality),
    /// `<all down>` and its like.
    Universal(Token, Modality),
    AtLeast(Token, Number),
    /// With the number of operands.
    And(usize),
    Or(usize),
    Quantifier {
        all: bool,
        range: Box<Range>,
        body: Extent,
    },
}

#[derive(Debug)]
pub enum TreeItem {
    Node(Label),
    Loop(Box<Range>),
}

/// The nested parts of a statement, stored flat so that no depth needs recursion.
#[derive(Debug, Default)]
pub struct Parts {
    pub guards: Vec<GuardNode>,
    /// In pre-order.
    pub tree_items: Vec<(TreeItem, Extent)>,
}

impl Parts {
    pub fn join(&mut self, operator: fn(usize) -> GuardNode, operands: usize) {
        if operands > 1 {
            self.guards.push(operator(operands));
        }
    }

    pub fn modal(&mut self, token: Token) {
        self.guards.push(match token.kind {
            Kind::Modality(modality) => GuardNode::Modal(modality),
            Kind::Universal(modality) => GuardNode::Universal(token, modality),
            _ => unreachable!("the grammar takes only a modality here"),
        });
    }

    pub fn open_quantifier(&mut self, all: bool, range: Range) -> usize {
        self.guards.push(GuardNode::Quantifier {
            all,
            range: range.into(),
            body: Extent::default(),
        });
        self.guards.len() - 1
    }

    pub fn close_quantifier(&mut self, head: usize, bytes: usize) {
        let items = self.guards.len() - head - 1;
        if let GuardNode::Quantifier { body, .. } = &mut self.guards[head] {
            *body = Extent { items, bytes };
        }
    }

    pub fn open_item(&mut self, item: TreeItem) -> usize {
        self.tree_items.push((item, Extent::default()));
        self.tree_items.len() - 1
    }

    pub fn close_item(&mut self, head: usize, bytes: usize) -> usize {
        self.tree_items[head].1 = Extent { items: self.tree_items.len() - head - 1, bytes };
        head
    }
}
