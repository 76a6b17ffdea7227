//! Reading the models and guards that a command names, and showing their errors.

use std::path::Path;

use super::{CommandError, output};
use crate::budget::Budget;
use crate::files::{self, FileError};
use crate::model::GuardId;
use crate::report::style::counted;
use crate::syntax::Document;
use crate::syntax::lint::lint;

/// What errors call standard input.
pub const STANDARD_INPUT: &str = "<stdin>";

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
    let Input { name, file, bytes } = Input::read(path)?;
    let document = Document::read(&name, file, bytes, budget)?;
    Ok(Loaded { name: path.display().to_string(), document })
}

/// The bytes of a model.
pub struct Input<'p> {
    /// What errors call it.
    pub name: String,
    /// Nothing for standard input.
    pub file: Option<&'p Path>,
    pub bytes: Vec<u8>,
}

impl<'p> Input<'p> {
    pub fn read(path: &'p Path) -> Result<Self, FileError> {
        if is_standard_input(path) {
            let bytes = files::read_stream(std::io::stdin().lock(), Path::new(STANDARD_INPUT))?;
            return Ok(Self { name: STANDARD_INPUT.into(), file: None, bytes });
        }
        Ok(Self { name: path.display().to_string(), file: Some(path), bytes: files::read(path)? })
    }
}

/// Shows a model's warnings on standard error, and returns whether it has any.
pub fn warn_about(document: &Document, asked: &[GuardId]) -> bool {
    let warnings = lint(document, asked);
    for warning in &warnings.shown {
        output::eprint(warning.render(&document.sources, output::stderr_style().colored));
    }
    if warnings.omitted > 0 {
        output::warning(format!("{} not shown", counted(warnings.omitted, "more warning")));
    }
    !warnings.shown.is_empty()
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}
