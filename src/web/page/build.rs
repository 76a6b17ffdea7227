//! Loading a page and the documents of its frames.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::UTF_8;
use rustc_hash::FxHashSet;
use url::Url;

use super::decode::Decoded;
use super::document::Document;
use super::error::{LoadError, Reason, Warning, WarningKind};
use super::import_map::ImportMap;
use super::loader::Loader;
use super::parts::{Page, Script, SheetOrigin};
use super::services::Service;
use super::{scripts, sheets};
use crate::files::limits::MAX_INCLUDE_DEPTH;
use crate::web::html::Element;

impl Loader {
    /// Loads the page at `path`, followed by its frames' `srcdoc` documents and styled SVG images.
    pub fn pages(&self, path: &Path) -> Result<Vec<Page>, LoadError> {
        self.pages_of(Document::read(path, &self.locator, &self.budget)?)
    }

    pub(super) fn pages_of(&self, document: Document) -> Result<Vec<Page>, LoadError> {
        let url = document.path.as_ref().and_then(|path| Url::from_file_path(path).ok());
        let page = self.link(document, url.as_ref().unwrap_or(self.locator.root_url()))?;
        let mut pages = vec![page];
        let mut depths = vec![0];
        let mut next = 0;
        while let Some(page) = pages.get(next) {
            if depths[next] > MAX_INCLUDE_DEPTH {
                return Err(LoadError::IncludeDepth { name: pages[0].name.clone() });
            }
            let mut seen = FxHashSet::default();
            let frames = (page.markup.elements.iter())
                .filter_map(|element| Some((element, self.framed_markup(page, element)?)))
                .filter(|(element, _)| seen.insert(element.tag_range.end))
                .zip(pages.len()..)
                .map(|((_, (text, url)), number)| {
                    let name = format!("{}#frame-{number}", pages[0].name);
                    let mut content = Decoded::from_text(&text);
                    content.is_uncertain = page.content.is_uncertain;
                    self.link(Document::parse(name, content, &self.budget)?, &url)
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

    /// The markup and URL of a document that the element shows, and that is no page of its own.
    fn framed_markup(&self, page: &Page, element: &Element) -> Option<(String, Url)> {
        let reference = match (&*element.tag, element.attribute("srcdoc")) {
            ("iframe", Some(text)) if element.is_html("iframe") => {
                return Some((text.into(), page.base.clone()));
            }
            ("iframe" | "embed", _) => element.attribute("src")?,
            ("object", _) => element.attribute("data")?,
            _ => return None,
        };
        let url = self
            .resolve(reference, page.base_for(element))
            .ok()
            .filter(|it| it.path().ends_with(".svg") && *it != page.base)?;
        let image = self.text(&url, UTF_8).ok().filter(|it| it.text().contains(".css"))?;
        // HTML's parser knows neither of the ways in which an image links a stylesheet.
        let linked = image.text().replace("<?xml-stylesheet", "<link rel=stylesheet");
        let links = linked
            .match_indices("<link")
            .filter_map(|(at, _)| linked[at..].split_inclusive('>').next());
        Some((format!("<!doctype html>{}{}", links.collect::<String>(), image.text()), url))
    }

    /// Loads the scripts and stylesheets of the document at `url`.
    fn link(&self, document: Document, url: &Url) -> Result<Page, LoadError> {
        let (base, base_start) = (document.base())
            .and_then(|(href, start)| Some((self.resolve(href, url).ok()?, start)))
            .filter(|(base, _)| !base.cannot_be_a_base())
            .unwrap_or_else(|| (url.clone(), 0));
        let Document { name, path, content, markup } = document;
        let mut page = Page {
            name,
            path,
            content: Arc::new(content),
            markup,
            base,
            before_base: (url.clone(), base_start),
            import_map: ImportMap::default(),
            sheets: Vec::new(),
            scripts: Vec::new(),
            services: Vec::new(),
            warnings: Vec::new(),
        };
        (page.scripts, page.import_map) = scripts::collect(self, &page);
        page.services = set_aside_services(&mut page.scripts);
        (page.sheets, page.warnings) = sheets::collect(self, &page)?;
        if let Some(template) = &page.markup.template {
            let kind = WarningKind::ServerTemplate(template.family);
            page.warnings.push(Warning {
                file: page.name.clone(),
                line: template.position.line,
                kind,
            });
        }
        Ok(page)
    }
}

/// Takes out the well-known scripts that cannot be read, and returns them with their elements.
fn set_aside_services(scripts: &mut Vec<Script>) -> Vec<(&'static Service, usize)> {
    let mut services = Vec::new();
    scripts.retain(|script| {
        let absent =
            script.source.as_ref().err().filter(|it| !matches!(it.reason, Reason::Refused(_)));
        let service = absent.and_then(|unreadable| Service::at(&unreadable.url));
        services.extend(service.map(|service| (service, script.element)));
        service.is_none()
    });
    services
}
