//! Everything that a report is made from.

use std::path::Path;
use std::sync::Arc;

use super::assumptions::Assumptions;
use super::insight::{DeadQuery, Reasons, Suggestion};
use super::pages::Site;
use super::prune::{self, Hazard, Pruning, Settings, Target};
use super::savings::Savings;
use super::snapshot::{Sightings, Snapshot};
use super::survey::{Survey, Verdict};
use crate::web::css::Variable;
use crate::web::html::Cursor;
use crate::web::page::{Page, Sheet, SheetOrigin, Source};
use crate::web::translate::Place;

/// The optional parts are there when they were asked for.
pub struct Outcome<'a> {
    pub root: &'a Path,
    /// The path under which the root is published, if that is not `/`.
    pub path_prefix: Option<String>,
    pub pages: &'a [Page],
    pub survey: Survey,
    pub assumptions: Assumptions,
    pub settings: Settings,
    pub pruning: Pruning,
    /// For each stylesheet.
    pub savings: Vec<Savings>,
    pub snapshots: Vec<Snapshot>,
    pub sightings: Sightings,
    pub reasons: Option<Reasons>,
    pub dead_queries: Option<Vec<DeadQuery>>,
    pub suggestions: Option<Vec<Suggestion>>,
}

/// An at-rule that nothing names, or a custom property that nothing reads.
pub struct UnusedRule {
    pub place: Place,
    /// The name that it defines, after its keyword if it has one.
    pub title: String,
}

impl<'a> Site<'a> {
    /// Corrects a survey by the snapshots, and plans the cuts. `fragments` may name animations.
    pub fn conclude(
        &self,
        mut survey: Survey,
        snapshots: Vec<Snapshot>,
        fragments: &[Arc<Source>],
        mut settings: Settings,
    ) -> Outcome<'a> {
        self.allow_for_templates(&mut survey);
        let sightings = self.compare(&mut survey, &snapshots);
        if survey.doubt.is_some() || !survey.holes.is_empty() {
            // A script that was not analysed may name any animation, font or custom property.
            settings = settings.selectors_only();
        }
        let targets: Vec<_> = (survey.sheets.iter())
            .map(|entry| Target {
                sheet: Arc::clone(&entry.sheet),
                dead: entry.verdicts.iter().map(|&verdict| verdict == Verdict::Redundant).collect(),
            })
            .collect();
        let texts = [&survey.scripts[..], fragments].concat();
        let variables = survey.sheets.iter().flat_map(|entry| &entry.sheet.css.variables);
        let kept = (variables.filter(|_| settings.variables))
            .filter(|variable| self.keep.iter().any(|pattern| pattern.covers_variable(variable)))
            .map(|variable| variable.name.to_string());
        let spelled: Vec<_> = survey.spelled.iter().cloned().chain(kept).collect();
        let pruning = prune::prune(self.loader, self.pages, &targets, &texts, &spelled, settings);
        Outcome {
            root: self.loader.root(),
            path_prefix: self.loader.path_prefix(),
            pages: self.pages,
            assumptions: Assumptions::collect(self.pages, &survey, &pruning),
            survey,
            settings,
            pruning,
            savings: Vec::new(),
            snapshots,
            sightings,
            reasons: None,
            dead_queries: None,
            suggestions: None,
        }
    }
}

impl Outcome<'_> {
    /// Why a redundant selector stays in its stylesheet, if it does.
    pub fn hazard(&self, sheet: usize, selector: usize) -> Option<Hazard> {
        let retained = &self.pruning.plans[sheet].retained;
        let found = retained.binary_search_by_key(&selector, |&(index, _)| index);
        found.ok().map(|found| retained[found].1)
    }

    /// Why pruning leaves a stylesheet as it is, if it does.
    pub fn obstacle(&self, sheet: usize) -> Option<&'static str> {
        match &self.survey.sheets[sheet].sheet.origin {
            SheetOrigin::File(path) => (!path.starts_with(self.root)).then_some("outside the root"),
            SheetOrigin::Inline(_) => (!self.settings.in_place).then_some("needs --in-place"),
            SheetOrigin::Fixed => Some("cannot be rewritten"),
        }
    }

    pub fn unused_rules(&self, sheet: usize) -> impl Iterator<Item = UnusedRule> {
        let source = &self.survey.sheets[sheet].sheet.source;
        let mut cursor = Cursor::new(source.text(), source.start);
        self.pruning.plans[sheet].unused_rules.iter().map(move |range| {
            let rule = &source.text()[range.clone()];
            let keyword = rule.split(|it: char| it.is_whitespace() || "{/'\"".contains(it)).next();
            let name = prune::defined_name(rule).unwrap_or_default();
            let title = format!("{} {name}", keyword.unwrap_or_default());
            let place = Place { file: source.name.clone(), position: cursor.position(range.start) };
            UnusedRule { place, title }
        })
    }

    pub fn unused_variables(&self, sheet: usize) -> impl Iterator<Item = UnusedRule> {
        let Sheet { source, css, .. } = &*self.survey.sheets[sheet].sheet;
        let mut cursor = Cursor::new(source.text(), source.start);
        self.pruning.plans[sheet].unused_variables.iter().map(move |&index| {
            let Variable { name, range, .. } = &css.variables[index];
            let place = Place { file: source.name.clone(), position: cursor.position(range.start) };
            UnusedRule { place, title: name.to_string() }
        })
    }

    /// Whether the redundant selectors of a stylesheet are so only under some assumption.
    pub fn is_assumed(&self, sheet: usize) -> bool {
        !self.assumptions.of_sheet[sheet].is_empty()
    }

    /// How many redundant selectors are so only under some assumption.
    pub fn assumed_count(&self) -> usize {
        let sheets = self.survey.sheets.iter().enumerate();
        sheets
            .filter(|&(sheet, _)| self.is_assumed(sheet))
            .map(|(_, it)| it.redundant().count())
            .sum()
    }

    /// The savings on the stylesheets that pruning can change.
    pub fn total_savings(&self) -> Savings {
        let sheets = self.savings.iter().enumerate();
        sheets.filter(|&(sheet, _)| self.obstacle(sheet).is_none()).map(|(_, saved)| *saved).sum()
    }

    /// How many redundant selectors pruning cuts.
    pub fn removable(&self) -> usize {
        (self.survey.sheets.iter().zip(&self.pruning.plans).enumerate())
            .filter(|&(sheet, _)| self.obstacle(sheet).is_none())
            .map(|(_, (entry, plan))| entry.redundant().count().saturating_sub(plan.retained.len()))
            .sum()
    }
}
