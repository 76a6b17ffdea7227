//! Makes a proof small, by merging the nodes that no guard tells apart.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Budget, Limit};
use crate::certificate::{Graph, Node, Proof};
use crate::model::{Guard, GuardId, Model};

/// Merges the nodes with one label that agree on every modality in `guards`. Each edge of the
/// result comes from an edge between such nodes, so no guard comes to hold where it did not.
pub fn merge(
    model: &Model,
    proof: Proof,
    guards: impl IntoIterator<Item = GuardId>,
    budget: &Budget,
) -> Result<Proof, Limit> {
    let mut labels = IndexSet::<_, FxBuildHasher>::default();
    let mut blocks: Vec<usize> =
        proof.nodes.iter().map(|node| labels.insert_full(&node.label).0).collect();
    let mut next_block = labels.len();
    let mut graph = Graph::new(model, &proof, budget);
    for part in model.guards.parts(guards) {
        if matches!(model.guards[part], Guard::Modal(..)) {
            let mut moved = FxHashMap::default();
            for node in graph.matching(part)?.ones() {
                let fresh = next_block + moved.len();
                blocks[node] = *moved.entry(blocks[node]).or_insert(fresh);
            }
            next_block += moved.len();
        }
    }

    // Numbering in order of first member keeps the root at 0.
    let numbers: IndexSet<usize, FxBuildHasher> = blocks.iter().copied().collect();
    let number = |node: usize| numbers.get_index_of(&blocks[node]).unwrap_or_default();
    let mut nodes = vec![Node { label: Vec::new(), children: Vec::new() }; numbers.len()];
    for (index, node) in proof.nodes.into_iter().enumerate() {
        let merged = &mut nodes[number(index)];
        merged.label = node.label;
        merged.children.extend(node.children.into_iter().map(number));
    }
    for node in &mut nodes {
        node.children.sort_unstable();
        node.children.dedup();
    }
    Ok(Proof { nodes, ..proof })
}
