//! References to URLs, and URLs to files. A local file's URL is its `file:` URL.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;
use std::sync::{LazyLock, Mutex, PoisonError};

use url::Url;

use super::error::{LoadError, Reason, Unreadable};
use super::npm::PackageLink;

pub const PAGE_EXTENSIONS: &[&str] = &["html", "htm", "xhtml", "shtml"];

/// Stands for the site's own server while a URL is resolved.
static SERVER: LazyLock<Option<Url>> = LazyLock::new(|| Url::parse("https://site.invalid/").ok());

/// `URL-PREFIX=DIR`: URLs that start with the prefix are files in the folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UrlMap {
    pub prefix: String,
    pub folder: PathBuf,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("expected URL-PREFIX=DIR, such as https://example.com/assets/=dist/assets")]
pub struct UrlMapError;

impl FromStr for UrlMap {
    type Err = UrlMapError;

    fn from_str(text: &str) -> Result<Self, UrlMapError> {
        let (prefix, folder) = text.split_once('=').ok_or(UrlMapError)?;
        let is_complete = !prefix.is_empty() && !folder.is_empty();
        is_complete
            .then(|| Self { prefix: prefix.into(), folder: folder.into() })
            .ok_or(UrlMapError)
    }
}

/// The file that a URL stands for.
pub struct Located {
    pub path: PathBuf,
    pub url: Url,
    /// It is an installed copy of what the page takes from a CDN.
    pub is_copy: bool,
}

/// The path under which the root is published. Each starts and ends with `/`.
#[derive(Debug)]
enum Prefix {
    Known(String),
    /// The pages do not show it. These led to files for the URLs that scripts have asked for.
    Open(Mutex<BTreeSet<String>>),
}

#[derive(Debug)]
pub struct Locator {
    pub root: PathBuf,
    root_url: Url,
    prefix: Prefix,
    /// Prefixes without their scheme, longest first.
    maps: Vec<(String, PathBuf)>,
}

impl Locator {
    /// `prefix` is the path under which `root` is published, if that is known.
    pub fn new(root: &Path, prefix: Option<&str>, maps: &[UrlMap]) -> Result<Self, LoadError> {
        let not_a_folder = |path: &Path| LoadError::NotAFolder(path.into());
        let root_url = Url::from_directory_path(absolute(root)).ok().filter(|_| root.is_dir());
        let root_url = root_url.ok_or_else(|| not_a_folder(root))?;
        let known = Prefix::Known(prefix.unwrap_or("/").into());
        let mut locator = Self { root: absolute(root), root_url, prefix: known, maps: Vec::new() };
        let mut resolved = Vec::new();
        for map in maps {
            if !map.folder.exists() {
                return Err(not_a_folder(&map.folder));
            }
            if let Some(prefix) = locator.resolve(&map.prefix, &locator.root_url) {
                resolved.push((String::from(without_scheme(&prefix)), absolute(&map.folder)));
            }
        }
        resolved.sort_by_key(|(prefix, _)| std::cmp::Reverse(prefix.len()));
        locator.maps = resolved;
        if prefix.is_none() {
            locator.prefix = Prefix::Open(Mutex::default());
        }
        Ok(locator)
    }

    pub fn root_url(&self) -> &Url {
        &self.root_url
    }

    /// `None` if it is `/`, as far as is known.
    pub fn path_prefix(&self) -> Option<String> {
        match &self.prefix {
            Prefix::Known(prefix) => Some(prefix.clone()).filter(|prefix| prefix != "/"),
            Prefix::Open(used) => {
                used.lock().unwrap_or_else(PoisonError::into_inner).first().cloned()
            }
        }
    }

    pub fn resolve(&self, reference: &str, base: &Url) -> Option<Url> {
        let reference = reference.trim_matches(|letter| letter <= ' ');
        if base.scheme() != "file" || !reference.starts_with(['/', '\\']) {
            return base.join(reference).ok();
        }
        let server = SERVER.as_ref()?;
        let served = server.join(reference).ok()?;
        if served.host_str() != server.host_str() {
            return Some(served);
        }
        let path = &served[url::Position::BeforePath..];
        let whole = self.under_root(path, "/")?;
        match &self.prefix {
            Prefix::Known(prefix) if prefix != "/" && path.starts_with(prefix) => {
                let rest = self.under_root(path, prefix)?;
                Some(if is_file(&whole) && !is_file(&rest) { whole } else { rest })
            }
            Prefix::Known(_) => Some(whole),
            Prefix::Open(used) => match self.prefix_of(&whole) {
                // Nearly every folder has an index, so one that is found shows nothing.
                Some(prefix) if !served.path().ends_with("/index.html") => {
                    used.lock().unwrap_or_else(PoisonError::into_inner).insert(prefix.into());
                    self.under_root(path, prefix)
                }
                _ => Some(whole),
            },
        }
    }

    /// The URL of the file that is served at `path`, which starts with `prefix`.
    fn under_root(&self, path: &str, prefix: &str) -> Option<Url> {
        self.root_url.join(&format!("./{}", path.strip_prefix(prefix)?)).ok()
    }

    /// For a URL under the root that leads to no file, its fewest leading folders without which
    /// it would.
    pub fn prefix_of<'u>(&self, url: &'u Url) -> Option<&'u str> {
        let path = url.path().strip_prefix(self.root_url.path().trim_end_matches('/'))?;
        if url.scheme() != "file" || self.mapped(url).is_some() || self.locate(url).is_ok() {
            return None;
        }
        let mut prefixes = path.match_indices('/').skip(1).map(|(at, _)| &path[..=at]);
        prefixes.find(|prefix| self.under_root(path, prefix).is_some_and(|url| is_file(&url)))
    }

    pub fn locate(&self, url: &Url) -> Result<Located, Unreadable> {
        let path = match self.mapped(url) {
            Some(path) => path,
            None if url.scheme() == "file" => url
                .to_file_path()
                .map_err(|()| Unreadable { url: url.to_string(), reason: Reason::BadUrl })?,
            None => return self.installed_copy(url),
        };
        match existing(&path).or_else(|| self.clamped_to_root(&path)) {
            Some(path) => Ok(Located { path, url: url.clone(), is_copy: false }),
            None => Err(Unreadable { url: self.name(&path), reason: Reason::Missing }),
        }
    }

    /// The path from the root, with `/`.
    pub fn name(&self, path: &Path) -> String {
        let shared =
            path.components().zip(self.root.components()).take_while(|(a, b)| a == b).count();
        let ups = self.root.components().skip(shared).map(|_| "..".into());
        let downs = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
        ups.chain(downs).collect::<Vec<_>>().join("/")
    }

    fn mapped(&self, url: &Url) -> Option<PathBuf> {
        self.maps.iter().find_map(|(prefix, folder)| {
            let rest = without_scheme(url).strip_prefix(prefix)?;
            if rest.is_empty() {
                return Some(folder.clone());
            }
            if !prefix.ends_with('/') && !rest.starts_with('/') {
                return None;
            }
            let relative = format!("./{}", rest.trim_start_matches('/'));
            Url::from_directory_path(folder).ok()?.join(&relative).ok()?.to_file_path().ok()
        })
    }

    fn installed_copy(&self, url: &Url) -> Result<Located, Unreadable> {
        let unreadable = |reason| Unreadable { url: url.to_string(), reason };
        let link = PackageLink::parse(url).ok_or_else(|| unreadable(Reason::Remote))?;
        let found = link.find(&self.root);
        let (path, url) =
            found.ok_or_else(|| unreadable(Reason::NotInstalled { package: link.package() }))?;
        Ok(Located { path, url, is_copy: true })
    }

    /// On a server, `..` leads up through the prefix, and stops at the top.
    fn clamped_to_root(&self, path: &Path) -> Option<PathBuf> {
        let shared = self.root.ancestors().find(|ancestor| path.starts_with(ancestor))?;
        let rest = path.strip_prefix(shared).ok().filter(|_| shared != self.root)?;
        let left = match &self.prefix {
            Prefix::Known(prefix) => {
                let ups = self.root.components().count() - shared.components().count();
                let folders: Vec<_> = prefix.split('/').filter(|it| !it.is_empty()).collect();
                PathBuf::from_iter(&folders[folders.len().saturating_sub(ups)..])
            }
            Prefix::Open(_) => PathBuf::new(),
        };
        existing(&self.root.join(rest.strip_prefix(left).unwrap_or(rest)))
    }
}

fn is_file(url: &Url) -> bool {
    url.to_file_path().is_ok_and(|path| path.is_file())
}

/// The URL from `//` to the end of its path, so that `http:` and `https:` are alike.
fn without_scheme(url: &Url) -> &str {
    &url[url::Position::AfterScheme..url::Position::AfterPath]
}

/// The path, or the one that differs only in case, which many servers would send.
fn existing(path: &Path) -> Option<PathBuf> {
    if path.symlink_metadata().is_ok() {
        return Some(path.into());
    }
    let mut found = PathBuf::new();
    for part in path.components() {
        found.push(part);
        if found.symlink_metadata().is_err() {
            found.pop();
            let names = found.read_dir().ok()?.flatten().map(|entry| entry.file_name());
            found.push(names.filter(|name| name.eq_ignore_ascii_case(part)).min()?);
        }
    }
    Some(found)
}

/// The path from the top, with `..` resolved as in a URL, not through symbolic links.
pub fn absolute(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for part in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if part == Component::ParentDir {
            result.pop();
        } else {
            result.push(part);
        }
    }
    result
}

/// Whatever its case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|had| extensions.iter().any(|other| had.eq_ignore_ascii_case(other)))
}
