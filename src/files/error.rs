//! What can go wrong with a file.

use std::io;
use std::path::PathBuf;

use super::limits;

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("cannot read {}: {}", path.display(), describe(cause))]
    Read { path: PathBuf, cause: io::Error },
    #[error("{} is larger than the limit of {} MiB", path.display(), limits::MAX_FILE_BYTES >> 20)]
    TooLarge { path: PathBuf },
    #[error("cannot write {}: {}", path.display(), describe(cause))]
    Write { path: PathBuf, cause: io::Error },
}

/// The system's words for an error, without its number or the name of a temporary file.
fn describe(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}
