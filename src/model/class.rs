//! Interned class names, and sets of them.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A class, as its position in [`Classes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub u32);

impl ClassId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The class names of a model, in order of first use.
#[derive(Clone, Debug, Default)]
pub struct Classes(IndexSet<Box<str>, FxBuildHasher>);

impl Classes {
    pub fn intern(&mut self, name: &str) -> ClassId {
        self.find(name).unwrap_or_else(|| ClassId(self.0.insert_full(name.into()).0 as u32))
    }

    pub fn find(&self, name: &str) -> Option<ClassId> {
        self.0.get_index_of(name).map(|index| ClassId(index as u32))
    }

    pub fn name(&self, class: ClassId) -> &str {
        &self.0[class.index()]
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.0.len() as u32).map(ClassId)
    }
}

/// A set of classes, kept sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(Vec<ClassId>);

impl Label {
    pub fn classes(&self) -> &[ClassId] {
        &self.0
    }

    pub fn contains(&self, class: ClassId) -> bool {
        self.0.binary_search(&class).is_ok()
    }

    /// Returns whether the class is new.
    pub fn insert(&mut self, class: ClassId) -> bool {
        let place = self.0.binary_search(&class).err();
        place.map(|place| self.0.insert(place, class)).is_some()
    }

    pub fn union(&self, other: &Label) -> Label {
        self.0.iter().chain(&other.0).copied().collect()
    }

    pub fn without(&self, other: &Label) -> Label {
        Label(self.0.iter().copied().filter(|&class| !other.contains(class)).collect())
    }
}

impl FromIterator<ClassId> for Label {
    fn from_iter<I: IntoIterator<Item = ClassId>>(classes: I) -> Self {
        let mut classes: Vec<ClassId> = classes.into_iter().collect();
        classes.sort_unstable();
        classes.dedup();
        Self(classes)
    }
}
