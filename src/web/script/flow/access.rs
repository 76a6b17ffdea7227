//! Reading, writing and deleting properties.

use std::rc::Rc;
use std::sync::Arc;

use super::heap::{Access, Shape};
use super::kind;
use super::state::{Flow, Gain, News};
use super::value::{Family, Key, Name, ObjectId, Property, Value};
use crate::web::script::code::ir::Mention;
use crate::web::script::solver::Cell;

/// Larger indexes are not told apart.
const MAX_INDEX: u32 = 64;

/// The families whose first value has just come.
pub(super) fn families_in(news: &News) -> impl Iterator<Item = Family> + use<> {
    families_of(news.kinds, news.before)
}

fn families_of(new: u32, before: u32) -> impl Iterator<Item = Family> {
    let has_any = new & !(kind::OBJECT | kind::FUNCTION | kind::NULLISH | kind::UNKNOWN) != 0;
    let families: &[_] = if has_any { &Family::OF_KINDS } else { &[] };
    families.iter().filter(move |it| new & it.0 != 0 && before & it.0 == 0).map(|it| it.1)
}

impl Flow {
    pub fn string(&mut self, text: &str) -> Cell {
        let name = self.names.intern(text);
        self.constant(Value::String(name))
    }

    pub fn integer(&mut self, value: i32) -> Cell {
        self.constant(Value::Integer(value))
    }

    pub fn spelling(&self, name: Name) -> Arc<str> {
        Arc::clone(&self.names[name])
    }

    pub fn mention(&self, name: &str) -> Option<Mention> {
        self.mentions.get(&self.names.find(name)?).copied()
    }

    pub fn key(&mut self, name: &str) -> Property {
        let name = self.names.intern(name);
        Property { key: Key::Name(name), cell: self.constant(Value::String(name)) }
    }

    pub(super) fn key_of(&self, value: Value) -> Key {
        let index =
            |number: u32| if number < MAX_INDEX { Key::Index(number) } else { Key::AnyIndex };
        match value {
            Value::Integer(number) => index(number as u32),
            Value::String(name) => match self.names[name].bytes().next() {
                Some(b'0'..=b'9' | b'-') if let Ok(number) = self.names[name].parse::<f64>() => {
                    if number.fract() == 0.0 && number >= 0.0 {
                        index(number as u32)
                    } else {
                        Key::AnyIndex
                    }
                }
                _ => Key::Name(name),
            },
            Value::Symbol(name) => Key::Name(name),
            _ => Key::Any,
        }
    }

    /// Calls back with each key that the cell's values make.
    pub fn each_key(&mut self, keys: Cell, callback: impl Fn(&mut Flow, Property) + 'static) {
        const VAGUE: u32 = !kind::PRIMITIVES | kind::TEXT;
        self.watch(keys, move |flow, news| {
            for &value in news.values.iter().filter(|it| it.kind() & VAGUE == 0) {
                let cell = flow.constant(value);
                callback(flow, Property { key: flow.key_of(value), cell });
            }
            let words = [
                (kind::UNDEFINED, "undefined"),
                (kind::NULL, "null"),
                (kind::TRUE | kind::PRESENCE, "true"),
                (kind::FALSE | kind::PRESENCE, "false"),
            ];
            for (_, word) in words.into_iter().filter(|it| news.starts(it.0)) {
                let property = flow.key(word);
                callback(flow, property);
            }
            if news.starts(kind::NUMBER | kind::PRESENCE) {
                let cell = flow.of(kind::NUMBER);
                callback(flow, Property { key: Key::AnyIndex, cell });
            }
            if news.starts(VAGUE) {
                callback(flow, Property { key: Key::Any, cell: keys });
            }
        });
    }

    pub fn get(&mut self, objects: Cell, name: &str) -> Cell {
        let key = self.string(name);
        self.load(objects, key)
    }

    pub fn set(&mut self, objects: Cell, name: &str, value: Cell) {
        let property = self.key(name);
        self.store_property(objects, property, value);
    }

    pub fn load(&mut self, objects: Cell, keys: Cell) -> Cell {
        if self.is_constant[objects.index()]
            && self.is_constant[keys.index()]
            && let ([object], &[key]) = (self.values(objects), self.values(keys))
            && let (Some(object), key @ Key::Name(name)) = (object.object(), self.key_of(key))
            && name != Name::PROTO
        {
            return self.read_field(object, key);
        }
        let result = self.cell();
        self.each_key(keys, move |flow, property| {
            if !matches!(property.key, Key::Name(_)) {
                flow.raise(result, kind::UNDEFINED);
            }
            flow.load_into(objects, property, result);
        });
        result
    }

    /// What arrays and their like have under any number.
    pub fn elements(&mut self, objects: Cell) -> Cell {
        let (result, cell) = (self.cell(), self.of(kind::NUMBER));
        self.load_into(objects, Property { key: Key::AnyIndex, cell }, result);
        result
    }

    pub(super) fn load_into(&mut self, objects: Cell, property: Property, result: Cell) {
        if property.key == Key::Name(Name::PROTO) {
            let prototypes = self.prototypes(objects);
            return self.flow(prototypes, result);
        }
        self.watch(objects, move |flow, news| {
            for object in news.values.iter().filter_map(|it| it.object()) {
                let cell = flow.read_property(object, property);
                flow.flow(cell, result);
            }
            flow.read_others(objects, news, property, result);
        });
    }

    /// The families that have just come, less those of `kinds` that an unknown value stands for.
    fn families_beside_unknown(
        &self,
        cell: Cell,
        news: &News,
        kinds: u32,
    ) -> impl Iterator<Item = Family> + use<> {
        let escaped = self.escaped.kinds.filter(|_| self.kinds(cell) & kind::UNKNOWN != 0);
        let covered = escaped.map_or(0, |it| self.kinds(it)) & kinds & !kind::DATASET;
        families_of(news.kinds & !covered, news.before)
    }

    /// Reads the property from the values that are no object of a script.
    pub(super) fn read_others(
        &mut self,
        objects: Cell,
        news: &News,
        property: Property,
        result: Cell,
    ) {
        for family in
            self.families_beside_unknown(objects, news, kind::VIEWS | kind::FOREIGN | kind::STYLE)
        {
            self.read_family(family, objects, property, result);
        }
        if news.starts(kind::UNKNOWN) {
            let cell = self.read_unknown(property);
            self.flow(cell, result);
        }
    }

    pub(super) fn read_property(&mut self, object: ObjectId, property: Property) -> Cell {
        match property.key {
            Key::AnyIndex => self.gathered(object, Key::Items),
            Key::Any => {
                self.note_compared_keys(object, property.cell);
                self.gathered(object, Key::Values)
            }
            key => self.read_field(object, key),
        }
    }

    pub(super) fn read_field(&mut self, object: ObjectId, key: Key) -> Cell {
        let Key::Name(name) = key else { return self.field(object, key).cell };
        let field = self.field(object, key);
        let cell = field.cell;
        if !std::mem::replace(&mut field.is_read, true) {
            self.inherited(object, key);
            let (this, region) = (self.holding(object), self.heap[object].birth);
            self.access(name, Access { holder: object, this, cell, is_write: false, region });
        }
        cell
    }

    pub(super) fn read_family(
        &mut self,
        family: Family,
        this: Cell,
        property: Property,
        result: Cell,
    ) {
        let holder = self.family(family);
        let own = match property.key {
            Key::Name(Name::UNDEFINED | Name::NULL) => return self.raise(result, kind::UNDEFINED),
            key @ Key::Name(name) => {
                self.access(
                    name,
                    Access {
                        holder,
                        this,
                        cell: result,
                        is_write: false,
                        region: self.site.region,
                    },
                );
                self.inherited(holder, key)
            }
            // Only parsed data is an array that scripts add to.
            Key::Index(_) | Key::AnyIndex if family != Family::Data => Cell::EMPTY,
            _ => self.read_property(holder, property),
        };
        self.flow(own, result);
        let value = Rc::clone(&self.host).read(self, family, this, property);
        self.flow(value, result);
    }

    pub fn store(&mut self, objects: Cell, keys: Cell, value: Cell) {
        self.each_key(keys, move |flow, property| flow.store_property(objects, property, value));
    }

    pub fn store_property(&mut self, objects: Cell, property: Property, value: Cell) {
        if property.key == Key::Name(Name::PROTO) {
            return self.inherit(objects, value);
        }
        self.watch(objects, move |flow, news| {
            for object in news.values.iter().filter_map(|it| it.object()) {
                flow.write_property(object, property, value);
            }
            for family in flow.families_beside_unknown(
                objects,
                news,
                kind::NODE | kind::FOREIGN | kind::EVENT,
            ) {
                flow.write_family(family, objects, property, value);
            }
            if news.starts(kind::UNKNOWN) {
                flow.write_unknown(property, value);
            }
        });
    }

    pub(super) fn write_property(&mut self, object: ObjectId, property: Property, value: Cell) {
        let standard = self.heap[object].family.filter(|it| it.is_standard());
        match (property.key, standard) {
            // A polyfill is taken to follow the standard.
            (Key::Name(name), Some(family)) if self.host.knows(family, &self.names[name]) => {}
            (Key::Any, Some(_)) => self.escape(value),
            (key @ Key::Name(name), _) => {
                self.write_field(object, key, value);
                let field = self.field(object, key);
                let cell = field.cell;
                if !std::mem::replace(&mut field.is_written, true) {
                    let (this, region) = (self.holding(object), self.heap[object].birth);
                    self.access(
                        name,
                        Access { holder: object, this, cell, is_write: true, region },
                    );
                }
            }
            (key, _) => {
                self.write_field(object, key, value);
                if key == Key::Any {
                    let names = self.only(property.cell, kind::STRINGS | kind::VAGUE);
                    self.write_field(object, Key::VagueNames, names);
                    let field = self.field(object, key);
                    let values = field.cell;
                    if !std::mem::replace(&mut field.is_written, true) {
                        self.within(self.heap[object].birth, self.site.cause, |flow| {
                            flow.call_setters(object, values)
                        });
                    }
                }
            }
        }
    }

    pub(super) fn write_family(
        &mut self,
        family: Family,
        this: Cell,
        property: Property,
        value: Cell,
    ) {
        use Family::*;
        if matches!(family, String | Number | Pattern | Promise)
            || matches!(property.key, Key::Name(Name::UNDEFINED | Name::NULL))
        {
            return;
        }
        let holder = self.family(family);
        match property.key {
            key @ Key::Name(name) => {
                self.access(
                    name,
                    Access { holder, this, cell: value, is_write: true, region: self.site.region },
                );
                // What the host converts and keeps is read back through its own model.
                let is_converted = matches!(family, Style | Dataset)
                    || family == Node && self.host.knows(family, &self.names[name]);
                let kept = if is_converted { self.only(value, kind::FUNCTION) } else { value };
                self.write_field(holder, key, kept);
            }
            Key::Any if !matches!(family, Style | Dataset) => {
                let kept = if family == Node {
                    self.only(value, !kind::PRIMITIVES & !kind::VAGUE)
                } else {
                    value
                };
                self.write_property(holder, property, kept);
            }
            key if family == Data => self.write_field(holder, key, value),
            _ => {}
        }
        Rc::clone(&self.host).write(self, family, this, property, value);
    }

    pub fn delete(&mut self, objects: Cell, keys: Cell) {
        let undefined = self.of(kind::UNDEFINED);
        self.watch(objects, move |flow, news| {
            for object in news.values.iter().filter_map(|it| it.object()) {
                flow.each_key(keys, move |flow, Property { key, .. }| {
                    let cell = flow.field(object, key).cell;
                    flow.flow(undefined, cell);
                });
            }
            families_in(news)
                .for_each(|family| Rc::clone(&flow.host).delete(flow, family, objects, keys));
        });
    }

    /// Defines a property of new objects, as a literal or a class does.
    pub(super) fn define_property(&mut self, objects: Cell, keys: Cell, value: Cell) {
        let is_known = self.is_constant[keys.index()];
        self.each_key(keys, move |flow, property| {
            flow.each(objects, move |flow, object| match (object.object(), property.key) {
                (Some(object), key @ Key::Name(_)) if is_known => flow.define(object, key, value),
                (Some(object), _) => flow.write_property(object, property, value),
                (None, _) => {}
            });
        });
    }

    pub fn prototypes(&mut self, objects: Cell) -> Cell {
        let result = self.cell();
        self.raise(result, kind::NULL);
        self.watch(objects, move |flow, news| {
            for object in news.values.iter().filter_map(|it| it.object()) {
                flow.observe(object, move |flow, gain| {
                    if let Gain::Prototype(prototype) = gain {
                        flow.add(result, flow.value_of(prototype));
                    }
                });
            }
            for family in families_in(news) {
                let prototype = flow.prototype(family);
                flow.flow(prototype, result);
            }
            flow.raise(result, news.kinds & kind::UNKNOWN);
        });
        result
    }

    /// Whether the value is an array, and if so how many items it was born with.
    pub fn array_length(&self, value: Value) -> Option<Option<u32>> {
        match self.heap[value.object()?].shape {
            Shape::Array(length) => Some(length),
            _ => None,
        }
    }

    pub fn item_at(&mut self, array: Value, position: u32) -> Cell {
        array.object().map_or(Cell::EMPTY, |array| self.field(array, Key::Index(position)).cell)
    }

    /// Calls back once the array gets an item that it was not born with.
    pub fn when_grown(&mut self, array: Value, callback: impl Fn(&mut Flow) + 'static) {
        let (Some(object), Some(Some(length))) = (array.object(), self.array_length(array)) else {
            return callback(self);
        };
        let is_called = std::cell::Cell::new(false);
        self.observe(object, move |flow, gain| {
            let is_new = match gain {
                Gain::Key(Key::Index(index)) => index >= length,
                Gain::Key(key) => matches!(key, Key::Any | Key::AnyIndex | Key::Name(Name::LENGTH)),
                Gain::Prototype(_) => false,
            };
            if is_new && !is_called.replace(true) {
                callback(flow);
            }
        });
    }
}
