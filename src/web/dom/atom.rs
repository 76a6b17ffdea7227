//! What the classes of a translated model mean, and what they are called.

use std::fmt::Write;

use super::{Dom, MarkerId};
use crate::model::{ClassId, GuardId};
use crate::web::css::selector::{AttributeCase, AttributeOperator, AttributeTest, Position};
use crate::web::text::without_holes;

/// Where another element stands among an element's siblings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    JustBefore,
    Before,
    JustAfter,
    After,
}

#[derive(Clone, Debug)]
pub enum Atom {
    Marker(MarkerId),
    Root,
    /// The class's own name is the tag, after any backslash.
    Tag,
    /// The class's own name is `.` and the word.
    Class,
    /// The class's own name is `#` and the id.
    Id,
    Attribute(Box<AttributeTest>),
    /// A fact about order or content. It is decided only for the nodes that may match `subject`,
    /// which keeps it off the rest of the tree.
    Placed {
        subject: GuardId,
        fact: Placement,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Placement {
    /// Holds, or with `false` fails.
    Position(Position, bool),
    Empty(bool),
    /// A sibling on that side matches the guard.
    Sibling(Side, GuardId),
}

impl Dom {
    /// The class for an atom whose name follows from its content.
    pub(super) fn class_of(&mut self, atom: Atom) -> ClassId {
        let name = &mut self.name_buffer;
        name.clear();
        // Writing to a string cannot fail.
        let _ = match &atom {
            Atom::Marker(marker) => write!(name, "@{}", marker.0),
            Atom::Attribute(test) => describe_attribute(name, test),
            Atom::Placed { subject, fact } => describe_placement(name, *subject, *fact),
            _ => write!(name, ":root"),
        };
        self.intern_buffer(atom)
    }

    /// The class for a tag, class or id.
    pub(super) fn named_class(&mut self, atom: Atom, word: &str) -> ClassId {
        let name = &mut self.name_buffer;
        name.clear();
        match atom {
            Atom::Class => name.push('.'),
            Atom::Id => name.push('#'),
            _ if !word.starts_with(|c: char| c.is_ascii_alphabetic()) => name.push('\\'),
            _ => {}
        }
        name.push_str(&without_holes(word));
        if self.quirks {
            name.make_ascii_lowercase();
        }
        self.intern_buffer(atom)
    }

    fn intern_buffer(&mut self, atom: Atom) -> ClassId {
        let class = self.model.classes.intern(&self.name_buffer);
        if class.index() == self.atoms.len() {
            self.atoms.push(atom);
        }
        class
    }

    /// The tag, class or id that a class stands for.
    pub(super) fn word(&self, class: ClassId) -> &str {
        let name = self.model.classes.name(class);
        name.strip_prefix(['.', '#', '\\']).unwrap_or(name)
    }

    pub fn atom_guard(&mut self, atom: Atom) -> GuardId {
        let class = self.class_of(atom);
        self.model.guards.class(class)
    }

    pub fn named_guard(&mut self, atom: Atom, word: &str) -> GuardId {
        let class = self.named_class(atom, word);
        self.model.guards.class(class)
    }

    /// The guard for having the attribute, or with a `value`, for having that.
    pub fn attribute_guard(&mut self, name: &str, value: Option<&str>) -> GuardId {
        let operator = value.map_or(AttributeOperator::Exists, |_| AttributeOperator::Equals);
        let (name, value) = (name.into(), without_holes(value.unwrap_or_default()).into());
        let test = AttributeTest { name, operator, value, case: AttributeCase::Default };
        self.atom_guard(Atom::Attribute(Box::new(test)))
    }
}

fn describe_attribute(name: &mut String, test: &AttributeTest) -> std::fmt::Result {
    let operator = match test.operator {
        AttributeOperator::Exists => return write!(name, "[{}]", test.name.escape_debug()),
        AttributeOperator::Equals => "",
        AttributeOperator::Includes => "~",
        AttributeOperator::DashMatch => "|",
        AttributeOperator::Prefix => "^",
        AttributeOperator::Suffix => "$",
        AttributeOperator::Substring => "*",
    };
    let flag = match test.case {
        AttributeCase::Default => "",
        AttributeCase::Insensitive => " i",
        AttributeCase::Sensitive => " s",
    };
    write!(name, "[{}{operator}='{}'{flag}]", test.name.escape_debug(), test.value.escape_debug())
}

/// The numbers tell apart the facts of different selectors.
fn describe_placement(name: &mut String, subject: GuardId, fact: Placement) -> std::fmt::Result {
    let not = |holds| if holds { "" } else { "not-" };
    match fact {
        Placement::Position(Position { step, offset, from_end, of_type }, holds) => {
            let end = if from_end { "last-" } else { "" };
            let among = if of_type { "of-type" } else { "child" };
            write!(name, ":{}nth-{end}{among}({step}n{offset:+})", not(holds))?;
        }
        Placement::Empty(holds) => write!(name, ":{}empty", not(holds))?,
        Placement::Sibling(side, other) => {
            let relation = match side {
                Side::JustBefore => "just-after",
                Side::Before => "after",
                Side::JustAfter => "just-before",
                Side::After => "before",
            };
            write!(name, ":{relation}({})", other.0)?;
        }
    }
    write!(name, "/{}", subject.0)
}
