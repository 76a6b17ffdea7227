//! Noticing that a page which needs a stylesheet was not given.

use std::path::Path;

use memchr::memmem;
use rustc_hash::FxHashSet;

use super::error::{Warning, WarningKind};
use super::loader::{Loader, read_regular_file};
use super::locate::{PAGE_EXTENSIONS, has_extension};
use super::parts::Page;
use crate::files::Glob;

/// The first link to a local page that is not among `pages` or excluded, and whose text has the
/// file name of a stylesheet of the linking page. Gives the number of that page too.
pub fn find(loader: &Loader, pages: &[Page], excluded: &Glob) -> Option<(usize, Warning)> {
    let given: FxHashSet<_> = pages.iter().filter_map(|page| page.path.as_deref()).collect();
    let mut seen = FxHashSet::default();
    pages.iter().enumerate().find_map(|(number, page)| {
        let folder = page.base.as_str().rsplit_once('/').map(|(folder, _)| folder);
        let mut links = page.markup.elements.iter().filter(|element| element.is_html("a"));
        links.find_map(|link| {
            let target = link.attribute("href")?.split(['?', '#']).next()?;
            if target.is_empty() || !seen.insert((folder, target)) {
                return None;
            }
            let path = loader.local_file(target, &page.base)?;
            let is_omitted = has_extension(&path, PAGE_EXTENSIONS)
                && !given.contains(&*path)
                && !excluded.is_match(&path);
            let sheet = is_omitted.then(|| shared_sheet(page, &path))??.into();
            let kind = WarningKind::OmittedPage { page: loader.locator.name(&path), sheet };
            Some((number, Warning { file: page.name.clone(), line: link.line, kind }))
        })
    })
}

fn shared_sheet<'a>(page: &'a Page, other: &Path) -> Option<&'a str> {
    let text = read_regular_file(other).ok()?;
    page.sheets.iter().map(|used| &used.sheet.source).find_map(|source| {
        let file_name = source.path.as_ref()?.file_name()?.as_encoded_bytes();
        memmem::find(&text, file_name).map(|_| &*source.name)
    })
}
