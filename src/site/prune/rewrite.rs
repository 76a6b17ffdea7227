//! The new content of stylesheets, and of the pages and source maps that depend on them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use encoding_rs::UTF_8;
use rustc_hash::FxHashMap;

use super::edit::{Edit, apply, apply_to_bytes};
use super::integrity::{Outdated, outdated};
use super::outcome::{FileKind, PruneWarning, Rewrite};
use super::plan::Plan;
use super::source_map;
use crate::web::html::Element;
use crate::web::page::{Decoded, Loader, Page, Reason, Sheet, SheetId, SheetOrigin, Source};

/// What becomes of a stylesheet, with the bytes that a browser hashes.
struct Change {
    edits: Vec<Edit>,
    before: Vec<u8>,
    after: Vec<u8>,
}

pub struct Rewriter<'a> {
    loader: &'a Loader,
    /// The scripts that may hold a hash.
    scripts: Vec<&'a Source>,
    in_place: bool,
    changes: FxHashMap<SheetId, Change>,
    files: BTreeMap<PathBuf, Rewrite>,
    warnings: Vec<PruneWarning>,
}

impl<'a> Rewriter<'a> {
    pub fn new(loader: &'a Loader, scripts: &[&'a Source], in_place: bool) -> Self {
        let has_hash = |source: &&Source| {
            let text = source.text().as_bytes();
            memchr::memmem::find_iter(text, b"sha").any(|at| text.get(at + 6) == Some(&b'-'))
        };
        Self {
            loader,
            scripts: scripts.iter().copied().filter(has_hash).collect(),
            in_place,
            changes: FxHashMap::default(),
            files: BTreeMap::new(),
            warnings: Vec::new(),
        }
    }

    pub fn finish(self) -> (Vec<Rewrite>, Vec<PruneWarning>) {
        (self.files.into_values().collect(), self.warnings)
    }

    pub fn rewrite_sheet(&mut self, sheet: &Sheet, plan: &Plan) {
        let Some(change) = self.change(sheet, plan) else { return };
        for script in self.scripts.clone() {
            for hash in outdated(script.text(), &change.before, &change.after) {
                self.warn_of_hash(&script.name, sheet, hash);
            }
        }
        self.changes.insert(sheet.id.clone(), change);
    }

    /// `None` if the stylesheet stays as it is.
    fn change(&mut self, sheet: &Sheet, plan: &Plan) -> Option<Change> {
        let Source { name, content, .. } = &*sheet.source;
        let path = match &sheet.origin {
            SheetOrigin::File(path) => Some(self.writable(path, name)?),
            SheetOrigin::Inline(_) if self.in_place => None,
            SheetOrigin::Inline(_) | SheetOrigin::Fixed => return None,
        };
        let mut edits = plan.edits.clone();
        if content.encoding != UTF_8 && plan.bytes(sheet).is_none() {
            self.warn(PruneWarning::Encoding(name.clone()));
            edits.clear();
        }
        if !edits.is_empty() && self.update_source_map(sheet, &mut edits).is_none() {
            self.warn(PruneWarning::SourceMap(name.clone()));
        }
        let (before, after) = match path {
            Some(path) => {
                let after = self.add(FileKind::Stylesheet, name, path, content, &edits)?;
                (content.bytes().into(), after.into())
            }
            None => (as_parsed(&content.text), as_parsed(&apply(&content.text, &edits))),
        };
        (!edits.is_empty()).then_some(Change { edits, before, after })
    }

    /// A map in a `data:` URL is updated by one more edit. Fails if there is a map that stays stale.
    fn update_source_map(&mut self, sheet: &Sheet, edits: &mut Vec<Edit>) -> Option<()> {
        let Some(range) = source_map::find_url(&sheet.css) else { return Some(()) };
        let url = self.loader.resolve(&sheet.css.text[range.clone()], &sheet.source.url).ok()?;
        let map = match self.loader.text(&url, UTF_8) {
            Err(unreadable) => return matches!(unreadable.reason, Reason::Missing).then_some(()),
            Ok(map) => map,
        };
        let edit = [source_map::update(map.text(), &sheet.css.text, edits)?];
        if let Some(path) = &map.path {
            let path = self.writable(path, &map.name)?;
            return self.add(FileKind::SourceMap, &map.name, path, &map.content, &edit).map(drop);
        }
        let replacement =
            format!("data:application/json;base64,{}", STANDARD.encode(apply(map.text(), &edit)));
        let place = edits.partition_point(|edit| edit.range.start < range.start);
        edits.insert(place, Edit { range, replacement });
        Some(())
    }

    /// Call this after all the stylesheets are rewritten.
    pub fn rewrite_page(&mut self, page: &Page) {
        let mut edits = Vec::new();
        for sheet in page.sheets.iter().map(|used| &used.sheet) {
            if let (SheetOrigin::Inline(range), Some(change)) =
                (&sheet.origin, self.changes.get(&sheet.id))
            {
                edits.extend(change.edits.iter().map(|edit| edit.shifted(range.start)));
            }
        }
        let mut hashes = Vec::new();
        for element in &page.markup.elements {
            let Some((text, sheets)) = self.hashed_sheets(page, element) else { continue };
            for sheet in sheets {
                let Some(change) = self.changes.get(&sheet.id) else { continue };
                for hash in outdated(text, &change.before, &change.after) {
                    let hash_edits = hash.edits(&page.content.text, element);
                    hashes.push((Arc::clone(&sheet), hash, !hash_edits.is_empty()));
                    edits.extend(hash_edits);
                }
            }
        }
        edits.sort_by_key(|edit| edit.range.start);
        edits.dedup();
        let is_written = !edits.is_empty() && self.add_page(page, &edits).is_some();
        for (sheet, hash, has_edits) in hashes {
            if !(is_written && has_edits) {
                self.warn_of_hash(&page.name, &sheet, hash);
            }
        }
    }

    /// The attribute of `element` that holds hashes, and the stylesheets that they may be of.
    fn hashed_sheets<'e>(
        &self,
        page: &Page,
        element: &'e Element,
    ) -> Option<(&'e str, Vec<Arc<Sheet>>)> {
        if element.is_html("link") {
            let hashes = element.attribute("integrity")?;
            let url =
                self.loader.resolve(element.attribute("href")?, page.base_for(element)).ok()?;
            let sheet = self.loader.stylesheet(&url, page.content.encoding).ok()?;
            return (sheet.origin != SheetOrigin::Fixed).then(|| (hashes, vec![sheet]));
        }
        element
            .attribute("http-equiv")
            .filter(|header| header.eq_ignore_ascii_case("content-security-policy"))?;
        let sheets = page.sheets.iter().map(|used| Arc::clone(&used.sheet));
        Some((element.attribute("content")?, sheets.collect()))
    }

    fn add_page(&mut self, page: &Page, edits: &[Edit]) -> Option<&[u8]> {
        let path = self.writable(page.path.as_ref()?, &page.name)?;
        if edits.windows(2).any(|pair| pair[0].range.end > pair[1].range.start) {
            self.warn(PruneWarning::Conflict(page.name.clone()));
            return None;
        }
        self.add(FileKind::Page, &page.name, path, &page.content, edits)
    }

    /// The path from the root, if the file is under it.
    fn writable(&mut self, path: &Path, name: &str) -> Option<PathBuf> {
        let relative = |path: &Path, root: &Path| path.strip_prefix(root).ok().map(PathBuf::from);
        let real =
            || relative(&path.canonicalize().ok()?, &self.loader.root().canonicalize().ok()?);
        let found =
            if self.in_place { real() } else { relative(path, self.loader.root()).or_else(real) };
        if found.is_none() {
            self.warn(PruneWarning::OutsideRoot(name.into()));
        }
        found
    }

    /// Returns the edited bytes. If the edits cannot be made, the file keeps its old ones.
    fn add(
        &mut self,
        kind: FileKind,
        name: &str,
        path: PathBuf,
        before: &Arc<Decoded>,
        edits: &[Edit],
    ) -> Option<&[u8]> {
        let bytes = match self.files.get(&path) {
            Some(earlier) if earlier.edits != edits => Err(PruneWarning::Conflict(name.into())),
            _ => apply_to_bytes(before, edits).ok_or(PruneWarning::Encoding(name.into())),
        };
        let is_edited = bytes.is_ok();
        let (bytes, edits) = match bytes {
            Ok(bytes) => (bytes, edits.into()),
            Err(warning) => {
                self.warn(warning);
                (before.bytes().into(), Vec::new())
            }
        };
        let name = path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        let rewrite =
            Rewrite { kind, name, path: path.clone(), before: Arc::clone(before), bytes, edits };
        self.files.insert(path.clone(), rewrite);
        self.files.get(&path).filter(|_| is_edited).map(|rewrite| &*rewrite.bytes)
    }

    fn warn_of_hash(&mut self, file: &str, sheet: &Sheet, Outdated { old, new }: Outdated) {
        self.warn(PruneWarning::Hash {
            file: file.into(),
            sheet: sheet.source.name.clone(),
            old,
            new,
        });
    }

    fn warn(&mut self, warning: PruneWarning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// Inline text as the HTML parser hands it on, which is what a policy's hash is of.
fn as_parsed(text: &str) -> Vec<u8> {
    text.replace("\r\n", "\n").replace('\r', "\n").into_bytes()
}
