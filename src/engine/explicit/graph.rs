//! A finite graph whose unfolding from node 0 is the saturated tree.

use super::table::Table;
use crate::budget::Limit;
use crate::engine::meter::Meter;
use crate::engine::rows::Rows;
use crate::engine::witness::Link;
use crate::model::Direction;

pub type Node = u32;

pub const ROOT: Node = 0;

/// The far end of an edge.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub node: Node,
    pub link: Link,
}

pub struct Graph {
    /// By node, its entry in the table.
    pub entries: Vec<u32>,
    children: Rows<Neighbour>,
    parents: Rows<Neighbour>,
}

impl Graph {
    /// `edges` pairs parents with children in breadth-first order, so that a node's first parent
    /// lies on a shortest path to the root.
    pub fn new(entries: Vec<u32>, edges: &[(Node, Neighbour)]) -> Self {
        let reversed = edges.iter().map(|&(node, child)| (child.node, Neighbour { node, ..child }));
        Self {
            children: Rows::new(entries.len(), edges.iter().copied()),
            parents: Rows::new(entries.len(), reversed),
            entries,
        }
    }

    /// The entries that the root still leads to.
    pub fn of_table(table: &Table, meter: &Meter) -> Result<Self, Limit> {
        let mut nodes = vec![None; table.len()];
        let mut entries = vec![0];
        let mut edges = Vec::with_capacity(table.len());
        let mut parent = ROOT;
        while let Some(&entry) = entries.get(parent as usize) {
            meter.poll(8)?;
            for (link, child) in table.children(entry) {
                let node = *nodes[child as usize].get_or_insert_with(|| {
                    entries.push(child);
                    entries.len() as Node - 1
                });
                edges.push((parent, Neighbour { node, link }));
            }
            parent += 1;
        }
        Ok(Self::new(entries, &edges))
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn nodes(&self) -> std::ops::Range<Node> {
        0..self.len() as Node
    }

    #[inline]
    pub fn neighbours(&self, node: Node, direction: Direction) -> &[Neighbour] {
        match direction {
            Direction::Up => self.parents.row(node),
            Direction::Down => self.children.row(node),
        }
    }
}
