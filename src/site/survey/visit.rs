//! One page's part in a survey.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Depth;
use super::ledger::{Ledger, SheetLedger};
use crate::engine::Doubt;
use crate::site::pages::Site;
use crate::site::prune::defined_names;
use crate::site::question::settle;
use crate::web::page::{Keep, LoadError, Page, PageSheet, Sheet, Source};
use crate::web::translate::{Analysis, Assumption, Hole};

/// What is left of a page's analysis.
#[derive(Default)]
pub struct Visit {
    pub sheets: Vec<PageSheet>,
    pub links_unknown_sheets: bool,
    pub assumptions: Vec<Assumption>,
    pub holes: Vec<Hole>,
    pub scripts: Vec<Arc<Source>>,
    pub spelled: Vec<String>,
    pub doubt: Option<Doubt>,
}

pub struct Visitor<'a> {
    pub site: &'a Site<'a>,
    pub ledger: &'a Ledger<'a>,
    pub depth: Depth,
}

impl Visitor<'_> {
    /// `others` are the stylesheets that a script may link by a URL that it builds.
    pub fn visit(&self, number: usize, others: &[Arc<Sheet>]) -> Visit {
        let page = &self.site.pages[number];
        let mut analysis = match self.site.analyse(number) {
            Ok(analysis) => analysis,
            Err(limit) => return self.give_up(page, others, limit.into()),
        };
        let links_unknown_sheets = analysis.links_unknown_sheets();
        let mut sheets = page.sheets.clone();
        sheets.append(&mut analysis.findings.loaded_sheets);
        for other in others.iter().filter(|_| links_unknown_sheets) {
            if analysis.may_link(&other.source.name) {
                match self.site.loader.linked_sheets(&other.source.url, page) {
                    Ok((linked, _)) if !linked.is_empty() => sheets.extend(linked),
                    Err(LoadError::Limit(limit)) => {
                        return self.give_up(page, others, limit.into());
                    }
                    _ => sheets.push(PageSheet { sheet: Arc::clone(other), keep: Keep::All }),
                }
            }
        }
        let mut seen = FxHashSet::default();
        sheets.retain(|used| seen.insert((Arc::as_ptr(&used.sheet), used.keep)));

        let doubt = match self.depth {
            Depth::Links => {
                self.doubt_all(&sheets);
                None
            }
            _ => self.check(number, &sheets, &mut analysis),
        };
        let mut spelled = Vec::new();
        if self.depth == Depth::Names {
            spelled.extend(sheets.iter().flat_map(|used| defined_names(&used.sheet.css)));
            spelled.retain(|name| analysis.may_spell(name));
        }
        let findings = analysis.findings;
        let (assumptions, holes, scripts) =
            (findings.assumptions, findings.holes, findings.scripts);
        Visit { sheets, links_unknown_sheets, assumptions, holes, scripts, spelled, doubt }
    }

    fn check(&self, page: usize, sheets: &[PageSheet], analysis: &mut Analysis) -> Option<Doubt> {
        let ledgers: Vec<Arc<SheetLedger>> =
            sheets.iter().map(|used| self.ledger.of(&used.sheet.css)).collect();
        let mut asked = Vec::new();
        for (used, ledger) in sheets.iter().zip(&ledgers) {
            for (tally, &index) in ledger.tallies.iter().zip(&ledger.spokesmen) {
                if tally.is_open_for(page)
                    && let Some(selector) = used.checkable(index)
                {
                    let context = used.sheet.css.selectors[index].context.as_deref();
                    asked.push((tally, analysis.selector(selector, context)));
                }
            }
        }
        settle(analysis, page, asked, self.site.budget)
    }

    /// Scripts that were not analysed may link any stylesheet and match any of its selectors.
    fn give_up(&self, page: &Page, others: &[Arc<Sheet>], doubt: Doubt) -> Visit {
        let links_unknown_sheets = !page.scripts.is_empty();
        let others = others.iter().filter(|_| links_unknown_sheets);
        let others =
            others.map(|sheet| PageSheet { sheet: Arc::clone(sheet), keep: Keep::Nothing });
        let sheets: Vec<_> = page.sheets.iter().cloned().chain(others).collect();
        self.doubt_all(&sheets);
        Visit { sheets, links_unknown_sheets, doubt: Some(doubt), ..Visit::default() }
    }

    fn doubt_all(&self, sheets: &[PageSheet]) {
        for used in sheets {
            self.ledger.of(&used.sheet.css).tallies.iter().for_each(|tally| tally.doubt());
        }
    }
}
