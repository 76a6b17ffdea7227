//! The precompressed copies that a server sends in place of a file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use brotli::enc::BrotliEncoderParams;
use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;

use super::prune::Rewrite;
use crate::files::FileError;

type Compressor = fn(&[u8]) -> io::Result<Vec<u8>>;

const FORMATS: [(&str, Compressor); 2] = [("gz", gzip), ("br", brotli)];

/// The copies that lie beside the files that change. Paths are relative to the root.
pub struct CompressedCopies {
    pub rewritten: Vec<(PathBuf, Vec<u8>)>,
    /// In a format that cannot be written.
    pub stale: Vec<PathBuf>,
}

impl CompressedCopies {
    pub fn of(files: &[Rewrite], root: &Path) -> Result<Self, FileError> {
        let changed = || files.iter().filter(|file| file.is_changed());
        let copy = |file: &Rewrite, extension| {
            Some(file.path.with_added_extension(extension)).filter(|path| root.join(path).is_file())
        };
        let found: Vec<_> = changed()
            .flat_map(|file| {
                FORMATS.map(|(extension, compress)| Some((copy(file, extension)?, file, compress)))
            })
            .flatten()
            .collect();
        let rewritten =
            found.into_par_iter().map(|(path, file, compress)| match compress(&file.bytes) {
                Ok(bytes) => Ok((path, bytes)),
                Err(cause) => Err(FileError::Write { path: root.join(path), cause }),
            });
        Ok(Self {
            rewritten: rewritten.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?,
            stale: changed().filter_map(|file| copy(file, "zst")).collect(),
        })
    }
}

fn gzip(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    encoder.finish()
}

/// At the highest quality, as such copies are made.
fn brotli(mut bytes: &[u8]) -> io::Result<Vec<u8>> {
    // The encoder clears a table as large as its window, so a small file gets a small one.
    let lgwin = (bytes.len() + 16).ilog2().clamp(15, 23) as i32 + 1;
    let settings = BrotliEncoderParams { lgwin, size_hint: bytes.len(), ..Default::default() };
    let mut compressed = Vec::new();
    brotli::BrotliCompress(&mut bytes, &mut compressed, &settings)?;
    Ok(compressed)
}
