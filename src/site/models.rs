//! A page as a model, with a check for each selector of its stylesheets.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::pages::Site;
use super::survey::{Survey, Verdict};
use crate::model::{Check, GuardId};
use crate::web::translate::Analysis;

impl Site<'_> {
    /// A check is named by its selector's place and text, so it has one name on all pages. A
    /// selector that must be kept gets the guard `true`.
    pub fn checks(&self, survey: &Survey, page: usize, analysis: &mut Analysis) -> Vec<Check> {
        let mut named: IndexMap<String, (GuardId, String)> = IndexMap::new();
        let by_id: FxHashMap<_, _> =
            survey.sheets.iter().map(|entry| (&entry.sheet.id, entry)).collect();
        let mut sheets: Vec<_> =
            survey.links[page].iter().filter_map(|used| by_id.get(&used.sheet.id)).collect();
        sheets.dedup_by_key(|entry| &entry.sheet.id);
        for sheet in sheets {
            let css = &sheet.sheet.css;
            for (index, entry) in css.selectors.iter().enumerate() {
                let guard = match (&entry.selector, sheet.verdicts[index]) {
                    (None, _) | (_, Verdict::Kept(_)) => GuardId::TRUE,
                    (Some(selector), _) => analysis.selector(selector, entry.context.as_deref()),
                };
                let origin = sheet.place(index);
                let name = format!("{origin} {}", sheet.one_line(index));
                // Stylesheets in `data:` URLs can share a name.
                let (known, _) = named.entry(name).or_insert((guard, origin));
                *known = analysis.guards().or([*known, guard]);
            }
        }
        let check = |(name, (guard, origin))| Check {
            name,
            guard,
            expect: None,
            origin: Some(origin),
            span: None,
        };
        named.into_iter().map(check).collect()
    }
}
