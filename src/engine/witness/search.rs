//! Confirms a run of the approximation of `!`, or looks for a real run like it.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::replay::{can_fire, fire, first_match};
use super::{SMALL_TREE, STEP_WORK};
use crate::engine::meter::{Meter, Stop};
use crate::model::{Model, Query, State, Step, Witness};

/// The problem is undecidable, so each search gets a few milliseconds.
const MAX_WORK: u64 = 1_500_000;

/// A model with a large tree has many checks too, and a search sees little of it.
const MAX_WORK_ON_LARGE_TREE: u64 = MAX_WORK / 32;

/// How many nodes of the initial tree a search fires rules at.
const MAX_FOCUS: usize = 64;

/// A witness that replays: the candidate itself, or one found by a short breadth-first search.
pub fn confirm(
    model: &Model,
    query: Query,
    height: Option<usize>,
    candidate: &Witness,
    meter: &Meter,
) -> Result<Option<Witness>, Stop> {
    let start = Run { state: State::new(height), steps: Vec::new() };
    let mut prefix = start.clone();
    for &step in &candidate.steps {
        if fire(model, &mut prefix.state, step, meter)?.is_none() {
            break;
        }
        prefix.steps.push(step);
    }
    if prefix.steps == candidate.steps
        && first_match((model, &prefix.state), query, [candidate.node], meter)?.is_some()
    {
        return Ok(Some(candidate.clone()));
    }

    let all_rules: Vec<usize> = (0..model.rules.len()).collect();
    let used: FxHashSet<usize> = candidate.steps.iter().map(|step| step.rule).collect();
    let undoes = |rule: usize| {
        model.rules[rule].deletes() || !model.rules[rule].removed().classes().is_empty()
    };
    let likely_rules: Vec<usize> =
        all_rules.iter().copied().filter(|&rule| used.contains(&rule) || undoes(rule)).collect();
    let mut attempts = vec![(&start, &likely_rules), (&prefix, &likely_rules)];
    attempts.extend([(&start, &all_rules), (&prefix, &all_rules)]);
    if prefix.steps.is_empty() {
        attempts.dedup_by_key(|&mut (_, rules)| rules);
    }

    let search = Search { model, query, focus: focus(model, candidate) };
    let work = if model.tree.len() > MAX_FOCUS { MAX_WORK_ON_LARGE_TREE } else { MAX_WORK };
    for (from, rules) in attempts {
        match search.explore(from, rules, &meter.turn(work)) {
            Ok(None) | Err(Stop::TurnOver) => {}
            outcome => return outcome,
        }
    }
    Ok(None)
}

/// The initial nodes nearest to those that the candidate touches.
fn focus(model: &Model, candidate: &Witness) -> BTreeSet<usize> {
    let tree = &model.tree;
    let touched = candidate.steps.iter().rev().map(|step| step.node);
    let mut pending: VecDeque<usize> = [candidate.node].into_iter().chain(touched).collect();
    let mut focus = BTreeSet::new();
    while focus.len() < MAX_FOCUS
        && let Some(node) = pending.pop_front()
    {
        if node < tree.len() && focus.insert(node) {
            pending
                .extend(tree.parent(node).into_iter().chain(tree.children(node).take(MAX_FOCUS)));
        }
    }
    focus
}

#[derive(Clone)]
struct Run {
    state: State,
    steps: Vec<Step>,
}

struct Search<'a> {
    model: &'a Model,
    query: Query,
    focus: BTreeSet<usize>,
}

impl Search<'_> {
    fn explore(&self, from: &Run, rules: &[usize], meter: &Meter) -> Result<Option<Witness>, Stop> {
        let model = self.model;
        if model.tree.len() <= SMALL_TREE
            && let Some(node) = first_match(
                (model, &from.state),
                self.query,
                from.state.nodes(model),
                &meter.turn(MAX_WORK),
            )?
        {
            return Ok(Some(Witness { steps: from.steps.clone(), node }));
        }
        let mut seen = FxHashSet::from_iter([from.state.clone()]);
        let mut pending = VecDeque::from([from.clone()]);
        while let Some(run) = pending.pop_front() {
            let nodes = self.nodes(&run.state);
            for step in
                rules.iter().flat_map(|&rule| nodes.iter().map(move |&node| Step { rule, node }))
            {
                if !can_fire(model, &run.state, step, meter)? {
                    continue;
                }
                meter.spend(STEP_WORK * (nodes.len() + run.steps.len()))?;
                let mut next = run.clone();
                if next.state.apply(model, step).is_err() || !seen.insert(next.state.clone()) {
                    continue;
                }
                next.steps.push(step);
                let nodes = self.nodes(&next.state);
                if let Some(node) = first_match((model, &next.state), self.query, nodes, meter)? {
                    return Ok(Some(Witness { steps: next.steps, node }));
                }
                pending.push_back(next);
            }
        }
        Ok(None)
    }

    fn nodes(&self, state: &State) -> Vec<usize> {
        let appended = self.model.tree.len()..state.next_node(self.model);
        self.focus.iter().copied().chain(appended).collect()
    }
}
