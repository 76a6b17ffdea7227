//! Reading that stops at the size limit.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::SystemTime;

use super::error::FileError;
use super::limits::MAX_FILE_BYTES;

/// Enough about a file to notice that it has changed, appeared or gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(Option<(SystemTime, u64)>);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        Self(path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok())
    }
}

/// The bytes of a file. One past the size limit is refused unread.
pub fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let failed = |cause| FileError::Read { path: path.into(), cause };
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    if size > MAX_FILE_BYTES {
        return Err(FileError::TooLarge { path: path.into() });
    }
    read_into(Vec::with_capacity(size as usize), file, path)
}

/// The bytes of a stream, such as standard input, which errors call `name`.
pub fn read_stream(stream: impl Read, name: &Path) -> Result<Vec<u8>, FileError> {
    read_into(Vec::new(), stream, name)
}

fn read_into(mut bytes: Vec<u8>, stream: impl Read, name: &Path) -> Result<Vec<u8>, FileError> {
    match stream.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes) {
        Err(cause) => Err(FileError::Read { path: name.into(), cause }),
        Ok(size) if size as u64 > MAX_FILE_BYTES => Err(FileError::TooLarge { path: name.into() }),
        Ok(_) => Ok(bytes),
    }
}
