//! What the pages of a site share: compiled scripts, and the list of the site's files.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::code::ir::Program;
use super::code::{CompileError, Goal, compile};
use crate::web::page::Loader;

/// More files than this are not searched for the ones that a built URL may name.
const MAX_FILES: usize = 50_000;

type Compiled = Arc<OnceLock<Result<Arc<Program>, CompileError>>>;

#[derive(Clone, Debug)]
pub struct Options {
    /// Multiplies the work that a script may take before its page is read by words alone.
    pub effort: usize,
    /// Outside data may be any name or markup.
    pub open_world: bool,
    /// Markup that a server may send.
    pub fragments: Vec<String>,
    /// Globs or parts of the URLs of scripts to leave out.
    pub ignored_scripts: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self { effort: 1, open_world: false, fragments: Vec::new(), ignored_scripts: Vec::new() }
    }
}

impl Options {
    pub(super) fn ignores(&self, script: &str) -> bool {
        let is_glob = |pattern: &str| {
            globset::Glob::new(pattern).is_ok_and(|glob| glob.compile_matcher().is_match(script))
        };
        self.ignored_scripts.iter().any(|it| {
            script.contains(it.as_str()) || it.contains(['*', '?', '[', '{']) && is_glob(it)
        })
    }
}

#[derive(Default)]
pub struct Library {
    /// By goal, then by text, so that equal inline scripts are compiled once too.
    programs: Mutex<[FxHashMap<Box<str>, Compiled>; 3]>,
    files: OnceLock<Vec<String>>,
}

impl Library {
    pub(super) fn program(&self, text: &str, goal: Goal) -> Result<Arc<Program>, CompileError> {
        let mut programs = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        let own = &mut programs[goal as usize];
        let entry = own
            .get(text)
            .cloned()
            .unwrap_or_else(|| Arc::clone(own.entry(text.into()).or_default()));
        drop(programs);
        entry.get_or_init(|| compile(text, goal).map(Arc::new)).clone()
    }

    /// The path from the root of each file, with `/`.
    pub(super) fn files(&self, loader: &Loader) -> &[String] {
        self.files.get_or_init(|| {
            let walk = walkdir::WalkDir::new(loader.root()).sort_by_file_name().into_iter();
            let is_own = |entry: &walkdir::DirEntry| {
                entry.depth() == 0
                    || entry
                        .file_name()
                        .to_str()
                        .is_some_and(|it| it != "node_modules" && !it.starts_with('.'))
            };
            let entries = walk
                .filter_entry(is_own)
                .flatten()
                .take(MAX_FILES)
                .filter(|entry| !entry.file_type().is_dir());
            entries
                .filter_map(|entry| {
                    Some(
                        entry.path().strip_prefix(loader.root()).ok()?.to_str()?.replace('\\', "/"),
                    )
                })
                .collect()
        })
    }
}
