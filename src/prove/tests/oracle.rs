//! A plain breadth-first search by the model's own meaning, which shares nothing with the provers.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::model::{Model, Query, State, Step};

pub struct Truth {
    /// For each query, the length of a shortest run to a match, if one was found.
    pub steps: Vec<Option<usize>>,
    /// Every reachable tree was seen.
    pub is_complete: bool,
}

/// The same text for trees that differ only in the order of siblings.
fn canonical(model: &Model, state: &State, node: usize) -> Vec<u8> {
    let mut children: Vec<_> =
        state.children(model, node).map(|c| canonical(model, state, c)).collect();
    children.sort_unstable();
    let label = state.label(model, node).classes().iter().map(|class| b'a' + class.0 as u8);
    label.chain(*b"(").chain(children.concat()).chain(*b")").collect()
}

pub fn search(model: &Model, queries: &[Query], height: Option<usize>, most_trees: usize) -> Truth {
    let start = State::new(height);
    let mut truth = Truth { steps: vec![None; queries.len()], is_complete: true };
    let mut seen = FxHashSet::from_iter([canonical(model, &start, 0)]);
    let mut pending = VecDeque::from([(start, 0)]);
    while let Some((state, steps)) = pending.pop_front() {
        for (&query, found) in queries.iter().zip(&mut truth.steps) {
            *found = found.or_else(|| state.matching(model, query).next().map(|_| steps));
        }
        truth.is_complete &= seen.len() < most_trees;
        for rule in (0..model.rules.len()).filter(|_| truth.is_complete) {
            for node in state.matching(model, Query::Rule(rule)) {
                let mut next = state.clone();
                next.apply(model, Step { rule, node }).unwrap();
                if seen.insert(canonical(model, &next, 0)) {
                    pending.push_back((next, steps + 1));
                }
            }
        }
    }
    truth
}
