//! How a command ends, and its exit code.

use std::io;

use super::output;
use crate::budget::Limit;
use crate::files::FileError;
use crate::syntax::ParseError;

/// The end of a command that ran. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success,
    /// A time or memory limit left a verdict unknown.
    Limited,
    /// An `expect` failed, `--deny` matched, a file is not formatted, solvers disagreed, or a
    /// certificate was rejected.
    Failed,
    /// Some input was bad, and the errors have been shown.
    BadInput,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Status::Success => 0,
            Status::Failed => 1,
            Status::BadInput => 2,
            Status::Limited => 3,
        }
    }
}

/// Why a command could not run. It is shown after `error: `, made safe for the terminal.
#[derive(Debug, thiserror::Error)]
pub enum CommandError {
    /// The arguments ask for something that cannot be done. May have several lines.
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Parse(#[from] ParseError),
    #[error("cannot write to standard output: {0}")]
    Output(io::Error),
    /// A limit was reached before there was any result to print.
    #[error("stopped early: {0}")]
    Limit(#[from] Limit),
    /// The error of a part that only one command uses. See [`CommandError::input`].
    #[error(transparent)]
    Input(Box<dyn std::error::Error + Send + Sync>),
}

impl CommandError {
    /// Wraps any error about bad input, as in `.map_err(CommandError::input)`.
    pub fn input(error: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Input(Box::new(error))
    }

    /// Shows the error on standard error, and gives the status that it leads to.
    pub fn report(&self) -> Status {
        match self {
            CommandError::Parse(errors) => {
                output::eprint(errors.render(output::stderr_style().colored));
            }
            _ => output::error(self),
        }
        match self {
            CommandError::Limit(_) => Status::Limited,
            CommandError::Parse(errors) if errors.limit().is_some() => Status::Limited,
            _ => Status::BadInput,
        }
    }
}
