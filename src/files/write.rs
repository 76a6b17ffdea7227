//! Writing that leaves either the old file or the whole new one, whatever goes wrong.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::error::FileError;

pub(super) const TEMPORARY_PREFIX: &str = ".trscheck-";
pub(super) const TEMPORARY_SUFFIX: &str = ".tmp";

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// Replaces or creates a file in one step. Its folder must exist.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<(), FileError> {
    StagedFile::new(path, contents)?.commit()
}

/// Creates a folder, and any above it that are missing.
pub fn create_folder(path: &Path) -> Result<(), FileError> {
    fs::create_dir_all(path).map_err(|cause| FileError::Write { path: path.into(), cause })
}

/// New contents, on disk beside their destination. Dropping it leaves the destination untouched.
///
/// To write many files, stage them all and then commit each: whatever is likely to fail, such as
/// a full disk or an unwritable folder, fails before any file has changed.
#[derive(Debug)]
pub struct StagedFile {
    path: PathBuf,
    pending: Pending,
}

#[derive(Debug)]
enum Pending {
    Rename {
        temporary: TempPath,
        target: PathBuf,
    },
    /// A device or a pipe, such as `/dev/stdout`, which must be written to and not replaced.
    Stream(Vec<u8>),
}

impl StagedFile {
    /// Stages `contents` for `path`. A symbolic link is followed, and permissions are kept.
    pub fn new(path: &Path, contents: &[u8]) -> Result<Self, FileError> {
        match stage(path, contents) {
            Ok(pending) => Ok(Self { path: path.into(), pending }),
            Err(cause) => Err(FileError::Write { path: path.into(), cause }),
        }
    }

    pub fn commit(self) -> Result<(), FileError> {
        let written = match self.pending {
            Pending::Rename { temporary, target } => temporary.persist(target).map_err(|e| e.error),
            Pending::Stream(contents) => fs::write(&self.path, contents),
        };
        written.map_err(|cause| FileError::Write { path: self.path, cause })
    }
}

fn stage(path: &Path, contents: &[u8]) -> io::Result<Pending> {
    let permissions = match fs::metadata(path) {
        Ok(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Ok(old) if !old.is_file() => return Ok(Pending::Stream(contents.into())),
        Ok(old) => {
            // A rename would succeed even on a file that the user may not write.
            OpenOptions::new().write(true).open(path)?;
            Some(old.permissions())
        }
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path);
    let folder = target.parent().unwrap_or(Path::new(""));
    // Opened here so that a new file gets the usual permissions, not a temporary file's.
    let create = |name: &Path| OpenOptions::new().write(true).create_new(true).open(name);
    let (mut file, temporary) = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .suffix(TEMPORARY_SUFFIX)
        .make_in(folder, create)?
        .into_parts();
    let replaces = permissions.is_some();
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    file.write_all(contents)?;
    // Waiting for the disk is slow, and only worth it when there is an old file to lose.
    if replaces {
        file.sync_data()?;
    }
    Ok(Pending::Rename { temporary, target })
}

/// Where a chain of links ends, even if nothing is there yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut target = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let Ok(next) = fs::read_link(&target) else { break };
        target.pop();
        target.push(next);
    }
    target
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_uncommitted_file_changes_nothing_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.trs");
        fs::write(&path, "old").unwrap();
        let staged = StagedFile::new(&path, b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        drop(staged);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_missing_folder_is_named_as_the_cause() {
        let error = write_atomically(Path::new("no/such/folder.trs"), b"").unwrap_err();
        assert!(error.to_string().starts_with("cannot write no/such/folder.trs: "), "{error}");
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_survive() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real"), folder.path().join("link"));
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real", &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[cfg(unix)]
    #[test]
    fn a_loop_of_links_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("loop");
        std::os::unix::fs::symlink("loop", &link).unwrap();
        assert!(write_atomically(&link, b"new").is_err());
        assert!(link.is_symlink());
    }
}
