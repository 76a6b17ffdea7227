//! Numbers the sets of children that nodes are written with, so that a frame can remember its own.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::model::{Label, Tree};

/// A subtree as written. Equal subtrees are equal births.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Birth {
    pub label: Label,
    /// The number of its set of children.
    pub place: usize,
}

/// Sets of children, by number. Place 0 is the empty set.
pub struct Places(IndexSet<Vec<Birth>, FxBuildHasher>);

impl Default for Places {
    fn default() -> Self {
        Self(IndexSet::from_iter([Vec::new()]))
    }
}

impl Places {
    /// Numbers every node's children, and returns the root.
    pub fn add(&mut self, tree: &Tree) -> Birth {
        let mut children = vec![Vec::new(); tree.len()];
        for node in (1..tree.len()).rev() {
            let birth = self.birth(tree.label(node), std::mem::take(&mut children[node]));
            children[tree.parent(node).unwrap_or_default()].push(birth);
        }
        self.birth(tree.label(0), children.swap_remove(0))
    }

    fn birth(&mut self, label: &Label, mut children: Vec<Birth>) -> Birth {
        children.sort_unstable();
        children.dedup();
        Birth { label: label.clone(), place: self.0.insert_full(children).0 }
    }

    pub fn highest(&self) -> usize {
        self.0.len() - 1
    }

    /// Each child, with the place of its parent.
    pub fn children(&self) -> impl Iterator<Item = (usize, &Birth)> {
        let sets = self.0.iter().enumerate();
        sets.flat_map(|(place, children)| children.iter().map(move |child| (place, child)))
    }
}
