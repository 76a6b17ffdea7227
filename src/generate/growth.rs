//! Answers for a model without negation, from growing its tree. Shares no code with the engines.
//!
//! The tree may be infinite, so it is bounded from both sides: see [`Overflow`].

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Direction, Guard, GuardId, Guards, Label, Model, Steps, Tree};

/// How many nodes are appended before the tree overflows.
const ROOM: usize = 200;

/// What `append` does once there is no more room.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overflow {
    /// Nothing. The result is a reachable tree, so whatever matches is reachable.
    Cut,
    /// All parents share one subtree a rule. Every reachable tree maps into this graph, so
    /// whatever does not match is redundant.
    Fold,
}

#[derive(Default)]
pub struct Growth {
    labels: Vec<Label>,
    parents: Vec<Vec<usize>>,
    children: Vec<Vec<usize>>,
}

impl Growth {
    /// Fires `add` and `append` rules until nothing changes, each `append` once at a node.
    pub fn saturate(model: &Model, overflow: Overflow) -> Self {
        let mut growth = Self::default();
        growth.plant(&model.tree);
        let mut fired = FxHashSet::default();
        let mut shared = FxHashMap::default();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, rule) in model.rules.iter().enumerate() {
                let matching = growth.matching(&model.guards, rule.guard);
                for node in (0..matching.len()).filter(|&node| matching[node]) {
                    if !fired.insert((index, node)) {
                        continue;
                    }
                    changed = true;
                    growth.labels[node] = growth.labels[node].union(&rule.added());
                    for (position, tree) in rule.appended().enumerate() {
                        let child = match overflow {
                            _ if growth.len() < model.tree.len() + ROOM => growth.plant(tree),
                            Overflow::Cut => continue,
                            Overflow::Fold => *shared
                                .entry((index, position))
                                .or_insert_with(|| growth.plant(tree)),
                        };
                        growth.link(node, child);
                    }
                }
            }
        }
        growth
    }

    pub fn matches(&self, guards: &Guards, guard: GuardId) -> bool {
        self.matching(guards, guard).contains(&true)
    }

    fn len(&self) -> usize {
        self.labels.len()
    }

    /// Copies a tree in, and returns its root.
    fn plant(&mut self, tree: &Tree) -> usize {
        let root = self.len();
        for node in 0..tree.len() {
            self.labels.push(tree.label(node).clone());
            self.parents.push(Vec::new());
            self.children.push(Vec::new());
            if let Some(parent) = tree.parent(node) {
                self.link(root + parent, root + node);
            }
        }
        root
    }

    fn link(&mut self, parent: usize, child: usize) {
        self.children[parent].push(child);
        self.parents[child].push(parent);
    }

    fn matching(&self, guards: &Guards, guard: GuardId) -> Vec<bool> {
        let operands: Vec<Vec<bool>> = guards[guard]
            .operands()
            .iter()
            .map(|&operand| self.matching(guards, operand))
            .collect();
        let each_node = |test: &dyn Fn(usize) -> bool| (0..self.len()).map(test).collect();
        match guards[guard] {
            Guard::True => vec![true; self.len()],
            Guard::False => vec![false; self.len()],
            Guard::Class(class) => each_node(&|node| self.labels[node].contains(class)),
            Guard::Not(_) | Guard::AtLeast(..) => unreachable!("random models are monotonic"),
            Guard::And(_) => each_node(&|node| operands.iter().all(|holds| holds[node])),
            Guard::Or(_) => each_node(&|node| operands.iter().any(|holds| holds[node])),
            Guard::Modal(modality, _) => {
                self.seeing(&operands[0], modality.direction, modality.steps)
            }
        }
    }

    /// The nodes from which the steps lead to a node in `targets`.
    fn seeing(&self, targets: &[bool], direction: Direction, steps: Steps) -> Vec<bool> {
        let backwards = match direction {
            Direction::Up => &self.children,
            Direction::Down => &self.parents,
        };
        let mut seeing: Vec<bool> =
            targets.iter().map(|&target| target && steps == Steps::ZeroOrMore).collect();
        let mut pending: Vec<usize> = (0..self.len()).filter(|&node| targets[node]).collect();
        while let Some(node) = pending.pop() {
            for &next in &backwards[node] {
                if !std::mem::replace(&mut seeing[next], true) && steps != Steps::One {
                    pending.push(next);
                }
            }
        }
        seeing
    }
}
