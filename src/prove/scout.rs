//! Finds long runs that head one way, such as ticking every box, which neither breadth nor chance
//! would.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashSet;

use super::evaluate::Evaluator;
use super::nearness::nearness;
use super::problem::Problem;
use super::search::Search;
use crate::engine::{Meter, Stop};

pub struct Scout {
    parts: Evaluator,
    goal: Evaluator,
    /// The trees to climb on from, nearest to the goal first, and then oldest.
    nearest: BinaryHeap<(u32, Reverse<usize>)>,
    rated: FxHashSet<usize>,
}

impl Scout {
    pub fn new(problem: &Problem) -> Self {
        let guards = problem.slice.actions.iter().map(|action| action.guard).chain([problem.goal]);
        Self {
            parts: Evaluator::new(&problem.guards, &Vec::from_iter(guards)),
            goal: Evaluator::new(&problem.guards, &[problem.goal]),
            nearest: BinaryHeap::from([(0, Reverse(0))]),
            rated: FxHashSet::from_iter([0]),
        }
    }

    /// As [`Scout::explore`], but goes on from the tree that is nearest to matching the goal.
    pub fn climb(&mut self, search: &mut Search, meter: &Meter) -> Result<Option<usize>, Stop> {
        let (program, mut groups) = (self.goal.program(), Vec::new());
        let length: usize = program.iter().map(|guard| 1 + guard.operands().len()).sum();
        while let Some(&(_, Reverse(number))) = self.nearest.peek() {
            let next = search.expand(number, meter)?;
            self.nearest.pop();
            for number in next.into_iter().filter(|&number| self.rated.insert(number)) {
                search.forest.lay_out(search.tree(number), &mut groups);
                meter.poll(4 * length * groups.len())?;
                // The bits of floats that are not negative are in the same order as the floats.
                let rating = nearness(program, &search.forest, &groups).to_bits();
                self.nearest.push((rating, Reverse(number)));
            }
            if let Some(found) = search.find_match(meter)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Adds the trees on the way to `search`, and returns the first match among all of its trees.
    /// It only goes on from a tree that is the first to have some guard match so many nodes, or so
    /// many parts of a conjunction match together.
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
