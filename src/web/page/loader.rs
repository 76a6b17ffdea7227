//! Reading the scripts and stylesheets that pages refer to, each once.

use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;
use url::Url;

use super::decode::{Decoded, declared_in_css, labelled};
use super::error::{LoadError, Reason, Unreadable};
use super::import_map::{ImportMap, is_url_like};
use super::locate::{Located, Locator};
use super::npm::PackageLink;
use super::parts::{Sheet, SheetId, SheetOrigin, Source};
use crate::budget::Budget;
use crate::files::{self, FileError};
use crate::web::css::{Stylesheet, StylesheetError};
use crate::web::html::Position;

/// Computes each value once, even when several threads ask for it at the same time.
#[derive(Debug)]
struct Cache<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    fn new() -> Self {
        Self(Mutex::default())
    }

    fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = Arc::clone(entries.entry(key).or_default());
        drop(entries);
        entry.get_or_init(compute).clone()
    }
}

type ByUrl<T> = Cache<(Url, &'static Encoding), Result<Arc<T>, Unreadable>>;

/// The files of one site. `encoding` parameters are that of the referring page.
#[derive(Debug)]
pub struct Loader {
    pub(super) locator: Locator,
    pub(super) budget: Budget,
    sources: ByUrl<Source>,
    sheets: ByUrl<Sheet>,
    parsed: Cache<(SheetId, &'static Encoding), Result<Arc<Stylesheet>, LoadError>>,
}

impl Loader {
    pub(super) fn new(locator: Locator, budget: Budget) -> Self {
        Self { locator, budget, sources: Cache::new(), sheets: Cache::new(), parsed: Cache::new() }
    }

    /// A loader for another root that keeps the stylesheets parsed so far.
    pub(super) fn with_locator(self, locator: Locator) -> Self {
        Self { parsed: self.parsed, ..Self::new(locator, self.budget) }
    }

    /// The path under which the root is published, such as `/guide/`, if URLs have shown one.
    pub fn path_prefix(&self) -> Option<String> {
        self.locator.path_prefix()
    }

    /// The file of the site that a browser would show for `reference`.
    pub(super) fn local_file(&self, reference: &str, base: &Url) -> Option<PathBuf> {
        let url = self.resolve(reference, base).ok()?;
        let path = self.locator.locate(&url).ok().filter(|found| !found.is_copy)?.path;
        Some(if path.is_dir() { path.join("index.html") } else { path })
    }

    /// An absolute path.
    pub fn root(&self) -> &Path {
        &self.locator.root
    }

    /// Resolves a URL as written in a page, stylesheet or script.
    pub fn resolve(&self, reference: &str, base: &Url) -> Result<Url, Unreadable> {
        let bad_url = || Unreadable { url: reference.into(), reason: Reason::BadUrl };
        self.locator.resolve(reference, base).ok_or_else(bad_url)
    }

    /// Resolves what the module at `importer` imports.
    pub fn resolve_module(
        &self,
        specifier: &str,
        importer: &Url,
        import_map: &ImportMap,
    ) -> Result<Url, Unreadable> {
        if is_url_like(specifier) {
            let url = self.resolve(specifier, importer)?;
            return Ok(import_map.lookup(url.as_str(), importer).unwrap_or(url));
        }
        (import_map.lookup(specifier, importer))
            .or_else(|| {
                PackageLink::parse(importer).and_then(|_| PackageLink::dependency(specifier))
            })
            .ok_or_else(|| Unreadable { url: specifier.into(), reason: Reason::UnmappedModule })
    }

    /// Reads a script, or any other text.
    pub fn text(&self, url: &Url, encoding: &'static Encoding) -> Result<Arc<Source>, Unreadable> {
        let url = without_query(url);
        self.sources.get((url.clone(), encoding), || Ok(self.read(&url, encoding, |_| None)?.0))
    }

    /// Reads a stylesheet, but not those that it imports.
    pub fn stylesheet(
        &self,
        url: &Url,
        encoding: &'static Encoding,
    ) -> Result<Arc<Sheet>, Unreadable> {
        let url = without_query(url);
        self.sheets.get((url.clone(), encoding), || {
            let (source, is_copy) = self.read(&url, encoding, declared_in_css)?;
            let (id, origin) = match &source.path {
                None => (SheetId::Data(url.to_string()), SheetOrigin::Fixed),
                Some(path) => (
                    SheetId::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
                    if is_copy { SheetOrigin::Fixed } else { SheetOrigin::File(path.clone()) },
                ),
            };
            let css =
                self.parsed.get((id.clone(), source.content.encoding), || self.parse_css(&source));
            let css = css.map_err(|error| refused(&source.name, error))?;
            Ok(Arc::new(Sheet { id, origin, source, css }))
        })
    }

    /// Returns the text, and whether it is an installed copy of a CDN's file.
    fn read(
        &self,
        url: &Url,
        encoding: &'static Encoding,
        declaration: fn(&[u8]) -> Option<&'static Encoding>,
    ) -> Result<(Arc<Source>, bool), Unreadable> {
        let source = |name: String, bytes: Vec<u8>, declared: Option<_>, url, path| {
            let declared = declared.or_else(|| declaration(&bytes));
            match Decoded::new(bytes, declared, encoding).map(Arc::new) {
                Ok(content) => {
                    let (start, milestones) = (Position::START, OnceLock::new());
                    Ok(Arc::new(Source { name, content, start, url, path, milestones }))
                }
                Err(cause) => Err(refused(&name, LoadError::Decode { name: name.clone(), cause })),
            }
        };
        if url.scheme() == "data" {
            let name: String = url.as_str().chars().take(48).collect();
            let bad_url = || Unreadable { url: name.clone(), reason: Reason::BadUrl };
            let (bytes, declared) = data_url(url).ok_or_else(bad_url)?;
            return Ok((source(name, bytes, declared, url.clone(), None)?, false));
        }
        let Located { path, url, is_copy } = self.locator.locate(url)?;
        let name = if is_copy { url.to_string() } else { self.locator.name(&path) };
        let bytes = read_regular_file(&path).map_err(|error| refused(&name, error))?;
        Ok((source(name, bytes, None, url, Some(path))?, is_copy))
    }

    pub(super) fn parse_css(&self, source: &Source) -> Result<Arc<Stylesheet>, LoadError> {
        match Stylesheet::parse(Arc::clone(&source.content.text), source.start, &self.budget) {
            Ok(css) => Ok(Arc::new(css)),
            Err(StylesheetError::Limit(limit)) => Err(limit.into()),
            Err(cause) => Err(LoadError::Stylesheet { name: source.name.clone(), cause }),
        }
    }
}

/// Refuses pipes and devices, which could block for ever.
pub(super) fn read_regular_file(path: &Path) -> Result<Vec<u8>, LoadError> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        let cause = io::Error::other("it is not a regular file");
        return Err(Arc::new(FileError::Read { path: PathBuf::from(path), cause }).into());
    }
    Ok(files::read(path).map_err(Arc::new)?)
}

fn refused(name: &str, error: LoadError) -> Unreadable {
    Unreadable { url: name.into(), reason: Reason::Refused(error) }
}

/// A file is the same whatever its query.
fn without_query(url: &Url) -> Url {
    let mut url = url.clone();
    url.set_fragment(None);
    if url.scheme() == "file" {
        url.set_query(None);
    }
    url
}

fn data_url(url: &Url) -> Option<(Vec<u8>, Option<&'static Encoding>)> {
    let (header, body) = url[url::Position::BeforePath..].split_once(',')?;
    let header = header.trim().to_ascii_lowercase();
    let mut bytes: Vec<u8> = percent_encoding::percent_decode_str(body).collect();
    if header.ends_with("base64") {
        bytes.retain(|byte| !byte.is_ascii_whitespace() && *byte != b'=');
        bytes = STANDARD_NO_PAD.decode(bytes).ok()?;
    }
    Some((bytes, labelled(header.as_bytes(), b"charset")))
}
