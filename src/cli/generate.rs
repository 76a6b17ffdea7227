//! The `generate` command.

use super::{CommandError, Status};

#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status, CommandError> {
    Err(CommandError::Usage("`generate` is not written yet".into()))
}
