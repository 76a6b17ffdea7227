//! Asks the engines, and then the provers about what those leave unknown.

use super::account::{Account, Proof};
use super::portfolio::{Outcome, Portfolio};
use super::problem::Problem;
use super::search::{Search, Strategy};
use crate::budget::Budget;
use crate::engine::{Evidence, Meter, Options, SetupError, Solver, Verdict, shorten};
use crate::model::{Guard, Model, Query, Witness};

/// The work for a query when no time limit says how much: a few seconds.
const STANDARD_WORK: u64 = 1 << 30;

/// The work for a better witness or proof, where there is one already.
const POLISH_WORK: u64 = STANDARD_WORK / 64;

/// How hard the provers try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Not at all, as for a page, whose unknown checks are many and come from its translation.
    None,
    Standard,
    /// Until the budget is spent, so it needs a time limit.
    Unlimited,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub verdict: Verdict,
    /// For a redundant or unknown verdict that the provers worked on.
    pub account: Option<Account>,
}

/// As with [`Solver`], every method takes the model that it was built from.
pub struct Checker {
    pub solver: Solver,
    pub effort: Effort,
    options: Options,
    search: Option<Search>,
    /// Each query that is given up shortens the work for the next, so many cost little more than few.
    given_up: u64,
    rules_are_monotonic: Option<bool>,
}

impl Checker {
    pub fn new(model: &Model, options: Options) -> Result<Self, SetupError> {
        let solver = Solver::new(model, options)?;
        let is_translated =
            !model.checks.is_empty() && model.checks.iter().all(|check| check.origin.is_some());
        let effort = if is_translated { Effort::None } else { Effort::Standard };
        Ok(Self { solver, effort, options, search: None, given_up: 0, rules_are_monotonic: None })
    }

    /// With `explain`, a reachable verdict has a witness, and a proof is by invariants if it can be.
    pub fn ask(&mut self, model: &Model, query: Query, explain: bool, budget: &Budget) -> Finding {
        let verdict = match explain {
            true => self.solver.check_with_witness(model, query, budget),
            false => self.solver.check(model, query, budget),
        };
        let meter = Meter::new(budget);
        let verdict = match verdict {
            _ if self.effort == Effort::None => verdict,
            Verdict::Unknown(doubt) if !doubt.is_limit() => {
                let (finding, account) = self.prove(model, query, explain, &meter);
                return Finding { verdict: finding.unwrap_or(verdict), account };
            }
            Verdict::Reachable(Evidence::Witness(found)) if !self.is_monotonic(model, query) => {
                let problem = Problem::new(model, query, self.options.height);
                let search = search_for(&mut self.search, &problem);
                let shorter = Portfolio::new((model, query), &problem, search, &meter)
                    .shorter_run(found.steps.len(), POLISH_WORK);
                Verdict::Reachable(Evidence::Witness(shorter.unwrap_or(found)))
            }
            _ => verdict,
        };
        Finding { verdict, account: None }
    }

    fn prove(
        &mut self,
        model: &Model,
        query: Query,
        explain: bool,
        meter: &Meter,
    ) -> (Option<Verdict>, Option<Account>) {
        let Options { height, max_steps, .. } = self.options;
        let work = match self.effort {
            Effort::Unlimited => u64::MAX,
            _ => STANDARD_WORK / (1 + self.given_up),
        };
        let problem = Problem::new(model, query, height);
        let search = search_for(&mut self.search, &problem);
        let mut portfolio = Portfolio::new((model, query), &problem, search, meter);
        match portfolio.run(work) {
            Outcome::Proved(proof) => {
                let may_improve = explain && !matches!(proof, Proof::Inductive { .. });
                let better = may_improve.then(|| portfolio.invariants(POLISH_WORK)).flatten();
                (Some(Verdict::Redundant), Some(Account::Proved(better.unwrap_or(proof))))
            }
            Outcome::Reached(..) if !explain => {
                (Some(Verdict::Reachable(Evidence::NotAsked)), None)
            }
            Outcome::Reached(mut witness, is_shortest) => {
                if !is_shortest {
                    witness = shorten(model, query, height, witness, meter);
                    let shorter = portfolio.shorter_run(witness.steps.len(), POLISH_WORK);
                    witness = shorter.unwrap_or(witness);
                }
                (Some(Verdict::Reachable(within(max_steps, witness))), None)
            }
            Outcome::Open(limit) => {
                let account = Account::Tried(portfolio.attempt());
                self.given_up += u64::from(limit.is_none());
                // The trees may have filled the memory.
                self.search.take_if(|_| limit.is_some());
                (limit.map(|limit| Verdict::Unknown(limit.into())), Some(account))
            }
        }
    }

    fn is_monotonic(&mut self, model: &Model, query: Query) -> bool {
        let asked = if let Query::Guard(guard) = query { Some(guard) } else { None };
        let is_plain = |part| !matches!(model.guards[part], Guard::Not(_) | Guard::AtLeast(..));
        *self.rules_are_monotonic.get_or_insert_with(|| model.is_monotonic([]))
            && model.guards.parts(asked).into_iter().all(is_plain)
    }
}

/// The search that was kept if it fits the problem, and otherwise a new one in its place.
fn search_for<'s>(kept: &'s mut Option<Search>, problem: &Problem) -> &'s mut Search {
    kept.take_if(|search| search.slice != problem.slice);
    let search = kept.get_or_insert_with(|| Search::new(problem, Strategy::FewestSteps));
    search.aim_at(problem);
    search
}

fn within(max_steps: usize, witness: Witness) -> Evidence {
    if witness.steps.len() > max_steps { Evidence::TooLong } else { Evidence::Witness(witness) }
}
