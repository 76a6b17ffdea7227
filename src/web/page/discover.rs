//! From the paths on a command line to a root and its pages.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::GlobSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::{DirEntry, WalkDir};

use super::error::{LoadError, Warning, WarningKind};
use super::loader::Loader;
use super::locate::{UrlMap, absolute, has_extension};
use super::omitted;
use super::parts::{Keep, Page, Sheet, SheetId};
use super::sheets::links_stylesheet;
use crate::budget::Budget;
use crate::files::FileError;

pub(super) const PAGE_EXTENSIONS: &[&str] = &["html", "htm", "xhtml", "shtml"];

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// The folder that `/` means in URLs.
    pub root: Option<PathBuf>,
    pub maps: Vec<UrlMap>,
    /// Folders not to search for pages, such as the one that output goes to.
    pub skipped_folders: Vec<PathBuf>,
    /// Pages to leave out of a folder, by absolute path.
    pub excluded: GlobSet,
    pub budget: Budget,
}

#[derive(Debug)]
pub struct LoadedSite {
    pub loader: Loader,
    pub pages: Vec<Page>,
}

/// Loads the pages that `inputs` name or hold, in parallel. Unless it is given, the root is the one
/// folder among `inputs`, else the nearest folder that holds the pages and the files they link.
pub fn load_site(inputs: &[PathBuf], options: &LoadOptions) -> Result<LoadedSite, LoadError> {
    let paths = find_pages(inputs, options)?;
    let folders: Vec<_> =
        inputs.iter().filter(|input| input.is_dir()).map(|at| absolute(at)).collect();
    let given = options.root.clone().or_else(|| match &folders[..] {
        [folder] if paths.iter().all(|page| absolute(page).starts_with(folder)) => {
            Some(folder.clone())
        }
        _ => None,
    });
    let parents = paths.iter().filter_map(|page| Some(absolute(page).parent()?.to_path_buf()));
    let nearest = common_folder(parents.chain(folders.iter().cloned()));
    let mut loader = Loader::new(given.as_ref().unwrap_or(&nearest), options)?;
    loop {
        let mut pages = load_with_frames(&loader, paths.clone(), options)?;
        let root = if given.is_some() { loader.root().into() } else { wider_root(&loader, &pages) };
        if root == loader.root() {
            reconcile_encodings(&mut pages);
            if folders.len() < inputs.len()
                && let Some((page, warning)) = omitted::find(&loader, &pages, &options.excluded)
            {
                pages[page].warnings.push(warning);
            }
            return Ok(LoadedSite { loader, pages });
        }
        loader = loader.with_root(&root, options)?;
    }
}

/// A page in a frame is part of what its parent shows, so it counts as given.
fn load_with_frames(
    loader: &Loader,
    mut paths: Vec<PathBuf>,
    options: &LoadOptions,
) -> Result<Vec<Page>, LoadError> {
    let mut pages = Vec::new();
    let mut known = FxHashSet::default();
    while !paths.is_empty() {
        let first = pages.len();
        let loaded: Vec<_> = paths.par_iter().map(|path| loader.pages(path)).collect();
        for documents in loaded {
            pages.extend(documents?);
        }
        let mut framed: Vec<_> = (pages[first..].iter().flat_map(|page| loader.framed_files(page)))
            .filter(|path| has_extension(path, PAGE_EXTENSIONS) && !options.excluded.is_match(path))
            .collect();
        // Real paths, since a loop of symbolic links gives a page endless names.
        if !framed.is_empty() {
            known.extend(paths.iter().flat_map(|path| path.canonicalize()));
        }
        framed.retain(|path| path.canonicalize().is_ok_and(|real| known.insert(real)));
        paths = framed;
    }
    Ok(pages)
}

/// Each page once: files in the order given, and the pages of a folder by name.
fn find_pages(inputs: &[PathBuf], options: &LoadOptions) -> Result<Vec<PathBuf>, LoadError> {
    let skipped: Vec<_> =
        options.skipped_folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    let is_searched = |entry: &DirEntry| {
        entry.depth() == 0
            || !entry.file_type().is_dir()
            || entry.file_name() != "node_modules"
                && entry.file_name() != ".git"
                && entry.path().canonicalize().is_ok_and(|folder| !skipped.contains(&folder))
    };
    let mut pages = Vec::new();
    for input in inputs {
        if !input.is_dir() {
            if has_extension(input, &["css", "js", "mjs", "trs"]) {
                return Err(LoadError::NotAPage(input.clone()));
            }
            pages.push(input.clone());
            continue;
        }
        let count = pages.len();
        let walk = WalkDir::new(input).follow_links(true).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_searched) {
            options.budget.check()?;
            match entry {
                Ok(entry)
                    if entry.file_type().is_file()
                        && has_extension(entry.path(), PAGE_EXTENSIONS)
                        && !options.excluded.is_match(absolute(entry.path())) =>
                {
                    pages.push(entry.into_path());
                }
                Ok(_) => {}
                Err(error) => check_walk_error(error)?,
            }
        }
        if pages.len() == count {
            return Err(LoadError::NoPages(input.clone()));
        }
    }
    let mut seen = FxHashSet::default();
    pages.retain(|page| seen.insert(absolute(page)));
    Ok(pages)
}

/// Loops and dangling links hide no page. A folder that cannot be listed may.
fn check_walk_error(error: walkdir::Error) -> Result<(), LoadError> {
    let path = error.path().map(Path::to_path_buf).unwrap_or_default();
    match error.into_io_error() {
        Some(cause) if cause.kind() == std::io::ErrorKind::PermissionDenied || path.exists() => {
            Err(Arc::new(FileError::Read { path, cause }).into())
        }
        _ => Ok(()),
    }
}

fn common_folder(folders: impl Iterator<Item = PathBuf>) -> PathBuf {
    let common = folders.reduce(|mut common, folder| {
        while !folder.starts_with(&common) && common.pop() {}
        common
    });
    common.unwrap_or_else(|| absolute(Path::new(".")))
}

/// The root, widened to hold the linked files, and to where links that start with `/` lead to one.
fn wider_root(loader: &Loader, pages: &[Page]) -> PathBuf {
    let root = loader.root();
    let sheets = pages.iter().flat_map(|page| &page.sheets).map(|used| &used.sheet.source);
    let scripts = pages.iter().flat_map(|page| &page.scripts).flat_map(|script| &script.source);
    let reached = sheets.chain(scripts).filter_map(|source| {
        let path = source.path.as_ref()?;
        let is_unmapped = source.url.to_file_path().ok()?.as_os_str().eq_ignore_ascii_case(path);
        Some(path.parent()?.to_path_buf()).filter(|_| is_unmapped)
    });
    let references: FxHashSet<&str> = (pages.iter().flat_map(|page| &page.markup.elements))
        .filter(|element| element.is_html("script") || links_stylesheet(element))
        .filter_map(|element| element.attribute("src").or_else(|| element.attribute("href")))
        .filter(|reference| reference.starts_with('/'))
        .collect();
    let served_from = references.into_iter().filter_map(|reference| {
        let url = loader.resolve(reference, loader.locator.root_url()).ok()?;
        let path = url.to_file_path().ok().filter(|_| loader.locator.locate(&url).is_err())?;
        let relative = path.strip_prefix(root).ok()?;
        root.ancestors().find(|folder| folder.join(relative).is_file()).map(PathBuf::from)
    });
    common_folder(reached.chain(served_from).chain([root.into()]))
}

/// Pages in different encodings can read one undeclared stylesheet differently. It is then kept.
fn reconcile_encodings(pages: &mut [Page]) {
    let mut first_readings: FxHashMap<SheetId, Arc<Sheet>> = FxHashMap::default();
    for page in pages {
        for used in &mut page.sheets {
            let first = first_readings.entry(used.sheet.id.clone());
            let first = first.or_insert_with(|| Arc::clone(&used.sheet));
            if first.source.content.encoding != used.sheet.source.content.encoding {
                (used.sheet, used.keep) = (Arc::clone(first), Keep::All);
                let (file, kind) = (first.source.name.clone(), WarningKind::UncertainSyntax);
                page.warnings.push(Warning { file, line: 1, kind });
            }
        }
    }
}
