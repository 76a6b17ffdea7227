//! Files as the user sees them: an open buffer hides what is saved.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use crate::files::{self, Stamp};

/// The one path that a file goes by, however it was reached, and even if it is not saved yet.
pub fn identify(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let mut known = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if component == Component::ParentDir {
            known.pop();
        } else {
            known.push(component);
            known = known.canonicalize().unwrap_or(known);
        }
    }
    known
}

/// Whether reading it might never end, as with a pipe or the server's own input.
pub fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// Differs whenever a file's text may.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Revision {
    Open(u64),
    Saved(Stamp),
}

/// The open buffers, by the paths that [`identify`] gives. One that is no file has a relative path.
#[derive(Clone, Default)]
pub struct Files {
    buffers: BTreeMap<PathBuf, (String, u64)>,
    edits: u64,
}

impl Files {
    pub fn set(&mut self, file: &Path, text: String) {
        self.edits += 1;
        self.buffers.insert(file.into(), (text, self.edits));
    }

    pub fn close(&mut self, file: &Path) {
        self.buffers.remove(file);
    }

    pub fn open(&self) -> impl Iterator<Item = &PathBuf> {
        self.buffers.keys()
    }

    pub fn buffer(&self, file: &Path) -> Option<&str> {
        self.buffers.get(file).map(|(text, _)| text.as_str())
    }

    pub fn revision(&self, file: &Path) -> Revision {
        match self.buffers.get(file) {
            Some(&(_, edit)) => Revision::Open(edit),
            None => Revision::Saved(Stamp::of(file)),
        }
    }

    /// What to read in place of the saved file, if anything.
    pub fn unsaved(&self, file: &Path) -> Option<String> {
        // The reader drops this mark, so one that the buffer has stays, and counts in positions.
        let marked = self.buffer(file).map(|text| format!("\u{feff}{text}"));
        marked.or_else(|| is_stream(file).then(String::new))
    }

    /// Empty for a file that cannot be read.
    pub fn bytes(&self, file: &Path) -> Vec<u8> {
        self.unsaved(file).map_or_else(|| files::read(file).unwrap_or_default(), String::into_bytes)
    }
}
