//! Clearing the temporary files of a run that was killed, and sparing those of one that is alive.
//!
//! A run that stages files under a folder holds a shared lock on it, which ends with the process.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use walkdir::WalkDir;

use super::write::{TEMPORARY_PREFIX, TEMPORARY_SUFFIX};

/// Keeps other runs from clearing a folder. Where folders cannot be locked, it does nothing.
pub struct Claim {
    _lock: Option<File>,
}

impl Claim {
    pub fn on(folder: &Path) -> Self {
        Self { _lock: File::open(folder).ok().filter(|file| file.try_lock_shared().is_ok()) }
    }
}

/// Removes the leftovers in and below `folder`, `depth` folders deep. One that cannot be removed
/// does no harm, and stays.
pub fn clear_leftovers(folder: &Path, depth: usize) {
    let entries = WalkDir::new(folder).max_depth(depth).into_iter().filter_entry(|entry| {
        entry.depth() == 0 || !matches!(entry.file_name().to_str(), Some("node_modules" | ".git"))
    });
    for entry in entries.flatten().filter(|entry| entry.file_type().is_file()) {
        if entry.file_name().to_str().is_some_and(is_temporary)
            && let Ok(path) = entry.path().canonicalize()
            && !path.ancestors().skip(1).any(is_claimed)
        {
            let _ = fs::remove_file(path);
        }
    }
}

/// Version 0.1.0 left out the suffix, so such a name counts unless it could be a word.
fn is_temporary(name: &str) -> bool {
    let Some(rest) = name.strip_prefix(TEMPORARY_PREFIX) else { return false };
    let random = rest.strip_suffix(TEMPORARY_SUFFIX).unwrap_or(rest);
    random.len() == 6
        && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && !rest.bytes().all(|byte| byte.is_ascii_lowercase())
}

fn is_claimed(folder: &Path) -> bool {
    File::open(folder).is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::files::write::StagedFile;

    #[test]
    fn the_files_of_a_live_run_are_spared() {
        let folder = tempfile::tempdir().unwrap();
        let inner = folder.path().join("inner");
        fs::create_dir(&inner).unwrap();
        let claim = Claim::on(folder.path());
        let _staged = StagedFile::new(&inner.join("a.css"), b"").unwrap();
        clear_leftovers(&inner, 1);
        assert_eq!(inner.read_dir().unwrap().count(), 1);
        drop(claim);
        clear_leftovers(folder.path(), 2);
        assert_eq!(inner.read_dir().unwrap().count(), 0);
    }
}
