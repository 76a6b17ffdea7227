//! A page as a model: its document is the tree, its scripts are rules, its selectors are guards.

#[cfg(test)]
mod fuzzing;
#[cfg(test)]
mod members;

use super::css::selector::{Context, Selector};
use super::dom::{Anchor, Dom};
use super::html::Markup;
use super::page::{Loader, Page};
use super::script::{self, Evaluation, Files, Places, Regions, SiteScripts};
pub use super::script::{Assumption, Findings, Hole, HoleCause, Options, Place};
use super::text::Texts;
use crate::budget::{Budget, Limit};
use crate::model::{Check, Guard, GuardId, Guards, Model, Rule};

/// Translates the pages of one site.
pub struct Translator<'a> {
    loader: &'a Loader,
    pages: &'a [Page],
    options: Options,
    files: Files<'a>,
    scripts: Result<(SiteScripts, Regions), Limit>,
}

/// A search for elements that a script makes.
#[derive(Clone, Debug)]
pub struct ScriptQuery {
    pub place: Place,
    pub text: String,
    /// Holds wherever the search may find something.
    pub guard: GuardId,
}

/// A document, with the evaluation of its scripts for as long as the site is at hand.
enum Document<'a> {
    Detached(Box<(Dom, Places)>),
    Scripted(Box<Evaluation<'a>>),
}

impl Document<'_> {
    fn dom(&self) -> &Dom {
        match self {
            Self::Detached(parts) => &parts.0,
            Self::Scripted(evaluation) => &evaluation.dom,
        }
    }

    fn places(&self) -> &Places {
        match self {
            Self::Detached(parts) => &parts.1,
            Self::Scripted(evaluation) => &evaluation.places,
        }
    }

    fn dom_mut(&mut self) -> &mut Dom {
        match self {
            Self::Detached(parts) => &mut parts.0,
            Self::Scripted(evaluation) => &mut evaluation.dom,
        }
    }
}

/// All that may happen to one page, ready to be written as a model for any selectors.
pub struct Analysis<'a> {
    pub findings: Findings,
    document: Document<'a>,
    /// For each class, whether the last model decides it, and whether it decides its negation.
    decided: Vec<[bool; 2]>,
    fallbacks: Vec<Option<&'static str>>,
}

impl<'a> Translator<'a> {
    /// Analyses the scripts of all the pages.
    pub fn new(loader: &'a Loader, pages: &'a [Page], options: Options, budget: &Budget) -> Self {
        let scripts = script::analyse(loader, pages, &options, budget).map(|scripts| {
            let regions = Regions::new(&scripts);
            (scripts, regions)
        });
        Self { loader, pages, options, files: Files::new(loader), scripts }
    }

    pub fn analyse(&self, page: usize, budget: &Budget) -> Result<Analysis<'_>, Limit> {
        let (scripts, regions) = self.scripts.as_ref().map_err(|&limit| limit)?;
        let site = (self.loader, &self.files, &self.options);
        let mut evaluation = Box::new(Evaluation::new((scripts, regions), site, self.pages, page));
        evaluation.settle(budget)?;

        Ok(Analysis::new(evaluation.findings(), Document::Scripted(evaluation)))
    }
}

impl<'a> Analysis<'a> {
    fn new(findings: Findings, document: Document<'a>) -> Self {
        Self { findings, document, decided: Vec::new(), fallbacks: Vec::new() }
    }

    /// A document that no script changes.
    pub fn of_markup(markup: &Markup) -> Self {
        let dom = Dom::new(markup, Texts::new(false));
        Self::new(Findings::default(), Document::Detached(Box::new((dom, Places::default()))))
    }

    /// Keeps what models need, and lets go of the site.
    pub fn detach(self) -> Analysis<'static> {
        let Self { findings, document, decided, fallbacks } = self;
        let parts = match document {
            Document::Detached(parts) => parts,
            Document::Scripted(evaluation) => Box::new((evaluation.dom, evaluation.places)),
        };
        Analysis { findings, document: Document::Detached(parts), decided, fallbacks }
    }

    fn scripts(&self) -> Option<&Evaluation<'a>> {
        if let Document::Scripted(evaluation) = &self.document { Some(evaluation) } else { None }
    }

    /// A guard that holds wherever the selector may match.
    pub fn selector(&mut self, selector: &Selector, context: Option<&Context>) -> GuardId {
        self.document.dom_mut().selector_guard(selector, Anchor::Sheet(context))
    }

    /// For building on the guards of selectors. `!` may stand only before their classes.
    pub fn guards(&mut self) -> &mut Guards {
        self.document.dom_mut().guards()
    }

    /// The searches by selector that scripts make.
    pub fn queries(&mut self) -> Vec<ScriptQuery> {
        let Document::Scripted(evaluation) = &mut self.document else { return Vec::new() };
        let queries = evaluation.queries().into_iter();
        queries
            .map(|(place, text, guard)| ScriptQuery { place, text: text.to_string(), guard })
            .collect()
    }

    /// Whether scripts link stylesheets by URLs that are outside data.
    pub fn links_unknown_sheets(&self) -> bool {
        self.scripts().is_some_and(Evaluation::links_unknown_sheets)
    }

    /// Whether one of those URLs could name this stylesheet.
    pub fn may_link(&self, sheet_name: &str) -> bool {
        self.scripts().is_some_and(|it| it.may_link(sheet_name))
    }

    /// Whether scripts could build this name.
    pub fn may_spell(&self, name: &str) -> bool {
        self.scripts().is_some_and(|it| it.may_spell(name))
    }

    /// The model with these checks, whose tree and rules decide every class that they mention.
    pub fn model(&mut self, checks: Vec<Check>) -> &Model {
        self.write_model(checks, true)
    }

    /// The same for verdicts alone, without the classes that only tell a reader which node is which.
    pub fn bare_model(&mut self, checks: Vec<Check>) -> &Model {
        self.write_model(checks, false)
    }

    fn write_model(&mut self, checks: Vec<Check>, is_shown: bool) -> &Model {
        let emitted =
            self.document.dom_mut().emit(checks.iter().map(|check| check.guard), is_shown);
        self.fallbacks = emitted.rules.iter().map(|rule| rule.fallback).collect();
        let rules = (1..).zip(emitted.rules).map(|(number, rule)| Rule {
            name: format!("rule {number}"),
            guard: rule.guard,
            operations: vec![rule.operation],
            origin: Some(self.document.places().of(rule.cause).to_string()),
            span: None,
        });
        let rules = rules.collect();
        let model = &mut self.document.dom_mut().model;
        (model.rules, model.tree, model.checks, self.decided) =
            (rules, emitted.tree, checks, emitted.decided);
        model
    }

    /// The last model, with the guards made since.
    pub fn current_model(&self) -> &Model {
        &self.document.dom().model
    }

    /// Whether the last model already decides every class in the guard.
    pub fn is_covered(&mut self, guard: GuardId) -> bool {
        let (mut open, mut seen) = (vec![(guard, false)], rustc_hash::FxHashSet::default());
        while let Some((guard, is_negated)) = open.pop() {
            match self.document.dom().model.guards[guard] {
                _ if !seen.insert((guard, is_negated)) => {}
                Guard::Class(class) => {
                    let decided = self.decided.get(class.index()).copied().unwrap_or_default();
                    if !decided[usize::from(is_negated)]
                        && !self.document.dom_mut().never_holds(class)
                    {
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
