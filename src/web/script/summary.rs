//! What a site's scripts can do, whatever the page.
//!
//! Elements and strings are terms here, such as "the children of that set" or "its `title`". Each
//! page evaluates them on its own document. Code is divided into regions, and a region is live on
//! a page only if its script is there and the elements that it waits for can exist.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::web::dom::{Action, Cause};
use crate::web::html::Namespace;
use crate::web::text::{Edit, Hole};

/// A script, as its position among those of the site.
pub type ScriptId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region(pub u32);

impl Region {
    pub const ALWAYS: Self = Self(0);
    /// Live wherever some code uses a value that is not followed.
    pub const UNFOLLOWED: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One way for a region to be live.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    pub region: Region,
    /// These are all live.
    pub needs: [Region; 3],
    /// This set has a node.
    pub gate: Option<Nodes>,
}

/// A position in [`Summary::node_sets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nodes(pub u32);

/// A position in [`Summary::text_sets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text(pub u32);

impl Text {
    /// The strings that have escaped the value flow.
    pub const ESCAPED: Self = Self(0);
}

/// Something that code does, with where that code is.
#[derive(Clone, Debug)]
pub struct Placed<T> {
    pub what: T,
    pub region: Region,
    pub cause: Cause,
}

/// Where the wanted nodes stand, seen from the known ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Same,
    Children,
    Descendants,
    /// The nodes and their descendants.
    Subtree,
    Parent,
    Ancestors,
    Closest,
    Next,
    Following,
    Previous,
    Preceding,
    Siblings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    None,
    Selector(Text),
    Tags(&'static [&'static str]),
    Tag(Text),
    Id(Text),
    /// Has every word of the text as a class.
    Classes(Text),
    /// Has this `name` or `id`.
    Named(Text),
    Within(Nodes),
}

/// How markup is parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Context {
    Inside(Nodes),
    /// Where any element may stand, as in a `<template>`.
    Anywhere,
    /// As jQuery does: rows and cells stand anywhere, and `<p/>` may be closed.
    JQuery,
    /// As `$(text)` does, for which text without a tag is a selector.
    JQueryCall,
    Document,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeTerm {
    Any,
    Document,
    /// The same nodes as another set, seen through another kind of object.
    Same(Nodes),
    Select(Nodes, Axis, Filter),
    /// The elements whose attribute holds this script.
    Carriers(ScriptId),
    Element(Text, Namespace),
    Fragment,
    /// A text or comment node, with the parents that it starts in.
    TextNode(Option<Nodes>, Text),
    /// The top nodes of the markup.
    Parsed(Text, Context),
    /// New copies of the nodes.
    Clones(Nodes),
    /// The nodes, and the copies of them that anything makes.
    WithClones(Nodes),
    /// The elements in these trees that may have no children or have text, where jQuery wraps things.
    Innermost(Nodes),
    /// The content of the `<template>`s among the nodes.
    Content(Nodes),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NodeSource {
    Any,
    /// A position in [`Summary::node_terms`].
    Term(u32),
    Set(Nodes),
}

#[derive(Clone, Debug)]
pub enum TextTerm {
    Hole(Hole),
    Same(Text),
    OneOf(&'static [&'static str]),
    Concat(Box<[Text]>),
    Edit {
        edit: Edit,
        subject: Text,
        new: Text,
    },
    /// The names in a text, in any arrangement.
    Words(Text),
    /// The values that the nodes' attributes of these names may have.
    Attribute(Nodes, Text),
    /// The classes that the nodes may have, read to be written back to the same node.
    OwnClasses(Nodes),
    AttributeNames(Nodes),
    TagName(Nodes),
    /// What a user may type or choose in the nodes.
    Typed(Nodes),
    /// The text in the nodes.
    Content(Nodes),
    Markup {
        nodes: Nodes,
        outer: bool,
    },
    /// The values that stylesheets declare for a property.
    Declared(Text),
    /// The body of the file at a URL.
    Response(Text),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TextSource {
    Literal(Arc<str>),
    Number,
    Escaped,
    /// A position in [`Summary::text_terms`].
    Term(u32),
}

/// What the analysis has to guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guess {
    OutsideName,
    OutsideMarkup,
    EscapedValues,
    UnknownCode,
    UnknownScript,
    UnreadScript,
    IgnoredScript,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Write {
        target: Nodes,
        name: Text,
        value: Text,
        action: Action,
    },
    /// Sets a property whose name is not known in full.
    SetProperty {
        target: Nodes,
        name: Text,
        value: Text,
    },
    Insert {
        parents: Nodes,
        children: Nodes,
    },
    Detach(Nodes),
    Clear(Nodes),
    AddText(Nodes, Text),
    /// Code that is not known does what it likes in and beside the nodes, with these names.
    Anything(Nodes, Text),
    /// `document.write` on these documents.
    WriteDocument(Nodes, Text),
    AllowEditing,
    /// Uses the document of a frame, a parent or an opener.
    ReachOtherWindow,
    Assume(Guess),
}

#[derive(Debug, Default)]
pub struct Summary {
    pub region_count: usize,
    pub clauses: Vec<Clause>,
    pub effects: Vec<Placed<Effect>>,
    /// The searches by one exact selector, as positions in `node_terms`.
    pub queries: Vec<(u32, Arc<str>)>,
    pub node_terms: Vec<Placed<NodeTerm>>,
    /// A set that nothing above leads to is left empty.
    pub node_sets: Vec<Box<[NodeSource]>>,
    pub text_terms: Vec<Placed<TextTerm>>,
    pub text_sets: Vec<Box<[TextSource]>>,
    /// The terms that make nodes, if some set is any node at all.
    pub makers: Option<Vec<u32>>,
    pub used_text_terms: FixedBitSet,
    pub used_node_terms: FixedBitSet,
}

/// A set that a term or an effect reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Nodes(Nodes),
    Text(Text),
}

impl NodeTerm {
    pub fn makes_nodes(self) -> bool {
        matches!(
            self,
            Self::Element(..)
                | Self::Fragment
                | Self::TextNode(None, _)
                | Self::Parsed(..)
                | Self::Clones(_)
        )
    }

    /// The nodes that it starts from, and the text that it reads.
    pub fn inputs(self) -> (Option<Nodes>, Option<Text>) {
        use NodeTerm::*;
        match self {
            Any | Document | Carriers(_) | Fragment => (None, None),
            Select(
                nodes,
                _,
                Filter::Selector(text)
                | Filter::Tag(text)
                | Filter::Id(text)
                | Filter::Classes(text)
                | Filter::Named(text),
            )
            | Parsed(text, Context::Inside(nodes)) => (Some(nodes), Some(text)),
            Same(nodes)
            | Select(nodes, ..)
            | Clones(nodes)
            | WithClones(nodes)
            | Innermost(nodes)
            | Content(nodes) => (Some(nodes), None),
            TextNode(nodes, text) => (nodes, Some(text)),
            Element(text, _) | Parsed(text, _) => (None, Some(text)),
        }
    }
}

impl TextTerm {
    pub fn inputs(&self) -> Vec<Input> {
        use TextTerm::*;
        match *self {
            Hole(_) | OneOf(_) => Vec::new(),
            Concat(ref parts) => parts.iter().copied().map(Input::Text).collect(),
            Edit { subject, new, .. } => vec![Input::Text(subject), Input::Text(new)],
            Same(text) | Words(text) | Declared(text) | Response(text) => vec![Input::Text(text)],
            Attribute(nodes, name) => vec![Input::Nodes(nodes), Input::Text(name)],
            OwnClasses(nodes)
            | AttributeNames(nodes)
            | TagName(nodes)
            | Typed(nodes)
            | Content(nodes) => {
                vec![Input::Nodes(nodes)]
            }
            Markup { nodes, .. } => vec![Input::Nodes(nodes)],
        }
    }
}

impl Effect {
    /// The nodes that it changes.
    pub fn target(self) -> Option<Nodes> {
        self.inputs()
            .first()
            .and_then(|input| if let Input::Nodes(nodes) = *input { Some(nodes) } else { None })
    }

    pub fn inputs(self) -> Vec<Input> {
        use Effect::*;
        match self {
            Write { target, name, value, .. } | SetProperty { target, name, value } => {
                vec![Input::Nodes(target), Input::Text(name), Input::Text(value)]
            }
            Insert { parents, children } => vec![Input::Nodes(parents), Input::Nodes(children)],
            Detach(nodes) | Clear(nodes) => vec![Input::Nodes(nodes)],
            AddText(nodes, text) | Anything(nodes, text) | WriteDocument(nodes, text) => {
                vec![Input::Nodes(nodes), Input::Text(text)]
            }
            AllowEditing | ReachOtherWindow | Assume(_) => Vec::new(),
        }
    }
}
