//! Making objects, and what flows between their fields.

use std::rc::Rc;

use super::frames::Closure;
use super::heap::{Access, Exposure, Field, Shape};
use super::kind;
use super::state::{Call, Flow, Gain, Model, Site};
use super::value::{Arguments, Family, Key, Name, ObjectId, Value};
use crate::web::script::solver::Cell;
use crate::web::script::summary::Region;

impl Flow {
    pub(super) fn allocate(&mut self, shape: Shape, family: Option<Family>) -> ObjectId {
        let prototype = family.map(|family| self.family(family));
        self.heap.allocate(shape, self.site.region, prototype)
    }

    pub(super) fn value_of(&self, object: ObjectId) -> Value {
        match self.heap[object].shape {
            Shape::Closure(_) | Shape::Native(_) => Value::Function(object),
            Shape::Plain | Shape::Array(_) => Value::Object(object),
        }
    }

    pub(super) fn holding(&mut self, object: ObjectId) -> Cell {
        self.constant(self.value_of(object))
    }

    /// The object that has the family's members, and what scripts add to them.
    pub(super) fn family(&mut self, family: Family) -> ObjectId {
        if let Some(&known) = self.heap.families.get(&family) {
            return known;
        }
        let prototype = (family != Family::Object).then(|| self.family(Family::Object));
        let object = self.heap.allocate(Shape::Plain, Region::ALWAYS, prototype);
        self.heap[object].family = Some(family);
        self.heap.families.insert(family, object);
        object
    }

    pub fn prototype(&mut self, family: Family) -> Cell {
        let object = self.family(family);
        self.holding(object)
    }

    /// A new object that inherits from the family.
    pub fn object(&mut self, family: Family) -> Cell {
        let shape = if family == Family::Array { Shape::Array(None) } else { Shape::Plain };
        let object = self.allocate(shape, Some(family));
        self.holding(object)
    }

    /// A new object without a prototype.
    pub fn bare_object(&mut self) -> Cell {
        let object = self.allocate(Shape::Plain, None);
        self.holding(object)
    }

    pub fn record(&mut self, properties: &[(&str, Cell)]) -> Cell {
        let object = self.allocate(Shape::Plain, Some(Family::Object));
        for &(name, value) in properties {
            let name = self.names.intern(name);
            self.define(object, Key::Name(name), value);
        }
        self.holding(object)
    }

    /// An array of any number of these items.
    pub fn array_of(&mut self, items: Cell) -> Cell {
        let array = self.allocate(Shape::Array(None), Some(Family::Array));
        self.write_field(array, Key::AnyIndex, items);
        self.holding(array)
    }

    /// An array of the arguments from position `first` on.
    pub fn array(&mut self, arguments: &Arguments, first: usize) -> Cell {
        let length =
            arguments.spread.is_none().then(|| arguments.fixed.len().saturating_sub(first) as u32);
        let array = self.allocate(Shape::Array(length), Some(Family::Array));
        self.fill(array, arguments, first);
        self.holding(array)
    }

    pub(super) fn fill(&mut self, array: ObjectId, arguments: &Arguments, first: usize) {
        for (position, &item) in (0..).zip(arguments.fixed.iter().skip(first)) {
            self.write_field(array, Key::Index(position), item);
        }
        if let Some(spread) = arguments.spread {
            let items = self.items(spread);
            self.write_field(array, Key::AnyIndex, items);
        }
    }

    /// A function with this model. With a family it has members, as `Object` has `keys`.
    pub fn native(&mut self, name: &str, family: Option<Family>, model: Model) -> Cell {
        let cell = self.within(Region::ALWAYS, self.site.cause, |flow| flow.function(name, model));
        if let Value::Function(object) = self.values(cell)[0] {
            self.heap[object].family = family;
        }
        cell
    }

    pub fn function(
        &mut self,
        name: &str,
        model: impl Fn(&mut Flow, &Call) -> Cell + 'static,
    ) -> Cell {
        self.natives.push((Rc::new(model), name.into()));
        let shape = Shape::Native(self.natives.len() as u32 - 1);
        let object = self.allocate(shape, Some(Family::Function));
        self.holding(object)
    }

    /// The name of a function of the host.
    pub fn native_name(&self, value: Value) -> Option<&str> {
        let Shape::Native(model) = self.heap[value.object()?].shape else { return None };
        Some(&self.natives[model as usize].1)
    }

    pub(super) fn field(&mut self, object: ObjectId, key: Key) -> &mut Field {
        if !self.heap.fields.contains_key(&(object, key)) {
            self.add_field(object, key);
        }
        self.heap.fields.get_mut(&(object, key)).expect("the field was just added")
    }

    fn add_field(&mut self, object: ObjectId, key: Key) {
        let cell = self.cell();
        let (is_own, is_innate, is_inherited, is_read, is_written) = Default::default();
        let field = Field { cell, is_own, is_innate, is_inherited, is_read, is_written };
        self.heap.fields.insert((object, key), field);
        let covers = |wildcard, key| match wildcard {
            Key::Any => matches!(key, Key::Name(_) | Key::Index(_) | Key::AnyIndex),
            _ => wildcard == Key::AnyIndex && matches!(key, Key::Index(_)),
        };
        if matches!(key, Key::Any | Key::AnyIndex) {
            self.heap[object].has_wildcard = true;
            for other in self.heap[object].keys.clone().into_iter().filter(|&it| covers(key, it)) {
                self.flow(cell, self.heap.fields[&(object, other)].cell);
            }
        }
        for wildcard in [Key::Any, Key::AnyIndex] {
            if self.heap[object].has_wildcard
                && covers(wildcard, key)
                && let Some(field) = self.heap.fields.get(&(object, wildcard))
            {
                self.flow(field.cell, cell);
            }
        }
        self.heap[object].keys.push(key);
        if self.heap[object].exposure == Exposure::Escaped {
            self.taint(object, key);
        }
        if let (Shape::Closure(closure), Key::Name(name)) = (self.heap[object].shape, key) {
            self.add_function_property(object, closure, name);
        }
    }

    fn add_function_property(&mut self, function: ObjectId, closure: Closure, name: Name) {
        if name == Name::PROTOTYPE {
            let base = self.family(Family::Object);
            let prototype = self.heap.allocate(Shape::Plain, self.heap[function].birth, Some(base));
            let [constructor, value] = [function, prototype].map(|it| self.holding(it));
            self.define(prototype, Key::Name(Name::CONSTRUCTOR), constructor);
            self.define(function, Key::Name(name), value);
        } else if name == Name::NAME {
            let program = self.frames.program(closure.function.script);
            if let Some(own) = program.functions[closure.function.number as usize].name {
                let (own, field) = (
                    self.string(&program.strings[own as usize]),
                    self.field(function, Key::Name(name)),
                );
                field.is_innate = true;
                let cell = field.cell;
                self.flow(own, cell);
            }
        }
    }

    /// Gives the object a property from its start.
    pub(super) fn define(&mut self, object: ObjectId, key: Key, value: Cell) {
        self.field(object, key).is_innate = true;
        self.write_field(object, key, value);
    }

    pub(super) fn write_field(&mut self, object: ObjectId, key: Key, value: Cell) {
        let field = self.field(object, key);
        let (cell, was_own) = (field.cell, std::mem::replace(&mut field.is_own, true));
        self.flow(value, cell);
        if !was_own {
            // `instanceof` calls this with any value.
            if matches!(key, Key::Name(name) if &*self.names[name] == "@@hasInstance") {
                self.enter_unfollowed();
                let nodes = self.of(kind::NODE);
                [cell, nodes].into_iter().for_each(|it| self.escape(it));
            }
            self.announce(object, Gain::Key(key));
            self.expose_field(object, key);
        }
    }

    fn announce(&mut self, object: ObjectId, gain: Gain) {
        self.gains.extend(self.heap[object].observers.iter().map(|&observer| (observer, gain)));
    }

    /// Calls back with each own key and each prototype that the object has or gets.
    pub(super) fn observe(
        &mut self,
        object: ObjectId,
        observer: impl Fn(&mut Flow, Gain) + 'static,
    ) {
        let number = self.observers.len() as u32;
        self.observers.push((self.site, Rc::new(observer)));
        self.heap[object].observers.push(number);
        let keys = self.heap.own_keys(object).into_iter().map(Gain::Key);
        let prototypes = self.heap[object].prototypes.iter().copied().map(Gain::Prototype);
        self.gains.extend(keys.chain(prototypes).map(|gain| (number, gain)));
    }

    /// The field, with what the object inherits under that key.
    pub(super) fn inherited(&mut self, object: ObjectId, key: Key) -> Cell {
        let field = self.field(object, key);
        let cell = field.cell;
        if field.is_innate || std::mem::replace(&mut field.is_inherited, true) {
            return cell;
        }
        if let (Some(family), Key::Name(name)) = (self.heap[object].family, key) {
            let (host, name) = (Rc::clone(&self.host), self.names[name].clone());
            let member = self
                .within(Region::ALWAYS, self.site.cause, |flow| host.member(flow, family, &name));
            // Some browser may lack even a standard member.
            self.raise(cell, kind::UNDEFINED);
            if let Some(member) = member {
                self.flow(member, cell);
                // A custom element may have a member of the same name as another kind of element's.
                if family != Family::Node {
                    return cell;
                }
            }
        }
        if matches!(key, Key::Name(_)) && self.heap[object].prototypes.is_empty() {
            self.raise(cell, kind::UNDEFINED);
        }
        for prototype in self.heap[object].prototypes.clone() {
            let from = self.inherited(prototype, key);
            self.flow(from, cell);
        }
        cell
    }

    pub(super) fn add_prototype(&mut self, object: ObjectId, prototype: ObjectId) {
        if object == prototype || self.heap[object].prototypes.contains(&prototype) {
            return;
        }
        self.heap[object].prototypes.push(prototype);
        for key in self.heap[object].keys.clone() {
            let Field { cell, is_inherited, .. } = self.heap.fields[&(object, key)];
            if is_inherited {
                let from = self.inherited(prototype, key);
                self.flow(from, cell);
            }
        }
        self.announce(object, Gain::Prototype(prototype));
        if self.heap[object].exposure > Exposure::Hidden {
            self.expose(prototype, Exposure::Readable);
        }
    }

    pub fn inherit(&mut self, objects: Cell, prototypes: Cell) {
        self.each(objects, move |flow, value| {
            let Some(object) = value.object() else { return };
            flow.watch(prototypes, move |flow, news| {
                news.values
                    .iter()
                    .filter_map(|it| it.object())
                    .for_each(|it| flow.add_prototype(object, it));
                // What the host or unknown code provides may have any member.
                let opaque = news.kinds & (kind::UNKNOWN | kind::FOREIGN);
                if opaque != 0 {
                    let (stand_in, opaque) = (flow.allocate(Shape::Plain, None), flow.of(opaque));
                    let members = flow.elements(opaque);
                    let cell = flow.field(stand_in, Key::Any).cell;
                    flow.flow(members, cell);
                    flow.add_prototype(object, stand_in);
                }
                if news.starts(kind::JQUERY) {
                    let jquery = flow.family(Family::JQuery);
                    flow.add_prototype(object, jquery);
                }
            });
        });
    }

    /// Calls the property's accessors for this access, as soon as some object has any by that name.
    pub(super) fn access(&mut self, name: Name, access: Access) {
        match self.heap.accesses.entry(name).or_insert_with(|| Some(Vec::new())) {
            Some(waiting) => waiting.push(access),
            None => self.call_accessors(name, access),
        }
    }

    fn call_accessors(
        &mut self,
        name: Name,
        Access { holder, this, cell, is_write, region }: Access,
    ) {
        let outer = self.site;
        self.site = Site { region, activation: None, ..outer };
        let accessors =
            self.inherited(holder, if is_write { Key::Setter(name) } else { Key::Getter(name) });
        let accessors = self.only(accessors, kind::FUNCTION | kind::UNKNOWN);
        if is_write {
            self.call(accessors, this, [cell]);
        } else {
            let value = self.call(accessors, this, []);
            self.flow(value, cell);
        }
        self.site = outer;
    }

    pub fn define_accessor(&mut self, objects: Cell, keys: Cell, functions: Cell, is_setter: bool) {
        self.each_key(keys, move |flow, property| {
            flow.watch(objects, move |flow, news| {
                for object in news.values.iter().filter_map(|it| it.object()) {
                    match property.key {
                        Key::Name(name) => flow.add_accessor(object, name, functions, is_setter),
                        _ => {
                            let this = flow.holding(object);
                            flow.call_vague_accessor(this, property.cell, functions, is_setter);
                        }
                    }
                }
                if news.starts(!kind::TOKENS & !kind::PRIMITIVES) {
                    let others = flow.only(objects, !kind::TOKENS);
                    flow.call_vague_accessor(others, property.cell, functions, is_setter);
                }
            });
        });
    }

    fn add_accessor(&mut self, object: ObjectId, name: Name, functions: Cell, is_setter: bool) {
        self.define(
            object,
            if is_setter { Key::Setter(name) } else { Key::Getter(name) },
            functions,
        );
        self.write_field(object, Key::Name(name), Cell::EMPTY);
        let hides_inherited = !is_setter && self.heap[object].family.is_none();
        self.field(object, Key::Name(name)).is_innate |= hides_inherited;
        let waiting = self.heap.accesses.insert(name, None).flatten().unwrap_or_default();
        waiting.into_iter().for_each(|access| self.call_accessors(name, access));
    }

    /// An accessor that no access will find is called at once.
    fn call_vague_accessor(&mut self, this: Cell, keys: Cell, functions: Cell, is_setter: bool) {
        self.when(functions, kind::FUNCTION | kind::UNKNOWN, move |flow| {
            if is_setter {
                let values = flow.load(this, keys);
                flow.call(functions, this, [values]);
            } else {
                let value = flow.call(functions, this, []);
                flow.store(this, keys, value);
            }
        });
    }
}
