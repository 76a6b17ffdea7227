//! Keeping sets small. Too many strings become a bag, too many markers become their union, and
//! too many objects become their script's pool, which has the properties of them all.
//!
//! A script that has used up its allowance of work is *strained*: its sets are kept much smaller,
//! and all its cells share one bag and one marker. Other scripts stay precise.

use rustc_hash::FxHashMap;

use super::{CellId, Flow, ScriptId, Value, Values, View};
use crate::web::dom::MarkerId;
use crate::web::text::{BagId, BagKind, Hole};

/// How many values of one kind a cell may hold.
struct Caps {
    integers: usize,
    texts: usize,
    markers: usize,
    objects: usize,
    functions: usize,
}

const EASY: Caps = Caps { integers: 6, texts: 48, markers: 24, objects: 96, functions: 128 };
const STRAINED: Caps = Caps { integers: 1, texts: 4, markers: 2, objects: 3, functions: 6 };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Cell(CellId),
    Script(ScriptId),
}

#[derive(Default)]
pub(super) struct Overflow {
    bags: FxHashMap<Owner, BagId>,
    markers: FxHashMap<Owner, MarkerId>,
}

impl Flow<'_> {
    /// Adds the values to the cell, and returns whether it changed.
    pub(super) fn add_widening(&mut self, cell: CellId, values: &Values) -> bool {
        let is_strained = self.is_strained();
        let caps = if is_strained { &STRAINED } else { &EASY };
        let own = &mut self.cells[cell];
        if !own.has_overflowed && own.values.len() + values.len() <= caps.integers {
            own.values.add(values);
            return true;
        }
        let mut all = std::mem::take(&mut own.values);
        let mut changed = false;
        for value in values.iter() {
            changed |= !all.contains(value) && !self.absorb(cell, &all, value) && all.insert(value);
        }
        if changed && all.len() > caps.integers {
            let owner =
                if is_strained { Owner::Script(self.here.script) } else { Owner::Cell(cell) };
            self.cells[cell].has_overflowed |= self.widen(&mut all, caps, owner);
        }
        // Pooling an object may have fed this very cell.
        let fed = std::mem::replace(&mut self.cells[cell].values, all);
        self.cells[cell].values.add(&fed);
        changed
    }

    /// Whether something that the cell holds already stands for the value, or now does.
    fn absorb(&mut self, cell: CellId, held: &Values, value: Value) -> bool {
        let owners = [Owner::Cell(cell), Owner::Script(self.here.script)];
        match value {
            Value::Integer(_) => held.contains(Value::Number),
            Value::Object(object) => {
                self.pool_of(object).is_some_and(|pool| held.contains(Value::Object(pool)))
            }
            Value::Function(function) => {
                self.pool_of(function).is_some_and(|pool| held.contains(Value::Function(pool)))
            }
            _ if !self.cells[cell].has_overflowed => false,
            Value::Text(text) => owners.iter().any(|owner| {
                let Some(&bag) = self.overflow.bags.get(owner) else { return false };
                let is_held = held.contains(Value::Text(self.dom.texts.hole(Hole::Bag(bag))));
                if is_held {
                    self.dom.texts.put(bag, text);
                }
                is_held
            }),
            Value::Nodes(view, marker) => owners.iter().any(|owner| {
                let union = self.overflow.markers.get(owner).copied();
                let union = union.filter(|&union| held.contains(Value::Nodes(view, union)));
                union.map(|union| self.include(view, marker, union)).is_some()
            }),
            _ => false,
        }
    }

    /// Returns whether strings or markers were widened.
    fn widen(&mut self, values: &mut Values, caps: &Caps, owner: Owner) -> bool {
        let (mut integers, mut texts, mut markers, mut objects, mut functions) = (0, 0, 0, 0, 0);
        for value in values.iter() {
            match value {
                Value::Integer(_) => integers += 1,
                Value::Text(_) => texts += 1,
                Value::Nodes(View::Node | View::Query, _) => markers += 1,
                Value::Nodes(..) => markers += usize::from(values.len() > EASY.markers),
                Value::Object(object) => objects += usize::from(self.can_pool(object)),
                Value::Function(function) => functions += usize::from(self.can_pool(function)),
                _ => {}
            }
        }
        let (texts, markers) = (texts > caps.texts, markers > caps.markers);
        let (objects, functions) = (objects > caps.objects, functions > caps.functions);
        if !(texts || markers || objects || functions || integers > caps.integers) {
            return false;
        }
        let widened = values.iter().map(|value| match value {
            Value::Integer(_) if integers > caps.integers => Value::Number,
            Value::Text(text) if texts => {
                let new_bag = || self.dom.texts.new_bag(BagKind::Choice);
                let bag = *self.overflow.bags.entry(owner).or_insert_with(new_bag);
                self.dom.texts.put(bag, text);
                Value::Text(self.dom.texts.hole(Hole::Bag(bag)))
            }
            Value::Nodes(view, marker) if markers && marker != MarkerId::ANY => {
                let cause = self.cause();
                let union = *self
                    .overflow
                    .markers
                    .entry(owner)
                    .or_insert_with(|| self.dom.new_marker(cause));
                self.include(view, marker, union);
                Value::Nodes(view, union)
            }
            Value::Object(object) if objects && self.can_pool(object) => {
                Value::Object(self.pool(object))
            }
            Value::Function(function) if functions && self.can_pool(function) => {
                Value::Function(self.pool(function))
            }
            other => other,
        });
        *values = widened.collect();
        texts || markers
    }

    fn include(&mut self, view: View, marker: MarkerId, union: MarkerId) {
        if marker != union {
            let guard = self.dom.marked(marker);
            self.dom.define(union, guard);
            if view == View::Query {
                self.merge_query_state(marker, union);
            }
        }
    }
}
