//! Reading the models and guards that a command names, and showing their errors.

use std::path::Path;

use super::CommandError;
use crate::budget::Budget;
use crate::model::{GuardId, Model};

/// A model with the text it came from.
pub struct Loaded {
    /// The path as it was given, or `-`.
    pub name: String,
    pub model: Model,
}

/// Reads the model at `path`, or on standard input for `-`.
pub fn model(_path: &Path, _budget: &Budget) -> Result<Loaded, CommandError> {
    Err(CommandError::Usage("the parser is not written yet".into()))
}

impl Loaded {
    /// Reads the text of a `--guard` into the model.
    pub fn guard(&mut self, _text: &str) -> Result<GuardId, CommandError> {
        Err(CommandError::Usage("the parser is not written yet".into()))
    }
}
