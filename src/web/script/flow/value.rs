//! The tokens of the value flow, and the keys of properties.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::kind::{self, Kinds};
use crate::web::script::solver::Cell;

/// An interned string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(u32);

impl Name {
    pub const EMPTY: Self = Self(0);
    pub const PROTOTYPE: Self = Self(1);
    pub const CONSTRUCTOR: Self = Self(2);
    pub const PROTO: Self = Self(3);
    pub const LENGTH: Self = Self(4);
    pub const UNDEFINED: Self = Self(5);
    pub const NULL: Self = Self(6);
    pub const NAME: Self = Self(7);
}

pub struct Names(IndexSet<Arc<str>, FxBuildHasher>);

impl Default for Names {
    fn default() -> Self {
        let known =
            ["", "prototype", "constructor", "__proto__", "length", "undefined", "null", "name"];
        Self(known.into_iter().map(Arc::from).collect())
    }
}

impl std::ops::Index<Name> for Names {
    type Output = Arc<str>;

    fn index(&self, name: Name) -> &Arc<str> {
        &self.0[name.0 as usize]
    }
}

impl Names {
    pub fn find(&self, text: &str) -> Option<Name> {
        self.0.get_index_of(text).map(|index| Name(index as u32))
    }

    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| self.share(&text.into()))
    }

    pub fn share(&mut self, text: &Arc<str>) -> Name {
        Name(self.0.insert_full(Arc::clone(text)).0 as u32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// All that one instruction makes in one activation.
    Object(ObjectId),
    Function(ObjectId),
    String(Name),
    Integer(i32),
    Symbol(Name),
    /// A regular expression, by its position among those of the flow.
    Pattern(u32),
}

impl Value {
    pub fn kind(self) -> Kinds {
        match self {
            Value::Object(_) => kind::OBJECT,
            Value::Function(_) => kind::FUNCTION,
            Value::String(Name::EMPTY) => kind::EMPTY_STRING,
            Value::String(_) => kind::STRING,
            Value::Integer(_) => kind::INTEGER,
            Value::Symbol(_) => kind::SYMBOL,
            Value::Pattern(_) => kind::PATTERN,
        }
    }

    pub fn object(self) -> Option<ObjectId> {
        match self {
            Value::Object(object) | Value::Function(object) => Some(object),
            _ => None,
        }
    }
}

/// A field of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Name(Name),
    Index(u32),
    /// What is stored under a number that is not known.
    AnyIndex,
    /// What is stored under a key that is not known.
    Any,
    Getter(Name),
    Setter(Name),
    /// The keys behind [`Key::Any`].
    VagueNames,
    /// The next three gather other fields: those with numbers, all values, and all keys.
    Items,
    Values,
    Names,
}

/// A key, with the cell that it came from.
#[derive(Clone, Copy, Debug)]
pub struct Property {
    pub key: Key,
    pub cell: Cell,
}

impl From<Key> for Property {
    fn from(key: Key) -> Self {
        Self { key, cell: Cell::EMPTY }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arguments {
    pub fixed: SmallVec<[Cell; 4]>,
    /// An array of the arguments after those.
    pub spread: Option<Cell>,
}

impl<const N: usize> From<[Cell; N]> for Arguments {
    fn from(cells: [Cell; N]) -> Self {
        Self { fixed: cells.into_iter().collect(), spread: None }
    }
}

/// An object whose members come from the host: a prototype, or a namespace such as `Object`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Object,
    Function,
    Array,
    String,
    /// Numbers, booleans and symbols.
    Number,
    Pattern,
    Map,
    Set,
    Data,
    Promise,
    Window,
    Foreign,
    JQueryFunction,
    Style,
    Node,
    NodeList,
    ClassList,
    TokenList,
    Dataset,
    Attributes,
    Event,
    JQuery,
    Deferred,
    /// The constructor or namespace of this name.
    Static(&'static str),
}

impl Family {
    /// The kinds that have no identity, so that one object holds the properties of them all.
    pub const OF_KINDS: [(Kinds, Family); 17] = [
        (kind::STRINGS, Family::String),
        (kind::NUMBERS | kind::BOOLEAN | kind::SYMBOL, Family::Number),
        (kind::PATTERN, Family::Pattern),
        (kind::DATA, Family::Data),
        (kind::PROMISE, Family::Promise),
        (kind::WINDOW, Family::Window),
        (kind::FOREIGN, Family::Foreign),
        (kind::JQUERY_FUNCTION, Family::JQueryFunction),
        (kind::STYLE, Family::Style),
        (kind::NODE, Family::Node),
        (kind::NODE_LIST, Family::NodeList),
        (kind::CLASS_LIST, Family::ClassList),
        (kind::TOKEN_LIST, Family::TokenList),
        (kind::DATASET, Family::Dataset),
        (kind::ATTRIBUTES, Family::Attributes),
        (kind::EVENT, Family::Event),
        (kind::JQUERY, Family::JQuery),
    ];

    /// Whether the language defines it, so that a polyfill of a member can be left out.
    pub fn is_standard(self) -> bool {
        use Family::*;
        matches!(
            self,
            Object | Function | Array | String | Number | Pattern | Map | Set | Promise | Static(_)
        )
    }
}
