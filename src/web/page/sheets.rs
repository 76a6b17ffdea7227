//! Finding the stylesheets of a page: linked, inline and imported.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use url::Url;

use super::decode::{Decoded, encoding_for};
use super::error::{LoadError, Reason, Unreadable, Warning, WarningKind};
use super::loader::Loader;
use super::locate::has_extension;
use super::parts::{Keep, Page, PageSheet, Sheet, SheetId, SheetOrigin, Source};
use crate::files::FileError;
use crate::files::limits::MAX_INCLUDE_DEPTH;
use crate::web::html::{Cursor, Element, Position};

pub fn collect(loader: &Loader, page: &Page) -> Result<(Vec<PageSheet>, Vec<Warning>), LoadError> {
    // Fills the loader's cache, since parsing stylesheets is most of the work for a small site.
    let links: Vec<_> =
        page.markup.elements.iter().filter_map(|element| link_of(loader, page, element)).collect();
    links.par_iter().filter(|_| loader.budget.check().is_ok()).for_each(|(url, encoding)| {
        let _ = url.as_ref().map(|url| loader.stylesheet(url, encoding));
    });
    let mut sheets = SheetList::new(loader, page);
    let mut cursor = Cursor::new(&page.content.text, Position::START);
    for index in 0..page.markup.elements.len() {
        sheets.add_element(index, &mut cursor)?;
    }
    Ok(sheets.finish())
}

impl Loader {
    /// The stylesheet at `url` with all that it imports, as `page` would use them if a script
    /// linked it. Those that cannot be read come back as warnings.
    pub fn linked_sheets(
        &self,
        url: &Url,
        page: &Page,
    ) -> Result<(Vec<PageSheet>, Vec<Warning>), LoadError> {
        let mut sheets = SheetList::new(self, page);
        sheets.link(Ok(url.clone()), page.content.encoding, (&page.name, 1), Keep::Nothing, 0)?;
        Ok(sheets.finish())
    }
}

/// Whether the element is a `<link>` that loads a stylesheet, now or once a script says so.
pub fn links_stylesheet(element: &Element) -> bool {
    let has = |attribute, word: &str| {
        let mut words = element.attribute(attribute).unwrap_or("").split_ascii_whitespace();
        words.any(|other| other.eq_ignore_ascii_case(word))
    };
    element.is_html("link") && (has("rel", "stylesheet") || has("as", "style"))
}

/// The URL of the stylesheet that `element` links, and the encoding to assume for it.
fn link_of(
    loader: &Loader,
    page: &Page,
    element: &Element,
) -> Option<(Result<Url, Unreadable>, &'static Encoding)> {
    if !links_stylesheet(element) {
        return None;
    }
    let href = element.attribute("href").filter(|href| !href.trim().is_empty())?;
    let charset = element.attribute("charset").and_then(|label| encoding_for(label.as_bytes()));
    Some((loader.resolve(href, page.base_for(element)), charset.unwrap_or(page.content.encoding)))
}

struct SheetList<'a> {
    loader: &'a Loader,
    page: &'a Page,
    sheets: IndexMap<SheetId, PageSheet>,
    warnings: Vec<Warning>,
    /// One file under two URLs may import different files. Loops of symbolic links give endless
    /// URLs, so the folder's real path stands for the URL.
    seen: FxHashSet<(SheetId, Option<PathBuf>, Keep)>,
}

impl<'a> SheetList<'a> {
    fn new(loader: &'a Loader, page: &'a Page) -> Self {
        Self {
            loader,
            page,
            sheets: IndexMap::new(),
            warnings: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    fn add_element(&mut self, index: usize, cursor: &mut Cursor) -> Result<(), LoadError> {
        let page = self.page;
        let element = &page.markup.elements[index];
        let is_style = &*element.tag == "style"
            && (element.attribute("type"))
                .is_none_or(|kind| kind.is_empty() || kind.eq_ignore_ascii_case("text/css"));
        if !is_style && !links_stylesheet(element) {
            return Ok(());
        }
        let in_template = page.markup.ancestry(index).any(|element| element.in_template);
        let keep = if in_template { Keep::All } else { Keep::Nothing };
        if is_style {
            return self.add(inline_sheet(self.loader, page, element, cursor)?, keep, 0);
        }
        let Some((url, encoding)) = link_of(self.loader, page, element) else { return Ok(()) };
        self.link(url, encoding, (&page.name, element.line), keep, 0)
    }

    fn link(
        &mut self,
        url: Result<Url, Unreadable>,
        encoding: &'static Encoding,
        (file, line): (&str, u32),
        keep: Keep,
        depth: usize,
    ) -> Result<(), LoadError> {
        match url.and_then(|url| self.loader.stylesheet(&url, encoding)) {
            Ok(sheet) => self.add(sheet, keep, depth),
            Err(Unreadable { reason: Reason::Refused(error), .. }) if is_fatal(&error) => {
                Err(error)
            }
            Err(unreadable) => {
                let kind = WarningKind::SkippedSheet(unreadable);
                self.warnings.push(Warning { file: file.into(), line, kind });
                Ok(())
            }
        }
    }

    fn add(&mut self, sheet: Arc<Sheet>, keep: Keep, depth: usize) -> Result<(), LoadError> {
        self.loader.budget.check()?;
        let source = &sheet.source;
        let folder = (source.path.as_ref().filter(|_| !sheet.css.imports.is_empty()))
            .and_then(|path| path.parent()?.canonicalize().ok());
        if !self.seen.insert((sheet.id.clone(), folder, keep)) {
            return Ok(());
        }
        if depth > MAX_INCLUDE_DEPTH {
            return Err(LoadError::IncludeDepth { name: source.name.clone() });
        }
        let is_own = source.content.is_declared && source.path.is_some();
        let encoding = if is_own { source.content.encoding } else { self.page.content.encoding };
        for import in sheet.css.imports.iter().filter(|import| !import.url.is_empty()) {
            let url = self.loader.resolve(&import.url, &source.url);
            self.link(url, encoding, (&source.name, import.position.line), keep, depth + 1)?;
        }
        let used = self.sheets.entry(sheet.id.clone()).or_insert(PageSheet { sheet, keep });
        used.keep = used.keep.max(keep);
        Ok(())
    }

    /// Keeps what is in doubt, with a warning where that is anything.
    fn finish(mut self) -> (Vec<PageSheet>, Vec<Warning>) {
        let page = self.page;
        let uncertain = |source: &'_ Source| {
            (source.content.is_uncertain_under(page.content.encoding))
                .then(|| (source.name.clone(), source.content.encoding))
        };
        let scripts = page.scripts.iter().filter_map(|script| script.source.as_deref().ok());
        let page_doubt =
            (page.content.is_uncertain.then(|| (page.name.clone(), page.content.encoding)))
                .or_else(|| scripts.filter_map(uncertain).next());
        let unreliable_tree = unreliable_tree(page);
        let line = unreliable_tree.as_ref().map_or(1, |&(_, line)| line);
        for used in self.sheets.values_mut() {
            let (source, selectors) = (&used.sheet.source, &used.sheet.css.selectors);
            let mut selectors = selectors.iter().filter_map(|entry| entry.selector.as_ref());
            let (keep, file, kind) = if let Some((kind, _)) = unreliable_tree.clone() {
                (Keep::All, page.name.clone(), kind)
            } else if source.content.has_uncertain_syntax() {
                (Keep::All, source.name.clone(), WarningKind::UncertainSyntax)
            } else if let Some((file, encoding)) = page_doubt.clone().or_else(|| uncertain(source))
                && selectors.any(|selector| !selector.is_ascii())
            {
                (Keep::NonAscii, file, WarningKind::UncertainNames(encoding.name()))
            } else {
                continue;
            };
            used.keep = used.keep.max(keep);
            self.warnings.push(Warning { file, line, kind });
        }
        (self.sheets.into_values().collect(), self.warnings)
    }
}

/// Why the browser's tree may not be the parsed one, if there is a reason, and the line that shows it.
fn unreliable_tree(page: &Page) -> Option<(WarningKind, u32)> {
    if has_extension(Path::new(&page.name), &["xhtml"]) {
        return Some((WarningKind::Xml, 1));
    }
    let is_include = |comment: &String| comment.starts_with("#include ") && comment.contains('=');
    let in_template = page.markup.template.as_ref().and_then(|template| template.inclusion);
    (in_template.map(|position| position.line))
        .or_else(|| page.markup.comments.iter().any(is_include).then_some(1))
        .map(|line| (WarningKind::ServerInclude, line))
}

/// A stylesheet past a limit stops the work. One that cannot be opened is like a missing one.
fn is_fatal(error: &LoadError) -> bool {
    !matches!(error, LoadError::File(error) if matches!(**error, FileError::Read { .. }))
}

fn inline_sheet(
    loader: &Loader,
    page: &Page,
    element: &Element,
    cursor: &mut Cursor,
) -> Result<Arc<Sheet>, LoadError> {
    let start = element.tag_range.end;
    let rest = page.content.text.get(start..).unwrap_or_default();
    let (origin, text) = match verbatim_length(rest, &element.text) {
        Some(length) => (SheetOrigin::Inline(start..start + length), &rest[..length]),
        None => (SheetOrigin::Fixed, &*element.text),
    };
    let source = Arc::new(Source {
        milestones: Default::default(),
        name: page.name.clone(),
        content: Arc::new(Decoded::from_text(text)),
        start: cursor.position(start),
        url: page.base_for(element).clone(),
        path: None,
    });
    let id = SheetId::Inline(page.name.clone(), start);
    Ok(Arc::new(Sheet { id, origin, css: loader.parse_css(&source)?, source }))
}

/// The length of the start of `source` that is `parsed` but for its line endings.
fn verbatim_length(source: &str, parsed: &str) -> Option<usize> {
    let mut rest = source;
    for line in parsed.split_inclusive('\n') {
        rest = rest.strip_prefix(line.trim_end_matches('\n'))?;
        if line.ends_with('\n') {
            rest = ["\r\n", "\r", "\n"].iter().find_map(|ending| rest.strip_prefix(ending))?;
        }
    }
    (rest.is_empty() || rest.starts_with("</")).then_some(source.len() - rest.len())
}
