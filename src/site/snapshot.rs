//! Saved DOMs from a browser: what they show to match, and which proofs they contradict.

use std::path::Path;

use percent_encoding::percent_decode_str;

use super::pages::Site;
use super::question::Prover;
use super::survey::{SheetVerdicts, Survey, Verdict};
use crate::web::html::Markup;
use crate::web::page::{LoadError, Loader, Page, SheetId};
use crate::web::translate::Analysis;

pub struct Snapshot {
    /// Its path as it was given.
    pub name: String,
    page: Page,
}

/// For each stylesheet and selector, the first snapshot that matches it.
pub type Sightings = Vec<Vec<Option<usize>>>;

impl Snapshot {
    /// The document in a file, and those of its `srcdoc` frames.
    pub fn load(loader: &Loader, path: &Path) -> Result<Vec<Self>, LoadError> {
        let snapshot = |page| Self { name: path.display().to_string(), page };
        Ok(loader.pages(path)?.into_iter().map(snapshot).collect())
    }

    /// Which of `sheets` style it. A snapshot is saved far from its page, so links are told by
    /// their file names. If that leaves any doubt, all do.
    fn styled_by(&self, sheets: &[SheetVerdicts]) -> Vec<bool> {
        let inline = self.page.sheets.iter().filter(|used| is_inline(&used.sheet.id));
        let inline: Vec<_> = inline.map(|used| &used.sheet.css).collect();
        let mut used: Vec<bool> = (sheets.iter().map(|entry| &entry.sheet))
            .map(|sheet| {
                is_inline(&sheet.id) && inline.iter().any(|css| css.text == sheet.css.text)
            })
            .collect();
        let imports = inline.iter().flat_map(|css| &css.imports).map(|import| &*import.url);
        let mut references: Vec<&str> = links(&self.page.markup).chain(imports).collect();
        let mut is_certain = true;
        while let Some(reference) = references.pop() {
            let wanted = file_name(reference);
            let mut is_found = reference.contains("//");
            for (entry, used) in sheets.iter().zip(&mut used) {
                if !is_inline(&entry.sheet.id) && file_name(entry.name()) == wanted {
                    is_found = true;
                    if !std::mem::replace(used, true) {
                        references
                            .extend(entry.sheet.css.imports.iter().map(|import| &*import.url));
                    }
                }
            }
            is_certain &= is_found;
        }
        if !is_certain || !used.contains(&true) {
            used.fill(true);
        }
        used
    }
}

fn is_inline(id: &SheetId) -> bool {
    matches!(id, SheetId::Inline(..))
}

fn links(markup: &Markup) -> impl Iterator<Item = &str> {
    let is_stylesheet = |rel: &str| rel.to_ascii_lowercase().contains("stylesheet");
    (markup.elements.iter())
        .filter(move |link| {
            link.is_html("link") && link.attribute("rel").is_some_and(is_stylesheet)
        })
        .filter_map(|link| link.attribute("href"))
}

fn file_name(reference: &str) -> String {
    let path = reference.split(['?', '#']).next().unwrap_or_default();
    percent_decode_str(path.rsplit('/').next().unwrap_or_default())
        .decode_utf8_lossy()
        .to_lowercase()
}

impl Site<'_> {
    /// Matches selectors against the snapshots. A redundant one that matches becomes contradicted,
    /// and one whose matching is cut short becomes unknown.
    pub fn compare(&self, survey: &mut Survey, snapshots: &[Snapshot]) -> Sightings {
        let mut seen: Sightings =
            survey.sheets.iter().map(|sheet| vec![None; sheet.verdicts.len()]).collect();
        for (number, snapshot) in snapshots.iter().enumerate() {
            let mut analysis = Analysis::of_markup(&snapshot.page.markup);
            let used = snapshot.styled_by(&survey.sheets);
            let mut asked = Vec::new();
            for (sheet, entry) in survey.sheets.iter().enumerate().filter(|(sheet, _)| used[*sheet])
            {
                for (index, entry) in entry.sheet.css.selectors.iter().enumerate() {
                    if let (None, Some(selector)) = (seen[sheet][index], &entry.selector) {
                        let guard = analysis.selector(selector, entry.context.as_deref());
                        asked.push((sheet, index, guard));
                    }
                }
            }
            let guards = asked.iter().map(|&(.., guard)| guard);
            let mut prover = Prover::new(&mut analysis, guards, self.budget);
            for (sheet, index, guard) in asked {
                let instead = match prover.proves_redundant(guard) {
                    Ok(true) => continue,
                    Ok(false) => {
                        seen[sheet][index] = Some(number);
                        Verdict::Contradicted { snapshot: number }
                    }
                    Err(doubt) => {
                        survey.doubt = survey.doubt.or(Some(doubt));
                        Verdict::Unknown
                    }
                };
                let verdict = &mut survey.sheets[sheet].verdicts[index];
                if *verdict == Verdict::Redundant {
                    *verdict = instead;
                }
            }
        }
        seen
    }
}
