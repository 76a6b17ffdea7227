//! Writing a set of files so that all change or none does.

use std::fs;
use std::path::{Path, PathBuf};

use crate::files::{Claim, FileError, StagedFile, clear_leftovers};

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{} leads out of {} through a symbolic link", path.display(), folder.display())]
    Escapes { path: PathBuf, folder: PathBuf },
}

/// Files staged under one folder. Dropping it leaves that folder as it was.
pub struct Batch<'a> {
    folder: &'a Path,
    files: Vec<StagedFile>,
    /// The folders that were made for them, outermost first.
    made: Vec<PathBuf>,
    claim: Option<Claim>,
}

impl<'a> Batch<'a> {
    /// Also clears the folder of what a killed run left there.
    pub fn new(folder: &'a Path) -> Result<Self, WriteError> {
        let mut batch = Self { folder, files: Vec::new(), made: Vec::new(), claim: None };
        batch.make_folder(folder)?;
        clear_leftovers(folder, usize::MAX);
        batch.claim = Some(Claim::on(folder));
        Ok(batch)
    }

    /// Stages a file at a path relative to the folder.
    pub fn add(&mut self, relative: &Path, contents: &[u8]) -> Result<(), WriteError> {
        let path = self.folder.join(relative);
        let nearest = path.ancestors().find(|ancestor| ancestor.symlink_metadata().is_ok());
        let real = nearest.and_then(|nearest| nearest.canonicalize().ok());
        if !real
            .zip(self.folder.canonicalize().ok())
            .is_some_and(|(real, top)| real.starts_with(top))
        {
            return Err(WriteError::Escapes { path, folder: self.folder.into() });
        }
        self.make_folder(path.parent().unwrap_or(self.folder))?;
        self.files.push(StagedFile::new(&path, contents)?);
        Ok(())
    }

    /// Each file is renamed into place, so even a kill leaves it either old or new. Returns how
    /// many there were.
    pub fn commit(mut self) -> Result<usize, WriteError> {
        self.made.clear();
        let count = self.files.len();
        self.files.drain(..).try_for_each(StagedFile::commit)?;
        Ok(count)
    }

    fn make_folder(&mut self, folder: &Path) -> Result<(), FileError> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.is_dir();
        let missing: Vec<_> = folder.ancestors().take_while(is_missing).collect();
        for folder in missing.into_iter().rev().filter(is_missing) {
            fs::create_dir(folder)
                .map_err(|cause| FileError::Write { path: folder.into(), cause })?;
            self.made.push(folder.into());
        }
        Ok(())
    }
}

impl Drop for Batch<'_> {
    fn drop(&mut self) {
        self.files.clear();
        for folder in self.made.iter().rev() {
            // This fails only if someone else has put a file there, which must then stay.
            let _ = fs::remove_dir(folder);
        }
    }
}
