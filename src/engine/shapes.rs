//! The written subtrees of a system, hash-consed so that identical ones are solved once.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::witness::Link;
use crate::model::{ClassId, Tree};
use crate::simplify::{Effect, System};

pub type ShapeId = u32;

/// The levels that may still be made below a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Room(u32);

impl Room {
    const UNBOUNDED: Self = Self(u32::MAX);

    /// No table could tell a height past `u32::MAX` from none.
    pub fn at_root(height: Option<usize>) -> Self {
        height.and_then(|height| u32::try_from(height).ok()).map_or(Self::UNBOUNDED, Self)
    }

    /// The room of a child, if one fits.
    pub fn below(self) -> Option<Self> {
        if self == Self::UNBOUNDED { Some(self) } else { self.0.checked_sub(1).map(Self) }
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Shape {
    label: SmallVec<[ClassId; 4]>,
    /// Each distinct child, with its distance from this node in pre-order.
    children: SmallVec<[(ShapeId, u32); 2]>,
}

pub struct Shapes {
    shapes: IndexSet<Shape, FxBuildHasher>,
    pub root: ShapeId,
    /// By rule, the shape that it appends.
    appended: Vec<Option<ShapeId>>,
    /// The shapes of appended trees, and of their subtrees, come first.
    appendable: ShapeId,
}

impl Shapes {
    pub fn new(system: &System) -> Self {
        let shapes = IndexSet::with_capacity_and_hasher(system.tree.len(), FxBuildHasher);
        let mut shapes = Self { shapes, root: 0, appended: Vec::new(), appendable: 0 };
        for rule in &system.rules {
            let shape = match &rule.effect {
                Effect::Append { tree, .. } => Some(shapes.intern(tree)),
                Effect::Add(_) => None,
            };
            shapes.appended.push(shape);
        }
        shapes.appendable = shapes.shapes.len() as ShapeId;
        shapes.root = shapes.intern(&system.tree);
        shapes
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// Whether the shape occurs in an appended tree.
    pub fn is_appendable(&self, shape: ShapeId) -> bool {
        shape < self.appendable
    }

    /// The classes that a node of this shape is born with, sorted.
    pub fn label(&self, shape: ShapeId) -> &[ClassId] {
        &self.shapes[shape as usize].label
    }

    pub fn is_born_with(&self, shape: ShapeId, class: ClassId) -> bool {
        self.label(shape).binary_search(&class).is_ok()
    }

    /// The distinct children that a node of this shape is born with.
    pub fn children(&self, shape: ShapeId) -> impl Iterator<Item = (Link, ShapeId)> {
        let children = self.shapes[shape as usize].children.iter();
        children.map(|&(child, offset)| (Link::Born { offset }, child))
    }

    #[inline]
    pub fn appended_by(&self, rule: u32) -> Option<ShapeId> {
        self.appended[rule as usize]
    }

    fn intern(&mut self, tree: &Tree) -> ShapeId {
        let mut ids = vec![0; tree.len()];
        for node in (0..tree.len()).rev() {
            let mut children: SmallVec<[(ShapeId, u32); 2]> =
                tree.children(node).map(|child| (ids[child], (child - node) as u32)).collect();
            // Guards cannot count, so one of several identical siblings stands for all.
            children.sort_unstable();
            children.dedup_by_key(|&mut (shape, _)| shape);
            children.sort_unstable_by_key(|&(_, offset)| offset);
            let label = SmallVec::from_slice(tree.label(node).classes());
            ids[node] = self.shapes.insert_full(Shape { label, children }).0 as ShapeId;
        }
        ids[0]
    }
}
