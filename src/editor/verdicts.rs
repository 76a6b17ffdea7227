//! The verdicts so far, by statement. One in a loop or in a shared file has several.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::analysis::Analysis;
use super::notice::{Notice, Severity};
use super::place::Place;
use super::workspace::Workspace;
use crate::engine::Verdict;
use crate::report::verdicts::Answer;

/// A check or a rule as it is written.
pub struct Statement {
    pub place: Place,
    pub is_rule: bool,
    /// Some answer is still being worked out.
    pub is_pending: bool,
    pub(super) answers: Vec<(Arc<Analysis>, Arc<Answer>)>,
    /// Every model that has it gave an answer.
    is_complete: bool,
}

/// The checks and rules of a file, in order.
pub fn statements(workspace: &Workspace, file: &Path) -> Vec<Statement> {
    let is_complete =
        workspace.models_with(file).all(|(it, _)| it.analysis.first_error().is_none());
    let mut statements = BTreeMap::new();
    for (open, number) in workspace.models_with(file) {
        let (analysis, findings) = (&open.analysis, open.solving.findings());
        let is_solving = analysis.first_error().is_none() && !findings.is_finished;
        let model = &analysis.document.model;
        let checks = model.checks.iter().map(|check| (check.span, false));
        let rules = model.rules.iter().map(|rule| (rule.span, true));
        for (question, (span, is_rule)) in checks.chain(rules).enumerate() {
            let Some(span) = span.filter(|span| span.file == number) else { continue };
            let statement = statements.entry(span.start).or_insert_with(|| Statement {
                place: analysis.place(span),
                is_rule,
                is_pending: false,
                answers: Vec::new(),
                is_complete,
            });
            match findings.answer(question) {
                Some(answer) => statement.answers.push((analysis.clone(), answer)),
                None => {
                    statement.is_pending |= is_solving;
                    statement.is_complete = false;
                }
            }
        }
    }
    statements.into_values().collect()
}

impl Statement {
    /// As in `reachable`, or `3 reachable, 1 redundant`.
    pub fn summary(&self) -> Option<String> {
        if let ([(_, only)], false) = (&self.answers[..], self.is_pending) {
            return Some(only.verdict.name().into());
        }
        let count = |word| self.answers.iter().filter(|(_, it)| it.verdict.name() == word).count();
        let counts = ["reachable", "redundant", "unknown"].map(|word| (count(word), word));
        let parts = counts.iter().filter(|(n, _)| *n > 0).map(|(n, word)| format!("{n} {word}"));
        let summary = parts.reduce(|list, part| format!("{list}, {part}"))?;
        Some(if self.is_pending { summary + ", …" } else { summary })
    }

    /// The name in an answer, with its model if the statement is in several.
    pub(super) fn title(&self, model: &Arc<Analysis>, answer: &Answer) -> String {
        let mut title = format!("`{}`", answer.check.name);
        if self.answers.iter().any(|(other, _)| !Arc::ptr_eq(other, model)) {
            title += &format!(" in {}", model.document.sources.get(0).name);
        }
        title
    }

    /// That a rule can never fire, or that an `expect` is not met.
    pub(super) fn notice(&self) -> Option<Notice> {
        let notice = |severity, message| Notice::new(self.place.clone(), severity, message);
        let mut answers = self.answers.iter();
        if self.is_rule {
            let is_dead =
                self.is_complete && answers.all(|(_, it)| it.verdict == Verdict::Redundant);
            let message = || notice(Severity::Hint, "this rule can never fire".into());
            return is_dead.then(|| Notice { is_needless: true, ..message() });
        }
        let mut failed = answers.clone().filter(|(_, answer)| answer.fails());
        let (severity, (model, answer)) = match failed.next() {
            Some(first) => (Severity::Error, first),
            None => (Severity::Warning, answers.find(|(_, answer)| answer.is_limited())?),
        };
        let (title, expected) = (self.title(model, answer), answer.expected_word()?);
        let mut message = format!("expected {expected}, but {title} is {}", answer.verdict.name());
        if let Verdict::Unknown(doubt) = answer.verdict {
            message += &format!(": {doubt}");
        }
        if let others @ 1.. = failed.count() {
            message += &format!(" (and {others} more failed)");
        }
        Some(notice(severity, message))
    }
}
