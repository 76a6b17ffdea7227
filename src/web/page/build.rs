//! Loading a page and the documents of its frames.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::UTF_8;
use rustc_hash::FxHashSet;
use url::Url;

use super::decode::{Decoded, declared_in_html};
use super::error::LoadError;
use super::import_map::ImportMap;
use super::loader::{Loader, read_regular_file};
use super::locate::absolute;
use super::parts::{Page, SheetOrigin};
use super::{scripts, sheets};
use crate::files::limits::MAX_INCLUDE_DEPTH;
use crate::web::html::{MarkupError, parse_document};

impl Loader {
    /// Loads the page at `path`, followed by the `srcdoc` documents of its frames.
    pub fn pages(&self, path: &Path) -> Result<Vec<Page>, LoadError> {
        let bytes = read_regular_file(path)?;
        let path = absolute(path);
        let name = self.locator.name(&path);
        let declared = declared_in_html(&bytes);
        let content = Decoded::new(bytes, declared, UTF_8)
            .map_err(|cause| LoadError::Decode { name: name.clone(), cause })?;
        let url = Url::from_file_path(&path).unwrap_or_else(|()| self.locator.root_url().clone());
        let mut page = self.document(name, content, &url)?;
        page.path = Some(path);

        let mut pages = vec![page];
        let mut depths = vec![0];
        let mut next = 0;
        while let Some(page) = pages.get(next) {
            if depths[next] > MAX_INCLUDE_DEPTH {
                return Err(LoadError::IncludeDepth { name: pages[0].name.clone() });
            }
            let mut seen = FxHashSet::default();
            let frames = (page.markup.elements.iter())
                .filter(|element| element.is_html("iframe") && seen.insert(element.tag_range.end))
                .filter_map(|element| element.attribute("srcdoc"))
                .zip(pages.len()..)
                .map(|(text, number)| {
                    let name = format!("{}#frame-{number}", pages[0].name);
                    let mut content = Decoded::from_text(text);
                    content.is_uncertain = page.content.is_uncertain;
                    self.document(name, content, &page.base)
                });
            let frames = frames.collect::<Result<Vec<_>, _>>()?;
            pages.extend(frames);
            depths.resize(pages.len(), depths[next] + 1);
            next += 1;
        }
        for used in pages[1..].iter_mut().flat_map(|frame| &mut frame.sheets) {
            if let Some(sheet) = Arc::get_mut(&mut used.sheet)
                && matches!(sheet.origin, SheetOrigin::Inline(_))
            {
                sheet.origin = SheetOrigin::Fixed;
            }
        }
        Ok(pages)
    }

    /// The local files that `page` shows in frames.
    pub(super) fn framed_files(&self, page: &Page) -> impl Iterator<Item = PathBuf> {
        page.markup.elements.iter().filter_map(|element| {
            let reference = match &*element.tag {
                "iframe" | "frame" | "embed" => element.attribute("src")?,
                "object" => element.attribute("data")?,
                _ => return None,
            };
            self.local_file(reference, page.base_for(element))
        })
    }

    /// The file of the site that a browser would show for `reference`.
    pub(super) fn local_file(&self, reference: &str, base: &Url) -> Option<PathBuf> {
        let url = self.resolve(reference, base).ok()?;
        let path = self.locator.locate(&url).ok().filter(|found| !found.is_copy)?.path;
        Some(if path.is_dir() { path.join("index.html") } else { path })
    }

    fn document(&self, name: String, content: Decoded, url: &Url) -> Result<Page, LoadError> {
        self.budget.check()?;
        let markup = parse_document(&content.text, &self.budget).map_err(|cause| match cause {
            MarkupError::Limit(limit) => limit.into(),
            _ => LoadError::Markup { name: name.clone(), cause },
        })?;
        let (base, base_start) = (markup.elements.iter().enumerate())
            .filter(|(_, element)| element.is_html("base") && !element.conditional)
            .filter(|&(index, _)| !markup.ancestry(index).any(|element| element.in_template))
            .find_map(|(_, element)| Some((element.attribute("href")?, element.tag_range.start)))
            .and_then(|(href, start)| Some((self.resolve(href, url).ok()?, start)))
            .filter(|(base, _)| !base.cannot_be_a_base())
            .unwrap_or_else(|| (url.clone(), 0));
        let mut page = Page {
            name,
            path: None,
            content: Arc::new(content),
            markup,
            base,
            before_base: (url.clone(), base_start),
            import_map: ImportMap::default(),
            sheets: Vec::new(),
            scripts: Vec::new(),
            warnings: Vec::new(),
        };
        (page.scripts, page.import_map) = scripts::collect(self, &page);
        (page.sheets, page.warnings) = sheets::collect(self, &page)?;
        Ok(page)
    }
}
