//! Going through all the keys or items of a value, and copying them.

use super::{Arguments, Flow, Key, Kind, Name, ObjectId, Value, Values, View};
use crate::web::script::builtin::Family;
use crate::web::text::{Hole, TextId};

/// Items past this position are not told apart.
const MAX_POSITIONS: usize = 12;

impl Flow<'_> {
    /// The keys of the values, and with `inherited` those of their prototypes.
    pub fn keys(&mut self, values: &Values, inherited: bool) -> Values {
        let mut keys = Vec::new();
        for value in values.iter() {
            match value {
                Value::Object(object) | Value::Function(object) => {
                    let owners = if inherited { self.chain(object) } else { vec![object] };
                    for owner in owners {
                        keys.extend(self.own_keys(owner).into_iter().map(Value::Text));
                    }
                }
                Value::Nodes(View::Dataset, marker) => {
                    keys.extend(self.dataset_keys(marker).iter())
                }
                Value::Nodes(View::Node, _) => keys.push(Value::Opaque),
                Value::Nodes(..) | Value::Text(_) => {
                    keys.push(Value::Text(self.dom.texts.hole(Hole::Number)))
                }
                _ if value.is_vague() => keys.push(value),
                _ => {}
            }
        }
        keys.into_iter().collect()
    }

    fn own_keys(&mut self, object: ObjectId) -> Vec<TextId> {
        let mut names = self.names(object);
        let is_function = self.has_prototype(object);
        names.retain(|&name| !(is_function && &self.dom.texts[name] == "prototype"));
        if self.kind(object) == Kind::Builtin(Family::Window) {
            names.push(self.dom.texts.hole(Hole::Idle));
        }
        names
    }

    /// What iterating over the values gives, or indexing them.
    pub fn items(&mut self, values: &Values) -> Values {
        let mut items = Values::new();
        for value in values.iter() {
            match value {
                Value::Object(object) | Value::Function(object) => {
                    items.add(
                        &self
                            .get(object, Key::IndexRead)
                            .filter(|it| !matches!(it, Value::Getter(_) | Value::Setter(_))),
                    );
                    if self.kind(object) != Kind::Array {
                        items.add(&self.iterated(value));
                    }
                }
                Value::Text(text) if text != TextId::EMPTY => items.add(&self.characters(text)),
                Value::Nodes(view, marker) => items.add(&self.items_of_nodes(view, marker)),
                Value::Opaque | Value::Outside => {
                    items.add(&self.load_from_host(value, Name::Index))
                }
                Value::Idle | Value::Unknown(_) => items.extend([value]),
                _ => {}
            }
        }
        items
    }

    /// The items of an object with an iterator of its own.
    fn iterated(&mut self, iterable: Value) -> Values {
        let symbol = self.dom.texts.intern("@@iterator");
        if !self.is_ever_stored(symbol) {
            return Values::new();
        }
        let (this, none) = (iterable.into(), Arguments::default());
        let makers = self
            .load_one(iterable, Name::Exact(symbol))
            .filter(|it| matches!(it, Value::Function(_)));
        let iterators = self.case(symbol, |flow| flow.call(&makers, &this, &none));
        let steps = self.case(symbol, |flow| flow.call_named(&iterators, "next", &none));
        self.load_named(&steps, "value")
    }

    /// The items of the values as arguments, each in its own position where that is known.
    pub fn spread_items(&mut self, values: &Values) -> Arguments {
        let is_array = |flow: &Self, value: Value| {
            value.object().is_some_and(|it| flow.kind(it) == Kind::Array)
        };
        let arrays = values.filter(|value| is_array(self, value));
        let mut arguments =
            Arguments::repeating(self.items(&values.filter(|value| !arrays.contains(value))));
        let (mut length, mut is_long) = (0, false);
        for array in arrays.objects() {
            for name in self.names(array) {
                let position = self.dom.texts[name].parse::<usize>().ok();
                length = length.max(position.map_or(0, |position| position + 1));
                is_long |= length > MAX_POSITIONS;
            }
            arguments
                .rest
                .add(&self.get(array, Key::IndexWrite).union(&self.get(array, Key::AnyWrite)));
        }
        if is_long {
            return Arguments::repeating(arguments.rest.union(&self.items(&arrays)));
        }
        for position in 0..length {
            let items = self.load(&arrays, &Value::Integer(position as i32).into());
            arguments.fixed.push(items.union(&arguments.rest));
        }
        arguments
    }

    fn position_name(&mut self, position: usize) -> TextId {
        const NAMES: [&str; MAX_POSITIONS] =
            ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11"];
        self.dom.texts.intern(NAMES[position])
    }

    /// The array that the present task makes.
    pub fn array(&mut self, items: &Arguments) -> Values {
        let array = self.make("array", Kind::Array, Some(Family::Array));
        self.fill_array(array, items);
        Value::Object(array).into()
    }

    /// An array of these items, in any order.
    pub fn array_of(&mut self, items: Values) -> Values {
        self.array(&Arguments::repeating(items))
    }

    pub(super) fn fill_array(&mut self, array: ObjectId, items: &Arguments) {
        let length = items.fixed.len().min(MAX_POSITIONS) as u8;
        let fewest = self.object_mut(array).shortest.unwrap_or(length);
        self.object_mut(array).shortest = Some(fewest.min(length));
        for position in length..fewest {
            let name = self.position_name(position.into());
            self.make_absent(array, Name::Exact(name));
        }
        for (position, values) in items.fixed.iter().enumerate() {
            if position < usize::from(fewest) {
                let name = self.position_name(position);
                self.define(array, name, values);
            } else if position < MAX_POSITIONS {
                let name = self.position_name(position);
                self.add_to(array, Key::Name(name), values);
            } else {
                self.add_to(array, Key::IndexWrite, values);
            }
        }
        if !items.rest.is_empty() {
            self.add_to(array, Key::IndexWrite, &items.rest);
        }
    }

    /// `target[key] = source[key]`.
    pub(super) fn transfer(&mut self, targets: &Values, keys: &Values, sources: &Values) {
        let names = self.names_of(keys);
        const MAX_NAMES: usize = 4;
        let are_objects = sources.iter().all(|it| !matches!(it, Value::Nodes(..)));
        if names.iter().any(|name| matches!(name, Name::Vague(_)))
            || names.len() > MAX_NAMES
                && are_objects
                && sources.objects().all(|it| !matches!(self.kind(it), Kind::Builtin(_)))
        {
            return self.copy_properties(targets, sources, true);
        }
        for name in names {
            for source in sources.iter() {
                let values = self.load_one(source, name);
                targets.iter().for_each(|target| self.store_one(target, name, &values));
            }
        }
    }

    /// `Object.assign`.
    pub fn assign(&mut self, targets: &Values, sources: &Values) {
        self.copy_properties(targets, sources, false);
    }

    pub fn copy_properties(&mut self, targets: &Values, sources: &Values, inherited: bool) {
        for source in sources.iter() {
            let Some(object) = source.object() else {
                for name in self.keys(&source.into(), false).iter() {
                    let values = self.load(&source.into(), &name.into());
                    self.store(targets, &name.into(), &values);
                }
                continue;
            };
            for owner in if inherited { self.chain(object) } else { vec![object] } {
                targets.iter().for_each(|target| self.copy_own_properties(target, owner, source));
            }
        }
    }

    fn copy_own_properties(&mut self, target: Value, source: ObjectId, receiver: Value) {
        if target.object().map(|it| self.canonical(it)) == Some(self.canonical(source))
            || target
                .type_of()
                .is_some_and(|_| target.object().is_none() && !matches!(target, Value::Nodes(..)))
        {
            return;
        }
        let plain = target.object().filter(|&it| self.kind(it) == Kind::Plain);
        self.watch(self.signals.accessors);

        for name in self.own_keys(source) {
            // The values then follow by themselves, without this task running again.
            if let Some(target) = plain
                && self.dom.texts.is_exact(name)
                && !self.may_have_accessor(name)
            {
                self.work(1);
                let (from, to) =
                    (self.cell(source, Key::Name(name)), self.stored_cell(target, Key::Name(name)));
                self.feed(from, to);
                continue;
            }
            let (name, values) = match self.dom.texts.only_hole(name) {
                _ if self.dom.texts.is_exact(name) => {
                    let name = Name::Exact(name);
                    (name, self.own_property(source, receiver, name))
                }
                Some(Hole::Number) => (Name::Index, self.get(source, Key::IndexWrite)),
                _ => (Name::Vague(name), self.get(source, Key::AnyWrite)),
            };
            self.store_one(target, name, &values);
        }
    }

    /// An own property's values, with its getters called.
    pub fn own_property(&mut self, object: ObjectId, receiver: Value, name: Name) -> Values {
        let own = self.own_values(object, name);
        if own.any(|value| matches!(value, Value::Getter(_))) {
            return self.look_up(object, receiver, name);
        }
        own.filter(|value| !matches!(value, Value::Absent | Value::Setter(_)))
    }

    /// Calls `visit` with each key of the values and what is stored under it, as a case of its own.
    pub fn for_each_entry(
        &mut self,
        values: &Values,
        inherited: bool,
        mut visit: impl FnMut(&mut Self, Values, Values),
    ) {
        const MAX_CASES: usize = 400;
        let keys = self.keys(values, inherited);
        if keys.len() > MAX_CASES {
            let any = Value::Text(self.dom.texts.hole(Hole::Idle)).into();
            let stored = self.load(values, &any);
            return visit(self, keys, stored);
        }
        for key in keys.iter() {
            let stored = self.load(values, &key.into());
            self.case(key, |flow| visit(flow, key.into(), stored));
        }
    }
}
