//! Shares the work on one query among the methods, until one answers.
//!
//! Turns are measured in work, not time, so the same method wins in every run.

use std::cell::OnceCell;

use super::entrant::{Method, Progress};
use crate::budget::Limit;
use crate::engine::Evidence;
use crate::engine::backend::Job;
use crate::engine::explicit::{Explicit, parent_conditions};
use crate::engine::meter::{Meter, Stop};
use crate::engine::symbolic::Prospects;

/// About a tenth of a millisecond.
const SHORTEST_TURN: u64 = 30_000;

/// The least that the others get once the last table has hit the memory limit: about a second.
/// They can run for ever in little memory, and the limit is there to bring an answer.
const LAST_WORK: u64 = 128_000_000;

/// How likely a method is to win. The methods of one league divide its share among them.
#[derive(Clone, Copy, PartialEq)]
enum League {
    /// The SAT solver, on paths that come to an end.
    Favourite,
    /// The table of all the rules.
    Champion,
    /// The table of a slice that is much smaller, or BDDs that stay small.
    Contender,
    /// Slicing, which always ends soon, and the first turn of anything that may not.
    Groundwork,
    Outsider,
}

impl League {
    /// The reciprocal of its share of the work.
    fn handicap(self) -> u64 {
        match self {
            Self::Favourite => 1,
            Self::Champion | Self::Contender => 4,
            Self::Groundwork => 8,
            Self::Outsider => 24,
        }
    }
}

struct Entrant<'a> {
    method: Method<'a>,
    league: League,
    spent: u64,
    /// Its work so far, each turn's multiplied by its handicap then.
    clock: u64,
}

impl Entrant<'_> {
    fn next_turn(&self) -> u64 {
        SHORTEST_TURN.max(if self.method.resumes() { self.spent / 8 } else { 2 * self.spent })
    }
}

/// Also returns the work of all but the `table`.
pub fn run(
    table: &mut Option<Explicit>,
    job: &mut Job,
    meter: &Meter,
) -> (Result<Option<Evidence>, Stop>, u64) {
    let slice = OnceCell::new();
    let unfinished = table.as_ref().filter(|table| !table.is_saturated());
    let conditions = unfinished.map_or(usize::MAX, Explicit::parent_conditions);
    let mut race =
        Race { entrants: Vec::new(), conditions, spent: 0, spent_by_others: 0, last: u64::MAX };
    race.enter([Method::WholeTable(table), Method::Slicing(&slice)], 0);
    while race.spent < race.last
        && let Some(entrant) = race.next()
    {
        if let Some(result) = race.turn(entrant, job, meter).transpose() {
            return (result, race.spent_by_others);
        }
    }
    // A table of the exact slice leaves the race only for want of memory.
    (Err(Limit::Memory.into()), race.spent_by_others)
}

struct Race<'a> {
    entrants: Vec<Entrant<'a>>,
    /// How many conditions on a parent the table of all the rules has, if it is being filled.
    conditions: usize,
    spent: u64,
    /// By all but the table of all the rules.
    spent_by_others: u64,
    /// The race ends when this much is spent.
    last: u64,
}

impl<'a> Race<'a> {
    fn enter(&mut self, methods: impl IntoIterator<Item = Method<'a>>, clock: u64) {
        for method in methods {
            let league = match method {
                Method::WholeTable(_) => League::Champion,
                Method::Table(slice, _) => match parent_conditions(&slice.problem.system) {
                    as_many if as_many >= self.conditions => continue,
                    fewer if fewer <= self.conditions / 4 * 3 => League::Contender,
                    _ => League::Outsider,
                },
                Method::Sat(slice, _) => {
                    let is_outdone =
                        |it: &Method| matches!(it, Method::Sat(old, _) if old.leads_to(slice));
                    self.entrants.retain(|entrant| !is_outdone(&entrant.method));
                    League::Groundwork
                }
                _ => League::Groundwork,
            };
            // That table answers this query sooner, so the whole one is only for those to come.
            if league == League::Contender && method.slice().is_some_and(|slice| slice.is_exact) {
                let champions = self.entrants.iter_mut().filter(|it| it.league == League::Champion);
                champions.for_each(|champion| champion.league = League::Outsider);
            }
            self.entrants.push(Entrant { method, league, spent: 0, clock });
        }
    }

    fn handicap(&self, league: League) -> u64 {
        league.handicap() * self.entrants.iter().filter(|it| it.league == league).count() as u64
    }

    /// The entrant whose clock will be the earliest after its turn.
    fn next(&self) -> Option<usize> {
        let end = |it: &Entrant| it.clock + it.next_turn() * self.handicap(it.league);
        (0..self.entrants.len()).min_by_key(|&index| end(&self.entrants[index]))
    }

    /// Returns the answer to the query, if this turn brings it.
    fn turn(
        &mut self,
        index: usize,
        job: &mut Job,
        meter: &Meter,
    ) -> Result<Option<Option<Evidence>>, Stop> {
        let handicap = self.handicap(self.entrants[index].league);
        let entrant = &mut self.entrants[index];
        let allowed = entrant.next_turn();
        let turn = meter.turn(allowed);
        let result = entrant.method.turn(job, &turn);
        // A turn that ends early without an answer still counts whole, so that the next is longer.
        let spent = turn.spent().max(if result.is_ok() { 0 } else { allowed });
        entrant.spent += spent;
        entrant.clock += spent * handicap;
        self.spent += spent;
        if !matches!(entrant.method, Method::WholeTable(_)) {
            self.spent_by_others += spent;
        }
        let progress = match result {
            Ok(progress) => progress,
            Err(Stop::TurnOver) => {
                entrant.league = match &entrant.method {
                    Method::Sat(_, Some(paths)) if paths.is_decisive() => League::Favourite,
                    Method::Bdds(_, Some(Prospects::Good)) => League::Contender,
                    Method::Sat(..) | Method::Bdds(_, Some(Prospects::Poor)) => League::Outsider,
                    _ => entrant.league,
                };
                return Ok(None);
            }
            Err(Stop::Limit(Limit::Memory) | Stop::TooManyVariables) => {
                self.retire(index);
                return Ok(None);
            }
            Err(stop) => return Err(stop),
        };
        let Entrant { method, clock, .. } = self.entrants.remove(index);
        let coarse = method.slice().filter(|slice| !slice.is_exact);
        match (progress, coarse) {
            (Progress::Successors(methods), _) => self.enter(methods, clock),
            (Progress::Answer(Some(_)), Some(matched)) => self.entrants.retain(|entrant| {
                !entrant
                    .method
                    .slice()
                    .is_some_and(|it| it.leads_to(matched) || matched.leads_to(it))
            }),
            (Progress::Answer(answer), _) => {
                job.stats.note_answer(method.engine());
                job.stats.coarse_proofs += usize::from(coarse.is_some());
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }

    /// Drops an entrant that has run out of room, which frees its memory for the others.
    fn retire(&mut self, index: usize) {
        let is_table =
            |method: &Method| matches!(method, Method::WholeTable(_) | Method::Table(..));
        let method = self.entrants.remove(index).method;
        if is_table(&method) && !self.entrants.iter().any(|entrant| is_table(&entrant.method)) {
            self.last = self.last.min(self.spent + LAST_WORK.max(self.spent / 8));
        }
        if let Method::WholeTable(table) = method {
            table.take_if(|table| !table.is_saturated());
        }
    }
}
