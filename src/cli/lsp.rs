//! The `lsp` command.

use std::io;
use std::time::Duration;

use super::load::SetArgs;
use super::memory;
use super::options::{EngineArgs, LimitArgs};
use super::status::{CommandError, Status};
use crate::lsp::{Ending, Settings, serve};

/// Solving that nobody asked for must leave the machine to other work.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const DEFAULT_MAX_MEMORY: usize = 1 << 30;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "An editor starts this command; docs/editors.md has the lines for each.

Examples:
  trscheck lsp                 Serve one editor
  trscheck lsp --timeout 60    Give hard models more time",
    mut_arg("timeout", |it| it.help("Solve a model for this long after an edit [default: 10]")),
    mut_arg("max_memory", |it| it.help("Stop solving at this much memory [default: 1G]"))
)]
pub struct Args {
    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    engine: EngineArgs,

    #[command(flatten)]
    set: SetArgs,

    /// Changes nothing; some clients pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(Args { limits, engine, set, stdio: _ }: Args) -> Result<Status, CommandError> {
    let settings = Settings {
        constants: set.settings,
        options: engine.options(),
        timeout: limits.timeout.unwrap_or(DEFAULT_TIMEOUT),
        max_memory: limits.max_memory.unwrap_or(memory::default_limit().min(DEFAULT_MAX_MEMORY)),
    };
    match serve(io::stdin(), io::stdout().lock(), settings) {
        Ok(Ending::AfterShutdown) => Ok(Status::Success),
        // The protocol asks for exit code 1.
        Ok(Ending::Abrupt) => Ok(Status::Failed),
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(Status::Failed),
        Err(cause) => Err(CommandError::Output(cause)),
    }
}
