//! Keeping sets small. Too many strings become a bag, too many markers become their union, and
//! too many objects from one place in a script become a pool, which has the properties of them all.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{CellId, Flow, ObjectId, Value, Values, View};
use crate::web::dom::MarkerId;
use crate::web::text::{BagId, BagKind, Hole};

// How many values of one kind a cell may hold.
const MAX_INTEGERS: usize = 4;
const MAX_TEXTS: usize = 12;
const MAX_MARKERS: usize = 6;
const MAX_OBJECTS: usize = 32;
const MAX_FUNCTIONS: usize = 128;

/// How many objects that one instruction made a cell may hold.
const MAX_SIBLINGS: usize = 3;

#[derive(Default)]
pub(super) struct Overflow {
    bags: FxHashMap<CellId, BagId>,
    markers: FxHashMap<(CellId, View), MarkerId>,
    /// The cells that hold what `end()` gives on a union. They share one union, since each new
    /// one would have such a cell again, without end.
    histories: FxHashSet<CellId>,
    history: Option<MarkerId>,
}

impl Flow<'_> {
    /// Adds the values to the cell, and returns whether it changed.
    pub(super) fn add_widening(&mut self, cell: CellId, values: &Values) -> bool {
        let own = &mut self.cells[cell];
        if own.values.is_empty() && !own.has_overflowed && values.len() == 1 {
            own.values.add(values);
            return true;
        }

        let mut all = std::mem::take(&mut own.values);
        let mut changed = false;
        for value in values.iter() {
            if !all.contains(value) {
                changed |= self.stand_in(cell, &all, value).is_some_and(|it| all.insert(it));
            }
        }
        if changed && all.len() > MAX_SIBLINGS {
            self.widen(cell, &mut all);
        }
        // Pooling an object may have fed this very cell.
        let fed = std::mem::replace(&mut self.cells[cell].values, all);
        self.cells[cell].values.add(&fed);
        changed
    }

    /// What the cell must gain for the value. Nothing, if what it holds can take the value in.
    fn stand_in(&mut self, cell: CellId, held: &Values, value: Value) -> Option<Value> {
        match value {
            Value::Integer(_) if held.contains(Value::Number) => return None,
            Value::Object(object) => return Some(Value::Object(self.canonical(object))),
            Value::Function(function) => return Some(Value::Function(self.canonical(function))),
            _ if !self.cells[cell].has_overflowed => {}
            Value::Text(text) if let Some(&bag) = self.overflow.bags.get(&cell) => {
                self.dom.texts.put(bag, text);
                return None;
            }
            Value::Nodes(view, marker)
                if let Some(&union) = self.overflow.markers.get(&(cell, view)) =>
            {
                self.include(view, marker, union);
                return None;
            }
            _ => {}
        }
        Some(value)
    }

    fn widen(&mut self, cell: CellId, values: &mut Values) {
        let (mut integers, mut texts, mut markers, mut objects, mut functions) = (0, 0, 0, 0, 0);
        for value in values.iter() {
            match value {
                Value::Integer(_) => integers += 1,
                Value::Text(_) => texts += 1,
                Value::Nodes(..) => markers += 1,
                Value::Object(_) => objects += 1,
                Value::Function(_) => functions += 1,
                _ => {}
            }
        }

        if objects.max(functions) > MAX_SIBLINGS && !self.cells[cell].is_listing {
            self.pool_siblings(values, objects > MAX_OBJECTS, functions > MAX_FUNCTIONS);
        }
        if integers > MAX_INTEGERS || integers > 0 && values.contains(Value::Number) {
            values.retain(|value| !matches!(value, Value::Integer(_)));
            values.insert(Value::Number);
        }
        let (texts, markers) = (texts > MAX_TEXTS, markers > MAX_MARKERS);
        if texts || markers {
            self.cells[cell].has_overflowed = true;
            *values =
                values.iter().map(|value| self.gathered(cell, value, texts, markers)).collect();
        }
    }

    /// The cell's bag for a string, or its union for a marker, where those are wanted.
    fn gathered(&mut self, cell: CellId, value: Value, texts: bool, markers: bool) -> Value {
        match value {
            Value::Text(text) if texts => {
                let new_bag = || self.dom.texts.new_bag(BagKind::Choice);
                let bag = *self.overflow.bags.entry(cell).or_insert_with(new_bag);
                self.dom.texts.put(bag, text);
                Value::Text(self.dom.texts.hole(Hole::Bag(bag)))
            }
            Value::Nodes(view, marker) if markers => {
                let (cause, dom) = (self.cause(), &mut self.dom);
                let Overflow { markers, histories, history, .. } = &mut self.overflow;
                let union = *markers.entry((cell, view)).or_insert_with(|| {
                    match histories.contains(&cell) {
                        true => *history.get_or_insert_with(|| dom.new_marker(cause)),
                        false => dom.new_marker(cause),
                    }
                });
                self.include(view, marker, union);
                Value::Nodes(view, union)
            }
            other => other,
        }
    }

    /// Pools the objects that share an origin with too many others, or all of a sort if asked to.
    fn pool_siblings(&mut self, values: &mut Values, all_objects: bool, all_functions: bool) {
        let members = values.iter().filter_map(|value| {
            let object = value.object().filter(|&it| self.can_pool(it))?;
            let is_crowded =
                if matches!(value, Value::Object(_)) { all_objects } else { all_functions };
            Some((self.origin(object, is_crowded), object))
        });
        let mut members: SmallVec<[(u64, ObjectId); 16]> = members.collect();
        members.sort_unstable();
        let mut has_pooled = false;
        for siblings in members.chunk_by(|one, other| one.0 == other.0) {
            if siblings.len() > MAX_SIBLINGS {
                self.pool(siblings.iter().map(|sibling| sibling.1));
                has_pooled = true;
                self.scripts.is_crowded |= all_objects || all_functions;
            }
        }
        if has_pooled {
            let pooled = values.iter().map(|value| match value {
                Value::Object(object) => Value::Object(self.canonical(object)),
                Value::Function(function) => Value::Function(self.canonical(function)),
                other => other,
            });
            *values = pooled.collect();
        }
    }

    fn include(&mut self, view: View, marker: MarkerId, union: MarkerId) {
        if marker != union {
            let guard = self.dom.marked(marker);
            self.dom.define(union, guard);
            if view == View::Query {
                let history = self.query_history(union);
                self.overflow.histories.insert(history);
                self.merge_query_state(marker, union);
            }
        }
    }
}
