//! Answers the checks and rules of a model on a thread of its own, until it is dropped.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use super::analysis::Analysis;
use super::notice::{Notice, Severity};
use crate::budget::{Budget, Limit};
use crate::engine::{Doubt, Evidence, Options, Verdict};
use crate::files::limits::STACK_BYTES;
use crate::model::{Check, Model, Query};
use crate::prove::{Checker, Finding};
use crate::report::verdicts::Answer;
use crate::syntax::lint::approximations;

/// While keys come faster than this, no solving starts.
const PAUSE: Duration = Duration::from_millis(40);

/// The rounds before the last, so that hard questions do not hold up easy ones: the part of the
/// time that each question gets, and the part after which the round is over.
const EARLY_ROUNDS: [(f64, f64); 2] = [(0.01, 0.2), (0.1, 0.5)];

/// Nobody reads a longer witness in a hover.
const MOST_STEPS: usize = 500;

/// How models are solved.
#[derive(Clone)]
pub struct Solvers {
    pub options: Options,
    /// For one model, after each edit.
    pub timeout: Duration,
    pub max_memory: usize,
    /// Called on a solver's thread whenever it has found something.
    pub wake: Arc<dyn Fn() + Send + Sync>,
}

#[derive(Default)]
pub struct Findings {
    /// For the checks, and then for the rules.
    answers: Vec<Option<Arc<Answer>>>,
    pub notices: Vec<Notice>,
    pub is_finished: bool,
}

impl Findings {
    pub fn answer(&self, question: usize) -> Option<Arc<Answer>> {
        self.answers.get(question)?.clone()
    }
}

#[derive(Default)]
struct Shared {
    findings: Mutex<Findings>,
    cancelled: Arc<AtomicBool>,
}

impl Shared {
    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub struct Solving {
    shared: Arc<Shared>,
    pub has_started: bool,
}

impl Solving {
    pub fn findings(&self) -> MutexGuard<'_, Findings> {
        self.shared.findings()
    }

    pub fn start(&mut self, analysis: &Arc<Analysis>, solvers: &Solvers) {
        self.has_started = true;
        let job = Arc::new(Job {
            analysis: analysis.clone(),
            solvers: solvers.clone(),
            shared: self.shared.clone(),
        });
        let worker = job.clone();
        let work = move || {
            thread::sleep(PAUSE);
            let outcome = panic::catch_unwind(panic::AssertUnwindSafe(|| worker.solve()));
            worker.finish(outcome.unwrap_or_else(|_| Err("the solver failed".into())));
        };
        if let Err(cause) = thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
            job.finish(Err(format!("cannot start a thread: {cause}")));
        }
    }
}

impl Drop for Solving {
    fn drop(&mut self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }
}

struct Job {
    analysis: Arc<Analysis>,
    solvers: Solvers,
    shared: Arc<Shared>,
}

impl Job {
    fn is_cancelled(&self) -> bool {
        self.shared.cancelled.load(Ordering::Relaxed)
    }

    /// Gives the warnings that only the verdicts bring to light.
    fn solve(&self) -> Result<Vec<Notice>, String> {
        if self.is_cancelled() {
            return Ok(Vec::new());
        }
        let (model, start) = (&self.analysis.document.model, Instant::now());
        let Solvers { options, timeout, max_memory, .. } = self.solvers;
        let mut checker = Checker::new(model, options.with_max_steps(MOST_STEPS))
            .map_err(|error| error.to_string())?;
        let mut open: Vec<_> = (0..model.checks.len() + model.rules.len()).collect();
        self.shared.findings().answers.resize(open.len(), None);
        let mut ask = |index, time: Duration| {
            let (query, _) = question(model, index);
            let budget = Budget::new(Some(time), Some(max_memory));
            let budget = budget.interrupted_by(self.shared.cancelled.clone());
            match budget.check() {
                Ok(()) => checker.ask(model, query, matches!(query, Query::Guard(_)), &budget),
                Err(limit) => Finding { verdict: Verdict::Unknown(limit.into()), account: None },
            }
        };
        let part = |part| Duration::try_from_secs_f64(timeout.as_secs_f64() * part);
        for (each, all) in EARLY_ROUNDS {
            let [each, all] = [each, all].map(|share| part(share).unwrap_or(timeout));
            open.retain(|&index| {
                start.elapsed() >= all || self.record(index, ask(index, each), false)
            });
        }
        for (position, &index) in open.iter().enumerate() {
            let sharers = if position + 1 == open.len() { 1 } else { 2 };
            self.record(index, ask(index, timeout.saturating_sub(start.elapsed()) / sharers), true);
        }
        let answers = self.shared.findings().answers.clone();
        let unknown = answers[..model.checks.len()].iter().flatten();
        let unknown = unknown.filter(|answer| answer.deserves_warning());
        let unknown: Vec<_> = unknown.map(|answer| answer.check.guard).collect();
        Ok(self.analysis.warnings(approximations(&self.analysis.document, &unknown)))
    }

    /// Returns whether more time could give a better answer.
    fn record(&self, index: usize, finding: Finding, is_last_try: bool) -> bool {
        if self.is_cancelled() {
            return false;
        }
        let is_unknown = matches!(finding.verdict, Verdict::Unknown(_));
        let wants_time = matches!(
            finding.verdict,
            Verdict::Unknown(Doubt::Limit(Limit::Time))
                | Verdict::Reachable(Evidence::Stopped(Limit::Time))
        );
        let is_known = self.shared.findings().answers[index].is_some();
        if !is_unknown || (!is_known && (is_last_try || !wants_time)) {
            let model = &self.analysis.document.model;
            let answer = Answer::new(model, question(model, index).1, finding, true);
            self.shared.findings().answers[index] = Some(answer.into());
            (self.solvers.wake)();
        }
        wants_time
    }

    fn finish(&self, outcome: Result<Vec<Notice>, String>) {
        let failure = |cause| {
            let message = format!("there are no verdicts: {cause}");
            vec![Notice::new(self.analysis.start_of(0), Severity::Error, message)]
        };
        let mut findings = self.shared.findings();
        (findings.notices, findings.is_finished) = (outcome.unwrap_or_else(failure), true);
        if !self.is_cancelled() {
            (self.solvers.wake)();
        }
    }
}

fn question(model: &Model, index: usize) -> (Query, Check) {
    match index.checked_sub(model.checks.len()) {
        None => (Query::Guard(model.checks[index].guard), model.checks[index].clone()),
        Some(rule) => (Query::Rule(rule), Answer::subject_of(&model.rules[rule])),
    }
}
