//! From the paths on a command line to a root and its pages.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::{DirEntry, WalkDir};

use super::document::Document;
use super::error::{LoadError, Warning, WarningKind};
use super::loader::Loader;
use super::locate::{Locator, PAGE_EXTENSIONS, absolute, has_extension};
use super::omitted;
use super::options::LoadOptions;
use super::parts::{Keep, Page, Sheet, SheetId};
use super::published::RootedLinks;
use crate::files::FileError;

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
    let mut root = given.clone().unwrap_or(nearest);
    let mut narrower: Option<Loader> = None;
    loop {
        let plain = Locator::new(&root, Some("/"), &options.maps)?;
        let documents = read_all(&paths, &plain, options)?;
        let links = RootedLinks::new(&documents, &plain);
        let wider = links.wider_roots().filter(|_| given.is_none());
        root = common_folder(wider.chain([plain.root.clone()]));
        if root != plain.root {
            continue;
        }
        let locator = Locator::new(&root, links.prefix(), &options.maps)?;
        let loader = match narrower.take() {
            Some(loader) => loader.with_locator(locator),
            None => Loader::new(locator, options.budget.clone()),
        };
        let mut pages = load_with_frames(&loader, documents, options)?;
        if given.is_none() {
            root = common_folder(linked_folders(&pages).chain([root]));
        }
        if root == loader.root() {
            reconcile_encodings(&mut pages);
            if folders.len() < inputs.len()
                && let Some((page, warning)) = omitted::find(&loader, &pages, &options.excluded)
            {
                pages[page].warnings.push(warning);
            }
            return Ok(LoadedSite { loader, pages });
        }
        narrower = Some(loader);
    }
}

fn read_all(
    paths: &[PathBuf],
    locator: &Locator,
    options: &LoadOptions,
) -> Result<Vec<Document>, LoadError> {
    let read = |path: &PathBuf| Document::read(path, locator, &options.budget);
    // Collected in order, so that the error is always the first page's.
    paths.par_iter().map(read).collect::<Vec<_>>().into_iter().collect()
}

/// A page in a frame is part of what its parent shows, so it counts as given.
fn load_with_frames(
    loader: &Loader,
    mut documents: Vec<Document>,
    options: &LoadOptions,
) -> Result<Vec<Page>, LoadError> {
    let mut pages = Vec::new();
    let mut known = FxHashSet::default();
    while !documents.is_empty() {
        let first = pages.len();
        let loaded: Vec<_> = documents.into_par_iter().map(|it| loader.pages_of(it)).collect();
        for with_frames in loaded {
            pages.extend(with_frames?);
        }
        let mut framed: Vec<_> = (pages[first..]
            .iter()
            .flat_map(|page| framed_files(loader, page)))
        .filter(|path| has_extension(path, PAGE_EXTENSIONS) && !options.excluded.is_match(path))
        .collect();
        // Real paths, since a loop of symbolic links gives a page endless names.
        if !framed.is_empty() {
            let paths = pages[first..].iter().filter_map(|page| page.path.as_ref());
            known.extend(paths.flat_map(|path| path.canonicalize()));
        }
        framed.retain(|path| path.canonicalize().is_ok_and(|real| known.insert(real)));
        documents = read_all(&framed, &loader.locator, options)?;
    }
    Ok(pages)
}

/// The local files that `page` shows in frames.
fn framed_files(loader: &Loader, page: &Page) -> impl Iterator<Item = PathBuf> {
    page.markup.elements.iter().filter_map(|element| {
        let reference = match &*element.tag {
            "iframe" | "frame" | "embed" => element.attribute("src")?,
            "object" => element.attribute("data")?,
            _ => return None,
        };
        loader.local_file(reference, page.base_for(element))
    })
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

/// The folders of the scripts and stylesheets that the pages link, but for mapped ones.
fn linked_folders(pages: &[Page]) -> impl Iterator<Item = PathBuf> {
    let sheets = pages.iter().flat_map(|page| &page.sheets).map(|used| &used.sheet.source);
    let scripts = pages.iter().flat_map(|page| &page.scripts).flat_map(|script| &script.source);
    sheets.chain(scripts).filter_map(|source| {
        let path = source.path.as_ref()?;
        let is_unmapped = source.url.to_file_path().ok()?.as_os_str().eq_ignore_ascii_case(path);
        Some(path.parent()?.to_path_buf()).filter(|_| is_unmapped)
    })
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
