//! Reading the models and guards that a command names, and showing their errors.

use std::path::Path;

use super::output;
use super::status::CommandError;
use crate::budget::Budget;
use crate::files::{self, FileError};
use crate::model::GuardId;
use crate::report::style::counted;
use crate::syntax::lint::{Warnings, approximations, lint};
use crate::syntax::spelling::nearest;
use crate::syntax::{Document, Reading, Setting};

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

/// `--set`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct SetArgs {
    /// Replace the value of a `const`; may be repeated
    #[arg(long = "set", value_name = "NAME=NUMBER", value_parser = parse_setting)]
    pub settings: Vec<Setting>,
}

fn parse_setting(text: &str) -> Result<Setting, String> {
    let (name, number) = text.split_once('=').unwrap_or_default();
    match (name.trim(), number.trim().parse()) {
        (name, Ok(value)) if !name.is_empty() => Ok(Setting { name: name.into(), value }),
        _ => Err("expected a name and a whole number that is not negative, such as N=8".into()),
    }
}

impl SetArgs {
    pub fn reading<'a>(&'a self, budget: &'a Budget) -> Reading<'a> {
        Reading { settings: &self.settings, ..Reading::within(budget) }
    }

    /// Reads the model at `path`, or on standard input for `-`. It must have every constant.
    pub fn model(&self, path: &Path, budget: &Budget) -> Result<Loaded, CommandError> {
        let Input { name, file, bytes } = Input::read(path)?;
        let (document, result) = Document::read_leniently(&name, file, bytes, self.reading(budget));
        result?;
        self.require_among(document.outline.constants.keys())?;
        Ok(Loaded { name: path.display().to_string(), document })
    }

    /// Fails if a setting names none of the constants, and so would change nothing.
    pub fn require_among<'c>(
        &self,
        constants: impl Iterator<Item = &'c String> + Clone,
    ) -> Result<(), CommandError> {
        let is_stray = |setting: &&Setting| constants.clone().all(|name| *name != setting.name);
        let Some(Setting { name, value }) = self.settings.iter().find(is_stray) else {
            return Ok(());
        };
        let guess = nearest(name, constants.map(String::as_str));
        let hint = guess.map(|other| format!("; did you mean `{other}`?")).unwrap_or_default();
        Err(CommandError::Usage(format!("--set {name}={value}: there is no `const {name}`{hint}")))
    }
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
    show(document, lint(document, asked))
}

/// The same for the warnings about guards that ended unknown.
pub fn warn_of_approximations(document: &Document, unknown: &[GuardId]) -> bool {
    show(document, approximations(document, unknown))
}

fn show(document: &Document, warnings: Warnings) -> bool {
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
