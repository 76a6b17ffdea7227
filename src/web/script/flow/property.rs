//! Reading, writing, listing and copying properties.

use smallvec::SmallVec;

use super::{Arguments, Flow, Key, Kind, ObjectId, Slot, Value, Values};
use crate::web::script::builtin::Family;
use crate::web::text::{Hole, TextId, is_hole};

/// A property name, as far as it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    Exact(TextId),
    /// Any number.
    Index,
    /// A text with holes.
    Vague(TextId),
}

impl Flow<'_> {
    pub fn names_of(&mut self, keys: &Values) -> SmallVec<[Name; 2]> {
        if let Some(Value::Text(text)) = keys.only()
            && self.dom.texts.is_exact(text)
        {
            return [Name::Exact(text)].into_iter().collect();
        }

        let texts = self.texts_of(&keys.filter(|key| key != Value::Idle));
        let mut names: SmallVec<[Name; 2]> = (self.expanded(&texts).into_iter())
            .map(|text| match self.dom.texts.only_hole(text) {
                _ if self.dom.texts.is_exact(text) => Name::Exact(text),
                Some(Hole::Number) => Name::Index,
                _ => Name::Vague(text),
            })
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn load_named(&mut self, objects: &Values, name: &str) -> Values {
        let key = self.text(name).into();
        self.load(objects, &key)
    }

    pub fn load(&mut self, objects: &Values, keys: &Values) -> Values {
        let mut found = Values::from(Value::Idle).filter(|idle| keys.contains(idle));
        for name in self.names_of(keys) {
            for object in objects.iter() {
                let values = self.load_one(object, name);
                // No feature of the browser is sure to be there.
                if values
                    .any(|value| matches!(value, Value::Native(family, _) if family.is_browsers()))
                {
                    found.insert(Value::Undefined);
                }
                found.add(&values);
            }
        }
        found
    }

    pub fn load_one(&mut self, value: Value, name: Name) -> Values {
        let start = match value {
            _ if !self.work(1) => return Values::new(),
            Value::Undefined | Value::Null => return Values::new(),

            Value::Idle | Value::Unknown(_) => return value.into(),
            Value::Opaque | Value::Outside => return self.load_from_host(value, name),
            Value::Nodes(view, marker) => return self.load_from_nodes(view, marker, name),
            Value::Object(object) | Value::Function(object) => object,
            Value::Text(text) => match self.load_from_text(text, name) {
                Some(found) => return found,
                None => self.builtin(Family::String),
            },
            Value::Native(..) => self.builtin(Family::Function),
            _ => self.builtin(Family::Number),
        };
        self.look_up(start, value, name)
    }

    /// Searches `start` and its prototypes.
    pub fn look_up(&mut self, start: ObjectId, receiver: Value, name: Name) -> Values {
        let mut found = Values::new();
        if let Name::Exact(text) = name {
            match (&self.dom.texts[text], self.kind(start)) {
                ("__proto__", _) => {
                    return self.get(start, Key::Slot(Slot::Prototype)).with(Value::Null);
                }
                ("prototype", Kind::Closure { .. } | Kind::Pool) => self.give_prototype(start),
                ("source", Kind::RegExp { source, .. }) => return Value::Text(source).into(),
                ("description", _) if let Value::Symbol(_) = receiver => {
                    return Value::Text(self.vocabulary(self.here.script)).into();
                }
                ("length", Kind::Array) => return Value::Number.into(),
                _ => {}
            }
        }
        let mut chain: SmallVec<[ObjectId; 4]> = [start].into_iter().collect();
        let mut next = 0;
        while let Some(&object) = chain.get(next) {
            next += 1;
            let own = self.own_values(object, name);
            let is_stored = |it| !matches!(it, Value::Absent | Value::Getter(_) | Value::Setter(_));
            if own.iter().all(is_stored) {
                found.add(&own);
            } else {
                found.add(&own.filter(is_stored));
                for value in own.iter() {
                    let Value::Getter(getter) = value else { continue };
                    let (getter, none) = (Value::Function(getter).into(), Arguments::default());
                    found.add(
                        &self.case(receiver, |flow| flow.call(&getter, &receiver.into(), &none)),
                    );
                }
            }
            if matches!(name, Name::Exact(_)) && !own.contains(Value::Absent) {
                continue;
            }
            if let Kind::Builtin(family) = self.kind(object)
                && let Some(native) = self.builtin_property(family, name, &own)
            {
                found.add(&native);
                continue;
            }
            let is_item = name == Name::Index && self.kind(object) == Kind::Array;
            let prototypes =
                if is_item { Values::new() } else { self.get(object, Key::Slot(Slot::Prototype)) };
            if prototypes.is_empty() || prototypes.any(Value::is_nullish) {
                found.insert(Value::Undefined);
            }
            for prototype in prototypes.iter() {
                match prototype.object() {
                    Some(prototype) if chain.contains(&prototype) => {}
                    Some(prototype) => chain.push(prototype),
                    None => found.add(&self.load_one(prototype, name)),
                }
            }
        }
        found
    }

    pub fn own_values(&mut self, object: ObjectId, name: Name) -> Values {
        match name {
            Name::Exact(name) => self.get(object, Key::Name(name)),
            Name::Index => self.get(object, Key::IndexRead),
            Name::Vague(pattern) if self.dom.texts[pattern].chars().all(is_hole) => {
                self.get(object, Key::AnyRead)
            }
            Name::Vague(pattern) => {
                let mut values =
                    self.get(object, Key::AnyWrite).union(&self.get(object, Key::IndexWrite));
                for name in self.names(object) {
                    if self.dom.texts.is_exact(name)
                        && self.dom.texts.has_outline(pattern, &self.dom.texts[name])
                    {
                        values.add(&self.get(object, Key::Name(name)));
                    }
                }
                values
            }
        }
    }

    pub fn store_named(&mut self, objects: &Values, name: &str, values: &Values) {
        let key = self.text(name).into();
        self.store(objects, &key, values);
    }

    pub fn store(&mut self, objects: &Values, keys: &Values, values: &Values) {
        for name in self.names_of(keys) {
            objects.iter().for_each(|object| self.store_one(object, name, values));
        }
    }

    pub fn store_one(&mut self, target: Value, name: Name, values: &Values) {
        match target {
            _ if !self.work(1) => {}

            Value::Object(object) | Value::Function(object) => {
                self.call_setters(object, target, name, values);
                self.store_in_object(object, name, values);
            }
            Value::Nodes(view, marker) => self.store_in_nodes(view, marker, name, values),
            Value::Opaque | Value::Outside => self.store_in_host(target, name, values),
            Value::Unknown(_) => self.store_in_unknown(name, values),
            Value::Idle => self.account_for(values),
            _ => {}
        }
    }

    pub fn store_in_object(&mut self, object: ObjectId, name: Name, values: &Values) {
        if let Kind::Builtin(family) = self.kind(object)
            && !self.store_in_builtin(family, name, values)
        {
            return;
        }
        let key = match name {
            Name::Exact(name) if &self.dom.texts[name] == "__proto__" => Key::Slot(Slot::Prototype),
            Name::Exact(name) => {
                if &self.dom.texts[name] == "prototype" && self.has_prototype(object) {
                    self.give_prototype(object);
                }
                if &self.dom.texts[name] == "length" && self.kind(object) == Kind::Array {
                    return self.shuffle(&Value::Object(object).into());
                }
                Key::Name(name)
            }
            Name::Index => Key::IndexWrite,
            Name::Vague(pattern) => {
                self.list_name(object, pattern);
                Key::AnyWrite
            }
        };
        self.add_to(object, key, values);
    }

    pub(super) fn may_have_accessor(&self, name: TextId) -> bool {
        self.heap.has_vague_accessors || self.heap.accessors.contains(&name)
    }

    pub fn call_setters(&mut self, start: ObjectId, receiver: Value, name: Name, values: &Values) {
        let has_setters = match name {
            Name::Exact(name) => self.may_have_accessor(name),
            Name::Index => return,
            Name::Vague(_) => !self.heap.accessors.is_empty(),
        };
        if !has_setters {
            return self.watch(self.signals.accessors);
        }
        for object in self.chain(start) {
            for value in self.own_values(object, name).iter() {
                if let Value::Setter(setter) = value {
                    let (setter, arguments) =
                        (Value::Function(setter).into(), Arguments::of([values.clone()]));
                    self.case(receiver, |flow| flow.call(&setter, &receiver.into(), &arguments));
                }
            }
        }
    }

    /// With `is_sure`, the accessor is there from the start.
    pub fn define_accessor(
        &mut self,
        objects: &Values,
        keys: &Values,
        functions: &Values,
        is_getter: bool,
        is_sure: bool,
    ) {
        let accessors: Values = functions
            .objects()
            .map(if is_getter { Value::Getter } else { Value::Setter })
            .collect();
        for name in self.names_of(keys).into_iter().filter(|_| !accessors.is_empty()) {
            if let Name::Exact(name) | Name::Vague(name) = name
                && self.heap.accessors.insert(name)
            {
                self.heap.has_vague_accessors |= !self.dom.texts.is_exact(name);
                self.wake(self.signals.accessors);
            }
            for target in objects.iter() {
                if matches!(target, Value::Unknown(_)) {
                    self.store_one(target, name, functions);
                }
                let Some(object) = target.object().or_else(|| self.expando_of(target)) else {
                    continue;
                };
                match name {
                    Name::Exact(name) if is_sure => self.define(object, name, &accessors),
                    _ => self.store_in_object(object, name, &accessors),
                }
            }
        }
    }

    pub fn delete(&mut self, objects: &Values, keys: &Values) {
        for name in self.names_of(keys) {
            for target in objects.iter() {
                match (target, target.object()) {
                    (Value::Nodes(view, marker), _) => self.delete_from_nodes(view, marker, name),
                    (_, Some(object)) => self.make_absent(object, name),
                    _ => {}
                }
            }
        }
    }

    pub fn make_absent(&mut self, object: ObjectId, name: Name) {
        let names = match name {
            Name::Exact(name) => vec![name],

            _ => self.names(object),
        };
        for name in names {
            let cell = self.cell(object, Key::Name(name));
            self.add(cell, &Value::Absent.into());
        }
    }

    /// The object and its prototypes.
    pub fn chain(&mut self, start: ObjectId) -> Vec<ObjectId> {
        let mut chain = vec![start];
        let mut next = 0;
        while let Some(&object) = chain.get(next) {
            next += 1;
            for prototype in self.get(object, Key::Slot(Slot::Prototype)).objects() {
                if !chain.contains(&prototype) {
                    chain.push(prototype);
                }
            }
        }
        chain
    }

    /// A name inside `with`.
    pub(super) fn scoped(&mut self, objects: &Values, key: &Values) -> Values {
        let has_name = |flow: &Self, value| match value {
            Value::Nodes(..) => key.texts().any(|name| flow.is_node_property(name)),
            _ => true,
        };
        let objects = objects.filter(|value| has_name(self, value));
        self.load(&objects, key).filter(|value| value != Value::Undefined)
    }
}
