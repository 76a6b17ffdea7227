//! A page as a model: its document is the tree, its scripts are rules, its selectors are guards.

use super::css::selector::{Context, Selector};
use super::dom::{Anchor, Cause, Dom};
use super::html::Markup;
use super::page::{Loader, Page};
use super::script::{self, Environment, Library, Trace};
#[cfg(test)]
mod fuzzing;

pub use super::script::{Assumption, Findings, Hole, HoleCause, Options, Place};
use super::text::readable;
use crate::budget::{Budget, Limit};
use crate::model::{Check, Guard, GuardId, Guards, Model, Rule};

/// Translates the pages of one site, compiling each script once.
pub struct Translator<'a> {
    loader: &'a Loader,
    options: Options,
    library: Library,
}

/// A search for elements that a script makes.
#[derive(Clone, Debug)]
pub struct ScriptQuery {
    pub place: Place,
    pub text: String,
    /// Holds wherever the search may find something.
    pub guard: GuardId,
}

/// All that may happen to one page, ready to be written as a model for any selectors.
pub struct Analysis {
    pub findings: Findings,
    name: String,
    dom: Dom,
    trace: Trace,
    /// For each class, whether the last model decides it, and whether it decides its negation.
    decided: Vec<[bool; 2]>,
    fallbacks: Vec<Option<&'static str>>,
    /// The assumption about rough spelling has been made.
    is_rough: bool,
}

impl<'a> Translator<'a> {
    pub fn new(loader: &'a Loader, options: Options) -> Self {
        Self { loader, options, library: Library::default() }
    }

    pub fn analyse(&self, page: &Page, budget: &Budget) -> Result<Analysis, Limit> {
        let Self { loader, options, library } = self;
        let (dom, trace, findings) =
            script::analyse(&Environment { loader, page, options, library, budget })?;
        Ok(Analysis {
            findings,
            name: page.name.clone(),
            dom,
            trace,
            decided: Vec::new(),
            fallbacks: Vec::new(),
            is_rough: false,
        })
    }
}

impl Analysis {
    /// A document that no script changes.
    pub fn of_markup(markup: &Markup) -> Self {
        let dom = Dom::new(markup, false);
        Self {
            findings: Findings::default(),
            name: String::new(),
            dom,
            trace: Trace::default(),
            decided: Vec::new(),
            fallbacks: Vec::new(),
            is_rough: false,
        }
    }

    /// A guard that holds wherever the selector may match.
    pub fn selector(&mut self, selector: &Selector, context: Option<&Context>) -> GuardId {
        self.dom.selector_guard(selector, Anchor::Sheet(context))
    }

    /// For building on the guards of selectors. `!` may stand only before their classes.
    pub fn guards(&mut self) -> &mut Guards {
        self.dom.guards()
    }

    /// The searches by selector that scripts make.
    pub fn queries(&mut self) -> Vec<ScriptQuery> {
        let queries = self.trace.queries.iter().map(|(&(cause, text), guards)| {
            let guard = self.dom.guards().or(guards.iter().copied());
            // What is found outside the document is in no model.
            let guard = if self.dom.evaluate(guard).is_clear() { guard } else { GuardId::TRUE };
            ScriptQuery {
                place: self.trace.origins.place(&self.name, cause),
                text: readable(&self.dom.texts[text]),
                guard,
            }
        });
        queries.collect()
    }

    /// Whether scripts link stylesheets by URLs that are only partly known.
    pub fn links_unknown_sheets(&self) -> bool {
        !self.trace.vague_links.is_empty()
    }

    /// Whether one of those URLs could name this stylesheet.
    pub fn may_link(&mut self, sheet_name: &str) -> bool {
        self.trace
            .vague_links
            .iter()
            .any(|&url| script::may_name(&mut self.dom.texts, url, sheet_name))
    }

    /// Whether scripts could build this name.
    pub fn may_spell(&mut self, name: &str) -> bool {
        self.dom.texts.any_may_hold(name)
    }

    /// The model with these checks, whose tree and rules decide every class that they mention.
    pub fn model(&mut self, checks: Vec<Check>) -> &Model {
        let emitted = self.dom.emit(checks.iter().map(|check| check.guard));
        if self.dom.texts.was_rough.take() && !std::mem::replace(&mut self.is_rough, true) {
            let place = self.trace.origins.place(&self.name, Cause::Browser { line: 1 });
            let message = "scripts join strings in too many ways to follow; a name is taken to be made of their words, joined where they have a literal part, and once elsewhere";
            self.findings.assumptions.push(Assumption { place, message: message.into() });
        }
        self.fallbacks = emitted.rules.iter().map(|rule| rule.fallback).collect();
        let rules = (1..).zip(emitted.rules).map(|(number, rule)| Rule {
            name: format!("rule {number}"),
            guard: rule.guard,
            operations: vec![rule.operation],
            origin: Some(self.trace.origins.place(&self.name, rule.cause).to_string()),
            span: None,
        });
        self.dom.model.rules = rules.collect();
        (self.dom.model.tree, self.dom.model.checks, self.decided) =
            (emitted.tree, checks, emitted.decided);
        &self.dom.model
    }

    /// The last model, with the guards made since.
    pub fn current_model(&self) -> &Model {
        &self.dom.model
    }

    /// Whether the last model already decides every class in the guard.
    pub fn is_covered(&mut self, guard: GuardId) -> bool {
        let (mut open, mut seen) = (vec![(guard, false)], rustc_hash::FxHashSet::default());
        while let Some((guard, is_negated)) = open.pop() {
            match self.dom.model.guards[guard] {
                _ if !seen.insert((guard, is_negated)) => {}
                Guard::Class(class) => {
                    let decided = self.decided.get(class.index()).copied().unwrap_or_default();
                    if !decided[usize::from(is_negated)] && !self.dom.never_holds(class) {
                        return false;
                    }
                }
                Guard::Not(inner) => open.push((inner, !is_negated)),
                ref other => open.extend(other.operands().iter().map(|&it| (it, is_negated))),
            }
        }
        true
    }

    /// What was not known exactly about a rule of the last model, if anything.
    pub fn fallback(&self, rule: usize) -> Option<&'static str> {
        self.fallbacks.get(rule).copied().flatten()
    }
}
