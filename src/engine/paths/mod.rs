//! Asks a SAT solver for a path to a match, rather than building every context.
//!
//! What a node learns from its children is not on its path. At first it learns nothing. Whenever
//! some node can be what a rule wants of a child, that rule is granted everywhere and the paths are
//! unrolled again. So no path at all is a proof, while a match is real if nothing was granted, or
//! if it appears in the tree that is grown along the paths found.

mod circuit;
mod search;
mod unrolling;

use indexmap::IndexSet;

use super::Evidence;
use super::backend::Job;
use super::bounded::{Guide, grow};
use super::meter::{Meter, Stop};
use super::shapes::Shapes;
use super::slicing::Problem;
use crate::model::Label;
use crate::simplify::{Derivations, Scope};
use circuit::{Values, Wire};
use search::Search;
use unrolling::{Rules, Unrolling};

/// While the path is still growing, a match is sought at this depth and at each doubling of it.
const FIRST_SEARCH_DEPTH: usize = 16;

/// No path is unrolled further.
const MAX_DEPTH: usize = 1 << 20;

/// Each request may cost a round, so only with this few is an answer likely.
const FEW_REQUESTS: usize = 4;

pub enum Finding {
    Answer(Option<Evidence>),
    /// Neither a match nor a proof is to be had this way.
    Nothing,
}

pub struct Paths<'a> {
    problem: &'a Problem,
    rules: Rules<'a>,
    /// What rules want of a child, where that has not been granted.
    requests: IndexSet<&'a Label>,
    guide: Guide,
    round: Round,
}

struct Round {
    unrolling: Unrolling,
    /// No deeper node can have anything new.
    is_closed: bool,
    /// By depth, that the node there has the target. Those that were sought are false.
    matches: Vec<Wire>,
    /// That the node at a depth meets a request, by its position.
    offers: Vec<(usize, usize, Wire)>,
    /// Some path matches, with what has been granted.
    may_match: bool,
    /// The last level needed no new gate, so the next ones are likely to be cheap too.
    is_steady: bool,
    /// The one that was under way when a turn ended.
    search: Option<Search>,
}

impl Round {
    fn new(problem: &Problem, rules: &Rules) -> Self {
        let mut unrolling = Unrolling::new(rules);
        Self {
            matches: vec![unrolling.has(&[problem.target])],
            unrolling,
            is_closed: false,
            offers: Vec::new(),
            may_match: false,
            is_steady: false,
            search: None,
        }
    }

    fn satisfy(
        &mut self,
        goal: Wire,
        job: &mut Job,
        meter: &Meter,
    ) -> Result<Option<Values>, Stop> {
        if goal == Wire::FALSE {
            return Ok(None);
        }
        let circuit = &self.unrolling.circuit;
        self.search.take_if(|search| search.goal != goal);
        let search = self.search.get_or_insert_with(|| Search::new(circuit, goal, meter));
        job.stats.sat_variables = job.stats.sat_variables.max(search.variables());
        search.run(circuit, meter)
    }
}

impl<'a> Paths<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let Problem { system, target } = problem;
        let (shapes, derivations) = (Shapes::new(system), Derivations::new(system));
        let rules = Rules { system, shapes, derivations, granted: Default::default() };
        // The target need not climb, since it is sought at every depth.
        let requests = (system.rules.iter())
            .filter(|rule| rule.scope == Scope::Child && rule.needs.classes() != [*target])
            .map(|rule| &rule.needs)
            .collect();
        let round = Round::new(problem, &rules);
        Self { problem, rules, requests, guide: Guide::default(), round }
    }

    /// Whether it is likely to end with an answer.
    pub fn is_decisive(&self) -> bool {
        (self.round.is_closed || !self.round.unrolling.recurses)
            && self.requests.len() + self.rules.granted.len() <= FEW_REQUESTS
    }

    /// After [`Stop::TurnOver`], it goes on where it stopped.
    pub fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Finding, Stop> {
        // Without recursion, each level takes a rule or a node of its own, or a class to count it.
        let system = self.rules.system;
        let most_depth = system.classes.len() + self.rules.shapes.len() + FIRST_SEARCH_DEPTH;
        loop {
            let Round { unrolling, is_closed, is_steady, .. } = &mut self.round;
            let depth = unrolling.depth();
            meter.spend(std::mem::take(&mut unrolling.circuit.work))?;
            *is_closed |= job.height == Some(depth);
            let is_last = *is_closed || depth >= if *is_steady { MAX_DEPTH } else { most_depth };
            if (is_last || depth >= FIRST_SEARCH_DEPTH && depth.is_power_of_two())
                && let Some(evidence) = self.seek_match(job, meter)?
            {
                return Ok(Finding::Answer(Some(evidence)));
            }
            if !is_last {
                self.extend();
            } else if !self.round.is_closed || !self.grant_request(job, meter)? {
                let is_proof = self.round.is_closed && !self.round.may_match;
                return Ok(if is_proof { Finding::Answer(None) } else { Finding::Nothing });
            }
        }
    }

    fn extend(&mut self) {
        let Round { unrolling, is_closed, is_steady, matches, offers, .. } = &mut self.round;
        let gates = unrolling.circuit.len();
        *is_closed = !unrolling.extend(&self.rules);
        *is_steady = unrolling.circuit.len() == gates;
        matches.push(unrolling.has(&[self.problem.target]));
        for (request, needs) in self.requests.iter().enumerate() {
            let offered = unrolling.has(needs.classes());
            offers.extend((offered != Wire::FALSE).then_some((
                unrolling.depth(),
                request,
                offered,
            )));
        }
    }

    fn seek_match(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let somewhere = self.round.unrolling.circuit.any(self.round.matches.iter().copied());
        let values = self.round.satisfy(somewhere, job, meter)?;
        let Round { unrolling, matches, may_match, .. } = &mut self.round;
        if let Some(values) = values {
            *may_match = true;
            let depth = matches.iter().position(|&it| values.of(it)).unwrap_or(0);
            self.guide.add(unrolling.path(&values, depth));
            let is_real = self.rules.granted.is_empty();
            if is_real && job.max_steps.is_none() {
                return Ok(Some(Evidence::NotAsked));
            }
            let whole = meter.turn(u64::MAX);
            match grow(self.problem, Some(&self.guide), job, if is_real { &whole } else { meter }) {
                Err(Stop::Limit(limit)) if is_real => return Ok(Some(Evidence::Stopped(limit))),
                Ok(None) => {}
                found => return found,
            }
        }
        matches.fill(Wire::FALSE);
        Ok(None)
    }

    /// Starts a new round if some node can meet a request, and returns whether one can.
    fn grant_request(&mut self, job: &mut Job, meter: &Meter) -> Result<bool, Stop> {
        let Round { unrolling, offers, .. } = &mut self.round;
        let somewhere = unrolling.circuit.any(offers.iter().map(|&(_, _, offered)| offered));
        let Some(values) = self.round.satisfy(somewhere, job, meter)? else { return Ok(false) };
        let Round { unrolling, offers, .. } = &self.round;
        for &(depth, request, _) in offers.iter().filter(|it| values.of(it.2)) {
            if self.rules.granted.insert(self.requests[request]) {
                self.guide.add(unrolling.path(&values, depth));
            }
        }
        self.requests.retain(|needs| !self.rules.granted.contains(needs));
        self.round = Round::new(self.problem, &self.rules);
        Ok(true)
    }
}
