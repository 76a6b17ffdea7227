//! Trees as written in a model: the initial tree and appended subtrees.

use super::Label;

/// A tree stored flat in pre-order, so that no depth needs recursion. Node 0 is the root.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree {
    labels: Vec<Label>,
    /// The root's entry is unused.
    parents: Vec<u32>,
}

impl Default for Tree {
    fn default() -> Self {
        Self::leaf(Label::default())
    }
}

impl Tree {
    pub fn leaf(label: Label) -> Self {
        Self { labels: vec![label], parents: vec![0] }
    }

    /// Adds the next node in pre-order, and returns its number. So `parent` is the last node or
    /// one of its ancestors.
    pub fn push(&mut self, parent: usize, label: Label) -> usize {
        self.labels.push(label);
        self.parents.push(parent as u32);
        self.labels.len() - 1
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn label(&self, node: usize) -> &Label {
        &self.labels[node]
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        (node > 0).then(|| self.parents[node] as usize)
    }

    /// The depth of each node. The root has depth 0.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.len()];
        for node in 1..self.len() {
            depths[node] = depths[self.parents[node] as usize] + 1;
        }
        depths
    }
}
