//! The files that a URL may name, whichever page it is resolved against.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::web::page::Loader;
use crate::web::text::{Hole, TextId, Texts, has_holes, is_hole};

/// More files than this are not searched for the ones that a built URL may name.
const MAX_FILES: usize = 200_000;
const MAX_URL: usize = 500;

/// What a built URL is matched against, where any file may be asked for by its exact name.
pub const DATA: &[&str] = &[
    ".html",
    ".htm",
    ".json",
    ".svg",
    ".txt",
    ".md",
    ".markdown",
    ".xml",
    ".tpl",
    ".tmpl",
    ".hbs",
    ".mustache",
    ".inc",
];
/// A file with one of these extensions is not fetched for its markup or its names.
const NO_DATA: &[&str] = &[
    "js", "mjs", "css", "scss", "sass", "less", "map", "png", "jpg", "jpeg", "gif", "webp", "avif",
    "ico", "woff", "woff2", "ttf", "otf", "eot", "mp3", "mp4", "webm", "ogg", "wav", "pdf", "zip",
    "gz", "br", "wasm",
];
pub const SHEETS: &[&str] = &[".css"];
pub const SCRIPTS: &[&str] = &[".js", ".mjs"];

pub struct Files<'a> {
    loader: &'a Loader,
    /// Paths from the root, with `/`, by their last segment.
    by_name: OnceLock<FxHashMap<String, Vec<String>>>,
}

impl<'a> Files<'a> {
    pub fn new(loader: &'a Loader) -> Self {
        Self { loader, by_name: OnceLock::new() }
    }

    fn by_name(&self) -> &FxHashMap<String, Vec<String>> {
        self.by_name.get_or_init(|| {
            let is_own = |entry: &walkdir::DirEntry| {
                entry.depth() == 0
                    || entry
                        .file_name()
                        .to_str()
                        .is_some_and(|it| it != "node_modules" && !it.starts_with('.'))
            };
            let entries = walkdir::WalkDir::new(self.loader.root())
                .into_iter()
                .filter_entry(is_own)
                .flatten();
            let mut by_name: FxHashMap<String, Vec<String>> = FxHashMap::default();
            for entry in entries.take(MAX_FILES).filter(|entry| !entry.file_type().is_dir()) {
                let path =
                    entry.path().strip_prefix(self.loader.root()).ok().and_then(|it| it.to_str());
                if let Some((name, path)) = entry.file_name().to_str().zip(path) {
                    by_name.entry(name.into()).or_default().push(path.replace('\\', "/"));
                }
            }
            by_name
        })
    }

    /// The files whose paths end as the URL does. One without an extension may name a page.
    pub fn at(&self, url: &str) -> Vec<&str> {
        let Some(tail) = tail_of(url) else { return Vec::new() };
        let tail = percent_encoding::percent_decode_str(tail).decode_utf8_lossy();
        let folder = tail.trim_end_matches('/');
        let as_folder =
            if folder.is_empty() { "index.html".into() } else { format!("{folder}/index.html") };
        let as_page = [format!("{folder}.html"), as_folder];
        let has_extension = last_segment(&tail).contains('.');
        let tails = [&*tail]
            .into_iter()
            .chain(as_page.iter().map(String::as_str).filter(|_| !has_extension));
        let mut found = Vec::new();
        for tail in tails {
            let same_name = self.by_name().get(last_segment(tail)).into_iter().flatten();
            found.extend(
                same_name
                    .map(String::as_str)
                    .filter(|path| ends_with(path, tail) || ends_with(tail, path)),
            );
        }
        found
    }

    /// The files with one of these extensions that a text with holes may name.
    pub fn named_by(&self, texts: &Texts, url: TextId, extensions: &[&str]) -> Vec<&str> {
        let is_wanted = |path: &str| extensions.iter().any(|it| path.ends_with(it));
        let (parts, is_data) = (texts.parts_of(url), extensions == DATA);
        let (mut found, mut patterns) = (Vec::new(), Vec::new());
        for text in
            parts.iter().map(|&part| &texts[part]).filter(|it| it.len() <= MAX_URL).map(path_of)
        {
            if !has_holes(last_segment(text)) {
                let known = text.rsplit(is_hole).next().unwrap_or_default();
                // A bare word or a class selector among all that has escaped is no link.
                let is_path = known.contains('/') || known.trim_start_matches('.').contains('.');
                if is_wanted(known) || is_data && is_path {
                    let known = if known.len() < text.len() {
                        known.split_once('/').map_or(known, |it| it.1)
                    } else {
                        known
                    };
                    let is_text = |path: &str| {
                        path.rsplit_once('.')
                            .is_none_or(|it| !NO_DATA.contains(&&*it.1.to_ascii_lowercase()))
                    };
                    found.extend(
                        self.at(known)
                            .into_iter()
                            .filter(|it| is_wanted(it) || is_data && is_text(it)),
                    );
                }
            } else if is_wanted(text) {
                patterns.push(last_segment(text));
            }
        }
        if !patterns.is_empty() {
            let has_any_word =
                texts.reaches(url, Hole::Outside) && !texts.reaches(url, Hole::Escaped);
            let words: FxHashSet<String> =
                parts.iter().flat_map(|&part| words_of(&texts[part])).collect();
            let is_spelled = |name: &str| {
                let fits = |pattern: &&str| {
                    let [start, end] =
                        [pattern.split(is_hole).next(), pattern.rsplit(is_hole).next()]
                            .map(Option::unwrap_or_default);
                    name.starts_with(start) && name.ends_with(end)
                };
                patterns.iter().any(fits)
                    && (has_any_word || words_of(name).all(|it| words.contains(&it)))
            };
            let spelled = self.by_name().iter().filter(|(name, _)| is_spelled(name));
            found.extend(spelled.flat_map(|(_, paths)| paths.iter().map(String::as_str)));
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

fn words_of(text: &str) -> impl Iterator<Item = String> {
    text.split(|it: char| !it.is_ascii_alphabetic())
        .filter(|it| !it.is_empty())
        .map(str::to_lowercase)
}

fn path_of(url: &str) -> &str {
    let path = url.split(['?', '#']).next().unwrap_or_default().trim();
    // jQuery's `load` takes a selector after the URL.
    path.split_once(' ')
        .map(|it| it.0)
        .filter(|it| it.ends_with(".html") || it.ends_with(".htm"))
        .unwrap_or(path)
}

fn last_segment(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// What is left of a local URL's path without its leading dots and slashes.
fn tail_of(url: &str) -> Option<&str> {
    let path = path_of(url);
    let is_local = !path.is_empty() && !path.starts_with("//") && !path.contains([':', '<', '\n']);
    let after_dots = path.rsplit_once("./").map_or(path, |it| it.1);
    is_local.then(|| after_dots.trim_start_matches(['/', '.']))
}

fn ends_with(path: &str, tail: &str) -> bool {
    path.strip_suffix(tail).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
}
