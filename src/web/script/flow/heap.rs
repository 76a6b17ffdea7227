//! Objects, and the cells of their properties.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::activation::ActivationId;
use super::{CellId, Flow, ObjectId, ScriptId, Site, Value, Values};
use crate::web::script::builtin::Family;
use crate::web::text::{Hole, TextId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Plain,
    Array,
    Promise,
    /// Parsed from text that is only partly known, so an object or an array.
    Data,
    Closure {
        function: u32,
        scope: ActivationId,
    },
    /// From `bind`. Its parts are slots of this other object.
    Bound(ObjectId),
    /// A function of the browser's that works on this other object, as `resolve` does.
    Callback(Slot, ObjectId),
    /// A function made from text that is only partly known.
    Compiled(TextId),
    RegExp {
        source: TextId,
        flags: TextId,
    },
    /// One of the browser's or jQuery's own.
    Builtin(Family),
    /// Several functions as one.
    Pool,
}

/// State that scripts cannot name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Prototype,
    /// What a promise gives.
    Result,
    /// Where a map keeps its values.
    Store,
    /// The elements that a custom element's class makes.
    Instances,
    /// What the functions of a pool return.
    Returned,
    /// A map's keys, a bound function's target, or a callback that is called later.
    Subject,
    Receiver,
    Arguments,
    /// What the functions of a pool are called on, and with.
    Caller,
    Argument(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Name(TextId),
    /// Feeds every property: what is stored under names that are not known.
    AnyWrite,
    /// Feeds every numbered property.
    IndexWrite,
    /// Fed by every property.
    AnyRead,
    /// Fed by every numbered property.
    IndexRead,
    /// Woken when the object gets a new name.
    Names,
    Slot(Slot),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The `prototype` of a function, from which no instance inherits yet.
    Prototype,
    Inherited,
    Other,
}

pub(super) struct Object {
    pub kind: Kind,
    pub script: ScriptId,
    /// Tells apart the instructions that make objects, whatever their activation.
    pub origin: u64,
    pub cells: Vec<(Key, CellId)>,
    /// The names stored, which may have holes.
    pub names: Vec<TextId>,
    /// The pool that it has joined. That of a pool is itself.
    pub pool: Option<ObjectId>,
    /// The cells of `AnyWrite`, `IndexWrite`, `AnyRead` and `IndexRead`, which new cells must join.
    hubs: [Option<CellId>; 4],
    prototype: Option<CellId>,
    is_prototype_made: bool,
    pub has_escaped: bool,

    pub role: Role,
    /// The fewest items with which this array was made.
    pub shortest: Option<u8>,
    /// The first object in which this function was stored.
    pub home: Option<ObjectId>,
}

#[derive(Default)]
pub(super) struct Heap {
    pub objects: Vec<Object>,
    cells: FxHashMap<(ObjectId, Key), CellId>,
    made: FxHashMap<Site, ObjectId>,

    /// By family.
    builtins: Vec<Option<ObjectId>>,
    /// Every name that is stored in any object.
    pub stored_names: FxHashSet<TextId>,
    /// Woken when a name is first stored.
    name_signals: FxHashMap<TextId, CellId>,
    /// The names that some object has a getter or a setter for.
    pub accessors: FxHashSet<TextId>,
    pub has_vague_accessors: bool,
}

const HUBS: [Key; 4] = [Key::AnyWrite, Key::IndexWrite, Key::AnyRead, Key::IndexRead];

impl Flow<'_> {
    pub fn kind(&self, object: ObjectId) -> Kind {
        self.heap.objects[object.0 as usize].kind
    }

    pub(super) fn object_mut(&mut self, object: ObjectId) -> &mut Object {
        &mut self.heap.objects[object.0 as usize]
    }

    pub fn new_object(&mut self, kind: Kind, prototype: Option<Family>) -> ObjectId {
        let object = ObjectId(self.heap.objects.len() as u32);
        let (cells, names, script) = (Vec::new(), Vec::new(), self.here.script);
        let origin = self.instruction_number();
        self.heap.objects.push(Object {
            kind,
            script,
            origin,
            cells,
            names,
            pool: None,
            hubs: [None; 4],
            prototype: None,
            is_prototype_made: false,
            has_escaped: false,

            role: Role::Other,
            shortest: None,
            home: None,
        });
        if let Some(family) = prototype {
            let prototype = Value::Object(self.builtin(family));
            self.add_to(object, Key::Slot(Slot::Prototype), &prototype.into());
        }
        object
    }

    /// The object that the present task makes in this role.
    pub fn make(&mut self, role: impl Hash, kind: Kind, prototype: Option<Family>) -> ObjectId {
        let site = self.site(&role);
        self.heap.made.get(&site).copied().filter(|&made| self.kind(made) == kind).unwrap_or_else(
            || {
                let object = self.new_object(kind, prototype);
                let own = self.object_mut(object);
                own.origin = FxBuildHasher.hash_one((own.origin, role));
                self.heap.made.insert(site, object);
                object
            },
        )
    }

    pub fn builtin(&mut self, family: Family) -> ObjectId {
        self.heap.builtins.resize(Family::COUNT, None);
        self.heap.builtins[family as usize].unwrap_or_else(|| {
            let object = self.new_object(Kind::Builtin(family), family.inherits());
            self.heap.builtins[family as usize] = Some(object);
            object
        })
    }

    /// The cell of a property. One that is made here starts out absent.
    pub fn cell(&mut self, object: ObjectId, key: Key) -> CellId {
        self.cell_starting(object, key, matches!(key, Key::Name(_)))
    }

    fn cell_starting(&mut self, object: ObjectId, key: Key, absent: bool) -> CellId {
        let object = self.canonical(object);
        if let Some(cell) = self.existing_cell(object, key) {
            return cell;
        }
        let cell = self.new_cell();
        let pool = self.object_mut(object).pool;
        // What one member of a pool has, another may lack.
        if absent || pool.is_some() && matches!(key, Key::Name(_)) {
            self.cells[cell].values.insert(Value::Absent);
        }
        self.cells[cell].is_listing = key == Key::AnyRead;
        let own = self.object_mut(object);
        own.cells.push((key, cell));
        match (key, HUBS.iter().position(|&hub| hub == key)) {
            (Key::Slot(Slot::Prototype), _) => own.prototype = Some(cell),
            (_, Some(hub)) => {
                own.hubs[hub] = Some(cell);
                for other in own.cells.clone() {
                    self.join((key, cell), other);
                }
            }
            _ => {
                let hubs = own.hubs;
                self.heap.cells.insert((object, key), cell);
                for (hub, hub_cell) in HUBS.into_iter().zip(hubs) {
                    hub_cell
                        .into_iter()
                        .for_each(|hub_cell| self.join((hub, hub_cell), (key, cell)));
                }
            }
        }
        cell
    }

    fn existing_cell(&self, object: ObjectId, key: Key) -> Option<CellId> {
        let own = &self.heap.objects[object.0 as usize];
        match key {
            Key::Slot(Slot::Prototype) => own.prototype,
            Key::AnyWrite => own.hubs[0],
            Key::IndexWrite => own.hubs[1],
            Key::AnyRead => own.hubs[2],
            Key::IndexRead => own.hubs[3],
            _ => self.heap.cells.get(&(object, key)).copied(),
        }
    }

    /// Connects two cells of one object if one feeds the other.
    fn join(&mut self, one: (Key, CellId), other: (Key, CellId)) {
        for ((from, from_cell), (to, to_cell)) in [(one, other), (other, one)] {
            let feeds = match (from, to) {
                (Key::AnyWrite | Key::IndexWrite, Key::AnyRead | Key::IndexRead)
                | (Key::AnyWrite, Key::Name(_)) => true,
                // These two are never enumerated, and would lead everywhere.
                (Key::Name(name), Key::AnyRead) => {
                    !matches!(&self.dom.texts[name], "prototype" | "constructor")
                }
                (Key::IndexWrite, Key::Name(name)) | (Key::Name(name), Key::IndexRead) => {
                    self.is_numeric(name)
                }
                _ => false,
            };
            if feeds {
                self.feed(from_cell, to_cell);
            }
        }
    }

    pub fn is_numeric(&self, name: TextId) -> bool {
        let digits = self.dom.texts[name].trim_start_matches('-');
        digits.starts_with(|c: char| c.is_ascii_digit())
            && digits.bytes().all(|b| b.is_ascii_digit() || b == b'.')
    }

    pub fn get(&mut self, object: ObjectId, key: Key) -> Values {
        let cell = self.cell(object, key);
        self.read(cell)
    }

    /// What any of the objects among the values has under the key.
    pub fn get_all(&mut self, values: &Values, key: Key) -> Values {
        values.objects().fold(Values::new(), |all, object| all.union(&self.get(object, key)))
    }

    pub fn add_to(&mut self, object: ObjectId, key: Key, values: &Values) {
        if self.object_mut(object).role == Role::Prototype {
            for value in values.iter() {
                if let Value::Function(method) | Value::Getter(method) | Value::Setter(method) =
                    value
                {
                    self.object_mut(method).home.get_or_insert(object);
                }
            }
        }
        let cell = self.stored_cell(object, key);
        self.add(cell, values);
    }

    /// The cell of a property that is being given a value.
    pub fn stored_cell(&mut self, object: ObjectId, key: Key) -> CellId {
        let cell = self.cell(object, key);
        if !std::mem::replace(&mut self.cells[cell].is_stored, true) {
            match key {
                Key::Name(name) => self.list_name(object, name),
                Key::IndexWrite => {
                    let number = self.dom.texts.hole(Hole::Number);
                    self.list_name(object, number);
                }
                _ => {}
            }
        }
        cell
    }

    /// Gives the object a property that it has from the start, and so hides the prototype's.
    pub fn define(&mut self, object: ObjectId, name: TextId, values: &Values) {
        self.cell_starting(object, Key::Name(name), false);
        self.add_to(object, Key::Name(name), values);
    }

    pub fn define_named(&mut self, object: ObjectId, name: &str, values: &Values) {
        let name = self.dom.texts.intern(name);
        self.define(object, name, values);
    }

    pub fn list_name(&mut self, object: ObjectId, name: TextId) {
        let object = self.canonical(object);
        if self.dom.texts.is_exact(name) {
            if self.heap.stored_names.insert(name)
                && let Some(&signal) = self.heap.name_signals.get(&name)
            {
                self.wake(signal);
            }
        } else if self.heap.objects[object.0 as usize].names.contains(&name) {
            return;
        }
        self.object_mut(object).names.push(name);
        if let Some(signal) = self.existing_cell(object, Key::Names) {
            self.wake(signal);
        }
    }

    /// The object's own names, which may have holes.
    pub fn names(&mut self, object: ObjectId) -> Vec<TextId> {
        let object = self.canonical(object);
        let signal = self.cell(object, Key::Names);
        self.watch(signal);
        self.object_mut(object).names.clone()
    }

    /// Whether any script stores a property of this name in any object.
    pub fn is_ever_stored(&mut self, name: TextId) -> bool {
        let is_stored = self.heap.stored_names.contains(&name);
        if !is_stored {
            let signal = *self.heap.name_signals.entry(name).or_insert_with(|| self.cells.add());
            self.watch(signal);
        }
        is_stored
    }

    /// Whether it is a script's function, which has a `prototype`.
    pub(super) fn has_prototype(&self, object: ObjectId) -> bool {
        matches!(self.kind(object), Kind::Closure { .. } | Kind::Pool)
    }

    /// Gives a closure its `prototype`, which is made only once it is wanted.
    pub(super) fn give_prototype(&mut self, function: ObjectId) {
        let function = self.canonical(function);
        if std::mem::replace(&mut self.object_mut(function).is_prototype_made, true) {
            return;
        }
        let prototype = self.new_object(Kind::Plain, Some(Family::Object));
        let Object { script, origin, .. } = *self.object_mut(function);
        let own = self.object_mut(prototype);
        (own.script, own.origin, own.role) = (script, !origin, Role::Prototype);
        self.define_named(prototype, "constructor", &Value::Function(function).into());
        self.object_mut(function).home = None;
        self.define_named(function, "prototype", &Value::Object(prototype).into());
    }
}
