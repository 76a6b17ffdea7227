//! The state of an expansion: the variables that are bound, the limits, and where errors go.

use std::borrow::Cow;
use std::sync::Arc;

use super::ast::{Index, Indexed, Number, Range};
use super::diagnostic::{Diagnostic, Problem};
use super::limits::{MAX_EXPANDED_BYTES, MAX_EXPANSION_DEPTH};
use super::outline::{Outline, Template};
use super::value::{Scope, Value, Values, Variables};
use crate::budget::Budget;
use crate::model::{Model, Span};

/// A loop polls the budget once in this many rounds, so a small model is always read whole.
const POLL_ROUNDS: usize = 1 << 10;

/// What is wrong is reported, and replaced by something harmless.
pub struct Expander<'a> {
    pub model: &'a mut Model,
    pub outline: &'a mut Outline,
    pub errors: &'a mut Vec<Diagnostic>,
    pub budget: &'a Budget,
    pub file: usize,
    pub text: &'a str,
    pub variables: &'a mut Variables,
    pub context: Context,
}

/// Where the text being expanded stands.
#[derive(Clone, Copy)]
pub struct Context {
    /// It is a guard that is only asked about, and no part of the model.
    pub is_question: bool,
    /// The use of the `let` with parameters that it is the body of.
    caller: Option<Span>,
    /// How many loops and `let`s with parameters are being expanded around it.
    depth: usize,
    visible_constants: usize,
}

impl Context {
    pub const STATEMENT: Self =
        Self { is_question: false, caller: None, depth: 0, visible_constants: usize::MAX };
    pub const QUESTION: Self = Self { is_question: true, ..Self::STATEMENT };

    /// The context of a `let`'s body, which is used at `span` in this one.
    pub fn inside(self, template: &Template, span: Span) -> Self {
        let (caller, depth) = (self.caller.or(Some(span)), self.depth + 1);
        Self { caller, depth, visible_constants: template.visible_constants, ..self }
    }
}

impl<'a> Expander<'a> {
    pub fn report(&mut self, mut error: Diagnostic) {
        error.variables = self.variables.describe();
        error.related = error.related.or(self.context.caller.map(|span| (span, "used here")));
        self.errors.push(error);
    }

    fn scope(&self) -> Scope<'_> {
        Scope {
            file: self.file,
            text: self.text,
            variables: self.variables,
            constants: &self.outline.constants,
            visible_constants: self.context.visible_constants,
        }
    }

    fn reported<T>(&mut self, result: Result<T, Box<Diagnostic>>) -> Option<T> {
        result.map_err(|error| self.report(*error)).ok()
    }

    pub fn number(&mut self, number: &Number) -> Option<u64> {
        self.reported(self.scope().number(number))
    }

    /// Counts text that is about to be written out, and returns whether the limit allows it.
    pub fn charge(&mut self, copies: u64, bytes: usize, span: Span) -> bool {
        let before = self.outline.expanded;
        self.outline.expanded = before.saturating_add(copies.saturating_mul(bytes as u64));
        let fits = self.outline.expanded <= MAX_EXPANDED_BYTES;
        if !fits && before <= MAX_EXPANDED_BYTES {
            self.report(Diagnostic::new(Problem::ExpansionTooLarge, span));
        }
        fits
    }

    pub fn may_nest(&mut self, span: Span) -> bool {
        let fits = self.context.depth < MAX_EXPANSION_DEPTH;
        if !fits {
            self.report(Diagnostic::new(Problem::ExpansionTooDeep, span));
        }
        fits
    }

    /// Runs `body`, whose text has `bytes`, once for each value, or until that gives an error.
    pub fn repeat(&mut self, range: &Range, bytes: usize, mut body: impl FnMut(&mut Self)) {
        let span = range.variable.span(self.file);
        let Some(values) = self.reported(self.scope().values(&range.domain)) else { return };
        if !(self.may_nest(span) && self.charge(values.len(), bytes, span)) {
            return;
        }
        let (name, known_errors) = (Arc::from(range.variable.text(self.text)), self.errors.len());
        self.context.depth += 1;
        for (round, value) in values.iter().enumerate() {
            if (round + 1) % POLL_ROUNDS == 0
                && let Err(limit) = self.budget.check()
            {
                self.errors.push(Diagnostic::new(Problem::Stopped(limit), span));
            }
            if self.errors.len() > known_errors {
                break;
            }
            self.variables.0.push((Arc::clone(&name), value));
            body(self);
            self.variables.0.pop();
        }
        self.context.depth -= 1;
    }

    /// Whether loops stay within the limit, by a `rehearsal` that only goes round them. So a model
    /// that is far too large is refused before any of it is built.
    pub fn fits(&mut self, rehearsal: impl FnOnce(&mut Self)) -> bool {
        if self.context.depth > 0 {
            return true;
        }
        let (known_errors, expanded) = (self.errors.len(), self.outline.expanded);
        rehearsal(self);
        let fits = self.outline.expanded <= MAX_EXPANDED_BYTES;
        if fits {
            self.errors.truncate(known_errors);
            self.outline.expanded = expanded;
        }
        fits
    }

    pub fn index(&mut self, index: &Index, allows_range: bool) -> Option<Values> {
        match index {
            Index::One(number) => {
                let value = self.reported(self.scope().index(number))?;
                let span = number.span(self.file);
                if let Value::Word(word) = &value
                    && **word == self.text[span.start..span.end]
                {
                    self.outline.bare_words.entry(word.clone()).or_insert(span);
                }
                Some(Values::Listed(vec![value]))
            }
            Index::Range(first, end) if allows_range => {
                self.reported(self.scope().between(first, end))
            }
            Index::Range(first, end) => {
                let span = Span { end: end.span(self.file).end, ..first.span(self.file) };
                self.report(Diagnostic::new(Problem::MisplacedRange, span).help(
                    "for all of these classes write `[a(0..N)]`, and for one of them \
                     `(any i in 0..N: a(i))`",
                ));
                None
            }
        }
    }

    /// `base` with each choice of `written`'s indexes, as in `may(read,2)`.
    pub fn spell_out(
        &mut self,
        base: &str,
        written: &Indexed,
        ranges: bool,
    ) -> Option<Vec<String>> {
        let mut names = vec![base.to_owned()];
        for (position, index) in written.indexes.iter().enumerate() {
            let values = self.index(index, ranges)?;
            let open = if position == 0 { "(" } else { "," };
            let close = if position + 1 == written.indexes.len() { ")" } else { "" };
            let last = match &values {
                Values::Between(range) => range.end.to_string().len(),
                Values::Listed(one) => one[0].to_string().len(),
            };
            let length = names.last().map_or(0, String::len) + last + "()".len();
            let copies = values.len().saturating_mul(names.len() as u64);
            self.charge(copies, length, written.span(self.file)).then_some(())?;
            let extend =
                |name| values.iter().map(move |value| format!("{name}{open}{value}{close}"));
            names = names.iter().flat_map(extend).collect();
        }
        Some(names)
    }

    /// The one name or class that is written.
    pub fn name(&mut self, written: &Indexed) -> Cow<'a, str> {
        let base = written.token.value(self.text);
        if written.indexes.is_empty() {
            return base;
        }
        let name = self.spell_out(&base, written, false).and_then(|mut names| names.pop());
        name.map_or(base, Cow::Owned)
    }
}
