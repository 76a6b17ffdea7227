//! Objects and their fields.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::frames::Closure;
use super::value::{Family, Key, Name, ObjectId};
use crate::web::script::solver::Cell;
use crate::web::script::summary::Region;

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Plain,
    /// With the number of items that it is born with, if that is known.
    Array(Option<u32>),
    Closure(Closure),
    /// A function of the host, by the position of its model.
    Native(u32),
}

/// How much of an object is open to code that is not followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    Hidden,
    /// Its fields can be read, as those of an escaped object's prototype can.
    Readable,
    Escaped,
}

pub struct Object {
    pub shape: Shape,
    pub family: Option<Family>,
    /// The region that makes it.
    pub birth: Region,
    pub exposure: Exposure,
    pub prototypes: SmallVec<[ObjectId; 1]>,
    pub keys: SmallVec<[Key; 2]>,
    /// The callbacks that hear of each own key and each prototype.
    pub observers: Vec<u32>,
    /// It has a field for [`Key::Any`] or [`Key::AnyIndex`].
    pub has_wildcard: bool,
}

#[derive(Clone, Copy)]
pub struct Field {
    pub cell: Cell,
    pub is_own: bool,
    /// The object has it from the start, so it hides what a prototype has.
    pub is_innate: bool,
    /// What the prototypes have flows into it.
    pub is_inherited: bool,
    pub is_read: bool,
    pub is_written: bool,
}

/// A read or write of a property, which may turn out to have an accessor.
#[derive(Clone, Copy)]
pub struct Access {
    pub holder: ObjectId,
    pub this: Cell,
    /// Where the value goes, or where it comes from.
    pub cell: Cell,
    pub is_write: bool,
    pub region: Region,
}

#[derive(Default)]
pub struct Heap {
    objects: Vec<Object>,
    pub fields: FxHashMap<(ObjectId, Key), Field>,
    pub families: FxHashMap<Family, ObjectId>,
    /// The accesses by each name, until it is known to have an accessor.
    pub accesses: FxHashMap<Name, Option<Vec<Access>>>,
}

impl std::ops::Index<ObjectId> for Heap {
    type Output = Object;

    fn index(&self, object: ObjectId) -> &Object {
        &self.objects[object.0 as usize]
    }
}

impl std::ops::IndexMut<ObjectId> for Heap {
    fn index_mut(&mut self, object: ObjectId) -> &mut Object {
        &mut self.objects[object.0 as usize]
    }
}

impl Heap {
    pub fn allocate(
        &mut self,
        shape: Shape,
        birth: Region,
        prototype: Option<ObjectId>,
    ) -> ObjectId {
        self.objects.push(Object {
            shape,
            family: None,
            birth,
            exposure: Exposure::Hidden,
            prototypes: prototype.into_iter().collect(),
            keys: SmallVec::new(),
            observers: Vec::new(),
            has_wildcard: false,
        });
        ObjectId(self.objects.len() as u32 - 1)
    }

    pub fn own_keys(&self, object: ObjectId) -> Vec<Key> {
        let keys = self[object].keys.iter().copied();
        keys.filter(|&key| self.fields[&(object, key)].is_own).collect()
    }
}
