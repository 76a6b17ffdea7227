//! Something to tell the user about a place.

use super::place::Place;
use crate::model::Span;
use crate::syntax::{Diagnostic, Lint, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub place: Place,
    pub severity: Severity,
    pub message: String,
    pub related: Option<(Place, &'static str)>,
    /// What to write at the place instead.
    pub fix: Option<String>,
    /// The model would be the same without this text.
    pub is_needless: bool,
}

impl Notice {
    pub fn new(place: Place, severity: Severity, message: String) -> Self {
        Self { place, severity, message, related: None, fix: None, is_needless: false }
    }

    pub fn of(diagnostic: Diagnostic, locate: impl Fn(Span) -> Place) -> Self {
        let Diagnostic { problem, span, related, variables, help, replacement } = diagnostic;
        let place = locate(span);
        let mut message = problem.to_string();
        message.extend(variables.map(|variables| format!(" (with {variables})")));
        message.extend(help.map(|help| format!("\n{help}")));
        // The slip in a class that a variable spells is among that variable's values.
        let is_elsewhere = place.source.text[..span.start].ends_with('$')
            && matches!(problem, Problem::UndeclaredClass(_) | Problem::Lint(Lint::NeverMade(_)));
        let is_lint = matches!(problem, Problem::Lint(_));
        Self {
            place,
            severity: if is_lint { Severity::Warning } else { Severity::Error },
            message,
            related: related.map(|(span, message)| (locate(span), message)),
            fix: replacement.filter(|_| !is_elsewhere),
            is_needless: matches!(
                problem,
                Problem::Lint(Lint::UnusedClass(_) | Lint::UnusedLet(_))
            ),
        }
    }
}
