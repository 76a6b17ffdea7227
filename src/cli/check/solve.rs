//! Reads one model and answers what `check` asks of it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::args::Args;
use crate::budget::{Budget, Limit};
use crate::cli::load::{self, Input};
use crate::cli::output;
use crate::cli::status::CommandError;
use crate::engine::{Stats, Verdict};
use crate::model::{Check, Query};
use crate::prove::{Checker, Effort, Finding};
use crate::report::verdicts::Answer;
use crate::syntax::Document;

/// Under a time limit, a question first gets this part of it, so that one hard question does not
/// leave the easy ones after it unanswered.
const FIRST_TRY_DIVISOR: u32 = 8;

pub struct Solved {
    /// The path as it was given.
    pub name: String,
    pub document: Document,
    pub answers: Vec<Answer>,
    pub stats: Stats,
    pub read_time: Duration,
    pub warned: bool,
    /// The limit that was reached before the whole model was read.
    pub stopped: Option<Limit>,
}

impl Solved {
    pub fn new(
        path: &Path,
        args: &Args,
        included: &mut Vec<PathBuf>,
    ) -> Result<Self, CommandError> {
        let (start, budget) = (Instant::now(), args.limits.budget());
        let Input { name, file, bytes } = Input::read(path)?;
        let (document, result) =
            Document::read_leniently(&name, file, bytes, args.set.reading(&budget));
        included.extend_from_slice(&document.included_paths);
        let mut solved = Self {
            name: path.display().to_string(),
            document,
            answers: Vec::new(),
            stats: Stats::default(),
            read_time: start.elapsed(),
            warned: false,
            stopped: None,
        };
        match result.map_err(|errors| (errors.limit(), errors)) {
            Ok(()) => solved.answer(args, start, &budget)?,
            Err((Some(limit), _)) => solved.give_up(args, limit),
            Err((None, errors)) => return Err(errors.into()),
        }
        Ok(solved)
    }

    fn answer(&mut self, args: &Args, start: Instant, budget: &Budget) -> Result<(), CommandError> {
        if args.models.len() == 1 {
            args.set.require_among(self.document.outline.constants.keys())?;
        }
        let read_guard = |text: &String| self.document.read_guard("--guard", text);
        let guards = args.guards.iter().map(read_guard).collect::<Result<Vec<_>, _>>()?;
        let asked: Vec<_> = guards.iter().map(|check| check.guard).collect();
        self.warned = load::warn_about(&self.document, &asked);
        let model = &self.document.model;
        let mut checker = Checker::new(model, args.engine.options().with_max_steps(args.max_steps))
            .map_err(|error| CommandError::Usage(format!("{}: {error}", self.name)))?;
        let (queries, checks): (Vec<_>, Vec<_>) = self.questions(args, guards).into_iter().unzip();
        let ask = |checker: &mut Checker, query, budget: &Budget| {
            checker.ask(model, query, args.witness, budget)
        };
        let findings = match args.limits.timeout {
            Some(timeout) => share_time(&mut checker, &queries, ask, (start, timeout), budget),
            None => queries.iter().map(|&query| ask(&mut checker, query, budget)).collect(),
        };
        let answer = |(check, finding)| Answer::new(model, check, finding, args.witness);
        self.answers = checks.into_iter().zip(findings).map(answer).collect();
        self.stats = checker.solver.stats();
        let unknown = self.answers.iter().filter(|answer| answer.deserves_warning());
        let unknown: Vec<_> = unknown.map(|answer| answer.check.guard).collect();
        self.warned |= load::warn_of_approximations(&self.document, &unknown);
        Ok(())
    }

    /// Answers the questions that were read so far with `unknown`.
    fn give_up(&mut self, args: &Args, limit: Limit) {
        output::warning(format!("{} was only read in part: {limit}", self.name));
        let mut read_guard = |text: &String| self.document.read_guard("--guard", text).ok();
        let guards = args.guards.iter().filter_map(&mut read_guard).collect();
        let unknown = |(_, check)| Answer {
            check,
            verdict: Verdict::Unknown(limit.into()),
            account: Vec::new(),
        };
        self.answers = self.questions(args, guards).into_iter().map(unknown).collect();
        self.stopped = Some(limit);
    }

    fn questions(&self, args: &Args, guards: Vec<Check>) -> Vec<(Query, Check)> {
        let model = &self.document.model;
        let checks =
            if args.guards.is_empty() && !args.rules { model.checks.clone() } else { guards };
        let rules = model.rules.iter().enumerate().filter(|_| args.rules);
        let rules = rules.map(|(index, rule)| (Query::Rule(index), Answer::subject_of(rule)));
        checks.into_iter().map(|check| (Query::Guard(check.guard), check)).chain(rules).collect()
    }
}

/// Answers the queries within a time limit. What is left of it at the end is shared among those
/// that the provers gave up on.
fn share_time(
    checker: &mut Checker,
    queries: &[Query],
    ask: impl Fn(&mut Checker, Query, &Budget) -> Finding,
    (start, timeout): (Instant, Duration),
    budget: &Budget,
) -> Vec<Finding> {
    let within = |time| Budget::new(Some(time), budget.max_memory());
    let first_tries = queries.iter().map(|&query| {
        let slice = within(timeout / FIRST_TRY_DIVISOR);
        let is_early = queries.len() > 1 && start.elapsed() < timeout / 2;
        let finding = is_early.then(|| ask(checker, query, &slice))?;
        (slice.check() != Err(Limit::Time) || is_open(&finding)).then_some(finding)
    });
    let first_tries: Vec<_> = first_tries.collect();
    let second_try =
        |(&query, first): (_, Option<_>)| first.unwrap_or_else(|| ask(checker, query, budget));
    let mut findings: Vec<_> = queries.iter().zip(first_tries).map(second_try).collect();
    let open: Vec<_> = queries.iter().zip(&mut findings).filter(|(_, it)| is_open(it)).collect();
    checker.effort = Effort::Unlimited;
    for (sharers, (&query, finding)) in (1..=open.len() as u32).rev().zip(open) {
        let left = timeout.saturating_sub(start.elapsed());
        let again = ask(checker, query, &within(left / sharers));
        // Without an account, the time ran out before the provers had a turn.
        if again.account.is_some() || !matches!(again.verdict, Verdict::Unknown(_)) {
            *finding = again;
        }
    }
    findings
}

/// Whether the provers worked on it, and could go further with more time.
fn is_open(finding: &Finding) -> bool {
    let Finding { verdict: Verdict::Unknown(doubt), account: Some(_) } = finding else {
        return false;
    };
    *doubt != Limit::Memory.into()
}
