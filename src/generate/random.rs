//! Seeded random models, with every operation and modality but no negation.

use fastrand::Rng;

use super::growth::{Growth, Overflow};
use crate::model::{
    Check, ClassId, Expectation, Guard, GuardId, Label, Modality, Model, Operation, Rule, Tree,
};

const CHECKS: usize = 6;

/// One step is listed twice, as it is the commonest in real models.
const MODALITIES: [Modality; 8] = [
    Modality::UP,
    Modality::UP,
    Modality::UP_STAR,
    Modality::UP_PLUS,
    Modality::DOWN,
    Modality::DOWN,
    Modality::DOWN_STAR,
    Modality::DOWN_PLUS,
];

pub fn model(rules: usize, seed: u64) -> Model {
    let mut draw = Draw { rng: Rng::with_seed(seed), model: Model::default(), made: Vec::new() };
    for number in 0..4 + rules / 2 {
        draw.model.classes.intern(&format!("k{number}"));
    }
    draw.model.tree = draw.tree(3 + rules / 2);
    for number in 0..rules {
        let (guard, operations) = (draw.guard(2), vec![draw.operation()]);
        let name = format!("r{number}");
        draw.model.rules.push(Rule { name, guard, operations, origin: None, span: None });
    }

    // A guard that the two bounds leave open is drawn again.
    let lower = Growth::saturate(&draw.model, Overflow::Cut);
    let upper = Growth::saturate(&draw.model, Overflow::Fold);
    while draw.model.checks.len() < CHECKS {
        let parts = [draw.guard(1), draw.guard(2)];
        let guard = draw.model.guards.and(parts);
        let expect = if lower.matches(&draw.model.guards, guard) {
            Some(Expectation::Reachable)
        } else if !upper.matches(&draw.model.guards, guard) {
            Some(Expectation::Redundant)
        } else {
            continue;
        };
        let name = format!("c{}", draw.model.checks.len());
        draw.model.checks.push(Check { name, guard, expect, origin: None, span: None });
    }
    draw.model
}

/// Draws only `u32`s, so that a seed gives one model on every platform.
struct Draw {
    rng: Rng,
    model: Model,
    /// The classes in the labels so far. Guards favour them, or few rules would ever fire.
    made: Vec<ClassId>,
}

impl Draw {
    fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound as u32) as usize
    }

    fn class(&mut self) -> ClassId {
        ClassId(self.below(self.model.classes.len()) as u32)
    }

    fn label(&mut self, fewest: usize) -> Label {
        let label: Label = (0..fewest + self.below(3 - fewest)).map(|_| self.class()).collect();
        self.made.extend(label.classes());
        label
    }

    fn tested_class(&mut self) -> ClassId {
        let place = self.below(self.made.len() + 1);
        self.made.get(place).copied().unwrap_or_else(|| self.class())
    }

    fn tree(&mut self, most_nodes: usize) -> Tree {
        let mut tree = Tree::leaf(self.label(0));
        let mut path = vec![0];
        for _ in 0..self.below(most_nodes) {
            path.truncate(1 + self.below(path.len()));
            path.push(tree.push(path[path.len() - 1], self.label(0)));
        }
        tree
    }

    fn guard(&mut self, depth: usize) -> GuardId {
        let guard = match self.below(if depth == 0 { 8 } else { 22 }) {
            0 if depth == 0 => Guard::True,
            0..8 => Guard::Class(self.tested_class()),
            8..16 => Guard::Modal(MODALITIES[self.below(MODALITIES.len())], self.guard(depth - 1)),
            16..20 => Guard::And([self.guard(depth - 1), self.guard(depth - 1)].into()),
            _ => Guard::Or([self.guard(depth - 1), self.guard(depth - 1)].into()),
        };
        self.model.guards.intern(guard)
    }

    fn operation(&mut self) -> Operation {
        match self.below(20) {
            0..10 => Operation::Add(self.label(1)),
            10..15 => Operation::Append(self.tree(1)),
            15..18 => Operation::Append(self.tree(3)),
            18 => Operation::Remove(self.label(1)),
            _ => Operation::Delete,
        }
    }
}
