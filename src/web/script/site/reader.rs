//! Finding and compiling a site's scripts.

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use url::Url;

use super::embedded;
use super::files::Files;
use super::library::Library;
use super::options::Options;
use crate::web::html::{Element, Markup};
use crate::web::page::{self, Loader, Page, ScriptKind, Source, Unreadable};
use crate::web::script::code::Goal;

pub struct Reader<'a> {
    pub loader: &'a Loader,
    pub pages: &'a [Page],
    pub options: &'a Options,
    pub library: Library,
    pub files: Files<'a>,
    /// The markup of each file that may be fetched, and of each string that may hold code.
    fetched: Mutex<FxHashMap<Arc<str>, Arc<Markup>>>,
    /// A page for each import map that the site has.
    mapping_pages: Vec<&'a Page>,
}

impl<'a> Reader<'a> {
    pub fn new(loader: &'a Loader, pages: &'a [Page], options: &'a Options) -> Self {
        let mut seen = FxHashSet::default();
        let maps = |page: &'a Page| -> Vec<&'a str> {
            let is_map = |it: &&'a Element| {
                it.is_html("script")
                    && it.attribute("type").is_some_and(|it| it.contains("importmap"))
            };
            page.markup.elements.iter().filter(is_map).map(|it| it.text.as_str()).collect()
        };
        let mapping_pages = pages.iter().filter(|page| {
            let maps = maps(page);
            let folder = (!maps.is_empty()).then(|| page.base.join(".").ok());
            seen.insert((maps, folder))
        });
        Self {
            loader,
            pages,
            options,
            library: Library::default(),
            fetched: Mutex::default(),
            files: Files::new(loader),
            mapping_pages: mapping_pages.collect(),
        }
    }

    pub fn goal(&self, script: &page::Script, source: &Source) -> Goal {
        match script.kind {
            ScriptKind::Module => Goal::Module,
            ScriptKind::Handler => Goal::Handler,
            ScriptKind::Dormant => self.library.either(&source.content.text),
            ScriptKind::Classic | ScriptKind::Link => Goal::Classic,
        }
    }

    /// Compiles the pages' scripts and the modules that they name, in parallel.
    pub fn compile_all(&self) {
        let mut seen = FxHashSet::default();
        let scripts = self.pages.iter().flat_map(|page| &page.scripts);
        let sources = scripts.filter_map(|script| Some((script.source.as_ref().ok()?, script)));
        let mut wave: Vec<(Arc<Source>, Option<&page::Script>)> =
            sources.map(|(source, script)| (Arc::clone(source), Some(script))).collect();
        while !wave.is_empty() {
            wave.retain(|(source, _)| {
                seen.insert(Arc::as_ptr(source)) && !self.options.ignores(&source.name)
            });
            wave.sort_by_key(|(source, _)| std::cmp::Reverse(source.text().len()));
            let imported = wave.iter().par_bridge().flat_map_iter(|(source, script)| {
                let goal = script.map_or(Goal::Module, |script| self.goal(script, source));
                let program = self.library.program(&source.content.text, goal).ok();
                let specifiers = program
                    .iter()
                    .flat_map(|it| it.imports.iter().map(|&at| &it.strings[at as usize]));
                let specifiers =
                    specifiers.filter(|it| !it.ends_with(".json") && !it.ends_with(".css"));
                let urls = specifiers.flat_map(|it| self.resolve_module(it, &source.url)).flatten();
                urls.filter_map(|url| {
                    Some((self.loader.text(&url, encoding_rs::UTF_8).ok()?, None))
                })
                .collect::<Vec<_>>()
            });
            wave = imported.collect();
        }
    }

    /// The URLs that the import maps give. It is an error only if all of them fail.
    pub fn resolve_module(&self, specifier: &str, importer: &Url) -> Vec<Result<Url, Unreadable>> {
        let mut urls: Vec<_> = self
            .mapping_pages
            .iter()
            .map(|page| self.loader.resolve_module(specifier, importer, &page.import_map))
            .collect();
        if urls.iter().any(Result::is_ok) {
            urls.retain(Result::is_ok);
        }
        urls.dedup_by(|left, right| left.as_ref().ok() == right.as_ref().ok());
        urls
    }

    /// Parses the text once, however many requests and rounds fetch it.
    pub fn markup(&self, text: &Arc<str>) -> Arc<Markup> {
        let mut fetched = self.fetched.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(fetched.entry(Arc::clone(text)).or_insert_with(|| embedded::parse(text).into()))
    }

    /// The file at a path from the root.
    pub fn file(&self, path: &str) -> Option<Arc<Source>> {
        let page = self.pages.first()?;
        let url = Url::from_file_path(self.loader.root().join(path)).ok()?;
        self.loader.text(&url, page.content.encoding).ok()
    }
}
