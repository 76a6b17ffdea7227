//! The open buffers, and the models that they are part of.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::analysis::{Analysis, formatted};
use super::files::Files;
use super::includers::Includers;
use super::solving::{Solvers, Solving};
use crate::syntax::{Setting, Source};

/// Other models wait for their turn.
const MOST_SOLVED_AT_ONCE: usize = 4;

pub struct OpenModel {
    pub analysis: Arc<Analysis>,
    pub solving: Solving,
}

pub struct Workspace {
    files: Files,
    includers: Includers,
    needs_search: bool,
    /// By their outermost files.
    models: BTreeMap<PathBuf, OpenModel>,
    settings: Vec<Setting>,
    solvers: Solvers,
}

impl Workspace {
    pub fn new(settings: Vec<Setting>, solvers: Solvers) -> Self {
        let (files, includers, models) = Default::default();
        Self { files, includers, needs_search: true, models, settings, solvers }
    }

    /// The folders under which to look for the models that include a file.
    pub fn folders_mut(&mut self) -> &mut Vec<PathBuf> {
        self.needs_search = true;
        &mut self.includers.folders
    }

    /// Has the next refresh look for files that have appeared.
    pub fn search_again(&mut self) {
        self.needs_search = true;
    }

    pub fn edit(&mut self, file: &Path, text: String) {
        self.needs_search |= self.files.buffer(file).is_none();
        self.files.set(file, text);
    }

    pub fn close(&mut self, file: &Path) {
        self.needs_search = true;
        self.files.close(file);
    }

    /// Reads again each model whose files have changed, in a buffer or on disk, and starts to solve
    /// it in place of the old one. Returns whether there was any.
    pub fn refresh(&mut self) -> bool {
        let count = self.models.len();
        self.models.retain(|_, model| model.analysis.is_current(&self.files));
        let mut has_changed = self.models.len() < count;
        if std::mem::take(&mut self.needs_search) {
            self.includers.search(&self.files);
        }
        let mut old = std::mem::take(&mut self.models);
        let open: Vec<_> = self.files.open().cloned().collect();
        self.includers.follow(open.clone(), &self.files);
        // A saved model may have stopped including the file.
        self.includers.follow(self.roots(), &self.files);
        // An open file stands alone if the errors of its models stop them short of it.
        for root in self.roots().into_iter().chain(open) {
            if self.models_with(&root).next().is_none() {
                let model = old.remove(&root).unwrap_or_else(|| {
                    has_changed = true;
                    let analysis = self.read(&root, &self.files).into();
                    OpenModel { analysis, solving: Solving::default() }
                });
                self.models.insert(root, model);
            }
        }
        self.start_solving();
        has_changed || !old.is_empty()
    }

    fn roots(&self) -> Vec<PathBuf> {
        self.files.open().flat_map(|file| self.includers.roots(file)).collect()
    }

    fn start_solving(&mut self) {
        let is_running =
            |it: &&OpenModel| it.solving.has_started && !it.solving.findings().is_finished;
        let free = MOST_SOLVED_AT_ONCE - self.models.values().filter(is_running).count();
        let waiting = self.models.values_mut().filter(|model| !model.solving.has_started);
        for model in waiting.filter(|model| model.analysis.first_error().is_none()).take(free) {
            model.solving.start(&model.analysis, &self.solvers);
        }
    }

    pub fn buffer(&self, file: &Path) -> Option<&str> {
        self.files.buffer(file)
    }

    /// The text that offsets in a file count in. Its lines end in `\n` alone.
    pub fn source(&self, file: &Path) -> Option<Arc<Source>> {
        let (model, number) = self.models_with(file).next()?;
        Some(model.analysis.document.sources.get(number).clone())
    }

    pub fn formatted(&self, file: &Path) -> Option<String> {
        formatted(file, &self.files, &self.settings)
    }

    pub(super) fn files(&self) -> &Files {
        &self.files
    }

    pub(super) fn height(&self) -> Option<usize> {
        self.solvers.options.height
    }

    pub(super) fn read(&self, root: &Path, files: &Files) -> Analysis {
        Analysis::read(root, files, &self.settings)
    }

    pub(super) fn models(&self) -> impl Iterator<Item = &OpenModel> {
        self.models.values()
    }

    /// Each with the number that it has for the file.
    pub(super) fn models_with(&self, file: &Path) -> impl Iterator<Item = (&OpenModel, usize)> {
        self.models().filter_map(move |model| Some((model, model.analysis.number_of(file)?)))
    }

    /// Adds the models that a file is part of, with no open file too, unless they are there.
    pub(super) fn gather(&self, file: &Path, models: &mut Vec<Arc<Analysis>>) {
        for root in self.includers.roots(file) {
            if models.iter().all(|model| *model.files[0] != root) {
                let open = self.models.get(&root).map(|model| model.analysis.clone());
                models.push(open.unwrap_or_else(|| self.read(&root, &self.files).into()));
            }
        }
    }
}
