//! Gives the provers turns of doubling length, until one settles the query.

use std::cell::OnceCell;

use super::account::{Attempt, Proof};
use super::induction::{Conclusion, Induction};
use super::problem::Problem;
use super::search::{Ending, Search, Strategy};
use super::turn::{FIRST_TURN, finished, turns};
use crate::budget::Limit;
use crate::engine::Meter;
use crate::model::{Guard, Model, Query, Witness};

const EARLY_TURN: u64 = 16 * FIRST_TURN;

/// A search that looks set to end goes on for this many times the work that was allowed.
const FINITE_FACTOR: u64 = 8;

pub enum Outcome {
    Proved(Proof),
    /// With whether no run is shorter.
    Reached(Witness, bool),
    Open(Option<Limit>),
}

pub struct Portfolio<'a> {
    question: (&'a Model, Query),
    problem: &'a Problem,
    /// By [`Strategy::FewestSteps`]. It outlives the query, since the next may have the same slice.
    search: &'a mut Search,
    /// Set up when it is first needed.
    induction: OnceCell<Option<Induction<'a>>>,
    counting: Option<Search>,
    many: u32,
    meter: &'a Meter<'a>,
}

impl<'a> Portfolio<'a> {
    pub fn new(
        question: (&'a Model, Query),
        problem: &'a Problem,
        search: &'a mut Search,
        meter: &'a Meter<'a>,
    ) -> Self {
        let induction = OnceCell::new();
        Self { question, problem, search, induction, counting: None, many: 0, meter }
    }

    /// Gives up after about `work`.
    pub fn run(&mut self, work: u64) -> Outcome {
        self.take_turns(work).unwrap_or_else(|limit| Outcome::Open(Some(limit)))
    }

    fn take_turns(&mut self, work: u64) -> Result<Outcome, Limit> {
        // A round has about four turns, and all the earlier rounds together have as much again.
        for turn in turns(work / 8) {
            // Where the trees go on growing, a search that has not ended soon rarely does.
            let searching = if self.search.looks_finite() {
                turn
            } else {
                (turn / 4).max(turn.min(EARLY_TURN))
            };
            if let Some(outcome) = self.search_turn(None, searching)? {
                return Ok(outcome);
            }
            if let Some(outcome) = self.induction_turn(3 * turn)? {
                return Ok(outcome);
            }
            if let Some(proof) = self.counting_turn(searching)? {
                return Ok(Outcome::Proved(proof));
            }
        }
        Ok(self.finish_finite(None, work)?.unwrap_or(Outcome::Open(None)))
    }

    /// A shortest run, if it has fewer steps than this and is found within about `work`.
    pub fn shorter_run(&mut self, steps: usize, work: u64) -> Option<Witness> {
        let outcome = match self.search_turn(Some(steps), work) {
            Ok(None) => self.finish_finite(Some(steps), 4 * work),
            outcome => outcome,
        };
        if let Ok(Some(Outcome::Reached(witness, _))) = outcome { Some(witness) } else { None }
    }

    /// A proof by invariants, if one is found within about `work`.
    pub fn invariants(&mut self, work: u64) -> Option<Proof> {
        match turns(work / 2).find_map(|turn| self.induction_turn(turn).transpose()) {
            Some(Ok(Outcome::Proved(proof))) => Some(proof),
            _ => None,
        }
    }

    pub fn attempt(&self) -> Attempt {
        let induction = self.induction.get().and_then(Option::as_ref);
        Attempt {
            steps: self.search.steps_cleared(),
            trees: self.search.len(),
            many: self.many,
            invariants: induction.map_or(0, Induction::lemmas_tried),
            looks_finite: self.search.looks_finite(),
        }
    }

    fn finish_finite(&mut self, bound: Option<usize>, work: u64) -> Result<Option<Outcome>, Limit> {
        for turn in turns(work.saturating_mul(FINITE_FACTOR / 2)) {
            if !self.search.looks_finite() {
                break;
            }
            if let Some(outcome) = self.search_turn(bound, turn)? {
                return Ok(Some(outcome));
            }
        }
        Ok(None)
    }

    fn search_turn(&mut self, bound: Option<usize>, work: u64) -> Result<Option<Outcome>, Limit> {
        Ok(match finished(self.search.run(bound, &self.meter.turn(work)))? {
            None => None,
            Some(Ending::TooFar) => Some(Outcome::Open(None)),
            Some(Ending::Exhausted) => {
                Some(Outcome::Proved(Proof::Exhausted { trees: self.search.len() }))
            }
            Some(Ending::Match(number)) => {
                let witness = finished(self.search.witness(self.question, number, self.meter))?;
                witness.flatten().map(|witness| Outcome::Reached(witness, true))
            }
        })
    }

    fn induction_turn(&mut self, work: u64) -> Result<Option<Outcome>, Limit> {
        self.induction.get_or_init(|| Induction::new(self.problem));
        let Some(Some(induction)) = self.induction.get_mut() else { return Ok(None) };
        Ok(match induction.take_turn(work, self.meter)? {
            None => None,
            Some(Conclusion::Proved(proof)) => Some(Outcome::Proved(proof)),
            Some(Conclusion::Match(search, number)) => {
                let witness = finished(search.witness(self.question, number, self.meter))?;
                witness.flatten().map(|witness| Outcome::Reached(witness, false))
            }
        })
    }

    /// A match may come from counting too coarsely, so then it counts one further.
    fn counting_turn(&mut self, work: u64) -> Result<Option<Proof>, Limit> {
        if self.problem.slice.actions.iter().all(|action| action.appended.is_empty()) {
            return Ok(None);
        }
        let meter = self.meter.turn(work);
        loop {
            let counting = self.counting.get_or_insert_with(|| {
                self.many = least_many(self.problem).max(self.many.saturating_add(1));
                Search::new(self.problem, Strategy::Counting(self.many))
            });
            match finished(counting.run(None, &meter))? {
                None => return Ok(None),
                Some(Ending::Exhausted) => {
                    return Ok(Some(Proof::Counted { trees: counting.len(), many: self.many }));
                }
                Some(_) => self.counting = None,
            }
            if finished(meter.spend(FIRST_TURN as usize / 8))?.is_none() {
                return Ok(None);
            }
        }
    }
}

/// Guards are exact on counted trees if they never ask for more children than count as many.
pub fn least_many(problem: &Problem) -> u32 {
    let counts = problem.parts().into_iter().map(|part| match problem.guards[part] {
        Guard::AtLeast(count, _) => count,
        _ => 1,
    });
    counts.max().unwrap_or(1)
}
