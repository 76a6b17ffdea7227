//! Finds long runs that head one way, such as ticking every box, which neither breadth nor chance
//! would. It only goes on from a tree that is the first to have some guard match so many nodes, or
//! so many parts of a conjunction match together.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::evaluate::Evaluator;
use super::problem::Problem;
use super::search::Search;
use crate::engine::{Meter, Stop};

pub struct Scout {
    parts: Evaluator,
}

impl Scout {
    pub fn new(problem: &Problem) -> Self {
        let guards = problem.slice.actions.iter().map(|action| action.guard).chain([problem.goal]);
        Self { parts: Evaluator::new(&problem.guards, &Vec::from_iter(guards)) }
    }

    /// Adds the trees on the way to `search`, and returns the first match among all of its trees.
    pub fn explore(
        &mut self,
        search: &mut Search,
        rng: &mut fastrand::Rng,
        meter: &Meter,
    ) -> Result<Option<usize>, Stop> {
        let (mut pending, mut groups) = (VecDeque::from([0]), Vec::new());
        let (mut visited, mut records) = (FxHashSet::default(), FxHashSet::default());
        while let Some(number) = pending.pop_front() {
            let mut next = search.expand(number, meter)?;
            if let Some(found) = search.find_match(meter)? {
                return Ok(Some(found));
            }
            rng.shuffle(&mut next);
            for number in next.into_iter().filter(|&number| visited.insert(number)) {
                search.forest.lay_out(search.tree(number), &mut groups);
                meter.spend(4 * self.parts.evaluate(&search.forest, &groups))?;
                let known = records.len();
                records.extend(self.parts.progress(&groups).enumerate());
                pending.extend((records.len() > known).then_some(number));
            }
        }
        Ok(None)
    }
}
