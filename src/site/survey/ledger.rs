//! The questions of each stylesheet, shared by the pages that use it.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::site::keep::KeepPattern;
use crate::site::question::Tally;
use crate::web::css::Stylesheet;

/// One stylesheet's selectors. Those written alike in the same context share a tally.
pub struct SheetLedger {
    pub tallies: Vec<Tally>,
    /// For each tally, the selector that is asked on behalf of all that share it.
    pub spokesmen: Vec<usize>,
    /// For each selector, its tally. `None` if it is kept whatever the pages hold.
    pub tally_of: Vec<Option<usize>>,
    /// Keeps alive the address that this is filed under.
    _css: Arc<Stylesheet>,
}

impl SheetLedger {
    fn new(css: &Arc<Stylesheet>, keep: &[KeepPattern]) -> Self {
        let mut numbers = FxHashMap::default();
        numbers.reserve(css.selectors.len());
        let mut spokesmen = Vec::new();
        let tally_of = (css.selectors.iter().enumerate())
            .map(|(index, entry)| {
                let text = css.selector_text(index);
                let is_kept = entry.kept
                    || entry.selector.is_none()
                    || keep.iter().any(|pattern| pattern.covers(text, entry));
                let key = (text, entry.context.as_ref().map(Arc::as_ptr));
                (!is_kept).then(|| {
                    *numbers.entry(key).or_insert_with(|| {
                        spokesmen.push(index);
                        spokesmen.len() - 1
                    })
                })
            })
            .collect();
        let tallies = spokesmen.iter().map(|_| Tally::default()).collect();
        Self { tallies, spokesmen, tally_of, _css: Arc::clone(css) }
    }
}

/// Grows while pages are analysed, because scripts link further stylesheets.
pub struct Ledger<'a> {
    keep: &'a [KeepPattern],
    sheets: Mutex<FxHashMap<usize, Arc<OnceLock<Arc<SheetLedger>>>>>,
}

impl<'a> Ledger<'a> {
    pub fn new(keep: &'a [KeepPattern]) -> Self {
        Self { keep, sheets: Mutex::default() }
    }

    pub fn of(&self, css: &Arc<Stylesheet>) -> Arc<SheetLedger> {
        let mut sheets = self.sheets.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = Arc::clone(sheets.entry(Arc::as_ptr(css).addr()).or_default());
        drop(sheets);
        Arc::clone(entry.get_or_init(|| Arc::new(SheetLedger::new(css, self.keep))))
    }
}
