//! Trees as written in a model: the initial tree and appended subtrees.

use super::Label;

/// A tree stored flat in pre-order, so that no depth needs recursion. Node 0 is the root.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree {
    labels: Vec<Label>,
    /// The root's entry is unused.
    parents: Vec<u32>,
    /// 0 for a last child.
    next_siblings: Vec<u32>,
}

impl Default for Tree {
    fn default() -> Self {
        Self::leaf(Label::default())
    }
}

impl Tree {
    pub fn leaf(label: Label) -> Self {
        Self { labels: vec![label], parents: vec![0], next_siblings: vec![0] }
    }

    /// Adds the next node in pre-order, and returns its number. So `parent` is the last node or
    /// one of its ancestors.
    pub fn push(&mut self, parent: usize, label: Label) -> usize {
        let node = self.len();
        let mut previous = node - 1;
        while previous > parent {
            if self.parents[previous] as usize == parent {
                self.next_siblings[previous] = node as u32;
            }
            previous = self.parents[previous] as usize;
        }
        self.labels.push(label);
        self.parents.push(parent as u32);
        self.next_siblings.push(0);
        node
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

    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let first = (self.parents.get(node + 1) == Some(&(node as u32))).then_some(node + 1);
        std::iter::successors(first, |&child| {
            Some(self.next_siblings[child] as usize).filter(|&next| next != 0)
        })
    }

    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The same nodes, each with the label that `relabel` gives for its number and old label.
    pub fn map(&self, mut relabel: impl FnMut(usize, &Label) -> Label) -> Self {
        Self {
            labels: self.labels.iter().enumerate().map(|(node, old)| relabel(node, old)).collect(),
            parents: self.parents.clone(),
            next_siblings: self.next_siblings.clone(),
        }
    }

    /// The number that each node gets when this tree is appended, counting from `first`, at a node
    /// with `room` levels left below it. Nodes that do not fit get none.
    pub fn numbers_when_appended(&self, first: usize, room: Option<usize>) -> Vec<Option<usize>> {
        let mut numbers = first..;
        let fits = |depth| room.is_none_or(|room| depth < room);
        self.depths().into_iter().map(|d| if fits(d) { numbers.next() } else { None }).collect()
    }

    /// The depth of the deepest node.
    pub fn height(&self) -> usize {
        self.depths().into_iter().max().unwrap_or(0)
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
