//! Going through the keys, values and items of objects, and copying their properties.

use std::rc::Rc;

use super::access::families_in;
use super::heap::Shape;
use super::kind;
use super::state::{Flow, Gain};
use super::value::{Family, Key, Name, ObjectId, Property, Value};
use crate::web::script::solver::Cell;
use crate::web::script::summary::NodeTerm;

/// One place in a script goes through this many properties one by one, and the rest escape.
const MAX_VISITED_PROPERTIES: usize = 1_000;

impl Flow {
    /// The field that gathers the object's items, values or names, and those that it inherits.
    pub(super) fn gathered(&mut self, object: ObjectId, which: Key) -> Cell {
        let field = self.field(object, which);
        let result = field.cell;
        if std::mem::replace(&mut field.is_read, true) {
            return result;
        }
        self.observe(object, move |flow, gain| {
            let part = match (gain, which) {
                (Gain::Prototype(prototype), _) if flow.heap[prototype].family.is_some() => return,
                (Gain::Prototype(prototype), _) => flow.gathered(prototype, which),
                (Gain::Key(Key::Name(Name::CONSTRUCTOR | Name::PROTOTYPE)), _) => return,
                (Gain::Key(key @ Key::Name(_)), Key::Values)
                | (
                    Gain::Key(key @ (Key::Index(_) | Key::AnyIndex | Key::Any)),
                    Key::Values | Key::Items,
                )
                | (Gain::Key(key @ Key::VagueNames), Key::Names) => flow.read_field(object, key),
                (Gain::Key(Key::Name(name)), Key::Names) => flow.constant(flow.key_value(name)),
                (Gain::Key(Key::Index(index)), Key::Names) => flow.string(&index.to_string()),
                (Gain::Key(Key::AnyIndex), Key::Names) => {
                    let number = flow.of(kind::NUMBER);
                    flow.concat(&[number])
                }
                _ => return,
            };
            flow.flow(part, result);
        });
        result
    }

    fn key_value(&self, name: Name) -> Value {
        if self.names[name].starts_with("@@") { Value::Symbol(name) } else { Value::String(name) }
    }

    pub fn symbol(&mut self, description: &str) -> Cell {
        let name = self.names.intern(&format!("@@{description}"));
        self.constant(Value::Symbol(name))
    }

    /// What `for … in` gives.
    pub fn keys(&mut self, objects: Cell) -> Cell {
        let result = self.cell();
        self.watch(objects, move |flow, news| {
            for object in news.values.iter().filter_map(|it| it.object()) {
                let names = flow.gathered(object, Key::Names);
                flow.flow(names, result);
            }
            for family in families_in(news) {
                let holder = flow.family(family);
                let names = [
                    Rc::clone(&flow.host).keys(flow, family, objects),
                    flow.gathered(holder, Key::Names),
                ];
                names.into_iter().for_each(|names| flow.flow(names, result));
            }
            if news.starts(kind::UNKNOWN) {
                flow.enter_unfollowed();
                flow.raise(result, kind::UNKNOWN);
            }
        });
        result
    }

    /// The values of all the objects' properties.
    pub fn property_values(&mut self, objects: Cell) -> Cell {
        let (result, cell) = (self.cell(), self.keys(objects));
        let objects = self.only(objects, !kind::PRIMITIVES);
        self.load_into(objects, Property { key: Key::Any, cell }, result);
        result
    }

    /// What `for … of` gives.
    pub fn items(&mut self, iterables: Cell) -> Cell {
        let result = self.elements(iterables);
        self.each(iterables, move |flow, value| {
            if let Value::Object(object) = value
                && matches!(flow.heap[object].shape, Shape::Plain)
            {
                let iterable = flow.holding(object);
                for name in ["iterator", "asyncIterator"] {
                    let key = flow.symbol(name);
                    let iterator = flow.call_method(iterable, key, [].into());
                    let next = flow.string("next");
                    let step = flow.call_method(iterator, next, [].into());
                    let item = flow.get(step, "value");
                    flow.flow(item, result);
                }
            }
        });
        result
    }

    /// Calls back with each property that the sources have, and its values. Properties of one name
    /// come together, so the work is the sum of the sources' sizes and not a product.
    pub fn each_property(
        &mut self,
        sources: Cell,
        with_inherited: bool,
        callback: impl Fn(&mut Flow, Property, Cell) + 'static,
    ) {
        let relay = self.allocate(Shape::Plain, None);
        self.watch(sources, move |flow, news| {
            for source in news.values.iter().filter_map(|it| it.object()) {
                flow.relay(source, source, relay, if with_inherited { 3 } else { 0 });
            }
            // Of the own properties of these, only those that scripts add are worth copying.
            let inheriting = if with_inherited {
                0
            } else {
                kind::NODE | kind::EVENT | kind::SCRIPT | kind::WINDOW
            };
            for family in families_in(news).filter(|it| {
                !with_inherited && matches!(it, Family::Node | Family::Event | Family::Window)
            }) {
                let holder = flow.family(family);
                flow.relay(holder, holder, relay, 0);
            }
            let vague = !(kind::TOKENS | kind::PRIMITIVES | kind::PROMISE | inheriting);
            if news.starts(vague) {
                let others = flow.only(sources, vague);
                let (names, values) = (flow.keys(others), flow.property_values(others));
                flow.write_field(relay, Key::VagueNames, names);
                flow.write_field(relay, Key::Any, values);
            }
        });
        let has_given_up = std::cell::Cell::new(false);
        self.observe(relay, move |flow, gain| {
            let Gain::Key(key) = gain else { return };
            let cell = match key {
                Key::Name(name) => flow.constant(flow.key_value(name)),
                Key::Index(index) => flow.constant(Value::Integer(index as i32)),
                Key::AnyIndex => flow.of(kind::NUMBER),
                Key::Any => flow.field(relay, Key::VagueNames).cell,
                _ => return,
            };
            let values = flow.field(relay, key).cell;
            let count = flow.visited_properties.entry(flow.site.cause).or_default();
            *count += 1;
            if *count <= MAX_VISITED_PROPERTIES.saturating_mul(flow.effort.max(1)) {
                return callback(flow, Property { key, cell }, values);
            }
            [cell, values].into_iter().for_each(|it| flow.escape(it));
            if !has_given_up.replace(true) {
                let unknown = flow.of(kind::UNKNOWN);
                callback(flow, Property { key: Key::Any, cell: unknown }, unknown);
            }
        });
    }

    /// Relays the keys of `holder`, which is `source` or one of its prototypes.
    fn relay(&mut self, source: ObjectId, holder: ObjectId, relay: ObjectId, depth: usize) {
        self.observe(holder, move |flow, gain| match gain {
            Gain::Key(Key::Getter(_) | Key::Setter(_)) => {}
            Gain::Key(Key::Name(Name::CONSTRUCTOR | Name::PROTOTYPE)) => {}
            Gain::Key(key) => {
                let owner = if matches!(key, Key::Name(_)) { source } else { holder };
                let values = flow.read_field(owner, key);
                flow.write_field(relay, key, values);
            }
            Gain::Prototype(next) if depth > 0 && flow.heap[next].family.is_none() => {
                flow.relay(source, next, relay, depth - 1);
            }
            Gain::Prototype(_) => {}
        });
    }

    pub fn copy_properties(&mut self, targets: Cell, sources: Cell, with_inherited: bool) {
        self.each_property(sources, with_inherited, move |flow, property, values| {
            flow.store_property(targets, property, values);
        });
    }

    /// `objects[key] = sources[key]`, where each key keeps its own value.
    pub(super) fn transfer(&mut self, objects: Cell, keys: Cell, sources: Cell) {
        self.each_key(keys, move |flow, property| {
            if property.key == Key::Any {
                flow.copy_properties(objects, sources, true);
            } else if flow.kinds(keys) & (kind::TEXT | kind::VAGUE) == 0 {
                let value = flow.load(sources, property.cell);
                flow.store_property(objects, property, value);
            }
        });
    }

    /// Gives the value to every setter of the object, for a write whose key is not known.
    pub(super) fn call_setters(&mut self, object: ObjectId, value: Cell) {
        const MAX_DEPTH: usize = 3;
        if self.heap[object].family.is_none_or(|it| it == Family::Node) {
            self.call_setters_of(object, object, value, MAX_DEPTH);
        }
    }

    fn call_setters_of(&mut self, object: ObjectId, holder: ObjectId, value: Cell, depth: usize) {
        self.observe(holder, move |flow, gain| match gain {
            Gain::Key(key @ Key::Setter(_)) => {
                let this = match flow.heap[object].family {
                    Some(_) => flow.with_nodes(kind::NODE, NodeTerm::Any),
                    None => flow.holding(object),
                };
                let setters = flow.field(holder, key).cell;
                flow.call(setters, this, [value]);
            }
            Gain::Prototype(next) if depth > 0 && flow.heap[next].family.is_none() => {
                flow.call_setters_of(object, next, value, depth - 1);
            }
            _ => {}
        });
    }
}
