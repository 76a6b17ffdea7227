//! The first pass over a site: which pages use which stylesheets, and a verdict for each selector.

mod ledger;
mod verdict;
mod visit;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use verdict::{SheetVerdicts, Verdict};

use super::pages::Site;
use crate::budget::Budget;
use crate::engine::Doubt;
use crate::web::page::{PageSheet, Sheet, SheetId, Source, Warning};
use crate::web::translate::{Assumption, Hole};
use ledger::Ledger;
use visit::{Visit, Visitor};

/// How much a survey finds out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Only which stylesheets each page uses. What could be checked is unknown.
    Links,
    Verdicts,
    /// Also the animations and fonts that scripts can name.
    Names,
}

#[derive(Debug, Default)]
pub struct Survey {
    /// By name, and inline ones by their place in the page.
    pub sheets: Vec<SheetVerdicts>,
    /// For each page, the stylesheets that it links or that its scripts may.
    pub links: Vec<Vec<PageSheet>>,
    /// By place, each once.
    pub assumptions: Vec<Assumption>,
    /// For each assumption, the pages that make it.
    assumed_by: Vec<Vec<usize>>,
    /// Each script once.
    pub holes: Vec<Hole>,
    pub warnings: Vec<Warning>,
    /// Every script that was read.
    pub scripts: Vec<Arc<Source>>,
    /// The animations and fonts that scripts can name.
    pub spelled: BTreeSet<String>,
    /// Why some of the work is unfinished.
    pub doubt: Option<Doubt>,
}

impl Site<'_> {
    pub fn survey(&self, depth: Depth) -> Survey {
        let ledger = Ledger::new(self.keep);
        let visitor = Visitor { site: self, ledger: &ledger, depth };
        let mut known = FxHashSet::default();
        let linked = new_sheets(self.pages.iter().flat_map(|page| &page.sheets), &mut known);
        let mut visits = self.for_each_page("checking", |page| visitor.visit(page, &linked));

        // A page that builds the URL of a link may also reach what only another's script links.
        let late = new_sheets(visits.iter().flat_map(|visit| &visit.sheets), &mut known);
        if !late.is_empty() && visits.iter().any(|visit| visit.links_unknown_sheets) {
            let again = self.for_each_page("following links", |page| {
                visits[page].links_unknown_sheets.then(|| visitor.visit(page, &late))
            });
            for (visit, again) in visits.iter_mut().zip(again) {
                let Some(again) = again else { continue };
                visit.sheets.extend(again.sheets);
                visit.spelled.extend(again.spelled);
                visit.doubt = visit.doubt.or(again.doubt);
            }
        }
        self.collate(visits, &ledger)
    }

    fn collate(&self, visits: Vec<Visit>, ledger: &Ledger) -> Survey {
        let mut survey = Survey::default();
        let mut sheets: FxHashMap<SheetId, SheetVerdicts> = FxHashMap::default();
        let mut assumptions = BTreeMap::new();
        let mut holes = BTreeMap::new();
        let mut warned = FxHashSet::default();
        let mut scripts = FxHashSet::default();
        for (page, visit) in visits.into_iter().enumerate() {
            for used in &visit.sheets {
                let entry = sheets.entry(used.sheet.id.clone());
                entry.or_insert_with(|| SheetVerdicts::new(&used.sheet)).add_use(page, used);
            }
            for assumption in visit.assumptions {
                assumptions.entry(assumption).or_insert_with(Vec::new).push(page);
            }
            for hole in visit.holes {
                holes.entry(hole.script.clone()).or_insert(hole);
            }
            let warnings = self.pages[page].warnings.iter();
            let warnings = warnings.filter(|warning| warned.insert(warning.to_string()));
            survey.warnings.extend(warnings.cloned());
            let read = visit.scripts.into_iter();
            survey.scripts.extend(read.filter(|script| scripts.insert(Arc::as_ptr(script))));
            survey.spelled.extend(visit.spelled);
            survey.doubt = survey.doubt.or(visit.doubt);
            survey.links.push(visit.sheets);
        }
        (survey.assumptions, survey.assumed_by) = assumptions.into_iter().unzip();
        survey.holes = holes.into_values().collect();
        survey.sheets = sheets.into_values().collect();
        let place =
            |sheet: &Sheet| (sheet.source.name.clone(), sheet.source.start, sheet.id.clone());
        survey.sheets.sort_by_cached_key(|entry| place(&entry.sheet));
        for entry in &mut survey.sheets {
            entry.conclude(&ledger.of(&entry.sheet.css));
            // An unread script may link any stylesheet, so it leaves no proof standing.
            if !survey.holes.is_empty() {
                let proved = entry.verdicts.iter_mut().filter(|it| **it == Verdict::Redundant);
                proved.for_each(|verdict| *verdict = Verdict::Unproved);
            }
        }
        survey
    }
}

impl Survey {
    /// Each selector whose verdict passes `test`, as its stylesheet and its number there.
    pub fn selectors_with(
        &self,
        test: fn(Verdict) -> bool,
    ) -> impl Iterator<Item = (usize, usize)> {
        self.sheets.iter().enumerate().flat_map(move |(sheet, SheetVerdicts { verdicts, .. })| {
            (0..verdicts.len())
                .filter(move |&index| test(verdicts[index]))
                .map(move |index| (sheet, index))
        })
    }

    /// Records that a later pass may have been cut short.
    pub fn note_limit(&mut self, budget: &Budget) {
        self.doubt = self.doubt.or(budget.check().err().map(Doubt::Limit));
    }

    pub fn count(&self, test: fn(Verdict) -> bool) -> usize {
        self.selectors_with(test).count()
    }

    /// The assumptions that any of `pages`, which are in rising order, makes.
    pub fn assumptions_on(&self, pages: &[usize]) -> impl Iterator<Item = &Assumption> {
        (self.assumptions.iter().zip(&self.assumed_by))
            .filter(|(_, makers)| makers.iter().any(|page| pages.binary_search(page).is_ok()))
            .map(|(assumption, _)| assumption)
    }
}

/// The files among `uses` that are not yet `known`.
fn new_sheets<'a>(
    uses: impl Iterator<Item = &'a PageSheet>,
    known: &mut FxHashSet<String>,
) -> Vec<Arc<Sheet>> {
    uses.map(|used| &used.sheet)
        .filter(|sheet| matches!(sheet.id, SheetId::File(_)))
        .filter(|sheet| known.insert(sheet.source.name.clone()))
        .cloned()
        .collect()
}
