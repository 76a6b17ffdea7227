//! Drops the steps that a witness can do without.

use super::replay::{fire, first_match};
use super::{SMALL_TREE, STEP_WORK};
use crate::engine::meter::{Meter, Stop};
use crate::model::{Model, Query, State, Step, Witness};

/// Shortening is quadratic, so a witness of many thousands of steps gets only part of it.
const MAX_WORK: u64 = 40_000_000;

/// Shortens a witness that replays, until leaving out any one step would break it.
pub fn shorten(
    model: &Model,
    query: Query,
    height: Option<usize>,
    witness: Witness,
    meter: &Meter,
) -> Witness {
    let mut shortener = Shortener { model, query, height, witness, meter: meter.turn(MAX_WORK) };
    // The witness replays after every change, so whatever stops the work, it is the best so far.
    while shortener.pass() == Ok(true) {}
    shortener.witness
}

struct Shortener<'a> {
    model: &'a Model,
    query: Query,
    height: Option<usize>,
    witness: Witness,
    meter: Meter<'a>,
}

impl Shortener<'_> {
    /// Tries to leave out each step in turn, and returns whether any could go.
    fn pass(&mut self) -> Result<bool, Stop> {
        let length = self.witness.steps.len();
        let mut made = self.nodes_made()?;
        let mut before = State::new(self.height);
        let mut index = 0;
        while let Some(&step) = self.witness.steps.get(index) {
            if let Some(rest) = self.rest_without(index, &before, &made)? {
                self.witness.steps.splice(index.., rest.steps);
                self.witness.node = rest.node;
                made = self.nodes_made()?;
            } else if before.apply(self.model, step).is_ok() {
                index += 1;
            } else {
                return Ok(false);
            }
        }
        Ok(self.witness.steps.len() < length)
    }

    /// How many nodes each step makes.
    fn nodes_made(&self) -> Result<Vec<usize>, Stop> {
        let mut state = State::new(self.height);
        let steps = self.witness.steps.iter().map(|&step| {
            self.meter.spend(STEP_WORK)?;
            Ok(state.apply(self.model, step).map_or(0, |nodes| nodes.len()))
        });
        steps.collect()
    }

    /// The run from `before` on, without step `index` and the steps on nodes that it made, if that
    /// still ends with a match.
    fn rest_without(
        &self,
        index: usize,
        before: &State,
        made: &[usize],
    ) -> Result<Option<Witness>, Stop> {
        let model = self.model;
        let first_moved = before.next_node(model);
        self.meter.spend(STEP_WORK + 8 * (first_moved - model.tree.len()))?;
        let mut state = before.clone();
        let mut new_numbers = vec![None; made[index]];
        let renumber = |new_numbers: &[Option<usize>], node: usize| {
            node.checked_sub(first_moved).map_or(Some(node), |moved| *new_numbers.get(moved)?)
        };
        let mut steps = Vec::new();
        for (step, &count) in self.witness.steps.iter().zip(made).skip(index + 1) {
            self.meter.spend(1)?;
            let Some(node) = renumber(&new_numbers, step.node) else {
                new_numbers.resize(new_numbers.len() + count, None);
                continue;
            };
            let step = Step { node, ..*step };
            let Some(nodes) = fire(model, &mut state, step, &self.meter)? else { return Ok(None) };
            new_numbers.extend(nodes.map(Some));
            steps.push(step);
        }
        let elsewhere = state.nodes(model).take_while(|_| state.next_node(model) <= SMALL_TREE);
        let nodes = renumber(&new_numbers, self.witness.node).into_iter().chain(elsewhere);
        let node = first_match((model, &state), self.query, nodes, &self.meter)?;
        Ok(node.map(|node| Witness { steps, node }))
    }
}
