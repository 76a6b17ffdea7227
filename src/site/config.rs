//! `trscheck.toml`: the settings of a site, with paths relative to the file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;
use serde::Deserialize;
use toml::Spanned;
use walkdir::WalkDir;

use super::keep::KeepPattern;
use crate::files::{self, FileError, Glob, GlobSyntaxError};
use crate::web::html::{Cursor, Position};
use crate::web::page::{Decoded, UrlMap, absolute};

pub const FILE_NAME: &str = "trscheck.toml";

#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{}:{}:{}: {message}", path.display(), position.line, position.column)]
    Invalid { path: PathBuf, position: Position, message: String },
}

/// The file as it is written.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Written {
    root: Option<PathBuf>,
    pages: Vec<Spanned<String>>,
    exclude: Vec<Spanned<String>>,
    out_dir: Option<PathBuf>,
    keep: Vec<Spanned<String>>,
    map: BTreeMap<String, PathBuf>,
    fragments: Vec<Spanned<String>>,
    snapshots: Vec<Spanned<String>>,
    ignore_scripts: Vec<String>,
    open_world: bool,
    effort: Option<usize>,
    keyframes: bool,
    font_face: bool,
    variables: bool,
}

/// The settings, with globs expanded.
#[derive(Debug, Default)]
pub struct Config {
    pub root: Option<PathBuf>,
    pub pages: Vec<PathBuf>,
    pub exclude: Vec<Glob>,
    pub out_dir: Option<PathBuf>,
    pub keep: Vec<KeepPattern>,
    pub maps: Vec<UrlMap>,
    pub fragments: Vec<PathBuf>,
    pub snapshots: Vec<PathBuf>,
    pub ignore_scripts: Vec<String>,
    pub open_world: bool,
    pub effort: Option<usize>,
    pub keyframes: bool,
    pub font_face: bool,
    pub variables: bool,
}

impl Config {
    /// The file in `site_folder`, else the nearest in the working folder or above it.
    pub fn find(site_folder: Option<&Path>) -> Option<PathBuf> {
        let working = std::env::current_dir().unwrap_or_default();
        let ups =
            working.ancestors().enumerate().map(|(ups, _)| PathBuf::from_iter(vec![".."; ups]));
        let folders = site_folder.map(PathBuf::from).into_iter().chain(ups);
        folders.map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file())
    }

    /// `pages` is left out unless `wants_pages`, since pages on the command line replace it.
    pub fn read(path: &Path, wants_pages: bool) -> Result<Self, ConfigError> {
        let content = Decoded::new(files::read(path)?, None, UTF_8);
        let reader = Reader { path, text: content.as_ref().map_or("", |content| &content.text) };
        if let Err(cause) = &content {
            return Err(reader.invalid(0, cause));
        }
        let written: Written = toml::from_str(reader.text).map_err(|error| {
            reader.invalid(error.span().map_or(0, |span| span.start), error.message())
        })?;
        let folder = reader.folder();
        let map = |(prefix, to)| UrlMap { prefix, folder: folder.join(to) };
        Ok(Self {
            root: written.root.map(|root| folder.join(root)),
            pages: if wants_pages { reader.expand(&written.pages)? } else { Vec::new() },
            exclude: reader.each(&written.exclude, |pattern| exclusion(folder, pattern))?.concat(),
            out_dir: written.out_dir.map(|out_dir| folder.join(out_dir)),
            keep: reader.each(&written.keep, str::parse)?,
            maps: written.map.into_iter().map(map).collect(),
            fragments: reader.expand(&written.fragments)?,
            snapshots: reader.expand(&written.snapshots)?,
            ignore_scripts: written.ignore_scripts,
            open_world: written.open_world,
            effort: written.effort,
            keyframes: written.keyframes,
            font_face: written.font_face,
            variables: written.variables,
        })
    }
}

struct Reader<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Reader<'_> {
    fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    fn invalid(&self, offset: usize, message: impl ToString) -> ConfigError {
        let position = Cursor::new(self.text, Position::START).position(offset);
        ConfigError::Invalid { path: self.path.into(), position, message: message.to_string() }
    }

    fn each<T, E: ToString>(
        &self,
        values: &[Spanned<String>],
        read: impl Fn(&str) -> Result<T, E>,
    ) -> Result<Vec<T>, ConfigError> {
        let read = |value: &Spanned<String>| {
            read(value.get_ref()).map_err(|cause| self.invalid(value.span().start, cause))
        };
        values.iter().map(read).collect()
    }

    fn expand(&self, patterns: &[Spanned<String>]) -> Result<Vec<PathBuf>, ConfigError> {
        Ok(self.each(patterns, |pattern| expand(self.folder(), pattern))?.concat())
    }
}

#[derive(Debug, thiserror::Error)]
pub enum GlobError {
    #[error("{0} is not a glob: {1}")]
    Invalid(String, GlobSyntaxError),
    #[error(transparent)]
    Walk(walkdir::Error),
    #[error("nothing matches {0}")]
    NoMatch(String),
}

/// The folder that a pattern starts with, and the rest from its first wildcard on.
fn split(folder: &Path, pattern: &str) -> (PathBuf, Option<String>) {
    let wildcard = pattern.find(['*', '?', '[', '{']).filter(|_| !folder.join(pattern).exists());
    let Some(wildcard) = wildcard else { return (folder.join(pattern), None) };
    let (start, rest) =
        pattern.split_at(pattern[..wildcard].rfind('/').map_or(0, |slash| slash + 1));
    (folder.join(start), Some(rest.into()))
}

/// Errors quote the pattern as it was `written`.
fn glob(pattern: &str, written: &str, any_case: bool) -> Result<Glob, GlobError> {
    Glob::for_paths(pattern, any_case).map_err(|cause| GlobError::Invalid(written.into(), cause))
}

/// Globs over absolute paths for what `pattern` names from `folder`, and for all inside that.
pub fn exclusion(folder: &Path, pattern: &str) -> Result<Vec<Glob>, GlobError> {
    let (start, rest) = split(folder, pattern.trim_end_matches('/'));
    let start =
        Glob::escape(&absolute(&start).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"));
    let whole =
        rest.map_or(start.clone(), |rest| format!("{}/{rest}", start.trim_end_matches('/')));
    [&whole, &format!("{whole}/**")].into_iter().map(|it| glob(it, pattern, false)).collect()
}

/// The path that `pattern` spells, or the files that it matches, by name.
fn expand(folder: &Path, pattern: &str) -> Result<Vec<PathBuf>, GlobError> {
    let (start, rest) = split(folder, pattern);
    let Some(rest) = rest else { return Ok(vec![start]) };
    // Missing `OLD.HTML` would cut what it needs.
    let matcher = glob(&rest, pattern, true)?;
    let walk = WalkDir::new(&start).follow_links(true).sort_by_file_name().into_iter();
    let is_searched = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !matches!(entry.file_name().to_str(), Some("node_modules" | ".git"))
    };
    let mut found = Vec::new();
    for entry in walk.filter_entry(is_searched) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => found.push(entry.into_path()),
            // A folder that cannot be listed may hide a page, unlike a loop or a dangling link.
            Err(error) if error.io_error().is_some() && error.path().is_some_and(Path::exists) => {
                return Err(GlobError::Walk(error));
            }
            _ => {}
        }
    }
    found.retain(|path| path.strip_prefix(&start).is_ok_and(|relative| matcher.is_match(relative)));
    if found.is_empty() { Err(GlobError::NoMatch(pattern.into())) } else { Ok(found) }
}
