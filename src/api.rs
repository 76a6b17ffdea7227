//! The library's types, which keep the model's representation private.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::budget::Budget;
use crate::engine::{Options, SetupError, Stats, Verdict};
use crate::model::{self, Expectation, GuardId, Query, ReplayError, Witness};
use crate::prove::Checker;
use crate::syntax::{Document, ParseError};

/// An initial tree, the rules that rewrite it, and checks.
#[derive(Debug)]
pub struct Model {
    document: Document,
    identity: u64,
}

/// A guard of one [`Model`]. Using it with another model panics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    id: GuardId,
    model: u64,
}

/// A `check` statement.
#[derive(Clone, Copy, Debug)]
pub struct Check<'a> {
    inner: &'a model::Check,
    guard: Guard,
}

impl<'a> Check<'a> {
    /// Its name, or its guard as printed if it has none.
    pub fn name(&self) -> &'a str {
        &self.inner.name
    }

    /// The guard that it asks about.
    pub fn guard(&self) -> Guard {
        self.guard
    }

    /// The verdict after `expect`.
    pub fn expectation(&self) -> Option<Expectation> {
        self.inner.expect
    }
}

impl Model {
    /// Reads `.trs` text. An `include` is relative to the working folder.
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        static MODELS_READ: AtomicU64 = AtomicU64::new(0);
        let mut document = Document::read("<model>", None, text.into(), &Budget::default())?;
        document.outline.open_up(&document.model);
        Ok(Self { document, identity: MODELS_READ.fetch_add(1, Ordering::Relaxed) })
    }

    /// Reads a guard, which may use the model's `let`s and constants.
    pub fn parse_guard(&mut self, text: &str) -> Result<Guard, ParseError> {
        self.document.read_guard("<guard>", text).map(|check| self.guard(check.guard))
    }

    /// The checks, in order.
    pub fn checks(&self) -> impl ExactSizeIterator<Item = Check<'_>> {
        self.document
            .model
            .checks
            .iter()
            .map(|inner| Check { inner, guard: self.guard(inner.guard) })
    }

    /// The check with this name.
    pub fn check(&self, name: &str) -> Option<Check<'_>> {
        self.checks().find(|check| check.name() == name)
    }

    /// The name of the rule at this position, as in [`Step::rule`](crate::Step::rule).
    pub fn rule_name(&self, rule: usize) -> Option<&str> {
        self.document.model.rules.get(rule).map(|rule| rule.name.as_str())
    }

    /// Runs a witness under the exact meaning of the rules and a height bound, and checks that
    /// `guard` then matches its node. No engine is involved.
    pub fn replay(
        &self,
        witness: &Witness,
        guard: Guard,
        height: Option<usize>,
    ) -> Result<(), ReplayError> {
        witness.replay(&self.document.model, self.query(guard), height).map(|_| ())
    }

    fn guard(&self, id: GuardId) -> Guard {
        Guard { id, model: self.identity }
    }

    fn query(&self, guard: Guard) -> Query {
        assert_eq!(guard.model, self.identity, "the guard belongs to another model");
        Query::Guard(guard.id)
    }
}

/// Decides guards of one [`Model`]. It keeps what it learns, so later guards cost far less than
/// the first.
pub struct Solver<'a> {
    model: &'a Model,
    inner: Checker,
    budget: Budget,
}

impl<'a> Solver<'a> {
    /// A solver with no limit on time or memory. The work starts with the first guard.
    pub fn new(model: &'a Model, options: Options) -> Result<Self, SetupError> {
        let inner = Checker::new(&model.document.model, options)?;
        Ok(Self { model, inner, budget: Budget::default() })
    }

    /// Limits all later calls together. When the budget is spent, verdicts are unknown until a new
    /// one is set.
    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// Whether the guard can ever match.
    pub fn solve(&mut self, guard: Guard) -> Verdict {
        self.ask(guard, false)
    }

    /// As [`Solver::solve`], with a witness if the guard is reachable.
    pub fn solve_with_witness(&mut self, guard: Guard) -> Verdict {
        self.ask(guard, true)
    }

    fn ask(&mut self, guard: Guard, explain: bool) -> Verdict {
        let (model, query) = (&self.model.document.model, self.model.query(guard));
        self.inner.ask(model, query, explain, &self.budget).verdict
    }

    /// Sizes and times so far.
    pub fn stats(&self) -> Stats {
        self.inner.solver.stats()
    }
}

impl std::fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
