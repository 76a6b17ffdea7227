//! A page as a model: its document is the tree, its scripts are rules, its selectors are guards.

use super::css::selector::{Context, Selector};
use super::dom::{Anchor, Cause, Dom};
use super::html::{Markup, Position};
use super::page::{Loader, Page};
pub use super::script::{Assumption, Findings, Hole, HoleCause, Place};
use crate::budget::{Budget, Limit};
use crate::model::{Check, Guard, GuardId, Guards, Model, Rule};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub open_world: bool,
    pub fragments: Vec<String>,
    pub ignored_scripts: Vec<String>,
}

/// Translates the pages of one site, compiling each script once.
pub struct Translator<'a> {
    loader: &'a Loader,
    options: Options,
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
    /// For each class, whether the last model decides it, and whether it decides its negation.
    decided: Vec<[bool; 2]>,
    fallbacks: Vec<Option<&'static str>>,
}

impl<'a> Translator<'a> {
    pub fn new(loader: &'a Loader, options: Options) -> Self {
        Self { loader, options }
    }

    pub fn analyse(&self, page: &Page, budget: &Budget) -> Result<Analysis, Limit> {
        budget.check()?;
        Ok(Analysis { name: page.name.clone(), ..Analysis::of_markup(&page.markup) })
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
            decided: Vec::new(),
            fallbacks: Vec::new(),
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

    pub fn queries(&mut self) -> Vec<ScriptQuery> {
        Vec::new()
    }

    /// Whether scripts link stylesheets by URLs that are only partly known.
    pub fn links_unknown_sheets(&self) -> bool {
        false
    }

    /// Whether one of those URLs could name this stylesheet.
    pub fn may_link(&mut self, _sheet_name: &str) -> bool {
        false
    }

    /// Whether scripts could build this name.
    pub fn may_spell(&mut self, _name: &str) -> bool {
        false
    }

    /// The model with these checks, whose tree and rules decide every class that they mention.
    pub fn model(&mut self, checks: Vec<Check>) -> &Model {
        let emitted = self.dom.emit(checks.iter().map(|check| check.guard));
        self.fallbacks = emitted.rules.iter().map(|rule| rule.fallback).collect();
        let rules = (1..).zip(emitted.rules).map(|(number, rule)| Rule {
            name: format!("rule {number}"),
            guard: rule.guard,
            operation: rule.operation,
            origin: Some(self.place(rule.cause).to_string()),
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

    fn place(&self, cause: Cause) -> Place {
        let line = if let Cause::Browser { line } = cause { line } else { 1 };
        Place { file: self.name.clone(), position: Position { line, column: 1 } }
    }
}
