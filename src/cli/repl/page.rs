//! Sessions on a web page, which take CSS selectors as well as guards.
//!
//! A page's model only holds the classes that some selector tests. So before any text is read, the
//! page is asked about the classes in it, and translated again if one of them is new.

use std::path::{Path, PathBuf};

use super::editing::{Change, insert};
use super::session::Session;
use crate::cli::CommandError;
use crate::cli::options::LimitArgs;
use crate::model::{Check, Span};
use crate::syntax::{Document, fragment};

/// What the REPL needs of the translator.
trait Translation {
    /// The model as a `.trs` file.
    fn text(&self) -> String;

    /// The guard for a list of selectors, and whether the model had to grow for it.
    fn guard(&mut self, selectors: &str) -> Option<(String, bool)>;
}

#[cfg(feature = "web")]
impl Translation for crate::cli::site::PageModel {
    fn text(&self) -> String {
        self.text()
    }

    fn guard(&mut self, selectors: &str) -> Option<(String, bool)> {
        self.guard(selectors).map(|guard| (guard.text, guard.extends_model))
    }
}

#[cfg(feature = "web")]
fn translate(path: &Path, limits: LimitArgs) -> Result<Box<dyn Translation>, CommandError> {
    Ok(Box::new(crate::cli::site::PageModel::open(path, limits)?))
}

#[cfg(not(feature = "web"))]
fn translate(_: &Path, _: LimitArgs) -> Result<Box<dyn Translation>, CommandError> {
    Err(CommandError::Usage("this trscheck was built without the `web` feature".into()))
}

pub struct Page {
    pub path: PathBuf,
    translation: Box<dyn Translation>,
    /// The sources that hold the page's model, the newest last.
    versions: Vec<usize>,
}

impl Page {
    pub fn is_at(path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        ["html", "htm", "xhtml"].iter().any(|page| extension == *page)
    }

    pub fn open(path: &Path, limits: &LimitArgs) -> Result<(Self, Document), CommandError> {
        let translation = translate(path, limits.clone())?;
        let page = Self { path: path.into(), translation, versions: vec![0] };
        let text = page.translation.text().into();
        let document = Document::read(&page.source_name(), None, text, &limits.budget())?;
        Ok((page, document))
    }

    fn source_name(&self) -> String {
        format!("<model of {}>", self.path.display())
    }
}

impl Session {
    /// Reads a guard or, on a page, a selector.
    pub fn read_question(&mut self, span: Span) -> Result<Check, CommandError> {
        let text = self.document.sources.text(span).trim().trim_end_matches(';').to_owned();
        if self.page.is_some()
            && !self.is_plainly_guard(&text)
            && let Some(check) = self.read_selector(&text)?
        {
            return Ok(check);
        }
        self.cover_classes(span)?;
        Ok(self.document.read_guard_at(span)?)
    }

    /// Some text is both. `a & b` and a class of the model are guards, and `[href]` is a selector.
    fn is_plainly_guard(&self, text: &str) -> bool {
        fragment::has_operator(text) || self.is_used_word(text)
    }

    fn is_used_word(&self, text: &str) -> bool {
        let class =
            self.document.model.classes.find(text).filter(|_| !text.starts_with(['.', '#']));
        class.is_some_and(|class| self.document.outline.class(class).used.is_some())
    }

    pub fn read_selector(&mut self, text: &str) -> Result<Option<Check>, CommandError> {
        let Some(guard) = self.translate_selector(text)? else { return Ok(None) };
        let check = self.document.read_guard("<selector>", &guard)?;
        Ok(Some(Check { name: text.into(), ..check }))
    }

    /// Makes sure that the page's model holds the classes that a guard or statement names.
    pub fn cover_classes(&mut self, span: Span) -> Result<(), CommandError> {
        let Some(page) = &mut self.page else { return Ok(()) };
        let text = self.document.sources.text(span);
        let negates = text.contains(['!', '¬']);
        let mut grew = false;
        for class in fragment::bare_classes(text) {
            let selectors = if negates { format!("{class}, :not({class})") } else { class.into() };
            grew |= page.translation.guard(&selectors).is_some_and(|(_, grew)| grew);
        }
        self.follow_page(grew)
    }

    fn translate_selector(&mut self, text: &str) -> Result<Option<String>, CommandError> {
        let translated = self.page.as_mut().and_then(|page| page.translation.guard(text));
        let Some((guard, grew)) = translated else { return Ok(None) };
        self.follow_page(grew)?;
        Ok(Some(guard))
    }

    /// Moves the statements that were typed onto the newest model of the page.
    fn follow_page(&mut self, grew: bool) -> Result<(), CommandError> {
        let Some(page) = &mut self.page else { return Ok(()) };
        if grew {
            let file = self.document.sources.add(page.source_name(), page.translation.text());
            page.versions.push(file);
        }
        let Some((&newest, older)) = page.versions.split_last() else { return Ok(()) };
        let old = &self.document.outline.entries;
        // `:undo` may have gone back to an older one.
        if !old.iter().any(|entry| older.contains(&entry.span.file)) {
            return Ok(());
        }
        let typed: Vec<_> =
            old.iter().filter(|entry| !page.versions.contains(&entry.span.file)).cloned().collect();
        let end = self.document.sources.get(newest).text.len();
        let mut entries = self.document.list_statements(Span { file: newest, start: 0, end })?;
        typed.iter().for_each(|entry| insert(&mut entries, entry, &self.document.sources));
        let old = self.rebuild(entries)?;
        self.changes.push(Change::Retranslated(old));
        Ok(())
    }
}
