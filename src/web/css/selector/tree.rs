//! The syntax tree of a selector, with escapes resolved.

use std::sync::Arc;

/// Compounds from left to right. The last is the subject.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Selector {
    pub compounds: Vec<Compound>,
}

impl Selector {
    /// Whether `test` holds of any simple selector, at any depth.
    pub fn any_part(&self, test: &impl Fn(&Simple) -> bool) -> bool {
        self.compounds.iter().flat_map(|compound| &compound.parts).any(|part| match part {
            _ if test(part) => true,
            Simple::Is(list) | Simple::Not(list) | Simple::Has(list) => {
                list.iter().any(|selector| selector.any_part(test))
            }
            _ => false,
        })
    }

    /// Whether its names and values read the same in every encoding.
    pub fn is_ascii(&self) -> bool {
        !self.any_part(&|part| match part {
            Simple::Tag(name) | Simple::Class(name) | Simple::Id(name) => !name.is_ascii(),
            Simple::Attribute(test) => !test.name.is_ascii() || !test.value.is_ascii(),
            _ => false,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Compound {
    /// How this compound relates to the one on its left. On the first compound it is the leading
    /// combinator of a relative selector, if one is written.
    pub combinator: Option<Combinator>,
    /// Empty for `*`.
    pub parts: Vec<Simple>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Combinator {
    Descendant,
    Child,
    NextSibling,
    LaterSibling,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Simple {
    /// In ASCII lower case, without its namespace.
    Tag(Box<str>),
    Class(Box<str>),
    Id(Box<str>),
    Attribute(Box<AttributeTest>),
    /// `:is()`, `:where()` and their older names.
    Is(Vec<Selector>),
    Not(Vec<Selector>),
    /// Relative selectors.
    Has(Vec<Selector>),
    /// `:first-child`, `:nth-of-type()` and the like. `:only-…` is two of these.
    Position(Position),
    Root,
    Empty,
    Scope,
    /// `&`.
    Parent,
    /// Any other pseudo-class, in ASCII lower case without its colon or arguments.
    PseudoClass(Box<str>),
    /// Says nothing certain about the element, so it may hold and may fail: a pseudo-element, a
    /// namespace, `:nth-child(… of …)`.
    Undecided,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AttributeTest {
    /// In ASCII lower case, without its namespace.
    pub name: Box<str>,
    pub operator: AttributeOperator,
    /// Empty for [`AttributeOperator::Exists`].
    pub value: Box<str>,
    pub case: AttributeCase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AttributeOperator {
    Exists,
    Equals,
    Includes,
    DashMatch,
    Prefix,
    Suffix,
    Substring,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AttributeCase {
    /// No flag: HTML decides by the attribute's name.
    Default,
    Insensitive,
    Sensitive,
}

/// The element is number `step * n + offset` among its siblings, for some n ≥ 0, counting from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub step: i32,
    pub offset: i32,
    pub from_end: bool,
    pub of_type: bool,
}

/// What `&` and `:scope` mean where a rule stands.
#[derive(Debug)]
pub struct Context {
    pub kind: ContextKind,
    /// The enclosing rule's selectors, or the roots of the `@scope`. `None` if any is not understood,
    /// or the `@scope` names no root.
    pub selectors: Option<Vec<Selector>>,
    pub outer: Option<Arc<Context>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContextKind {
    StyleRule,
    Scope,
}
