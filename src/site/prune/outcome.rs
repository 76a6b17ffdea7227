//! What pruning a site gives.

use std::path::PathBuf;
use std::sync::Arc;

use super::diff;
use super::edit::{Edit, apply_to_bytes};
use super::plan::Plan;
use crate::web::page::{Decoded, Sheet};
use crate::web::translate::Place;

#[derive(Debug, Default)]
pub struct Pruning {
    /// For each target, whether or not its file may be written.
    pub plans: Vec<Plan>,
    /// Every stylesheet under the root, changed or not, and the other files that change. By name.
    pub files: Vec<Rewrite>,
    pub warnings: Vec<PruneWarning>,
    pub variables_kept: Option<VariablesKept>,
    /// Where a computed style goes to code that is taken not to list its custom properties.
    pub unfollowed_styles: Vec<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Stylesheet,
    Page,
    SourceMap,
}

/// The new content of a file.
#[derive(Debug)]
pub struct Rewrite {
    pub kind: FileKind,
    pub name: String,
    /// Relative to the root, and inside it. In place, it leads through no symbolic link.
    pub path: PathBuf,
    pub before: Arc<Decoded>,
    /// In the file's own encoding.
    pub bytes: Vec<u8>,
    pub(super) edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PruneWarning {
    #[error("{0} is outside the root, so it is not written; widen the root with --root")]
    OutsideRoot(String),
    #[error("{0} is left as it is, since its encoding does not allow cuts; save it as UTF-8")]
    Encoding(String),
    #[error("{0} is left as it is, since two of its uses need different changes")]
    Conflict(String),
    #[error("the source map of {0} could not be updated, and no longer fits it")]
    SourceMap(String),
    #[error("{file} has a hash of {sheet} that pruning outdates; change {old} to {new}")]
    Hash { file: String, sheet: String, old: String, new: String },
}

/// Something may read any custom property.
#[derive(Debug, thiserror::Error)]
#[error("{place}: every custom property is kept, because {cause}")]
pub struct VariablesKept {
    pub place: String,
    pub cause: &'static str,
}

impl Rewrite {
    pub fn is_changed(&self) -> bool {
        self.bytes != self.before.bytes()
    }

    /// A unified diff of the decoded text, for `patch -p1` in the root.
    pub fn diff(&self) -> String {
        diff::unified(&self.name, &self.before.text, &self.edits)
    }
}

impl Plan {
    /// The pruned stylesheet in its own encoding, or `None` if that does not allow the cuts.
    pub fn bytes(&self, sheet: &Sheet) -> Option<Vec<u8>> {
        apply_to_bytes(&sheet.source.content, &self.edits)
    }
}
