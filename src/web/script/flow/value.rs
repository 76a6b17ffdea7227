//! What a variable or property may hold.

use smallvec::SmallVec;

use crate::web::dom::MarkerId;
use crate::web::script::builtin::Family;
use crate::web::script::code::ir::{Test, Type};
use crate::web::text::TextId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(pub u32);

/// A position in the scripts of a page.
pub type ScriptId = u32;

/// A way of looking at the nodes of a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum View {
    Node,
    /// A jQuery object.
    Query,
    /// A `NodeList` or `HTMLCollection`.
    List,
    ClassList,
    /// `relList` and the other lists of words.
    OtherList,
    Dataset,
    /// `attributes`.
    Attributes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// In a property only: it may be missing.
    Absent,
    Undefined,
    Null,
    Boolean(bool),
    Number,
    Integer(i32),
    /// Decides no condition and does nothing. A function that nothing calls is called with it.
    Idle,
    /// Something of the browser's that is not modelled, and holds no element and no name.
    Opaque,
    /// Data from outside the site's files: a response, the URL, storage, typed text.
    Outside,
    /// What code that was not read gave this script: any element, and any of the script's words.
    Unknown(ScriptId),
    Symbol(TextId),
    Text(TextId),
    Object(ObjectId),
    Function(ObjectId),
    /// In a property only.
    Getter(ObjectId),
    /// In a property only.
    Setter(ObjectId),
    Native(Family, TextId),
    Nodes(View, MarkerId),
}

impl Value {
    pub fn node(marker: MarkerId) -> Self {
        Value::Nodes(View::Node, marker)
    }

    pub fn query(marker: MarkerId) -> Self {
        Value::Nodes(View::Query, marker)
    }

    /// Whether it may be of any type.
    pub fn is_vague(self) -> bool {
        matches!(self, Value::Idle | Value::Opaque | Value::Outside | Value::Unknown(_))
    }

    pub fn is_nullish(self) -> bool {
        matches!(self, Value::Undefined | Value::Null)
    }

    pub fn is_callable(self) -> bool {
        matches!(self, Value::Function(_) | Value::Native(..))
    }

    pub fn object(self) -> Option<ObjectId> {
        match self {
            Value::Object(object) | Value::Function(object) => Some(object),
            _ => None,
        }
    }

    pub fn text(self) -> Option<TextId> {
        if let Value::Text(text) = self { Some(text) } else { None }
    }

    /// What `typeof` gives, unless it is vague.
    pub fn type_of(self) -> Option<Type> {
        Some(match self {
            _ if self.is_vague() => return None,
            Value::Absent | Value::Undefined => Type::Undefined,
            Value::Boolean(_) => Type::Boolean,
            Value::Number | Value::Integer(_) => Type::Number,
            Value::Symbol(_) => Type::Symbol,
            Value::Text(_) => Type::String,
            Value::Function(_) | Value::Native(..) => Type::Function,
            _ => Type::Object,
        })
    }

    /// `may_be_empty` says whether a text may be the empty string.
    pub fn may_pass(self, test: Test, may_be_empty: impl Fn(TextId) -> bool) -> bool {
        let Some(kind) = self.type_of() else { return true };
        match (test, self) {
            (Test::Present, _) | (Test::Truthy | Test::Falsy, Value::Number) => true,
            (Test::Truthy, Value::Text(text)) => text != TextId::EMPTY,
            (Test::Falsy, Value::Text(text)) => may_be_empty(text),
            (Test::Truthy | Test::Falsy, _) => {
                let is_falsy =
                    self.is_nullish() || matches!(self, Value::Boolean(false) | Value::Integer(0));
                is_falsy == (test == Test::Falsy)
            }
            (Test::Nullish | Test::NotNullish, _) => self.is_nullish() == (test == Test::Nullish),
            (Test::Undefined | Test::Defined, _) => {
                (self == Value::Undefined) == (test == Test::Undefined)
            }
            (Test::Type(Type::Number | Type::BigInt, _), Value::Number) => true,
            (Test::Type(wanted, holds), _) => (kind == wanted) == holds,
        }
    }
}

/// A set of values, kept sorted.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Values(SmallVec<[Value; 4]>);

impl Clone for Values {
    /// `SmallVec` would clone item by item.
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Values {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn either() -> Self {
        [Value::Boolean(false), Value::Boolean(true)].into()
    }

    pub fn iter(&self) -> impl Iterator<Item = Value> + Clone {
        self.0.iter().copied()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, value: Value) -> bool {
        if self.len() <= 8 { self.0.contains(&value) } else { self.0.binary_search(&value).is_ok() }
    }

    pub fn any(&self, test: impl FnMut(Value) -> bool) -> bool {
        self.iter().any(test)
    }

    pub fn only(&self) -> Option<Value> {
        if let [only] = self.0[..] { Some(only) } else { None }
    }

    pub fn includes(&self, other: &Values) -> bool {
        let mut own = self.iter();
        match other.0[..] {
            [only] => self.contains(only),
            _ => other.len() <= self.len() && other.iter().all(|value| own.any(|it| it == value)),
        }
    }

    /// Returns whether the value is new.
    pub fn insert(&mut self, value: Value) -> bool {
        let place = self.0.binary_search(&value).err();
        place.map(|place| self.0.insert(place, value)).is_some()
    }

    pub fn add(&mut self, other: &Values) {
        if self.is_empty() {
            self.0.extend_from_slice(&other.0);
        } else if !self.includes(other) {
            self.merge(&other.0);
        }
    }

    fn merge(&mut self, mut others: &[Value]) {
        if others.len() <= 2 {
            return self.extend(others.iter().copied());
        }
        let mut merged = SmallVec::new();
        for own in self.iter() {
            while let Some((&other, rest)) = others.split_first().filter(|it| *it.0 <= own) {
                others = rest;
                if other != own {
                    merged.push(other);
                }
            }
            merged.push(own);
        }
        merged.extend_from_slice(others);
        self.0 = merged;
    }

    pub fn with(mut self, value: Value) -> Self {
        self.insert(value);
        self
    }

    pub fn union(mut self, other: &Values) -> Self {
        self.add(other);
        self
    }

    pub fn filter(&self, mut keep: impl FnMut(Value) -> bool) -> Self {
        Self(self.iter().filter(|&value| keep(value)).collect())
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Value) -> bool) {
        self.0.retain(|value| keep(*value));
    }

    pub fn texts(&self) -> impl Iterator<Item = TextId> {
        self.iter().filter_map(Value::text)
    }

    pub fn objects(&self) -> impl Iterator<Item = ObjectId> {
        self.iter().filter_map(Value::object)
    }

    /// The values that can be called, or may be.
    pub fn callables(&self) -> Self {
        self.filter(|value| value.is_callable() || matches!(value, Value::Unknown(_)))
    }
}

impl From<Value> for Values {
    fn from(value: Value) -> Self {
        let mut values = SmallVec::new();
        values.push(value);
        Self(values)
    }
}

impl<const N: usize> From<[Value; N]> for Values {
    fn from(values: [Value; N]) -> Self {
        values.into_iter().collect()
    }
}

impl Extend<Value> for Values {
    fn extend<I: IntoIterator<Item = Value>>(&mut self, values: I) {
        for value in values {
            self.insert(value);
        }
    }
}

impl FromIterator<Value> for Values {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        let mut values: SmallVec<[Value; 4]> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        Self(values)
    }
}

/// The arguments of a call.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arguments {
    pub fixed: Vec<Values>,
    /// What any later position may hold, after a spread of unknown length.
    pub rest: Values,
}

impl Arguments {
    pub fn of<const N: usize>(fixed: [Values; N]) -> Self {
        Self { fixed: fixed.into(), rest: Values::new() }
    }

    /// Any number of arguments, each with any of these values.
    pub fn repeating(rest: Values) -> Self {
        Self { fixed: Vec::new(), rest }
    }

    pub fn get(&self, position: usize) -> Values {
        self.fixed
            .get(position)
            .cloned()
            .unwrap_or_else(|| self.rest.clone().with(Value::Undefined))
    }

    /// The values at this position and all later ones.
    pub fn from(&self, position: usize) -> Values {
        self.fixed.iter().skip(position).fold(self.rest.clone(), Values::union)
    }

    pub fn skip(&self, count: usize) -> Self {
        Self { fixed: self.fixed.iter().skip(count).cloned().collect(), rest: self.rest.clone() }
    }

    /// Whether the call may have more arguments than this.
    pub fn may_exceed(&self, count: usize) -> bool {
        self.fixed.len() > count || !self.rest.is_empty()
    }

    pub fn push(&mut self, values: Values) {
        if self.rest.is_empty() { self.fixed.push(values) } else { self.rest.add(&values) }
    }

    pub fn append(&mut self, other: Arguments) {
        other.fixed.into_iter().for_each(|values| self.push(values));
        self.rest.add(&other.rest);
    }
}
