//! Finds the models that a file is part of, since it may use names that only they define.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use super::files::{Files, Revision, identify};
use crate::syntax::{decode_text, typing};

/// A search stops after this many entries of folders, so that a home folder costs little.
const MOST_ENTRIES: usize = 20_000;

const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

#[derive(Default)]
pub struct Includers {
    pub folders: Vec<PathBuf>,
    saved: BTreeSet<PathBuf>,
    /// What each known file includes directly.
    included: BTreeMap<PathBuf, (Revision, Vec<PathBuf>)>,
}

impl Includers {
    /// Looks for models beside the open files, one folder up, and under the workspace's folders.
    pub fn search(&mut self, files: &Files) {
        let saved = files.open().filter(|file| file.is_absolute());
        let near: BTreeSet<_> = saved.flat_map(|file| file.ancestors().skip(1).take(2)).collect();
        let mut queue: VecDeque<_> = near.iter().rev().map(|&it| (it.to_owned(), false)).collect();
        queue.extend(self.folders.iter().map(|folder| (folder.clone(), true)));
        self.saved.clear();
        let mut allowance = MOST_ENTRIES;
        while let Some((folder, descends)) = queue.pop_front().filter(|_| allowance > 0) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(allowance) {
                allowance -= 1;
                let (path, name) = (entry.path(), entry.file_name());
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    let is_skipped = name.as_encoded_bytes().starts_with(b".")
                        || SKIPPED_FOLDERS.iter().any(|&skipped| name == skipped);
                    queue.extend((descends && !is_skipped).then_some((path, true)));
                } else if path.extension().is_some_and(|extension| extension == "trs") {
                    self.saved.insert(identify(&path));
                }
            }
        }
        self.included.retain(|file, _| self.saved.contains(file));
        self.follow(self.saved.iter().cloned().collect(), files);
    }

    /// Reads again what has changed among `starts` and all that they include.
    pub fn follow(&mut self, mut starts: Vec<PathBuf>, files: &Files) {
        let mut seen = BTreeSet::new();
        while let Some(file) = starts.pop() {
            if !seen.insert(file.clone()) {
                continue;
            }
            let revision = files.revision(&file);
            if self.included.get(&file).is_none_or(|(known, _)| *known != revision) {
                let text = decode_text(files.bytes(&file)).unwrap_or_default();
                let folder = file.parent().filter(|_| file.is_absolute()).unwrap_or(Path::new(""));
                let paths = typing::includes(&text).into_iter();
                let paths = paths.map(|(path, _)| identify(&folder.join(path))).collect();
                self.included.insert(file.clone(), (revision, paths));
            }
            starts.extend_from_slice(&self.included[&file].1);
        }
    }

    /// The files that lead to `file` and that nothing includes, or else `file` itself.
    pub fn roots(&self, file: &Path) -> Vec<PathBuf> {
        let (mut roots, mut seen, mut stack) = (Vec::new(), BTreeSet::from([file]), vec![file]);
        while let Some(inner) = stack.pop() {
            let mut is_root = true;
            for (outer, (_, included)) in &self.included {
                if included.iter().any(|path| path == inner) {
                    is_root = false;
                    stack.extend(seen.insert(outer).then_some(outer.as_path()));
                }
            }
            roots.extend(is_root.then(|| inner.to_owned()));
        }
        if roots.is_empty() { vec![file.into()] } else { roots }
    }
}
