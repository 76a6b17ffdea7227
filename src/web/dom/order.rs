//! Facts about order and emptiness, decided on the real document wherever no script disturbs it.

use rustc_hash::FxHashMap;

use super::atom::{Placement, Side};
use super::{Dom, NodeId, NodeSet};
use crate::web::css::selector::Position;
use crate::web::text::{TextId, is_hole};

impl Dom {
    /// The subjects of which the fact may be true. `others` may match its sibling guard.
    pub(super) fn placed(&self, subjects: &NodeSet, fact: Placement, others: &NodeSet) -> NodeSet {
        if let Placement::Empty(holds) = fact {
            let may = |&node: &NodeId| {
                if holds { self.may_be_empty(node) } else { self.may_have_content(node) }
            };
            return subjects.ones().filter(may).collect();
        }
        let (mut placed, mut orderly_parents) = (NodeSet::new(), NodeSet::new());
        for node in subjects.ones() {
            match self.nodes[node].parent {
                Some(parent) if !self.shape.restless.contains(parent) => {
                    orderly_parents.grow_and_insert(parent)
                }
                _ => placed.grow_and_insert(node),
            }
        }
        for parent in orderly_parents.ones() {
            let mut siblings = self.nodes[parent].children.clone();
            let from_end = match fact {
                Placement::Position(position, _) => position.from_end,
                _ => matches!(fact, Placement::Sibling(Side::JustAfter | Side::After, _)),
            };
            if from_end {
                siblings.reverse();
            }
            let mut counts: FxHashMap<TextId, i64> = FxHashMap::default();
            let mut follows_other = false;
            for node in siblings {
                let holds = match fact {
                    Placement::Position(position, holds) => {
                        let among =
                            if position.of_type { self.nodes[node].tag } else { TextId::EMPTY };
                        let count = counts.entry(among).or_default();
                        *count += 1;
                        is_at(position, *count) == holds
                    }
                    _ => follows_other,
                };
                let at_any_distance =
                    matches!(fact, Placement::Sibling(Side::Before | Side::After, _));
                follows_other = others.contains(node) || at_any_distance && follows_other;
                if holds && subjects.contains(node) {
                    placed.grow_and_insert(node);
                }
            }
        }
        placed
    }

    /// White space counts as nothing too, as Selectors Level 4 has it.
    fn may_be_empty(&self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        self.shape.shrinking.contains(id)
            || node.children.iter().all(|&child| self.nodes[child].optional)
                && self.texts[node.text].chars().all(|c| c.is_whitespace() || is_hole(c))
    }

    fn may_have_content(&self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        !node.children.is_empty()
            || node.text != TextId::EMPTY
            || self.shape.edges.iter().any(|edges| edges.parents.contains(id))
    }
}

fn is_at(position: Position, number: i64) -> bool {
    let (step, distance) = (i64::from(position.step), number - i64::from(position.offset));
    if step == 0 { distance == 0 } else { distance % step == 0 && distance / step >= 0 }
}
