//! Reading the models and guards that a command names, and showing their errors.

use std::path::Path;

use super::{CommandError, output};
use crate::budget::Budget;
use crate::files::{self, FileError};
use crate::model::GuardId;
use crate::syntax::{Document, ParseError};

/// What errors call standard input.
const STANDARD_INPUT: &str = "<stdin>";

/// A model with the text it came from.
pub struct Loaded {
    /// The path as it was given, or `-`.
    pub name: String,
    document: Document,
}

impl std::ops::Deref for Loaded {
    type Target = Document;

    fn deref(&self) -> &Document {
        &self.document
    }
}

impl std::ops::DerefMut for Loaded {
    fn deref_mut(&mut self) -> &mut Document {
        &mut self.document
    }
}

impl Loaded {
    /// Reads the text of a `--guard` into the model.
    pub fn guard(&mut self, text: &str) -> Result<GuardId, CommandError> {
        Ok(self.document.read_guard("--guard", text)?.guard)
    }
}

/// Reads the model at `path`, or on standard input for `-`.
pub fn model(path: &Path, budget: &Budget) -> Result<Loaded, CommandError> {
    let (document, result) = leniently(path, budget)?;
    result?;
    Ok(Loaded { name: path.display().to_string(), document })
}

/// As much of a model as can be read, and its errors.
pub fn leniently(
    path: &Path,
    budget: &Budget,
) -> Result<(Document, Result<(), ParseError>), FileError> {
    Ok(if is_standard_input(path) {
        let bytes = files::read_stream(std::io::stdin().lock(), Path::new(STANDARD_INPUT))?;
        Document::read_leniently(STANDARD_INPUT, None, bytes, budget)
    } else {
        Document::read_leniently(&path.to_string_lossy(), Some(path), files::read(path)?, budget)
    })
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}
