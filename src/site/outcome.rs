//! Everything that a report is made from.

use std::path::Path;
use std::sync::Arc;

use super::insight::{DeadQuery, Reasons, Suggestion};
use super::pages::Site;
use super::prune::{self, Hazard, Pruning, Settings, Target};
use super::savings::Savings;
use super::snapshot::{Sightings, Snapshot};
use super::survey::{Survey, Verdict};
use crate::web::html::Cursor;
use crate::web::page::{Page, SheetOrigin, Source};
use crate::web::translate::Place;

/// The optional parts are there when they were asked for.
pub struct Outcome<'a> {
    pub root: &'a Path,
    pub pages: &'a [Page],
    pub survey: Survey,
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

/// A `@keyframes` or `@font-face` that nothing names.
pub struct UnusedRule {
    pub place: Place,
    /// Its keyword and the name that it defines.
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
        let sightings = self.compare(&mut survey, &snapshots);
        if survey.doubt.is_some() || !survey.holes.is_empty() {
            // A script that was not analysed may name any animation or font.
            (settings.keyframes, settings.font_face) = (false, false);
        }
        let targets: Vec<_> = (survey.sheets.iter())
            .map(|entry| Target {
                sheet: Arc::clone(&entry.sheet),
                dead: entry.verdicts.iter().map(|&verdict| verdict == Verdict::Redundant).collect(),
            })
            .collect();
        let texts = [&survey.scripts[..], fragments].concat();
        let spelled: Vec<_> = survey.spelled.iter().cloned().collect();
        let pruning = prune::prune(self.loader, self.pages, &targets, &texts, &spelled, settings);
        Outcome {
            root: self.loader.root(),
            pages: self.pages,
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
