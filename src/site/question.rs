//! Asking many pages whether something can match, and collating their answers.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::pages::Site;
use crate::budget::Budget;
use crate::engine::{Candidate, Doubt, Options, Solver};
use crate::model::{Check, GuardId, Model, Query};
use crate::web::css::selector::{Context, Selector};
use crate::web::translate::Analysis;

/// What all the pages together say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Never,
    /// The first page on which it may match.
    FirstOn(usize),
    Unknown,
}

/// The answers so far. A page skips the question only after an earlier page has matched, so the
/// result does not depend on the order in which threads finish.
#[derive(Debug)]
pub struct Tally {
    first_match: AtomicUsize,
    is_in_doubt: AtomicBool,
}

impl Default for Tally {
    fn default() -> Self {
        Self { first_match: AtomicUsize::new(usize::MAX), is_in_doubt: AtomicBool::new(false) }
    }
}

impl Tally {
    pub fn is_open_for(&self, page: usize) -> bool {
        page < self.first_match.load(Relaxed)
    }

    pub fn doubt(&self) {
        self.is_in_doubt.store(true, Relaxed);
    }

    pub fn answer(&self) -> Answer {
        match self.first_match.load(Relaxed) {
            usize::MAX if self.is_in_doubt.load(Relaxed) => Answer::Unknown,
            usize::MAX => Answer::Never,
            page => Answer::FirstOn(page),
        }
    }
}

/// A page's model for some guards, with its solver.
pub struct Prover<'a> {
    pub model: &'a Model,
    solver: Solver,
    budget: &'a Budget,
}

impl<'a> Prover<'a> {
    pub fn new(
        analysis: &'a mut Analysis,
        guards: impl IntoIterator<Item = GuardId>,
        budget: &'a Budget,
    ) -> Self {
        Self::of(analysis.model(unnamed_checks(guards)), budget)
    }

    fn of(model: &'a Model, budget: &'a Budget) -> Self {
        let solver = Solver::new(model, Options::default()).expect("only a height can be refused");
        Self { model, solver, budget }
    }

    pub fn proves_redundant(&mut self, guard: GuardId) -> Result<bool, Doubt> {
        self.solver.proves_redundant(self.model, Query::Guard(guard), self.budget)
    }

    pub fn candidate(&mut self, guard: GuardId) -> Result<Option<Candidate>, Doubt> {
        self.solver.candidate(self.model, Query::Guard(guard), self.budget)
    }
}

fn unnamed_checks(guards: impl IntoIterator<Item = GuardId>) -> Vec<Check> {
    let check =
        |guard| Check { name: String::new(), guard, expect: None, origin: None, span: None };
    guards.into_iter().map(check).collect()
}

/// Adds one page's answers to the tallies. Returns why any of them is in doubt.
pub fn settle(
    analysis: &mut Analysis,
    page: usize,
    mut asked: Vec<(&Tally, GuardId)>,
    budget: &Budget,
) -> Option<Doubt> {
    asked.retain(|&(_, guard)| guard != GuardId::FALSE);
    if asked.is_empty() {
        return None;
    }
    let checks = unnamed_checks(asked.iter().map(|&(_, guard)| guard));
    let mut prover = Prover::of(analysis.bare_model(checks), budget);
    let mut doubt = None;
    for (tally, guard) in asked.into_iter().filter(|(tally, _)| tally.is_open_for(page)) {
        match prover.proves_redundant(guard) {
            Ok(true) => {}
            Ok(false) => _ = tally.first_match.fetch_min(page, Relaxed),
            Err(cause) => {
                tally.doubt();
                doubt = Some(cause);
            }
        }
    }
    doubt
}

/// Whether a selector can match on any of some pages.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub selector: &'a Selector,
    pub context: Option<&'a Context>,
    /// In rising order.
    pub pages: &'a [usize],
}

impl Site<'_> {
    pub fn answer(&self, stage: &'static str, questions: &[Question]) -> Vec<Answer> {
        let tallies: Vec<Tally> = questions.iter().map(|_| Tally::default()).collect();
        self.for_each_page(stage, |page| {
            let open: Vec<_> = (questions.iter().zip(&tallies))
                .filter(|(_, tally)| tally.is_open_for(page))
                .filter(|(question, _)| question.pages.binary_search(&page).is_ok())
                .collect();
            if open.is_empty() {
                return;
            }
            let Ok(mut analysis) = self.analyse(page) else {
                return open.iter().for_each(|(_, tally)| tally.doubt());
            };
            let asked = (open.iter())
                .map(|&(asked, tally)| (tally, analysis.selector(asked.selector, asked.context)))
                .collect();
            settle(&mut analysis, page, asked, self.budget);
        });
        tallies.iter().map(Tally::answer).collect()
    }
}
