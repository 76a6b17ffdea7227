//! From a stylesheet and its dead selectors to cuts that leave the cascade as it was.

use std::ops::Range;

use super::edit::Edit;
use super::features::Features;
use super::layout::Layout;
use super::list::{Hazard, List};
use super::specificity::Specificity;
use crate::web::css::{Block, Rule, RuleKind, SheetSelector, Stylesheet, Variable};

/// What pruning does to one stylesheet.
#[derive(Debug, Default)]
pub struct Plan {
    /// In order, on the stylesheet's text.
    pub edits: Vec<Edit>,
    /// The dead selectors that stay, by rising index. All other dead ones are cut.
    pub retained: Vec<(usize, Hazard)>,
    /// The `@keyframes`, `@font-face` and `@property` rules that are cut, in order.
    pub unused_rules: Vec<Range<usize>>,
    /// The custom properties that are cut from rules that can match, by rising index.
    pub unused_variables: Vec<usize>,
}

/// Decides on what is used by name, not through a selector.
pub trait Usage {
    /// Asked about `@keyframes`, `@font-face` and `@property`.
    fn is_unused(&self, css: &Stylesheet, rule: &Rule) -> bool;
    fn is_unread(&self, variable: &Variable) -> bool;
}

/// Only selectors are cut.
pub struct AllUsed;

impl Usage for AllUsed {
    fn is_unused(&self, _: &Stylesheet, _: &Rule) -> bool {
        false
    }

    fn is_unread(&self, _: &Variable) -> bool {
        false
    }
}

/// `dead` has an entry for each selector.
pub fn plan(css: &Stylesheet, dead: &[bool], usage: &dyn Usage) -> Plan {
    let is_dead = |(index, entry): (usize, &SheetSelector)| {
        dead.get(index) == Some(&true) && entry.selector.is_some() && !entry.kept
    };
    let dead: Vec<_> = css.selectors.iter().enumerate().map(is_dead).collect();
    let mut planner =
        Planner { css, dead: &dead, usage, layout: Layout::new(css), plan: Plan::default() };
    let mut fates: Vec<_> = css.rules.iter().map(|rule| planner.fate(rule, false)).collect();
    planner.keep_imports_void(&mut fates);
    planner.cut(&fates, Place::default());
    let Planner { layout, mut plan, .. } = planner;
    plan.retained.sort_by_key(|&(index, _)| index);
    plan.unused_variables.sort_unstable();
    Plan { edits: layout.into_edits(), ..plan }
}

/// Whether a rule goes, and the same for the rules in it.
struct Fate<'a> {
    rule: &'a Rule,
    is_removed: bool,
    /// It stays only to keep a later `@import` void.
    voids_import: bool,
    inner: Vec<Fate<'a>>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    /// The specificity of `&`, if the rule is nested.
    parent: Option<Specificity>,
    is_recent: bool,
}

struct Planner<'a> {
    css: &'a Stylesheet,
    dead: &'a [bool],
    usage: &'a dyn Usage,
    layout: Layout<'a>,
    plan: Plan,
}

impl<'a> Planner<'a> {
    /// `owner_is_dead`: declarations here belong to a style rule that matches nothing.
    fn fate(&self, rule: &'a Rule, owner_is_dead: bool) -> Fate<'a> {
        let owner_is_dead = match &rule.kind {
            RuleKind::Style(list) => self.dead[list.clone()].iter().all(|&dead| dead),
            RuleKind::Scope => false,
            _ => owner_is_dead,
        };
        let rules = rule.block.iter().flat_map(|block| &block.rules);
        let inner: Vec<_> = rules.map(|rule| self.fate(rule, owner_is_dead)).collect();
        let has_no_rules = inner.iter().all(|fate| fate.is_removed);
        // A block that was empty to begin with is not pruning's to remove.
        let is_emptied = |block: &Block| {
            let loses_all = || {
                !block.has_declarations
                    && block.variables.iter().all(|&index| self.is_unread(index))
                    && (!block.variables.is_empty() || !inner.is_empty())
            };
            has_no_rules && (owner_is_dead || loses_all())
        };
        let has_variables = |block: &&Block| !block.variables.is_empty();
        let is_removed = match rule.kind {
            _ if rule.kept => false,
            RuleKind::Style(_) => {
                owner_is_dead && has_no_rules
                    || rule.block.as_ref().filter(has_variables).is_some_and(is_emptied)
            }
            // A named layer's first block fixes its place in the order of layers.
            RuleKind::Group | RuleKind::Scope | RuleKind::Layer { is_named: false } => {
                rule.block.as_ref().is_some_and(is_emptied)
            }
            RuleKind::Keyframes | RuleKind::FontFace | RuleKind::Property => {
                self.usage.is_unused(self.css, rule)
            }
            RuleKind::Layer { is_named: true } | RuleKind::Preamble | RuleKind::Other => false,
        };
        Fate { rule, is_removed, voids_import: false, inner }
    }

    fn is_unread(&self, variable: usize) -> bool {
        let variable = &self.css.variables[variable];
        !variable.kept && self.usage.is_unread(variable)
    }

    fn unread_variables(&self, rule: &Rule) -> Vec<usize> {
        let own = rule.block.iter().flat_map(|block| &block.variables);
        own.copied().filter(|&index| self.is_unread(index)).collect()
    }

    /// A browser ignores `@import` and `@namespace` after a rule that it accepts. So before one,
    /// a rule stays that every browser accepts, or else all the rules do.
    fn keep_imports_void(&self, fates: &mut [Fate]) {
        let is_preamble = |fate: &Fate| fate.rule.kind == RuleKind::Preamble;
        for stretch in fates.split_inclusive_mut(is_preamble) {
            if !stretch.last().is_some_and(is_preamble)
                || stretch.iter().any(|fate| !fate.is_removed && self.is_always_valid(fate.rule))
            {
                return;
            }
            let retain = |fate: &mut Fate| (fate.is_removed, fate.voids_import) = (false, true);
            if let Some(fate) = stretch.iter_mut().find(|fate| self.is_always_valid(fate.rule)) {
                retain(fate);
                return;
            }
            stretch.iter_mut().filter(|fate| fate.is_removed).for_each(retain);
        }
    }

    fn is_always_valid(&self, rule: &Rule) -> bool {
        match &rule.kind {
            RuleKind::Style(list) => list.clone().all(|index| {
                self.css.selectors[index].selector.is_some()
                    && Features::of(self.css.selector_text(index), false).count() == 0
            }),
            RuleKind::Group => self.css.text[rule.range.clone()].starts_with("@media"),
            _ => false,
        }
    }

    fn cut(&mut self, fates: &[Fate], place: Place) {
        for fate in fates {
            if fate.is_removed {
                self.layout.remove_rule(fate.rule);
                self.note_unused(fate);
                continue;
            }
            for index in self.unread_variables(fate.rule) {
                self.layout.remove_stretch(self.css.variables[index].range.clone());
                self.plan.unused_variables.push(index);
            }
            let inner_place = match &fate.rule.kind {
                RuleKind::Style(list) => self.cut_list(list.clone(), fate, place),
                RuleKind::Scope => Place { parent: Some(Specificity::default()), is_recent: true },
                RuleKind::Layer { .. } => Place { is_recent: true, ..place },
                _ => place,
            };
            self.cut(&fate.inner, inner_place);
        }
    }

    fn note_unused(&mut self, fate: &Fate) {
        match &fate.rule.kind {
            RuleKind::Keyframes | RuleKind::FontFace | RuleKind::Property => {
                self.plan.unused_rules.push(fate.rule.range.clone());
            }
            RuleKind::Style(list) if !self.dead[list.clone()].contains(&false) => {}
            _ => self.plan.unused_variables.extend(self.unread_variables(fate.rule)),
        }
        fate.inner.iter().for_each(|fate| self.note_unused(fate));
    }

    /// Prunes the list of a rule that stays, and returns the place of the rules in it.
    fn cut_list(&mut self, indexes: Range<usize>, fate: &Fate, place: Place) -> Place {
        let dead = &self.dead[indexes.clone()];
        let texts = indexes.clone().map(|index| self.css.selector_text(index));
        let specificity = |text| Specificity::of(text, place.parent.unwrap_or_default());
        let specificities: Option<Vec<_>> = (fate.inner.iter().any(|fate| !fate.is_removed))
            .then(|| texts.clone().map(specificity).collect());
        let parent = specificities.iter().flatten().copied().max();
        if dead.contains(&true) {
            let hazards = if fate.voids_import {
                vec![Some(Hazard::VoidsImport); dead.len()]
            } else {
                let (is_nested, is_recent) = (place.parent.is_some(), place.is_recent);
                List { texts: texts.collect(), dead, is_nested, is_recent, specificities }.hazards()
            };
            let first = indexes.start;
            let retained =
                indexes.clone().filter_map(|index| Some((index, hazards[index - first]?)));
            self.plan.retained.extend(retained);
            let is_removed = |index: usize| dead[index - first] && hazards[index - first].is_none();
            self.layout.remove_selectors(indexes, is_removed);
        }
        Place { parent, is_recent: true }
    }
}
