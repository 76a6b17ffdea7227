//! A loaded page, with its stylesheets and scripts.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use url::Url;

use super::decode::Decoded;
use super::error::{Unreadable, Warning};
use super::import_map::ImportMap;
use super::services::Service;
use crate::web::css::Stylesheet;
use crate::web::css::selector::Selector;
use crate::web::html::{Element, Markup, Milestones, Position};

/// One document: a file, or the `srcdoc` of a frame in one.
#[derive(Debug)]
pub struct Page {
    /// Relative to the root, with `/`. A frame's is its page's with `#frame-1` and so on.
    pub name: String,
    /// `None` for a frame.
    pub path: Option<PathBuf>,
    pub content: Arc<Decoded>,
    pub markup: Markup,
    /// What its relative URLs are resolved against.
    pub base: Url,
    /// Its own URL, and where the `<base>` that replaces it stands in the text.
    pub(super) before_base: (Url, usize),
    pub import_map: ImportMap,
    /// Each stylesheet once, with imported ones before their importer.
    pub sheets: Vec<PageSheet>,
    /// In the order of the document.
    pub scripts: Vec<Script>,
    /// The well-known scripts that are left out of `scripts`, each with its element.
    pub services: Vec<(&'static Service, usize)>,
    pub warnings: Vec<Warning>,
}

impl Page {
    /// What the URL of a `<link>` or `<script>` is resolved against. One that comes before `<base>`
    /// is fetched without it.
    pub fn base_for(&self, element: &Element) -> &Url {
        let (url, base_start) = &self.before_base;
        if element.tag_range.start < *base_start { url } else { &self.base }
    }
}

/// The text of a script or another file.
#[derive(Debug)]
pub struct Source {
    /// Of the file that holds the text: its path from the root, or its URL if it is on a CDN.
    pub name: String,
    pub content: Arc<Decoded>,
    /// Where the text starts in that file.
    pub start: Position,
    /// What its imports are resolved against.
    pub url: Url,
    /// The file, unless the text is inline or in a `data:` URL.
    pub path: Option<PathBuf>,
    pub(super) milestones: OnceLock<Milestones>,
}

impl Source {
    /// Where this byte of the text stands in the file.
    pub fn position(&self, offset: usize) -> Position {
        let milestones = self.milestones.get_or_init(|| Milestones::new(self.text(), self.start));
        milestones.position(self.text(), offset)
    }

    pub fn text(&self) -> &str {
        &self.content.text
    }
}

#[derive(Debug)]
pub struct Script {
    pub kind: ScriptKind,
    /// The `<script>`, or the element that carries the handler or link.
    pub element: usize,
    /// It stands in a conditional comment, which current browsers skip.
    pub conditional: bool,
    /// Pages that link one file share one `Source`.
    pub source: Result<Arc<Source>, Unreadable>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScriptKind {
    Classic,
    Module,
    /// Of a type that browsers skip but libraries run, such as `text/babel`. It may not parse.
    Dormant,
    /// The body of a function, in an attribute such as `onclick`.
    Handler,
    /// The code of a `javascript:` URL.
    Link,
}

/// Equal for all uses of one stylesheet, through whichever URL or symbolic link.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum SheetId {
    /// With symbolic links resolved.
    File(PathBuf),
    /// A page's name, and where the `<style>` tag ends in its text.
    Inline(String, usize),
    Data(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SheetOrigin {
    /// A file of the site, at the path by which it was reached. It may be outside the root.
    File(PathBuf),
    /// This range of the page's text.
    Inline(Range<usize>),
    /// Cannot be rewritten: a CDN's file, a `data:` URL, or inline text with character references.
    Fixed,
}

#[derive(Debug)]
pub struct Sheet {
    pub id: SheetId,
    pub origin: SheetOrigin,
    /// For an inline sheet, this has the page's name and the sheet's text.
    pub source: Arc<Source>,
    pub css: Arc<Stylesheet>,
}

/// A stylesheet as one page uses it.
#[derive(Clone, Debug)]
pub struct PageSheet {
    pub sheet: Arc<Sheet>,
    pub keep: Keep,
}

/// The selectors that a page's tree cannot prove dead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Keep {
    Nothing,
    /// An encoding is uncertain.
    NonAscii,
    /// The sheet may style a shadow tree, its syntax is uncertain, or the page is not plain HTML.
    All,
}

impl PageSheet {
    /// The selector at `index` of the sheet, or `None` if it must be kept whatever the page holds.
    pub fn checkable(&self, index: usize) -> Option<&Selector> {
        let entry = &self.sheet.css.selectors[index];
        let selector = entry.selector.as_ref().filter(|_| !entry.kept)?;
        let is_checkable = match self.keep {
            Keep::Nothing => true,
            Keep::NonAscii => {
                std::iter::successors(entry.context.as_deref(), |context| context.outer.as_deref())
                    .flat_map(|context| context.selectors.iter().flatten())
                    .chain([selector])
                    .all(Selector::is_ascii)
            }
            Keep::All => false,
        };
        is_checkable.then_some(selector)
    }
}
