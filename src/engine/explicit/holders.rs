//! For each class, the nodes of the graph that have it.

use rustc_hash::FxHashMap;

use super::flags::ones;
use super::graph::{Graph, Node};
use super::nodes::NodeSet;
use super::program::Program;
use super::table::Table;
use crate::engine::rows::Rows;
use crate::model::ClassId;
use crate::simplify::Meaning;

pub struct Holders {
    /// By class.
    born: Rows<Node>,
    /// By bit, for the model's classes that rules both add and read.
    changing: Vec<Option<NodeSet>>,
    /// By rule, for those that add a class that no rule reads.
    fired: Rows<Node>,
    /// Where any of some rules fired. Classes that are added together share one set.
    fired_any: FxHashMap<Box<[u32]>, NodeSet>,
}

impl Holders {
    pub fn new(program: &Program, table: &Table, graph: &Graph) -> Self {
        let nodes = (0..).zip(graph.entries.iter().copied());
        let born = nodes.clone().flat_map(|(node, entry)| {
            program.shapes.label(table.shape(entry)).iter().map(move |class| (class.0, node))
        });
        let rules = &program.system.rules;
        let fired =
            nodes.flat_map(|(node, entry)| table.fired_rules(entry).map(move |r| (r, node)));
        Self {
            born: Rows::new(program.system.classes.len(), born),
            changing: changing(program, table, graph),
            fired: Rows::new(rules.len(), fired),
            fired_any: FxHashMap::default(),
        }
    }

    /// The nodes that have one of the model's classes.
    pub fn of(&mut self, program: &Program, class: ClassId) -> NodeSet {
        if let Some(nodes) = program.bit(class).and_then(|bit| self.changing[bit as usize].clone())
        {
            return nodes;
        }
        let born = self.born.row(class.0);
        let adders = program.adders.row(class.0);
        if adders.is_empty() {
            return NodeSet::new(born.to_vec());
        }
        let added = self.fired_any.entry(adders.into()).or_insert_with(|| {
            NodeSet::new(adders.iter().flat_map(|&rule| self.fired.row(rule)).copied().collect())
        });
        if born.iter().all(|&node| added.contains(node)) {
            added.clone()
        } else {
            NodeSet::new([born, added.members()].concat())
        }
    }

    /// Whether the node was born without the class, or can have it removed.
    pub fn can_lack(&self, program: &Program, class: ClassId, node: Node) -> bool {
        let removers = program.removed(class).map_or(&[][..], |mark| program.adders.row(mark.0));
        let contains = |nodes: &[Node], node| nodes.binary_search(&node).is_ok();
        !contains(self.born.row(class.0), node)
            || removers.iter().any(|&rule| contains(self.fired.row(rule), node))
    }
}

/// Turns each entry's bits into each bit's nodes.
fn changing(program: &Program, table: &Table, graph: &Graph) -> Vec<Option<NodeSet>> {
    let mut bitmaps = vec![None; program.changes.len()];
    let mut wanted = vec![0_u64; bitmaps.len().div_ceil(64)];
    for (class, meaning) in (0..).map(ClassId).zip(&program.system.classes) {
        if let (Meaning::Class(_), Some(bit)) = (meaning, program.bit(class))
            && program.changes[bit as usize]
        {
            wanted[bit as usize / 64] |= 1 << (bit % 64);
            bitmaps[bit as usize] = Some(vec![0_u64; graph.len().div_ceil(64)]);
        }
    }
    for (node, &entry) in graph.entries.iter().enumerate() {
        for bit in ones(table.classes(entry).iter().zip(&wanted).map(|(has, wanted)| has & wanted))
        {
            if let Some(bitmap) = &mut bitmaps[bit as usize] {
                bitmap[node / 64] |= 1 << (node % 64);
            }
        }
    }
    bitmaps.into_iter().map(|bitmap| bitmap.map(NodeSet::of_bitmap)).collect()
}
