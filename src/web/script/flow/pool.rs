//! Pools: several objects as one, which has the properties of them all.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Arguments, Flow, Job, Key, Kind, ObjectId, Slot, Value, Values};

/// A pool of functions keeps this many arguments apart.
const ARGUMENTS: u8 = 4;

/// The kind of the pool that such an object can join.
fn pool_kind(kind: Kind) -> Option<Kind> {
    match kind {
        Kind::Plain | Kind::Array | Kind::Promise | Kind::Data | Kind::RegExp { .. } => Some(kind),
        Kind::Builtin(_) => None,
        _ => Some(Kind::Pool),
    }
}

impl Flow<'_> {
    /// The pool that the object is in, or else the object.
    pub fn canonical(&self, mut object: ObjectId) -> ObjectId {
        while let Some(pool) = self.heap.objects[object.0 as usize].pool.filter(|&it| it != object)
        {
            object = pool;
        }
        object
    }

    pub(super) fn can_pool(&self, object: ObjectId) -> bool {
        pool_kind(self.kind(object)).is_some()
    }

    /// Objects may be pooled if this is the same for them. With `is_rough`, it is their script.
    pub(super) fn origin(&self, object: ObjectId, is_rough: bool) -> u64 {
        let own = &self.heap.objects[object.0 as usize];
        let place = if is_rough { own.script.into() } else { own.origin };
        FxBuildHasher.hash_one((place, pool_kind(own.kind)))
    }

    pub(super) fn pool(&mut self, members: impl Iterator<Item = ObjectId>) {
        let canonical: Vec<ObjectId> = members.map(|member| self.canonical(member)).collect();
        let Some(&first) = canonical.first() else { return };
        let Some(kind) = pool_kind(self.kind(first)) else { return };
        let known = canonical.iter().copied().find(|&it| self.object_mut(it).pool.is_some());
        let pool = known.unwrap_or_else(|| {
            let pool = self.new_object(kind, None);
            let (script, origin) = (self.object_mut(first).script, self.object_mut(first).origin);
            let own = self.object_mut(pool);
            (own.script, own.origin, own.pool) = (script, origin, Some(pool));
            pool
        });
        for member in canonical {
            let (member, pool) = (self.canonical(member), self.canonical(pool));
            if member != pool && pool_kind(self.kind(member)) == Some(kind) {
                self.join_pool(member, pool);
            }
        }
    }

    fn join_pool(&mut self, member: ObjectId, pool: ObjectId) {
        let own = self.object_mut(member);
        own.pool = Some(pool);
        let (cells, names) = (std::mem::take(&mut own.cells), std::mem::take(&mut own.names));
        for name in names {
            if !self.dom.texts.is_exact(name) {
                self.list_name(pool, name);
            }
        }
        for (key, cell) in cells {
            let is_stored = self.cells[cell].is_stored;
            let shared = if is_stored { self.stored_cell(pool, key) } else { self.cell(pool, key) };
            // Variables may still feed the old cell.
            self.feed(cell, shared);
            self.wake(cell);
        }
        if self.kind(pool) == Kind::Pool && self.kind(member) != Kind::Pool {
            self.start_job(Job::CallPooled(member));
        }
    }

    pub(super) fn call_pool(
        &mut self,
        pool: ObjectId,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        self.add_to(pool, Key::Slot(Slot::Caller), &this.clone().with(Value::Undefined));
        for position in 0..ARGUMENTS {
            self.add_to(pool, Key::Slot(Slot::Argument(position)), &arguments.get(position.into()));
        }
        self.add_to(pool, Key::Slot(Slot::Argument(ARGUMENTS)), &arguments.from(ARGUMENTS.into()));
        self.get(pool, Key::Slot(Slot::Returned))
    }

    /// Calls a function with all that its pool is called with.
    pub(super) fn call_pooled(&mut self, function: ObjectId) {
        let this = self.get(function, Key::Slot(Slot::Caller));
        if this.is_empty() {
            return;
        }
        let mut argument = |position| self.get(function, Key::Slot(Slot::Argument(position)));
        let arguments = Arguments {
            fixed: (0..ARGUMENTS).map(&mut argument).collect(),
            rest: argument(ARGUMENTS),
        };
        let results = self.call_object(function, &this, &arguments);
        self.add_to(function, Key::Slot(Slot::Returned), &results);
    }
}
